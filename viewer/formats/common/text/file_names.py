"""Find the files that a model names, whichever code page the name was saved in."""

import os
import re
from contextlib import suppress
from pathlib import Path

from viewer.files.encoding import readable
from viewer.files.errors import MeshError
from viewer.files.finder import FileFinder
from viewer.files.output import Output
from viewer.formats.common.source import Source

# Western, Central European, Cyrillic, Japanese, Chinese, Korean, Greek, Turkish, Mac and DOS.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp950", "cp949"),
    *("cp1253", "cp1254", "mac_roman", "cp850", "cp866"),
)
_PICTURES = re.compile(r"\.(?:png|jpe?g|bmp|gif|p[bgp]m|webp|tiff?|dds|tga|exr|hdr)", re.I)


def spellings(name: bytes) -> list[str]:
    """What `name` may say, the likeliest first."""
    try:
        return [name.decode()]
    except UnicodeDecodeError:
        return list(dict.fromkeys(name.decode(page, "replace") for page in _CODE_PAGES))


def file_name(source: Source, name: bytes, beside: Path | None = None) -> str:
    """The reading of `name` under which a file exists, with or without a trailing comment."""
    bare = without_comment(name)
    readings = (reading for form in dict.fromkeys([name, bare]) for reading in spellings(form))
    return next((reading for reading in readings if source.find(reading, beside)), readable(bare))


def without_comment(name: bytes) -> bytes:
    return name.replace(b"\t#", b" #").partition(b" #")[0].strip()


def carried_texture(
    source: Source, output: Output, name: bytes, beside: Path | None = None
) -> bytes:
    """The name by which a file saved at `output` finds this texture. It may be a copy's."""
    reading = file_name(source, name, beside)
    path = source.find(reading, beside)
    if path is None or _leads_to(reading, output.path.parent, path):
        return name
    bare = without_comment(name)
    comment = name.removeprefix(bare) if reading in spellings(bare) else b""
    # Many programs look only beside the model. But a model must not get just any file copied.
    if _PICTURES.fullmatch(path.suffix):
        with suppress(MeshError, OSError):
            return output.side_file(path.name, source.read(path)).encode() + comment
    return os.fsencode(output.reference(path)) + comment


def _leads_to(name: str, folder: Path, path: Path) -> bool:
    found = FileFinder().find(name, [folder])
    return found is not None and found.samefile(path)
