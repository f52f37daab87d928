"""One cell of a table as a number, however a person, a program or a spreadsheet spelled it."""

import math
import re
from datetime import UTC, datetime
from decimal import Decimal
from functools import lru_cache

Split = tuple[int, float]  # a whole number and the rest, whose sum has more digits than a float
MISSING: Split = (0, math.nan)

_DECIMAL = re.compile(r"[-+]?(?:\d{1,40}(?:\.\d{0,60})?|\.\d{1,60})(?:e[-+]?\d{1,3})?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1[.,][#?][a-z]+\d*)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' ’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_MOMENT = re.compile(
    r"(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)[t _]+)?(\d{1,3}):(\d\d):(\d\d)(?:[.,](\d{1,18}))?"
    r" ?(?:z|utc|([-+]\d\d):?(\d\d)?)?",
    re.ASCII,
)
_RESPELL = str.maketrans("−–\xa0\u202f\ufeff", "--   ")


@lru_cache(256)
def cell_number(cell: str, mark: str = ".") -> Split | None:
    """None for text. `mark` is the column's decimal mark, which settles what 1,234 means."""
    word = cell.translate(_RESPELL).strip(" \t\r\"'").lower().removesuffix("°")
    if (grouped := _GROUPED.fullmatch(word)) and (grouped[1] != mark or word.count(mark) > 1):
        word = word.replace(grouped[1], "")
    if _DECIMAL.fullmatch(plain := word.replace(",", ".")):
        value = Decimal(plain)
        whole = int(value) if abs(value) < 2**63 else 0
        return whole, float(value - whole)
    return MISSING if _NOT_FINITE.fullmatch(word) else cell_moment(word)


def cell_moment(cell: str) -> Split | None:
    """A date and time as seconds since 1970, or a time of day as seconds since midnight."""
    if not (match := _MOMENT.fullmatch(cell.strip(" \t\r\"'").lower())):
        return None
    year, month, day, hours, minutes, seconds, decimals, zone, zone_minutes = match.groups()
    whole = 3600 * int(hours) + 60 * int(minutes) + int(seconds)
    if zone:
        whole -= 3600 * int(zone) + 60 * int(zone[0] + (zone_minutes or "0"))
    if year:
        try:
            whole += int(datetime(int(year), int(month), int(day), tzinfo=UTC).timestamp())
        except ValueError:
            return None
    return whole, float(f"0.{decimals or 0}")


def decimal_mark(cells: list[str]) -> str | None:
    """The mark that most cells use where it can't be one of thousands."""
    words = (cell.strip(" \"'") for cell in cells)
    found = [
        match[1]
        for word in words
        if (match := re.fullmatch(r"[-+−]?[\d.,' ]*([.,])\d+(?:[eE][-+]?\d+)?", word))
        and not ((grouped := _GROUPED.fullmatch(word)) and grouped[1] == match[1])
    ]
    return max(".,", key=found.count) if found else None
