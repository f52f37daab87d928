"""XML, whatever its encoding, as blocks of UTF-8 that begin with a tag."""

import codecs
import itertools
import re
from collections.abc import Iterator

from viewer.files.errors import MeshError

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]{1,40})["']""")
_UTF16_STARTS = {
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    b"<\0": "utf-16-le",
    b"\0<": "utf-16-be",
}


class XmlStream:
    def __init__(self, blocks: Iterator[bytes]) -> None:
        head = next(blocks, b"")
        self.encoding = declared_encoding(head)
        self._blocks = itertools.chain([head], blocks)

    def __iter__(self) -> Iterator[bytes]:
        rest = b""
        for block in self._as_utf8():
            block = rest + block
            cut = block.rfind(b"<", 0, -1)
            if block.startswith(b"</", cut):  # keep an end tag with its start tag
                cut = block.rfind(b"<", 0, cut)
            if cut <= 0:
                cut = len(block)
            yield block[:cut]
            rest = block[cut:]
        yield rest

    def _as_utf8(self) -> Iterator[bytes]:
        if self.encoding == "utf-8":
            return self._blocks
        return (text.encode() for text in codecs.iterdecode(self._blocks, self.encoding, "replace"))


def declared_encoding(head: bytes) -> str:
    if head[:2] in _UTF16_STARTS:
        return _UTF16_STARTS[head[:2]]
    declared = _DECLARED.match(head)
    name = declared[1].decode().lower() if declared else "utf-8"
    if name.startswith(("utf", "unicode")):  # a declaration that can be read is not in UTF-16
        return "utf-8"
    try:
        if b"<?xml".decode(name, "replace") == "<?xml":
            return name
    except (LookupError, ValueError):
        pass
    raise MeshError(f"its XML is in an unknown encoding, {name}")
