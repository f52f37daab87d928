"""The bytes behind buffers and buffer views: in the GLB, in a data URI or in another file."""

import binascii
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from viewer.files.disk import cause_of
from viewer.files.errors import MeshError
from viewer.formats.common.source import Source
from viewer.formats.gltf.container import Container
from viewer.formats.gltf.entry import Entry
from viewer.mesh.mesh import blocks

MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")

_BASE64_BLOCK = 1 << 22  # characters at a time, so that other threads get their turn
_BUFFER_SUFFIXES = (".bin", ".glbin", ".glbuf")


class Buffers:
    """Each buffer is fetched when it is first needed."""

    def __init__(self, container: Container, source: Source) -> None:
        self._container = container
        self._source = source
        self._contents: dict[int, memoryview] = {}
        self._files: dict[Path, bytes] = {}

    def view(self, index: int) -> memoryview:
        view = self._container.root.item("bufferViews", index)
        return self._unpacked[index] if self._packing(view) else self._stretch(view)

    def _packing(self, view: Entry) -> Entry | None:
        """Its meshopt extension, unless the file has the same data unpacked."""
        root = self._container.root
        for name in MESHOPT:
            if packing := view.extension(name):
                number = view.integer("buffer")
                is_stored = "uri" in root.item("buffers", number) or (
                    number == 0 and self._container.binary is not None
                )
                if not is_stored or name in root.texts("extensionsRequired"):
                    return packing
        return None

    @cached_property
    def _unpacked(self) -> dict[int, memoryview]:
        from viewer.formats.gltf.meshopt import decode  # starting processes is a slow import

        views = enumerate(self._container.root.children("bufferViews"))
        packed = {i: (p, self._stretch(p)) for i, view in views if (p := self._packing(view))}
        contents = decode(list(packed.values()), lambda: self._source.progress(0))
        return dict(zip(packed, contents, strict=True))

    def _stretch(self, view: Entry) -> memoryview:
        content = self.buffer(view.integer("buffer"))
        start = view.integer("byteOffset", 0)
        stop = start + view.integer("byteLength")
        if stop > len(content):
            raise MeshError(f"{view.place} ends at byte {stop:,} of {len(content):,}")
        return content[start:stop]

    def buffer(self, index: int) -> memoryview:
        if index not in self._contents:
            buffer = self._container.root.item("buffers", index)
            content = self._content(buffer, index)
            length = buffer.integer("byteLength", len(content))
            if len(content) < length:
                uri = buffer.text("uri", "")
                raise MeshError(
                    f"{uri if is_file_name(uri) else buffer.place} ends after "
                    f"{len(content):,} of the {length:,} bytes it should have"
                )
            self._contents[index] = content[:length]
        return self._contents[index]

    def _content(self, buffer: Entry, index: int) -> memoryview:
        if index == 0 and "uri" not in buffer and self._container.binary is not None:
            return self._container.binary
        uri = buffer.text("uri")
        if is_data(uri):
            return memoryview(decode_data_uri(buffer))
        path = find_uri(self._source, uri)
        if path is None:
            remark = "; addresses are never fetched" if "://" in uri else ""
            raise MeshError(f"its buffer {uri} was not found{remark}")
        if not may_be_buffer(path, self._source):
            raise MeshError(f"its buffer {uri} is outside the model's folder, and not a .bin file")
        if path not in self._files:
            try:
                self._files[path] = self._source.read(path)
            except (MeshError, OSError) as error:
                raise MeshError(f"its buffer {uri} can't be read: {cause_of(error)}") from None
        return memoryview(self._files[path])


def may_be_buffer(path: Path, source: Source) -> bool:
    """Saving copies buffers, so a model that could name any file could smuggle out a secret."""
    return path.suffix.lower() in _BUFFER_SUFFIXES or source.is_beside(path)


def is_data(uri: str) -> bool:
    return uri[:5].lower() == "data:"


def is_file_name(uri: str) -> bool:
    return bool(uri) and not is_data(uri)


def file_name(source: Source, uri: str) -> str:
    """`uri` with its percent signs decoded, unless its exporter evidently never encoded it."""
    decoded = unquote(uri)
    return uri if decoded != uri and not source.find(decoded) and source.find(uri) else decoded


def find_uri(source: Source, uri: str) -> Path | None:
    return source.find(file_name(source, uri))


def decode_data_uri(owner: Entry) -> bytes:
    header, _, payload = owner.text("uri").partition(",")
    try:
        if not header.lower().endswith(";base64"):
            return unquote_to_bytes(payload)
        if any(mark in payload for mark in "% \r\n"):
            payload = "".join(unquote(payload).split())
        payload = payload.rstrip("=")
        payload += "=" * (-len(payload) % 4)
        return b"".join(
            binascii.a2b_base64(payload[block], strict_mode=True)
            for block in blocks(len(payload), _BASE64_BLOCK)
        )
    except ValueError:
        raise owner.error("uri", "is not valid base64 data") from None
