"""Find each element's columns in the body of a PLY file."""

from __future__ import annotations

from collections.abc import Sequence

from viewer.files.errors import MeshError
from viewer.formats.common.records import (
    BinaryBody,
    Body,
    Column,
    Element,
    check_room,
    columns_on_lines,
    cut_short,
    locate,
)
from viewer.formats.common.source import Source
from viewer.formats.common.text.endings import warn_of_spare_bytes, warn_of_spare_lines
from viewer.formats.common.text.table import NumberTable
from viewer.formats.ply.header import Header

Columns = dict[str, Column]

POSITION = ("x", "y", "z")
NORMALS = (("nx", "ny", "nz"), ("normal_x", "normal_y", "normal_z"))
SPLAT_COLOR = ("f_dc_0", "f_dc_1", "f_dc_2")


def read_body(source: Source, header: Header) -> dict[str, Columns]:
    """The columns of each element that has records."""
    elements = [element for element in header.elements if element.count and element.fields]
    if not header.is_ascii:
        columns, end = _in_a_row(BinaryBody(header.text.data), elements, header.body_start)
        warn_of_spare_bytes(source, header.text.data[end:])
        return columns

    for element in elements:
        check_room(element, len(header.text.data) - header.body_start, len(element.fields))
    table = NumberTable(header.text, header.body_start, source.progress)
    records = sum(element.count for element in elements)
    try:
        columns = _line_by_line(table, elements)
    except MeshError:
        # Records may be wrapped or share lines, if every number is then accounted for.
        if table.line_count == records or not (wrapped := _wrapped(table, elements)):
            raise
        return wrapped
    warn_of_spare_lines(source, table.line_count - records)
    return columns


def scalars(columns: Columns, *choices: Sequence[str]) -> list[Column]:
    """The columns of the first choice of names that is there in full, or none."""
    for names in choices:
        if all(name in columns and columns[name].sizes is None for name in names):
            return [columns[name] for name in names]
    return []


def _in_a_row(body: Body, elements: list[Element], at: int) -> tuple[dict[str, Columns], int]:
    columns = {}
    for element in elements:
        columns[element.name], at = locate(body, element, at)
    return columns, at


def _wrapped(table: NumberTable, elements: list[Element]) -> dict[str, Columns] | None:
    try:
        columns, end = _in_a_row(table, elements, 0)
    except MeshError:
        return None
    return columns if end == len(table) else None


def _line_by_line(table: NumberTable, elements: list[Element]) -> dict[str, Columns]:
    columns = {}
    line = 0
    for element in elements:
        bounds = table.line_starts[line : line + element.count + 1]
        if len(bounds) <= element.count:
            raise cut_short(element)
        columns[element.name], spare = columns_on_lines(table, element, bounds)
        if spare.any():
            bad = (spare != 0).argmax()
            amount = "few" if spare[bad] < 0 else "many"
            problem = f"has too {amount} numbers for one of the header's {element.plural}"
            raise table.error(int(bounds[bad]), problem)
        line += element.count
    return columns
