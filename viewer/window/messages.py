"""Short messages that show over the scene for a while, and go to the terminal too."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from viewer.files.disk import message_of
from viewer.files.errors import printable

Kind = Literal["note", "warning", "error"]

_MOST = 4


@dataclass
class Message:
    text: str
    kind: Kind
    seconds_left: float
    topic: str = ""  # a later message on it takes this one's place


class Messages:
    def __init__(self, say: Callable[[str], None], tell: Callable[[str], None]) -> None:
        """`say` prints results, and `tell` prints warnings and errors."""
        self.say, self._tell = say, tell
        self.shown: list[Message] = []

    def note(self, text: str, topic: str = "") -> None:
        self._show(text, "note", topic)

    def warn(self, text: str) -> None:
        self._tell(f"warning: {text}")
        self._show(text, "warning")

    def error(self, error: Exception) -> None:
        text = message_of(error)
        self._tell(f"error: {text}")
        self._show(text, "error")

    def advance(self, seconds: float) -> bool:
        """Let time pass, and say whether a message has gone."""
        for message in self.shown:
            message.seconds_left -= seconds
        before, self.shown = self.shown, [m for m in self.shown if m.seconds_left > 0]
        return len(before) != len(self.shown)

    def _show(self, text: str, kind: Kind, topic: str = "") -> None:
        text = printable(text)
        seconds = (2 if kind == "note" else 5) + len(text) / 25  # time to read it
        others = [message for message in self.shown if message.topic != (topic or text)]
        self.shown = [*others, Message(text, kind, seconds, topic or text)][-_MOST:]
