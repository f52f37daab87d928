"""A map statement of an MTL file: its options, and the name of its picture."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

from viewer.formats.common.text.decimals import parse_word

# A map's options take one word, or up to three numbers; its file name is all the rest.
_OPTION = re.compile(
    rb"-(blendu|blendv|cc|clamp|imfchan|type|colorspace)\s+(\S+)\s+"
    rb"|-(bm|boost|mm|o|s|t|texres)\s+((?:[-+]?[\d.,]+(?:e[-+]?\d+)?\s+){1,3})",
    re.I,
)


@dataclass(frozen=True)
class MapStatement:
    name: bytes
    options: dict[bytes, list[bytes]]

    @classmethod
    def parse(cls, rest: bytes) -> MapStatement:
        options, at = {}, 0
        while option := _OPTION.match(rest, at):
            options[(option[1] or option[3]).lower()] = (option[2] or option[4]).lower().split()
            at = option.end()
        return cls(rest[at:], options)

    @property
    def is_clamped(self) -> bool:
        return self.options.get(b"clamp") == [b"on"]

    def pair(self, option: bytes, default: float) -> tuple[float, float]:
        u, v, *_ = *finite_numbers(self.options.get(option, [])), default, default
        return u, v

    def transform_from(self, other: MapStatement | None) -> tuple[float, ...]:
        """The rows of a 2×3 from coordinates that have `other`'s -s and -o, with v going down."""
        other = other or MapStatement(b"", {})
        sizes = zip(self.pair(b"s", 1), other.pair(b"s", 1), strict=True)
        u, v = (own / (theirs or 1) for own, theirs in sizes)
        (left, bottom), (their_left, their_bottom) = self.pair(b"o", 0), other.pair(b"o", 0)
        rows = u, 0, left - u * their_left, 0, v, 1 - v - bottom + v * their_bottom
        return tuple(float(n) if abs(n) < 1e30 else 0.0 for n in rows)


def finite_numbers(words: list[bytes]) -> list[float]:
    """All of `words` as finite numbers, or none."""
    numbers = [n for word in words if (n := parse_word(word)) is not None and math.isfinite(n)]
    return numbers if len(numbers) == len(words) else []
