"""Warnings for the user: each one once, safe to print, and never a flood."""

from viewer.mesh.errors import printable

MAX_WARNINGS = 20
MAX_LENGTH = 400


def shortened(message: str) -> str:
    """`message` without its middle, if a name from a file has made it very long."""
    if len(message) <= MAX_LENGTH:
        return message
    return f"{message[: MAX_LENGTH // 2]}...{message[-MAX_LENGTH // 2 :]}"


class WarningLog:
    def __init__(self) -> None:
        self._messages: list[str] = []
        self._overflowed = False

    def warn(self, message: str) -> None:
        message = printable(shortened(message))
        if message in self._messages:
            return
        if len(self._messages) < MAX_WARNINGS:
            self._messages.append(message)
        else:
            self._overflowed = True

    @property
    def warnings(self) -> tuple[str, ...]:
        more = ["further warnings are left out"] if self._overflowed else []
        return (*self._messages, *more)
