"""Split text into blocks, and each block into words and lines, with no loop over either."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from viewer.files.encoding import Text, line_ends, quoted
from viewer.files.errors import MeshError
from viewer.formats.common.arrays import keep_heap_warm

Ints = NDArray[np.intp]

BLOCK_BYTES = 1 << 19  # small enough for a block's temporaries to stay in the cache
SPACE = ord(" ")
_PADDING = b"\n" * 16  # lets an eight-byte read start anywhere in the last word

# The end of a line that no backslash continues.
_LINE_END = re.compile(rb"[^\\\s][ \t]*[\r\n]+")
_COMMENT = re.compile(rb"#(?!(?<=1[.,]#)[IQS])[^\r\n]*")  # Windows prints infinity as 1.#INF
# A backslash also ends a Windows folder, and many a Shift JIS letter. So one that ends a word
# continues its line only if numbers follow.
CONTINUATION = re.compile(
    rb"\\(?:(?<=[ \t]\\)[ \t]*+(?:\r\n?|\n)|[ \t]*+(?:\r\n?|\n)(?=[ \t]*+[-+./\d]))"
)
_UNICODE_BLANK = re.compile(rb"\xef\xbb\xbf|\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xe3\x80\x80|\xa0")
_WORD = re.compile(rb"[^\0- ]*")


class Tokens:
    """The words of `text.data[start:stop]`, leaving out comments and what `remarks` matches."""

    def __init__(
        self, text: Text, start: int, stop: int, remarks: re.Pattern[bytes] | None = None
    ) -> None:
        self.text, self.start, self.stop = text, start, stop
        # Blanking keeps every word in its place, one byte on from where the block has it.
        self.clean = b"".join([b"\n", self._blanked(remarks), _PADDING])
        self.bytes = np.frombuffer(self.clean, np.uint8)
        blank = self.bytes <= SPACE
        self.starts = _places_after(blank[:-1] > blank[1:])

    def __len__(self) -> int:
        return len(self.starts)

    def _blanked(self, remarks: re.Pattern[bytes] | None) -> bytes:
        block = self.text.data[self.start : self.stop]
        if b"\0" in block:
            is_terminator = self.start + block.index(b"\0") == len(self.text.data) - 1
            if not is_terminator:
                problem = "holds a zero byte: the file is damaged, or is not text"
                raise self.text.error(self.start + block.index(b"\0"), problem)
        if b"#" in block:
            block = _COMMENT.sub(_blanks, block)
        if remarks:
            block = remarks.sub(_blanks, block)
        if b"\\" in block:
            block = CONTINUATION.sub(_blanks, block)
        return block if block.isascii() else _UNICODE_BLANK.sub(_blanks, block)

    @cached_property
    def octets(self) -> NDArray[np.uint64]:
        """The eight bytes from each place on, as one number with the first byte lowest."""
        return np.ndarray(len(self.clean) - 7, "<u8", self.clean, strides=(1,)).astype(np.uint64)

    @cached_property
    def ends(self) -> Ints:
        blank = self.bytes <= SPACE
        return _places_after(blank[:-1] < blank[1:])

    @cached_property
    def lines(self) -> Ints:
        """The index of the first word of each line that has one."""
        breaks = line_ends(self.bytes, has_returns=b"\r" in self.clean)
        firsts = np.flatnonzero(breaks[:-1].take(self.starts - 1))
        if len(firsts) == np.count_nonzero(breaks[: self.stop - self.start]):
            return firsts  # no line is blank or indented
        is_first = np.zeros(len(self) + 1, bool)
        is_first[self.starts.searchsorted(np.flatnonzero(breaks))] = True
        return np.flatnonzero(is_first[:-1])

    def keywords(self, places: Ints) -> NDArray[np.uint64]:
        """The first eight letters of the words at `places`, to compare with `keyword`."""
        octets = self.octets.take(places)
        # Adding 0x5F carries into the top bit of each byte above a space.
        blanks = ~((octets & repeated(0x7F)) + repeated(0x5F) | octets) & repeated(0x80)
        letters = (blanks - np.uint64(1) & ~blanks) >> np.uint64(7)
        letters[blanks == 0] = repeated(0xFF)
        letters &= octets | repeated(0x20)
        return np.asarray(letters)

    def word(self, place: int) -> bytes:
        match = _WORD.match(self.clean, place)
        assert match
        return match[0]

    def offset(self, place: int) -> int:
        """Where a place in `bytes` is in the whole text."""
        return self.start + int(place) - 1

    def error(self, place: int, problem: str) -> MeshError:
        return self.text.error(self.offset(place), problem)

    def unexpected(self, place: int, wanted: str) -> MeshError:
        return self.error(place, f"has {quoted(self.word(place))} where {wanted} should be")


def token_blocks(
    text: Text,
    start: int = 0,
    progress: Callable[[float], None] | None = None,
    boundary: re.Pattern[bytes] = _LINE_END,
    remarks: re.Pattern[bytes] | None = None,
) -> Iterator[Tokens]:
    """The text from `start` on, in blocks that each end with a match of `boundary`."""
    keep_heap_warm()
    size = len(text.data)
    while start < size:
        match = boundary.search(text.data, start + BLOCK_BYTES)
        stop = match.end() if match else size
        yield Tokens(text, start, stop, remarks)
        start = stop
        if progress:
            progress(0.9 * start / size)  # the rest is for building the mesh


def keyword(word: str) -> np.uint64:
    """What `Tokens.keywords` gives for `word`, in either letter case."""
    return np.uint64(int.from_bytes(bytes(c | 0x20 for c in word.encode()[:8]), "little"))


def repeated(byte: int) -> np.uint64:
    return np.uint64(byte * 0x0101010101010101)


def _places_after(marks: NDArray[np.bool_]) -> Ints:
    """No two marks are neighbours, so a search by pairs finds them all, in half the time."""
    places = np.flatnonzero(marks[: len(marks) & ~1].view(np.uint16) != 0)  # the last is padding
    places += places
    places += 2 - marks.take(places).view(np.uint8)
    return places


def _blanks(match: re.Match[bytes]) -> bytes:
    return b" " * len(match[0])
