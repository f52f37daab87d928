"""Check the grammar of ASCII STL and find its numbers. Line breaks matter only after a name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from viewer.files.encoding import Text, quoted
from viewer.files.errors import MeshError
from viewer.formats.common.source import Source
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
    "endfacet": ("facet", "endsolid", "solid"),
    "endsolid": ("solid",),
}
_NAMES = list(_FOLLOWERS)
_KIND = {name: kind for kind, name in enumerate(_NAMES)}
_NUMBER = len(_NAMES)
_MAY_FOLLOW = np.array([[name in _FOLLOWERS[before] for name in _NAMES] for before in _NAMES])
_NUMBERS_AFTER = np.array([3 if name in ("normal", "vertex") else 0 for name in _NAMES])
_PLAIN = ("facet normal _ _ _ outer loop" + " vertex _ _ _" * 3 + " endloop endfacet").split()

_SOLID_END = re.compile(rb"end[ \t]*solid", re.I)
_FACET_END = re.compile(
    rb"end ?facet(?:[ \t]*(?=facet\s+normal)|(?:(?!facet)[^\r\n]){0,200}[\r\n]+)", re.I
)
_LAST_FACET = re.compile(rb"end ?facet[^\r\n]{0,200}+[\s\x1a]*+\0?\Z", re.I)
_CUT_FACET = re.compile(rb"endfacet[ \t]+(?:f|fa|fac|face)\Z", re.I)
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


def facet_blocks(text: Text, source: Source) -> Iterator[Facets]:
    tail = text.data[-BLOCK_BYTES:]
    if len(text.data) > BLOCK_BYTES and not (_SOLID_END.search(tail) or _LAST_FACET.search(tail)):
        raise _cut_short(text)
    last, warned = _KIND["start"], False
    for tokens in token_blocks(text, 0, source.progress, _FACET_END):
        if last == _KIND["endfacet"] and (plain := _plain_facets(tokens)):
            yield plain
            continue
        words, kinds = _classified(tokens)
        keys = np.flatnonzero(kinds != _NUMBER)
        try:
            _check_grammar(tokens, words, keys, kinds[keys], last)
        except MeshError:
            stray = _stray(tokens, words, kinds)
            if stray.any() and not warned:
                place, warned = tokens.starts[words[stray.argmax()]], True
                problem = f"has the stray word {quoted(tokens.word(place))}"
                source.warn(f"{tokens.error(place, problem)}; such words are passed over")
            words, kinds = words[~stray], kinds[~stray]
            keys = np.flatnonzero(kinds != _NUMBER)
            _check_grammar(tokens, words, keys, kinds[keys], last)
        kinds, keys = kinds[keys], words[keys]
        if (np.append(last, kinds)[:-1][kinds == _KIND["solid"]] == _KIND["endfacet"]).any():
            source.warn("a solid has no 'endsolid' before the next, and may be cut short")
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
    if last == _KIND["endfacet"] and not _CUT_FACET.search(tail[-64:]):
        source.warn("there is no 'endsolid': the facets are whole, but the file may be cut short")
    elif last != _KIND["endsolid"]:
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


def _stray(tokens: Tokens, words: Ints, kinds: Ints) -> NDArray[np.bool_]:
    """Which words follow a whole statement on its line, and can't be geometry gone astray."""
    order = np.arange(len(words))
    lines = tokens.lines.searchsorted(words, "right")
    is_key = kinds != _NUMBER
    key = np.maximum.accumulate(np.where(is_key, order, 0))
    owner = np.where(is_key[key], kinds[key], _KIND["start"])
    begins = ~is_key & (order - key == _NUMBERS_AFTER[owner] + 1) & (owner != _KIND["start"])
    begins[1:] &= lines[1:] == lines[:-1]
    stray = np.maximum.accumulate(np.where(begins, lines, -1)) == lines

    numeric = np.isin(tokens.bytes[tokens.starts[words]], list(b"0123456789+-."))
    ahead = np.append(numeric, [False, False])
    in_loop = begins & np.isin(owner, [_KIND["loop"], _KIND["vertex"]])
    doubtful = (
        (begins & numeric & (owner == _KIND["vertex"]))  # which three are the coordinates?
        | (np.isin(kinds, [_KIND["vertex"], _KIND["normal"]]) & ahead[1:-1])
        | (np.isin(lines, lines[in_loop]) & numeric & ahead[1:-1] & ahead[2:])
    )
    return np.asarray(stray & ~np.isin(lines, lines[stray & doubtful]))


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
    expected = " or ".join(f"'{name}'" for name in _FOLLOWERS[_NAMES[before[bad]]][:2])
    if culprit == len(tokens) - 1:
        expected = f"the file is cut short, and {expected}"
    raise tokens.unexpected(tokens.starts[culprit], expected)
