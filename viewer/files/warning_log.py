"""Warnings for the user: each one once, safe to print, and never a flood."""

from collections.abc import Iterable

from viewer.files.errors import printable

MAX_WARNINGS = 20
MAX_LENGTH = 400
UNDRAWN = "not drawn: "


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

    def warn_undrawn(self, names: Iterable[str]) -> None:
        """One warning that names the content that is left out, if there is any."""
        if listed := ", ".join(dict.fromkeys(names)):
            self.warn(UNDRAWN + listed)

    @property
    def warnings(self) -> tuple[str, ...]:
        more = ["further warnings are left out"] if self._overflowed else []
        return (*self._messages, *more)
