"""Check the grammar of ASCII STL and find its numbers. Line breaks matter only after a name."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from viewer.files.encoding import Text
from viewer.files.errors import MeshError
from viewer.formats.common.text.tokens import BLOCK_BYTES, Ints, Tokens, keyword, token_blocks

_FOLLOWERS = {
    "start": ("solid", "facet"),
    "solid": ("facet", "endsolid"),
    "facet": ("normal", "outer"),
    "normal": ("outer",),
    "outer": ("loop",),
    "loop": ("vertex",),
    "vertex": ("vertex", "endloop"),
    "endloop": ("endfacet",),
    "endfacet": ("facet", "endsolid"),
    "endsolid": ("solid",),
}
_NAMES = list(_FOLLOWERS)
_KIND = {name: kind for kind, name in enumerate(_NAMES)}
_NUMBER = len(_NAMES)
_MAY_FOLLOW = np.array([[name in _FOLLOWERS[before] for name in _NAMES] for before in _NAMES])
_NUMBERS_AFTER = np.array([3 if name in ("normal", "vertex") else 0 for name in _NAMES])
_PLAIN = ("facet normal _ _ _ outer loop" + " vertex _ _ _" * 3 + " endloop endfacet").split()

_SOLID_END = re.compile(rb"end[ \t]*solid", re.I)
_FACET_END = re.compile(rb"(?i:end ?facet)[ \t]*(?:[\r\n]+|(?=[fF]))")
# A name runs to the end of its line, unless the whole file is on that line.
_NAME = re.compile(
    rb"\S+.*?(?=[\r\n]|(?:[ \t]solid [^\r\n]{0,200}?)?[ \t]facet[ \t]+normal[ \t]+[-+.\d])", re.I
)


@dataclass(frozen=True)
class Facets:
    """The words of a block that are coordinates, as rows of three indices into `tokens`."""

    tokens: Tokens
    vertices: Ints
    normals: Ints
    sizes: Ints  # each facet's number of vertices


def facet_blocks(text: Text, progress: Callable[[float], None] | None = None) -> Iterator[Facets]:
    if len(text.data) > BLOCK_BYTES and not _SOLID_END.search(text.data[-BLOCK_BYTES:]):
        raise _cut_short(text)
    last = _KIND["start"]
    for tokens in token_blocks(text, 0, progress, _FACET_END):
        if last == _KIND["endfacet"] and (plain := _plain_facets(tokens)):
            yield plain
            continue
        words, kinds = _classified(tokens)
        keys = np.flatnonzero(kinds != _NUMBER)
        _check_grammar(tokens, words, keys, kinds[keys], last)
        kinds, keys = kinds[keys], words[keys]
        last = int(kinds[-1]) if len(kinds) else last

        closes = np.flatnonzero(kinds == _KIND["endloop"])
        sizes = closes - np.flatnonzero(kinds == _KIND["loop"])[: len(closes)] - 1
        if (sizes < 3).any():
            place = tokens.starts[keys[closes[sizes.argmin()]]]
            raise tokens.error(place, "ends a facet that has fewer than 3 vertices")
        vertices, normals = (
            keys[kinds == _KIND[name], None] + np.arange(1, 4) for name in ("vertex", "normal")
        )
        yield Facets(tokens, vertices, normals, sizes)
    if last != _KIND["endsolid"]:
        raise _cut_short(text)


def _cut_short(text: Text) -> MeshError:
    tail = text.data[-BLOCK_BYTES:]
    end = len(text.data) - len(tail) + len(tail.rstrip())
    return text.error(end, "is the last, and there is no 'endsolid': the file is cut short")


def _plain_facets(tokens: Tokens) -> Facets | None:
    """Nearly every block is whole triangles and nothing else, with each word in a known column."""
    if len(tokens) % len(_PLAIN):
        return None
    words = np.arange(len(tokens)).reshape(-1, len(_PLAIN))
    columns = [column for column, word in enumerate(_PLAIN) if word != "_"]
    found = tokens.keywords(tokens.starts.reshape(words.shape)[:, columns])
    if (found != [keyword(_PLAIN[column]) for column in columns]).any():
        return None
    numbers = words[:, [column for column, word in enumerate(_PLAIN) if word == "_"]]
    return Facets(tokens, numbers[:, 3:].reshape(-1, 3), numbers[:, :3], np.full(len(words), 3))


def _classified(tokens: Tokens) -> tuple[Ints, Ints]:
    """The indices of the words that matter, and the kind of each."""
    keywords = tokens.keywords(tokens.starts)
    kept = np.ones(len(tokens), bool)
    if len(ends := np.flatnonzero(keywords[:-1] == keyword("end"))):
        ends = ends[np.isin(ends, tokens.lines)]  # but a solid may be called "front end"
        for name in "loop", "facet", "solid":  # some programs write "end loop"
            split = ends[keywords[ends + 1] == keyword(name)]
            keywords[split + 1], kept[split] = keyword(f"end{name}"), False
    small_kinds = np.full(len(tokens), _NUMBER, np.uint8)
    for kind, name in enumerate(_NAMES[1:], 1):
        small_kinds -= (keywords == keyword(name)) * np.uint8(_NUMBER - kind)
    kinds = small_kinds.astype(np.intp)
    is_color = keywords == keyword("color")  # a line that some programs put after the name
    for title in np.flatnonzero(
        (kinds == _KIND["solid"]) | (kinds == _KIND["endsolid"]) | is_color
    ):
        if kept[title] and (line := _NAME.match(tokens.clean, tokens.starts[title])):
            kept[title + 1 : tokens.starts.searchsorted(line.end())] = False
    kept &= ~is_color
    return np.flatnonzero(kept), kinds[kept]


def _check_grammar(tokens: Tokens, words: Ints, keys: Ints, kinds: Ints, last: int) -> None:
    """Each keyword must be one that can come next, after the right count of numbers."""
    before = np.append(last, kinds)
    numbers = np.diff(keys, prepend=-1, append=len(words)) - 1
    wanted = _NUMBERS_AFTER.take(before)
    wrong = numbers != wanted
    wrong[:-1] |= ~_MAY_FOLLOW.take(before[:-1] * len(_NAMES) + kinds)
    if not wrong.any():
        return
    bad = int(wrong.argmax())
    key = keys[bad - 1] if bad else -1
    if numbers[bad] < wanted[bad]:
        cause = ": the file is cut short" if bad == len(keys) else ""
        problem = f"has {numbers[bad]} of the 3 numbers of a {_NAMES[before[bad]]}{cause}"
        raise tokens.error(tokens.starts[words[key]], problem)
    culprit = words[key + 1 + wanted[bad]]
    expected = " or ".join(f"'{name}'" for name in _FOLLOWERS[_NAMES[before[bad]]])
    if culprit == len(tokens) - 1:
        expected = f"the file is cut short, and {expected}"
    raise tokens.unexpected(tokens.starts[culprit], expected)
