"""A whole XML file as a tree, with names as they are written and no entity expanded."""

from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from viewer.files.encoding import wide_codec
from viewer.files.errors import MeshError
from viewer.files.limits import MAX_XML_ELEMENTS, check_depth
from viewer.files.xml_stream import declared_encoding

_CUT_SHORT = {
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_PARTIAL_CHAR,
}


def parse_xml(data: bytes) -> Element:
    """Prefixes stay in the names, since robots' files often use some that they never declare."""
    text = _decoded(data)
    body = text.lstrip("\ufeff \t\r\n")  # XML forbids blank lines before its declaration
    builder, parser = _Builder(), expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.open, builder.shut
    parser.CharacterDataHandler = builder.data
    parser.StartDoctypeDeclHandler = _refuse_dtd
    try:
        parser.Parse(body.rstrip("\0\x1a"), True)
    except expat.ExpatError as error:
        line = error.lineno + text.count("\n", 0, len(text) - len(body))
        if (cause := expat.errors.messages[error.code]) in _CUT_SHORT:
            raise MeshError(f"the file is cut short at line {line}") from None
        raise MeshError(f"line {line} is not valid XML: {cause}") from None
    return builder.close()


class _Builder(TreeBuilder):
    _depth = _count = 0

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self._count += 1
        check_depth(self._depth)
        if self._count > MAX_XML_ELEMENTS:
            raise MeshError(f"the XML has more than the limit of {MAX_XML_ELEMENTS:,} elements")
        self.start(tag, attributes)

    def shut(self, tag: str) -> None:
        self._depth -= 1
        self.end(tag)


def _decoded(data: bytes) -> str:
    try:
        return data.decode(wide_codec(data) or declared_encoding(data))
    except UnicodeDecodeError:  # an editor saved it in a code page, or it is cut within a letter
        return data.decode(wide_codec(data) or "cp1252", "replace")


def _refuse_dtd(*_: object) -> NoReturn:
    raise MeshError("it has a DTD, and XML entities are never expanded")
