"""Bring a text file, however it was saved, into a form in which ASCII is one byte a letter."""

from __future__ import annotations

import codecs
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from viewer.files.errors import MeshError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_SAMPLE = 256
_STRETCH = 1 << 18
_ASCII_TEXT = frozenset(map(chr, [9, 10, 13, *range(32, 127)]))


class Text(NamedTuple):
    """UTF-8 and code pages stay as they are; UTF-16 and UTF-32 become UTF-8, mark included."""

    data: bytes
    wide_codec: str | None = None

    @classmethod
    def decode(cls, data: bytes) -> Text:
        codec = wide_codec(data)
        if codec is None:
            return cls(data)
        try:
            return cls(data.decode(codec).encode(), codec)
        except UnicodeDecodeError as error:
            before = cls(data[: error.start].decode(codec).encode())
            problem = f"is not valid {codec.upper()}: the file is cut short or damaged"
            raise before.error(len(before.data), problem) from None

    def encode(self, lines: bytes) -> bytes:
        """A stretch of `data`, or what replaces it, in the file's own encoding."""
        return lines.decode().encode(self.wide_codec) if self.wide_codec else lines

    def replaced(self, changes: Iterable[tuple[slice, bytes]]) -> Text:
        """The text with other bytes in some spans, which come in order."""
        pieces, done = [], 0
        for span, new in changes:
            pieces += [self.data[done : span.start], new]
            done = span.stop
        return Text(b"".join([*pieces, self.data[done:]]), self.wide_codec)

    def line_number(self, offset: int) -> int:
        letters = np.frombuffer(self.data, np.uint8)
        count = 1
        for start in range(0, offset, _STRETCH):
            length = min(_STRETCH, offset - start)
            ends = line_ends(letters[start : start + length + 1])  # one more, for a split CR LF
            count += int(np.count_nonzero(ends[:length]))
        return count

    def error(self, offset: int, problem: str) -> MeshError:
        return MeshError(f"line {self.line_number(offset)} {problem}")


def wide_codec(data: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec that the byte-order mark names, or else that reads as ASCII."""
    for codec, mark in _MARKS.items():
        if data.startswith(mark):
            return codec
    sample = data[:_SAMPLE]
    if b"\0" not in sample:
        return None
    for codec in _MARKS:
        plain = [letter in _ASCII_TEXT for letter in sample.decode(codec, "replace")]
        # The first letter counts, since the small integers of a binary PLY look like wide text.
        if plain[0] and 2 * sum(plain) > len(plain):
            return codec
    return None


def line_ends(letters: NDArray[np.uint8], has_returns: bool = True) -> NDArray[np.bool_]:
    """Where there is a line feed, or a carriage return that no line feed follows."""
    ends: NDArray[np.bool_] = letters == ord("\n")
    if has_returns:
        lone = letters == ord("\r")
        lone[:-1] &= ~ends[1:]
        ends |= lone
    return ends


def readable(name: bytes) -> str:
    """A name from a file, read as UTF-8 or, failing that, as Western European."""
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", "replace")


def quoted(word: bytes) -> str:
    """A word from a file, shortened to suit a message."""
    shown = readable(word[:120])
    return f"'{shown}'" if len(shown) <= 30 else f"'{shown[:30]}…'"
