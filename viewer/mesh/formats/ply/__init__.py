"""PLY, ASCII and binary in both byte orders."""

from viewer.mesh.formats.ply.reading import read

__all__ = ["read"]
