"""Find each element's columns in the body of a PLY file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from viewer.mesh.errors import MeshError
from viewer.mesh.formats.ply.header import Header
from viewer.mesh.formats.records import (
    BinaryBody,
    Body,
    Column,
    Element,
    columns_at,
    cut_short,
    locate,
)
from viewer.mesh.formats.text.table import NumberTable
from viewer.mesh.source import Source

Columns = dict[str, Column]

POSITION = ("x", "y", "z")
NORMALS = (("nx", "ny", "nz"), ("normal_x", "normal_y", "normal_z"))


def read_body(source: Source, header: Header) -> dict[str, Columns]:
    """The columns of each element that has records."""
    elements = [element for element in header.elements if element.count and element.fields]
    _refuse_repeats("element", [element.name for element in elements])
    for element in elements:
        _refuse_repeats(f"{element.name} property", [field.name for field in element.fields])
    if not header.is_ascii:
        columns, end = _in_a_row(BinaryBody(header.text.data), elements, header.body_start)
        if header.text.data[end:].strip(b"\0\x1a \r\n"):
            spare = len(header.text.data) - end
            source.warn(f"{spare:,} bytes after what the header describes were not read")
        return columns

    table = NumberTable(header.text, header.body_start, source.progress)
    records = sum(element.count for element in elements)
    try:
        columns = _line_by_line(table, elements)
    except MeshError:
        # Records may be wrapped or share lines, if every number is then accounted for.
        if table.line_count == records or not (wrapped := _wrapped(table, elements)):
            raise
        return wrapped
    if table.line_count > records:
        spare = table.line_count - records
        source.warn(f"the last {spare:,} of the lines are more than the header counts: not read")
    return columns


def scalars(columns: Columns, *choices: Sequence[str]) -> list[Column]:
    """The columns of the first choice of names that is there in full, or none."""
    for names in choices:
        if all(name in columns and columns[name].sizes is None for name in names):
            return [columns[name] for name in names]
    return []


def _refuse_repeats(kind: str, names: list[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise MeshError(f"the header declares the {kind} '{name}' twice")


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
        starts, stops = bounds[:-1], bounds[1:]
        columns[element.name], ends = columns_at(table, element, starts)
        if (ends != stops).any():
            bad = (ends != stops).argmax()
            amount = "few" if ends[bad] > stops[bad] else "many"
            problem = f"has too {amount} numbers for one of the header's {element.plural}"
            raise table.error(int(starts[bad]), problem)
        line += element.count
    return columns
