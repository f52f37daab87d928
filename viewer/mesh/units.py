"""The units that a mesh's numbers may be in."""

from fractions import Fraction

# Each one's name, and its millimetres. Fractions keep an inch at 25.4 to the last digit.
_TABLE = {
    "um": ("microns", Fraction(1, 1000)),
    "mm": ("millimetres", Fraction(1)),
    "cm": ("centimetres", Fraction(10)),
    "m": ("metres", Fraction(1000)),
    "in": ("inches", Fraction("25.4")),
    "ft": ("feet", Fraction("304.8")),
}
UNITS = tuple(_TABLE)


def unit_name(unit: str) -> str:
    return _TABLE[unit][0]


def checked_unit(unit: str) -> str:
    if unit not in UNITS:
        raise ValueError(f"there is no unit {unit!r}: choose from {', '.join(UNITS)}")
    return unit


def unit_factor(old: str, new: str) -> float:
    """What a length in `old` is multiplied by to give it in `new`."""
    return float(_TABLE[old][1] / _TABLE[new][1])
