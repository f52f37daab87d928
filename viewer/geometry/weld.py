"""Find equal rows, with a hash table that is filled and probed a whole array at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.mesh import Indices, blocks

_MULTIPLIER = np.uint32(0x9E3779B1)  # 2³² over the golden ratio (Fibonacci hashing)


def weld(rows: NDArray[Any]) -> tuple[Indices, Indices]:
    """Return `kept` and `index` with `rows[kept][index] == rows`, in order of first appearance.

    `rows` is (n, k), of 4- or 8-byte numbers. Rows are compared bit for bit, but for the sign
    of zero.
    """
    first = _first_equal(rows)
    kept = np.flatnonzero(first == np.arange(len(rows), dtype=np.uint32)).astype(np.uint32)
    rank = np.empty(len(rows), np.uint32)
    rank[kept] = np.arange(len(kept), dtype=np.uint32)
    for block in blocks(len(rows)):
        first[block] = rank.take(first[block])
    return kept, first


def _first_equal(rows: NDArray[Any], seed: int = 0) -> Indices:
    count = len(rows)
    bits = min(max(count.bit_length(), 4), 30)
    slots = np.empty(count, np.uint32)
    table = np.empty(1 << bits, np.uint32)
    # The last write wins, so going backwards leaves each slot with its earliest row.
    for block in reversed(list(blocks(count))):
        slots[block] = _hash(rows[block], seed) >> np.uint32(32 - bits)
        table[slots[block][::-1]] = np.arange(block.start, block.stop, dtype=np.uint32)[::-1]

    first = slots
    collided = np.empty(count, bool)
    for block in blocks(count):
        first[block] = table.take(slots[block])
        differs = _words(rows.take(first[block], axis=0)) != _words(rows[block])
        collided[block] = differs[:, 0]
        for column in differs.T[1:]:
            collided[block] |= column
    del table

    again = np.flatnonzero(collided)
    if len(again):
        first[again] = again[_first_equal(rows.take(again, axis=0), seed + 1)]
    return first


def _words(rows: NDArray[Any]) -> Indices:
    with np.errstate(invalid="ignore"):
        return np.ascontiguousarray(rows + 0).view(np.uint32)  # adding zero turns −0 into +0


def _hash(rows: NDArray[Any], seed: int) -> Indices:
    mixed = np.full(len(rows), seed * 0x85EBCA6B & 0xFFFFFFFF, np.uint32)
    for column in _words(rows).T:
        mixed ^= column
        mixed *= _MULTIPLIER
        mixed ^= mixed >> np.uint32(15)
    mixed *= _MULTIPLIER
    return mixed
