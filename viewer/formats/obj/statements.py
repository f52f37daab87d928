"""Sort the lines of a block of OBJ by their keyword, and parse all lines of a kind at once."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewer.formats.common.arrays import runs
from viewer.formats.common.text.decimals import Doubles, parse_floats, scan_integers
from viewer.formats.common.text.tokens import CONTINUATION, SPACE, Ints, Tokens, keyword

_SLASH = ord("/")
_REST_OF_LINE = re.compile(rb"(?:%b|[^\r\n])*+" % CONTINUATION.pattern)


@dataclass(frozen=True)
class Lines:
    """Lines of one kind."""

    tokens: Tokens
    heads: Ints  # the index of each line's keyword among the tokens
    counts: Ints  # of the words after it

    def __len__(self) -> int:
        return len(self.heads)

    def __getitem__(self, chosen: NDArray[np.bool_]) -> "Lines":
        return Lines(self.tokens, self.heads[chosen], self.counts[chosen])

    def require(self, least: int, what: str) -> None:
        if len(self) and self.counts.min() < least:
            short = (self.counts < least).argmax()
            place = self.tokens.starts[self.heads[short]]
            problem = f"has {self.counts[short]} of the {least} {what}"
            if b"," in self.tokens.word(self.tokens.starts[self.heads[short] + self.counts[short]]):
                problem += "; only spaces separate them, not commas"
            raise self.tokens.error(place, problem)

    def words(self, first: int, count: int) -> Ints:
        """The indices of `count` words of each line, from the `first` after the keyword."""
        words = np.empty((len(self), count), np.intp)
        for column in range(count):
            np.add(self.heads, 1 + first + column, out=words[:, column])
        return words

    def places(self, first: int, count: int) -> Ints:
        return self.tokens.starts.take(self.words(first, count).ravel())

    def floats(self, first: int, count: int) -> Doubles:
        return parse_floats(self.tokens, self.places(first, count)).reshape(-1, count)

    def all_places(self) -> Ints:
        """Where every word after the keywords starts."""
        if len(self) and self.counts.min() == self.counts.max() <= 4:
            return self.places(0, int(self.counts[0]))
        return self.tokens.starts.take(runs(self.heads + 1, self.counts))

    def spans(self) -> list[slice]:
        """Where the rest of each line is in the text. Names may hold blanks and '#'."""
        spans = []
        for place in self.tokens.starts[self.heads].tolist():
            start = self.tokens.offset(place) + len(self.tokens.word(place))
            rest = _REST_OF_LINE.match(self.tokens.text.data, start)
            assert rest
            spans.append(slice(*rest.span()))
        return spans

    def names(self) -> list[bytes]:
        return [name_at(self.tokens.text.data, span) for span in self.spans()]


class Statements:
    def __init__(self, tokens: Tokens) -> None:
        self.all = Lines(tokens, tokens.lines, np.diff(tokens.lines, append=len(tokens)) - 1)
        self._keywords = tokens.keywords(tokens.starts.take(tokens.lines))
        self._taken = np.zeros(len(self.all), bool)

    def take(self, word: str) -> Lines:
        chosen = self._keywords == keyword(word)
        self._taken |= chosen
        return self.all[chosen]

    def others(self) -> list[int]:
        """The place of the first line of each kind that wasn't taken."""
        firsts = np.unique(self._keywords[~self._taken], return_index=True)[1]
        return sorted(self.all.tokens.starts[self.all.heads[~self._taken][firsts]].tolist())


def name_at(data: bytes, span: slice) -> bytes:
    return CONTINUATION.sub(b"", data[span]).strip().removeprefix(b"\xc2\xa0")


def parse_corners(tokens: Tokens, places: Ints) -> list[NDArray[np.int64]]:
    """The columns of words such as 1, 1/2, 1//3 and 1/2/3, with 0 for a number left out."""
    vertices, at, valid = scan_integers(tokens, places)
    columns = [vertices]
    following = tokens.bytes.take(at)
    while len(columns) < 3 and (slashes := following == _SLASH).any():
        numbers, at, _ = scan_integers(tokens, at + slashes)
        valid &= slashes | (following <= SPACE)
        columns.append(numbers)
        following = tokens.bytes.take(at)
    valid &= following <= SPACE
    if not valid.all():
        raise tokens.unexpected(places[valid.argmin()], "a vertex number")
    return columns
