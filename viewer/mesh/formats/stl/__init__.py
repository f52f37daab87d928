"""STL, ASCII and binary."""

from viewer.mesh.formats.stl.reading import read

__all__ = ["read"]
