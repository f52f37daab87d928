"""Save a 3MF file again, with the pose multiplied into the transform of each build item."""

import codecs
import io
import re
import zipfile
from collections import deque
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from viewer.files.output import Output
from viewer.formats.common.source import Source
from viewer.formats.threemf.archive import Archive, open_part
from viewer.formats.threemf.elements import Element
from viewer.formats.threemf.model import Package, format_matrix, transform
from viewer.formats.threemf.stream import XmlStream

# A start tag's name and attributes. The group is the quoted value of `transform`.
_START_TAG = re.compile(
    rb"""<[^\s/>]++(?:\s++(?:transform\s*=\s*("[^"]*"|'[^']*')"""
    rb"""|[^\s=/>]++\s*=\s*(?:"[^"]*"|'[^']*')))*(?=\s*/?>)"""
)
_GROWTH = 700  # the most bytes that a new transform adds, in UTF-16


def rewrite(source: Source, matrix: NDArray[np.float64], output: Output) -> None:
    archive = Archive(source)
    main = Package(archive).main
    items = [] if np.array_equal(matrix, np.eye(4)) else main.root.all("build", "item")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        copy.comment = archive.zip.comment
        for part in archive.zip.NameToInfo.values():  # of two with one name, the later
            blocks = archive.blocks(part)
            if part is main.part and items:
                stream = XmlStream(blocks)
                blocks = _encoded(_posed(stream, items, matrix), stream.encoding)
            if items and part.filename.lower().endswith(".psdsxs"):
                output.warn("the model has changed, so its digital signature no longer holds")
            with open_part(copy, part, part.file_size + _GROWTH * len(items)) as file:
                file.writelines(blocks)
    output.write(packed.getbuffer())


def _posed(
    blocks: Iterable[bytes], items: list[Element], matrix: NDArray[np.float64]
) -> Iterator[bytes]:
    waiting = deque(items)
    text, offset = b"", 0  # what is not yet passed on, and where it starts in the part
    for block in blocks:
        text += block
        done = 0
        while waiting and (tag := _START_TAG.match(text, waiting[0].offset - offset)):
            value = f'"{format_matrix(matrix @ transform(waiting.popleft()))}"'.encode()
            if tag[1]:
                yield text[done : tag.start(1)] + value
                done = tag.end(1)
            else:
                yield text[done : tag.end()] + b" transform=" + value
                done = tag.end()
        stop = min(waiting[0].offset - offset, len(text)) if waiting else len(text)
        yield text[done:stop]
        text, offset = text[stop:], offset + stop
    assert not waiting


def _encoded(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    if encoding == "utf-8":
        return blocks
    return codecs.iterencode(codecs.iterdecode(blocks, "utf-8"), encoding, "replace")
