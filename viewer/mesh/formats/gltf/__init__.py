"""glTF 2 and GLB, after the Khronos glTF 2.0 specification and its extensions."""

from viewer.mesh.formats.gltf.inventory import extras
from viewer.mesh.formats.gltf.reader import read
from viewer.mesh.formats.gltf.rewriter import rewrite
from viewer.mesh.formats.gltf.writer import write

__all__ = ["extras", "read", "rewrite", "write"]
