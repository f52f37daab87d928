"""glTF 2 and GLB, after the Khronos glTF 2.0 specification and its extensions."""

from viewer.formats.gltf.inventory import extras
from viewer.formats.gltf.reader import read
from viewer.formats.gltf.rewriter import rewrite
from viewer.formats.gltf.writer import write

__all__ = ["extras", "read", "rewrite", "write"]
