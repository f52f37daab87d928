"""The units that a mesh's numbers may be in."""

# Each one's name, and its microns. Whole numbers keep an inch at 25.4 mm to the last digit.
_TABLE = {
    "um": ("microns", 1),
    "mm": ("millimetres", 1_000),
    "cm": ("centimetres", 10_000),
    "m": ("metres", 1_000_000),
    "in": ("inches", 25_400),
    "ft": ("feet", 304_800),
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
    return _TABLE[old][1] / _TABLE[new][1]
