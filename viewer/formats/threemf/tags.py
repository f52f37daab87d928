"""Change attributes in a stream of XML, and leave every other byte as it is."""

import codecs
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from viewer.files.xml_stream import XmlStream
from viewer.formats.threemf.elements import Element


class Edit(NamedTuple):
    element: Element
    attribute: str
    value: str


def edited(blocks: Iterator[bytes], edits: list[Edit]) -> Iterator[bytes]:
    """The part that `blocks` are of, in its own encoding. An element has one edit at most."""
    stream = XmlStream(blocks)
    result = _spliced(stream, deque(sorted(edits, key=lambda edit: edit.element.offset)))
    if stream.encoding == "utf-8":
        return result
    return codecs.iterencode(codecs.iterdecode(result, "utf-8"), stream.encoding, "replace")


def _spliced(blocks: Iterable[bytes], waiting: deque[Edit]) -> Iterator[bytes]:
    text, offset = b"", 0  # what is not yet passed on, and where it starts in the part
    for block in blocks:
        text += block
        done = 0
        while waiting and (tag := _start_tag(text, waiting[0], offset)):
            _, attribute, value = waiting.popleft()
            if tag[1]:
                yield text[done : tag.start(1)] + f'"{value}"'.encode()
                done = tag.end(1)
            else:
                yield text[done : tag.end()] + f' {attribute}="{value}"'.encode()
                done = tag.end()
        stop = min(waiting[0].element.offset - offset, len(text)) if waiting else len(text)
        yield text[done:stop]
        text, offset = text[stop:], offset + stop
    assert not waiting


def _start_tag(text: bytes, edit: Edit, offset: int) -> re.Match[bytes] | None:
    """Its name and attributes. The group is the quoted value of the one to change."""
    pattern = (
        rb"""<[^\s/>]++(?:\s++(?:%s\s*=\s*("[^"]*"|'[^']*')"""
        rb"""|[^\s=/>]++\s*=\s*(?:"[^"]*"|'[^']*')))*(?=\s*/?>)"""
    ) % edit.attribute.encode()
    return re.compile(pattern).match(text, edit.element.offset - offset)
