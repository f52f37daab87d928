"""Take sliced G-code out of a package, with its checksums and all that refers to it."""

import posixpath
import re
from zipfile import ZipInfo

from viewer.formats.threemf.archive import Archive
from viewer.formats.threemf.settings import BAMBU_OBJECTS, text_of

_GCODE = re.compile(r"(?i).*\.b?gcode")
_RESULTS = re.compile(r"(?i).*\.b?gcode(\.md5|\.rels)?|Metadata/plate_\d+\.json")
_SLICE_INFO = "Metadata/slice_info.config"  # times and weights, with a <plate> for each result
_PLATE = re.compile(r"[ \t]*<plate\b.*?(?:</plate>\s*?\n?|\Z)", re.S)
_REFERENCE = re.compile(
    r"""<(Relationship|Override|metadata)\b[^<>]*?\s(?:Target|PartName|value)\s*=\s*"""
    r"""(["'])([^<>]*?)\2[^<>]*>(?:\s*</\1>)?"""
)
_DECLARED = re.compile(r"(?i)\A(\ufeff?<\?xml[^>]*?encoding\s*=\s*.)[\w.-]+")


def without_gcode(archive: Archive) -> dict[ZipInfo, bytes | None]:
    """The parts that change, with None for those that go."""
    parts = archive.zip.infolist()
    if not any(_GCODE.fullmatch(part.filename) for part in parts):
        return {}
    gone = {part for part in parts if _RESULTS.fullmatch(part.filename)}
    changes: dict[ZipInfo, bytes | None] = dict.fromkeys(gone)
    lists = [archive.find(name) for name in ("[Content_Types].xml", BAMBU_OBJECTS, _SLICE_INFO)]
    for part in parts:
        if part not in gone and (part in lists or part.filename.lower().endswith(".rels")):
            old = text_of(archive, part.filename)
            new = _unlinked(old, part, archive, gone)
            if part is archive.find(_SLICE_INFO):
                new = _PLATE.sub("", new)
            if new != old:
                changes[part] = _DECLARED.sub(r"\1UTF-8", new).encode()
    return changes


def _unlinked(text: str, part: ZipInfo, archive: Archive, gone: set[ZipInfo]) -> str:
    # The targets in folder/_rels/ may be relative to that folder.
    folder = posixpath.dirname(posixpath.dirname(part.filename))

    def kept(tag: re.Match[str]) -> str:
        return "" if archive.find(posixpath.join(folder, tag[3])) in gone else tag[0]

    return _REFERENCE.sub(kept, text)
