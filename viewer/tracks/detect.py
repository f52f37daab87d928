"""Tell a log from a model, by its name and its first bytes."""

import re
from pathlib import Path

from viewer.files.disk import FAILURES, check_regular
from viewer.formats.detect import detect_format
from viewer.formats.registry import FORMATS
from viewer.tracks.options import TrackError
from viewer.tracks.sources import npy, ros, ulog
from viewer.tracks.sources.dialect import find_dialect
from viewer.tracks.sources.json_lines import is_json
from viewer.tracks.sources.text import plain_text

_TEXT_SUFFIXES = (".csv", ".tsv", ".jsonl", ".ndjson", ".log", ".tum", ".kitti")
SUFFIXES = (*_TEXT_SUFFIXES, ".npy", ".ulg", ".bag", ".mcap", ".db3")

_HEAD_SIZE = 8192
_OTHER_FILES = {
    b"PK\x03\x04": "a ZIP archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    b"\x1f\x8b\x08": "compressed with gzip; unpack it first",
    b"\xa3\x95\x80": "a binary ArduPilot log; `mavlogdump.py --types ATT --format csv` exports it",
    b"version https://git-lfs": "a Git LFS pointer, not the log; `git lfs pull` fetches that",
}


def is_log(path: Path) -> bool:
    """Reads a few kilobytes at most. What can't be read is no log, unless it is named as one."""
    suffix = path.suffix.lower()
    try:
        if suffix in SUFFIXES or ros.is_bag_folder(path):
            return True
        head = first_bytes(path)
    except FAILURES:
        return False
    if head.startswith((npy.MAGIC, ulog.MAGIC, *ros.MAGICS)):
        return True
    text = plain_text(head)
    # A glTF is JSON too, but not one record after another.
    if suffix[1:] in FORMATS or (_is_model(suffix, head) and not re.search(rb"}\s*\n{", text)):
        return False
    try:
        return b"\0" not in text and (is_json(text) or bool(find_dialect(text)))
    except TrackError:
        return False


def first_bytes(path: Path) -> bytes:
    check_regular(path.stat().st_mode)
    with path.open("rb") as file:
        return file.read(_HEAD_SIZE)


def refuse_other_files(data: bytes) -> None:
    for signature, what in _OTHER_FILES.items():
        if data.startswith(signature):
            raise TrackError(f"it is {what}")


def _is_model(suffix: str, head: bytes) -> bool:
    try:
        return bool(detect_format(suffix, head))
    except FAILURES:
        return not head.strip()
