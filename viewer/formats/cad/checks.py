"""Open CASCADE follows any file name and passes over damage, so we look before and after it."""

import re
from collections import Counter

import numpy as np

from viewer.files.errors import MeshError
from viewer.geometry.weld import weld
from viewer.mesh.mesh import Mesh

# Only these two entities lead to other files. Each has a short name too.
_WITH_DOCUMENTS = rb"(?:PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS|PDWAD)"
_REFERENCE = re.compile(rb"\b(?:APPLIED_DOCUMENT_REFERENCE|APDCRF|%s)\b" % _WITH_DOCUMENTS, re.I)
_DEFINITION = re.compile(
    _WITH_DOCUMENTS + rb"(\s*\((?:'[^']*+'|[^';()])*?),\s*+\([#\d\s,]*+\)\s*\)", re.I
)
_IGES_TOTALS = re.compile(rb"S *(\d+)G *(\d+)D *(\d+)P *(\d+) *T[ 0]*1")
_IGES_LINE = re.compile(rb"([DP])[ \d]{6}\d[ \t]*(?:[\r\n]|$)")


def self_contained_step(data: bytes) -> bytes:
    """The file without its links to others, whose parts are then empty."""
    if not data.lstrip().upper().startswith(b"ISO-10303-21") and b"DATA" not in data[:65536]:
        raise MeshError("it doesn't begin with ISO-10303-21, as STEP does")
    if b"END-ISO-10303-21" not in data:
        raise MeshError("the file is cut short: it has no END-ISO-10303-21")
    return _REFERENCE.sub(b"UNFOLLOWED", _DEFINITION.sub(rb"PRODUCT_DEFINITION\1)", data))


def whole_iges(data: bytes) -> bytes:
    """Its last line counts the lines of each section."""
    totals = _IGES_TOTALS.search(data[-65536:])
    if totals is None:
        raise MeshError("the file is cut short, or is not IGES: it has no closing line")
    found = Counter(_IGES_LINE.findall(data))
    if found and (found[b"D"] < int(totals[3]) or found[b"P"] < int(totals[4])):
        raise MeshError("the file has fewer lines than its last one counts")
    return data


def has_holes(mesh: Mesh) -> bool:
    """In closed solids, each edge is passed as often one way as the other."""
    starts = weld(mesh.positions)[1][mesh.triangles].astype(np.uint64)
    ends = np.roll(starts, 1, axis=1)
    return not np.array_equal(
        np.sort(starts << 32 | ends, None), np.sort(ends << 32 | starts, None)
    )
