"""Nested records, such as JSON objects and ROS messages, as rows with a column for each number."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import is_dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from viewer.tracks.options import check_size
from viewer.tracks.sources.cell import MISSING, Split, cell_number
from viewer.tracks.sources.table import Rows

Path = tuple[str | int, ...]

_DEEPEST = 8
_LONGEST_LIST = 17  # a time and a 4×4


def number_paths(records: Iterable[Any]) -> list[Path]:
    """The way to each number that any of the records holds."""
    paths = list(dict.fromkeys(path for record in records for path in _paths(record, ())))
    check_size(0, len(paths))
    return paths


def path_name(path: Path) -> str:
    """As `pose.orientation.x`, `q.0`, or `matrix.01` for a row and a column."""
    if all(isinstance(key, int) for key in path) and len(path) < 2:
        return ""
    return "".join(
        f"{key}" if isinstance(key, int) and isinstance(before, int) else f".{key}"
        for before, key in zip(("", *path), path, strict=False)
    )[1:]


def record_rows(
    records: Iterable[tuple[int, Any]], paths: list[Path], wanted: Sequence[int], time: int | None
) -> Rows:
    """Each record comes after its place in the file."""
    chosen = [paths[column] for column in wanted]
    numbers, stamps, places = [], [], []
    for place, record in records:
        numbers += [_float(found_at(record, path)) for path in chosen]
        stamps.append((0, 0.0) if time is None else _split(found_at(record, paths[time])))
        places.append(place)
    return Rows(
        np.array(numbers, np.float64).reshape(len(places), len(chosen)),
        np.array([whole for whole, _ in stamps], np.int64),
        np.array([fraction for _, fraction in stamps], np.float64),
        np.array(places, np.int64),
    )


def found_at(record: Any, path: Path) -> Any:
    try:
        for key in path:
            plain = type(record) is dict or isinstance(key, int)
            record = record[key] if plain else vars(record)[key]
    except (LookupError, TypeError):
        return None
    return record


def _paths(value: Any, path: Path) -> Iterator[Path]:
    inside: Iterable[tuple[str | int, Any]] = ()
    if isinstance(value, dict) or is_dataclass(value):
        inside = (value if isinstance(value, dict) else vars(value)).items()
    elif isinstance(value, list | np.ndarray):
        inside = enumerate(value) if len(value) <= _LONGEST_LIST else ()
    elif not math.isnan(_float(value)):
        yield path
    for key, part in inside if len(path) < _DEEPEST else ():
        yield from _paths(part, (*path, key))


def _float(value: Any) -> float:
    if type(value) is float:
        return value
    if type(value) is Decimal:
        return float(value)
    whole, fraction = _split(value)
    return whole + fraction


def _split(value: Any) -> Split:
    if isinstance(value, str):
        return cell_number(value) or MISSING
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal | np.number):
        return MISSING
    if not -(2**63) < value < 2**63:
        return MISSING
    whole = int(value)
    return whole, float(value - whole)
