"""PLY, ASCII and binary in both byte orders."""

from viewer.mesh.formats.ply.reading import read
from viewer.mesh.formats.ply.writing import rewrite, write

__all__ = ["read", "rewrite", "write"]
