"""JSON Lines, or one JSON list of records."""

import json
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from viewer.files.encoding import readable
from viewer.tracks.options import TrackError, check_size
from viewer.tracks.sources.cell import cell_moment
from viewer.tracks.sources.records import Path, found_at, number_paths, path_name, record_rows
from viewer.tracks.sources.table import Rows, Table, sampled

_DECODER = json.JSONDecoder(parse_float=Decimal)  # a float would round 1403715524.907143168
_LIST_OF_RECORDS = re.compile(rb"\s*\[\s*[\[{]")
_BLOCK = 10_000  # records


def is_json(head: bytes) -> bool:
    starts = [line.lstrip()[:1] for line in head.split(b"\n", 200)[:200] if line.strip()]
    return bool(_LIST_OF_RECORDS.match(head)) or 2 * starts.count(b"{") >= len(starts)


def json_table(data: bytes) -> tuple[Table, list[Path]]:
    whole = _parsed(data) if _LIST_OF_RECORDS.match(data) else None
    items = whole if isinstance(whole, list) else data.split(b"\n")
    check_size(len(items))
    filled = [place for place, item in enumerate(items) if whole or item.strip()]

    def records(places: Sequence[int]) -> Iterator[tuple[int, Any]]:
        return ((place + 1, items[place] if whole else _parsed(items[place])) for place in places)

    def read(wanted: Sequence[int], time: int | None) -> Iterator[Rows]:
        for start in range(0, len(filled), _BLOCK):
            yield record_rows(records(filled[start : start + _BLOCK]), paths, wanted, time)

    some = list(records([filled[i] for i in sampled(len(filled))]))
    if not (paths := number_paths(record for _, record in some)):
        raise TrackError("none of its lines is a JSON record with numbers in it")
    dated = frozenset(
        column
        for column, path in enumerate(paths)
        if any(cell_moment(str(found_at(record, path))) for _, record in some[:20])
    )
    sample = record_rows(some, paths, range(len(paths)), None).numbers
    names = [path_name(path) for path in paths]
    return Table(names, sample, read, "record" if whole else "line", dated=dated), paths


def json_rows(block: bytes, paths: list[Path], wanted: Sequence[int], time: int | None) -> Rows:
    lines = (line for line in block.split(b"\n") if line.strip())
    return record_rows(enumerate(map(_parsed, lines), 1), paths, wanted, time)


def _parsed(line: bytes) -> Any:
    text = readable(line).strip().removesuffix(",")
    for spelled in text, text.replace("'", '"'):  # Python prints a dict with single quotes
        try:
            return _DECODER.decode(spelled)
        except (ValueError, RecursionError, ArithmeticError):
            continue
    return None
