"""STL, ASCII and binary."""

from viewer.mesh.formats.stl.reading import read
from viewer.mesh.formats.stl.writing import rewrite, write

__all__ = ["read", "rewrite", "write"]
