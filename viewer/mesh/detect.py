"""Tell a file's format from its name and its first bytes."""

import codecs
import re
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from viewer.mesh.errors import MeshError
from viewer.mesh.mesh import Mesh

if TYPE_CHECKING:
    from viewer.mesh.output import Output
    from viewer.mesh.source import Source

# Each format, named as its suffix, and the module that handles it.
MODULES = {
    "stl": "stl",
    "ply": "ply",
    "obj": "obj",
    "off": "off",
    "gltf": "gltf",
    "glb": "gltf",
    "3mf": "threemf",
}

_HEAD_SIZE = 4096
_COMMENTS = r"(?:\s*+#[^\r\n]*+)*+\s*+"
_TEXT_SIGNATURES = {
    "ply": r"(?i)\s*ply\s+(?:format|comment|obj_info)\s",
    "gltf": r'\s*\{\s*"',
    "stl": r"(?is)\s*solid\b.*\bfacet\s+normal\b",
    "off": _COMMENTS + r"(?:ST)?C?N?4?n?OFF(?![A-Za-z])",
}
_OBJ_LINE = r"(?m)^[ \t]*(?:v[ \t]+[-+.\d]|mtllib[ \t])"
_WEB_PAGE = r"(?is)\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype\s+html|html|head|body)\b"
_OTHER_FILES = {
    b"version https://git-lfs": "a Git LFS pointer, not the model; `git lfs pull` fetches that",
    b"\x1f\x8b\x08": "compressed with gzip; unpack it first",
    b"7z\xbc\xaf\x27\x1c": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a\x07": "a RAR archive; unpack it first",
    b"\x89PNG\r\n": "a PNG picture, not a model",
    b"\xff\xd8\xff": "a JPEG picture, not a model",
    b"%PDF-": "a PDF document, not a model",
    b"Kaydara FBX": "an FBX model; export it as GLB",
    b"ISO-10303-21": "a STEP model; export it as STL or 3MF",
    b"\x00\x05\x16\x07": "a macOS resource fork, not the model",
}


class Format(Protocol):
    """What each module of `viewer.mesh.formats` offers."""

    def read(self, source: "Source") -> Mesh: ...

    def write(self, mesh: Mesh, output: "Output") -> None:
        """Save a mesh from any format, and warn of all that this one can't hold."""

    def rewrite(self, source: "Source", matrix: NDArray[np.float64], output: "Output") -> None:
        """Save a file of this format moved by a rigid 4×4, with nothing else changed."""


@runtime_checkable
class HasExtras(Protocol):
    """A format whose files commonly hold more than a mesh."""

    def extras(self, source: "Source") -> list[str]:
        """Name what `read` passes over without a warning."""


def format_module(name: str) -> Format:
    return cast(Format, import_module(f"viewer.mesh.formats.{MODULES[name]}"))


def detect_format(suffix: str, data: bytes) -> str:
    """The format that the content plainly has, or else the one that the suffix names."""
    named = suffix.lower().removeprefix(".")
    if _is_whole_binary_stl(data):  # first, because its header may say anything
        return "stl"
    text = _head_as_text(data)
    if not text.strip() and len(data) <= _HEAD_SIZE:
        raise MeshError("the file is empty")
    _refuse_other_files(data, text)
    if evident := _evident_format(data, text):
        return evident
    if named in MODULES:
        return named
    if re.search(_OBJ_LINE, text):
        return "obj"
    raise MeshError(f"it is in none of the formats {', '.join(MODULES).upper()}")


def _is_whole_binary_stl(data: bytes) -> bool:
    return len(data) == 84 + 50 * int.from_bytes(data[80:84], "little")


def _head_as_text(data: bytes) -> str:
    head = data[:_HEAD_SIZE]
    wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return head.decode("utf-16" if wide else "utf-8-sig", "replace")


def _refuse_other_files(data: bytes, text: str) -> None:
    for signature, what in _OTHER_FILES.items():
        if data.startswith(signature):
            raise MeshError(f"the file is {what}")
    if re.match(_WEB_PAGE, text):
        raise MeshError("the file is an HTML page, not the model; download the raw file")


def _evident_format(data: bytes, text: str) -> str | None:
    if data.startswith((b"glTF\1\0", b"glTF\2\0")):
        return "glb"
    if data.startswith(b"PK\3\4"):
        return "3mf"
    for name, signature in _TEXT_SIGNATURES.items():
        # Only PLY goes on in binary; with the others, that is an STL and its free-form header.
        if re.match(signature, text) and (name == "ply" or "\0" not in text):
            return name
    return None
