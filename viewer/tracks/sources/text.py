"""A log as text: a table, JSON, or lines that each begin with their topic."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from viewer.files.encoding import wide_codec
from viewer.formats.common.arrays import keep_heap_warm
from viewer.tracks.options import LogOptions, TrackError, check_size
from viewer.tracks.sources.dialect import SPACED, Dialect, find_dialect
from viewer.tracks.sources.json_lines import is_json, json_rows, json_table
from viewer.tracks.sources.lines import read_lines
from viewer.tracks.sources.table import Rows, Table, choose_topic

BlockReader = Callable[[bytes, Sequence[int], int | None], Rows]

_HEAD = 1 << 17
_BLOCK = 1 << 19  # small enough for a block's temporaries to stay in the cache
_TAG = re.compile(rb"(?m)^[ \t]*([A-Za-z_$][\w$]*)[:=,; \t]+[-+\[(]*[.\d][^\n]*\d[^\n\d]+\d")
# A spreadsheet may write a negative number as accountants do.
_BRACKETED = re.compile(rb'(?m)(?<![^,;\t\n"])\((\d+[.,]?\d*(?:[eE][-+]?\d+)?)\)(?=[,;\t\r"]|$)')
_NEGATIVE = re.compile(rb"(?<![\w:])-[.\d]")
_ARDUPILOT_FORMAT = re.compile(rb"(?m)^FMT, *\d+, *\d+, *(\w+), *\w+, *([^\r\n]*)")


@dataclass(frozen=True)
class TextLog:
    table: Table
    read_more: BlockReader  # further lines of the same log, as a live stream brings them


def plain_text(data: bytes) -> bytes:
    """With ASCII as one byte a letter, and a line feed in every line's end."""
    if codec := wide_codec(data):
        data = data.decode(codec, "replace").encode()
    data = data.removeprefix(b"\xef\xbb\xbf")
    return data.replace(b"\r", b"\n") if re.search(rb"\r[^\r\n]", data[:_HEAD]) else data


def text_log(data: bytes, options: LogOptions) -> TextLog:
    if not data[:_HEAD].strip():
        raise TrackError("it is empty")
    if is_json(data[:_HEAD]):
        table, paths = json_table(data)
        return TextLog(table, lambda block, *columns: json_rows(block, paths, *columns))
    if _ARDUPILOT_FORMAT.search(data[:_HEAD]):
        return _ardupilot(data, options)
    if _BRACKETED.search(data[:_HEAD]) and not _NEGATIVE.search(data[:_HEAD]):
        data = _BRACKETED.sub(rb"-\1", data)
    dialect = find_dialect(_head(data))
    tags = Counter(tag.decode() for tag in _TAG.findall(data[:_HEAD]))
    topics = [tag for tag, count in tags.items() if count > max(1, tags.total() / 20)]
    if options.topic is not None or (len(topics) > 1 and not dialect.has_header):
        return _one_topic(data, choose_topic(options.topic, topics, tags))
    return _table(data, dialect)


def _ardupilot(data: bytes, options: LogOptions) -> TextLog:
    """A DataFlash log as Mission Planner writes it out: FMT lines name each message's fields."""
    fields = {name.decode(): row for name, row in _ARDUPILOT_FORMAT.findall(data)}
    present = [name for name in fields if b"\n%b," % name.encode() in data]
    likely = [name for name in present if re.search(rb"\bRoll\b.*\bYaw\b|\bQ4\b", fields[name])]
    usual = "IMU" if options.wants_rates else "ATT"
    topic = choose_topic(options.topic, [usual] if usual in present else likely, present)
    return _one_topic(data, topic, b"Message," + fields[topic] + b"\n")


def _one_topic(data: bytes, topic: str, header: bytes = b"") -> TextLog:
    line = re.compile(rb"(?m)^[ \t]*%b[:=,; \t][^\n]*\n?" % re.escape(topic.encode()))
    data = b"".join([header, *line.findall(data)])
    log = _table(data, find_dialect(_head(data)))
    return TextLog(
        replace(log.table, topic=topic, place=f"{topic} line"),
        lambda block, *columns: log.read_more(b"".join(line.findall(block)) or b"\n", *columns),
    )


def _table(data: bytes, dialect: Dialect) -> TextLog:
    start = sum(len(line) + 1 for line in data[:_HEAD].split(b"\n")[: dialect.first_line])

    def read_more(block: bytes, wanted: Sequence[int], time: int | None) -> Rows:
        return read_lines(block, dialect, wanted, time)[0]

    def read(wanted: Sequence[int], time: int | None) -> Iterator[Rows]:
        keep_heap_warm()
        at, line = start, dialect.first_line + 1
        while at < len(data):
            stop = data.find(b"\n", at + _BLOCK) + 1 or len(data)
            block = data[at:stop]
            if not block.endswith(b"\n"):
                block += b"?\n" if _is_cut(data[max(start, stop - 4000) :]) else b"\n"
            rows, count = read_lines(block, dialect, wanted, time, line)
            at, line = stop, line + count
            check_size(line)
            yield rows

    every = range(len(dialect.names))
    sample = read_more(_excerpts(data, start, 400 * len(every)), every, None).numbers
    sample = sample[~np.isnan(sample).all(axis=1)]
    spaced = dialect.delimiter in (SPACED, "\t")
    return TextLog(Table(dialect.names, sample, read, "line", spaced, dialect.dated), read_more)


def _head(data: bytes) -> bytes:
    return data if len(data) <= _HEAD else data[: data.rfind(b"\n", 0, _HEAD) + 1]


def _excerpts(data: bytes, start: int, size: int) -> bytes:
    """Whole lines from a dozen places."""
    pieces, done = [], start
    for at in np.linspace(start, max(len(data) - size, start), 12).astype(int).tolist():
        first = done if at <= done else data.find(b"\n", at) + 1 or len(data)
        done = data.find(b"\n", first + size) + 1 or len(data)
        pieces.append(data[first:done])
    return b"".join([*pieces, b"\n"])


def _is_cut(tail: bytes) -> bool:
    """Whether the last number, which no line feed follows, is shorter than those above it."""
    endings = [re.search(rb"(?:[.,]\d*(?:[eE][-+]?\d*)?)?\Z", row) for row in tail.splitlines()[1:]]
    if len(endings) < 4:
        return False
    *above, last = (len(ending[0]) for ending in endings if ending)
    # Numbers that drop their trailing zeros vary in length by a digit or two.
    return last < min(above) - 3 * (min(above) != max(above))
