"""Put new numbers into a text, and leave every other byte as it is."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from viewer.mesh.formats.motion import Matrix, moved
from viewer.mesh.formats.text.numbers import Doubles, parse_floats
from viewer.mesh.formats.text.precision import normal_decimals, position_decimals, rounded_changes
from viewer.mesh.formats.text.table import NumberTable
from viewer.mesh.formats.text.tokens import Ints, Tokens, token_blocks
from viewer.mesh.output import Output

# A block, and its positions and its normals, each as rows of three indices of words.
Block = tuple[Tokens, Ints, Ints]

_GAP = b"\0"  # stands for a number in a template; no text has one before its very end
_DECIMAL_COMMA = re.compile(rb",(?<=\d,)\d")


def write_moved(output: Output, matrix: Matrix, blocks: Callable[[], Iterable[Block]]) -> None:
    """Go through the text twice: to see how precise its positions are, and to move them."""
    decimals = position_decimals(_vectors(tokens, words) for tokens, words, _ in blocks())
    for tokens, position_words, normal_words in blocks():
        positions, normals = _vectors(tokens, position_words), _vectors(tokens, normal_words)
        new = [
            rounded_changes(moved(positions, matrix, 1.0), positions, decimals),
            rounded_changes(moved(normals, matrix, 0.0), normals, normal_decimals(normals)),
        ]
        words = np.concatenate([position_words, normal_words])
        _write(output, tokens, words, np.concatenate([positions, normals]), np.concatenate(new))


def write_table(output: Output, table: NumberTable, places: Ints, values: Doubles) -> None:
    """Write the table's whole text, with `values` at `places`."""
    order = places.argsort(kind="stable")
    places, values = places[order], values[order]
    output.write(table.text.encode(table.text.data[: table.start]))
    first = 0
    for tokens in token_blocks(table.text, table.start):
        here = slice(*places.searchsorted([first, first + len(tokens)]))
        _write(output, tokens, places[here] - first, table.values[places[here]], values[here])
        first += len(tokens)


def _vectors(tokens: Tokens, words: Ints) -> Doubles:
    return parse_floats(tokens, tokens.starts[words.ravel()]).reshape(-1, 3)


def _write(output: Output, tokens: Tokens, words: Ints, old: Doubles, new: Doubles) -> None:
    changed = (new != old) & np.isfinite(new)
    order = words[changed].argsort(kind="stable")
    output.write(tokens.text.encode(_spliced(tokens, words[changed][order], new[changed][order])))


def _spliced(tokens: Tokens, words: Ints, values: Doubles) -> bytes:
    """The block with `values` in place of `words`, which are in order."""
    block = tokens.text.data[tokens.start : tokens.stop]
    if not len(words):
        return block
    body = block.removesuffix(_GAP)
    letters = np.frombuffer(body, np.uint8).copy()
    starts, ends = tokens.starts[words] - 1, tokens.ends[words] - 1
    ends -= letters[ends - 1] == ord(",")  # a comma that separates numbers stays
    edges = np.zeros(len(letters) + 1, np.int8)
    edges[starts + 1] += 1
    edges[ends] -= 1
    dropped = edges.cumsum(dtype=np.int8)[:-1].view(bool)
    letters[starts] = ord(_GAP)
    template: bytes = letters[~dropped].tobytes().replace(b"%", b"%%")

    if _DECIMAL_COMMA.search(tokens.clean) and not (letters[dropped] == ord(".")).any():
        numbers = (b"%.15g " * len(values) % tuple(values.tolist())).replace(b".", b",")
        filled = template.replace(_GAP, b"%b") % tuple(numbers.split())
    else:
        filled = template.replace(_GAP, b"%.15g") % tuple(values.tolist())
    return filled + block[len(body) :]
