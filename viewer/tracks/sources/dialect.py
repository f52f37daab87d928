"""Find how a text table is laid out, from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass

from viewer.files.encoding import readable
from viewer.tracks.options import TrackError, check_size
from viewer.tracks.sources.cell import cell_moment, cell_number, decimal_mark

SPACED = " "
LOOSE = ""  # as programs print: "roll: 1, pitch: 2" or "[1, 2, 3]"
LOOSE_MARKS = ",;:=[]()\"'|"

COMMENT = re.compile(r"#(?<![^\n ]#)(?!N/A|[A-Z/0]+[!?])[^\n]*")  # but not a spreadsheet's #DIV/0!

_DELIMITERS = (";", "\t", ",", "|", SPACED, LOOSE)  # the first wins a tie
_TO_BLANKS = str.maketrans(LOOSE_MARKS, " " * len(LOOSE_MARKS))
_LABEL_OR_BRACKET = re.compile(r"[A-Za-z]\w*['\"]?\s*[:=](?!\d\d:)|[\[(]\s*[-+.\d]")
_UNIT_CELL = re.compile(r"(?i)[\[(]?(?:[mnuµ]?s|sec|(?:deg(?:rees)?|°|rad(?:ians)?)(?:/s)?)[\])]?")
_LEAST_NUMBERS = 3  # no rotation takes fewer
_ROWS_JUDGED = 40


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    names: tuple[str, ...]
    widths: frozenset[int]  # how many cells a whole row may have
    marks: str  # each column's decimal mark
    dated: frozenset[int]
    first_line: int  # of the body, from 0
    has_header: bool


def split(line: str, delimiter: str) -> list[str]:
    if delimiter in (SPACED, LOOSE):
        return (line if delimiter else line.translate(_TO_BLANKS)).split()
    cells = [""]
    for index, stretch in enumerate(line.split('"')):
        first, *more = [stretch] if index % 2 else stretch.split(delimiter)
        cells[-1] += first
        cells += more
    return [cell.strip() for cell in cells]


def find_dialect(head: bytes) -> Dialect:
    """The delimiter is the one that makes the most numbers, in rows of one width."""
    lines = [readable(line).lstrip("\ufeff") for line in head.split(b"\n")]
    found = {delimiter: _number_rows(lines, delimiter) for delimiter in _DELIMITERS}
    delimiter = max(found, key=lambda delimiter: _score(found[delimiter]))
    if not (rows := found[delimiter]):
        raise TrackError("it holds no rows of three or more numbers")
    width = _usual_width(rows)
    check_size(0, width)
    first = next(index for index, cells in rows.items() if len(cells) == width)
    body = [cells for cells in rows.values() if len(cells) == width]
    if (
        len(body) > 1
        and [cell for cell in body[0] if cell]
        == [*map(str, range(width))][: width - (not body[0][0])]
    ):
        first, body = first + 1, body[1:]  # pandas numbers the columns that have no names

    header = _header(lines[:first], delimiter, width)
    names, first = header or (_labels(body[-1]), first)
    seen = Counter(map(len, rows.values()))
    ragged = (n for n in seen if header and delimiter.strip(" ") and seen[n] > len(rows) / 5)
    widths = frozenset({width, *ragged, *([len(names)] if len(names) > width else [])})
    columns = [list(column) for column in zip(*body, strict=True)]
    usual_mark = decimal_mark([cell for column in columns for cell in column]) or "."
    return Dialect(
        delimiter,
        (*names, *[""] * width)[:width],
        widths,
        "".join(decimal_mark(column) or usual_mark for column in columns),
        frozenset(i for i, column in enumerate(columns) if any(map(cell_moment, column))),
        first,
        bool(header),
    )


def _count_numbers(cells: list[str]) -> int:
    return sum(not cell.endswith(",") and cell_number(cell) is not None for cell in cells)


def _number_rows(lines: list[str], delimiter: str) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = {}
    for index, line in enumerate(lines):
        if delimiter == LOOSE and not _LABEL_OR_BRACKET.search(line):
            continue
        cells = split(COMMENT.sub("", line), delimiter)
        if len(cells) < _LEAST_NUMBERS or line.lstrip().startswith(("%", "//")):
            continue
        if _count_numbers(cells) >= _LEAST_NUMBERS:
            rows[index] = cells
            if len(rows) == _ROWS_JUDGED:
                break
    return rows


def _usual_width(rows: dict[int, list[str]]) -> int:
    seen = Counter(map(len, rows.values()))
    return max(seen, key=lambda width: (seen[width], width))


def _score(rows: dict[int, list[str]]) -> int:
    width = _usual_width(rows) if rows else 0
    return sum(_count_numbers(cells) for cells in rows.values() if len(cells) == width)


def _header(lines: list[str], delimiter: str, width: int) -> tuple[list[str], int] | None:
    """The names in the last line that has one for each column, and the line after it."""
    units: list[str] = []
    end = 0
    for index in reversed(range(len(lines))):
        line = lines[index].strip(" \r").lstrip("#/ ")
        if delimiter == SPACED:
            line = re.sub(r"\s+(?=[\[(])|(?<=rad)\s(?=s\^)", "", line)
        for cells in (split(line, d) for d in dict.fromkeys((delimiter or ",", ",", "\t", SPACED))):
            named = sum(bool(re.search(r"[^\W\d]|°", c)) and cell_number(c) is None for c in cells)
            if named < _LEAST_NUMBERS or _count_numbers(cells) >= _LEAST_NUMBERS:
                continue
            if len(cells) != width and (delimiter in (SPACED, LOOSE) or delimiter not in line):
                continue
            end = end or index + 1
            if not units and sum(map(bool, map(_UNIT_CELL.fullmatch, cells))) >= _LEAST_NUMBERS:
                units = cells
                break
            padded = zip(cells, [*units, *[""] * len(cells)], strict=False)
            return [f"{n} [{unit.strip('[]()')}]" if unit else n for n, unit in padded], end
    return None


def _labels(cells: list[str]) -> list[str]:
    """In "roll: 1 pitch: 2", each word names the number after it."""
    return [
        before if cell_number(before) is None and cell_number(cell) is not None else ""
        for before, cell in zip(["", *cells], cells, strict=False)
    ]
