"""Geomview's OFF, with its ST, C, N, 4 and n variants, as text or binary."""

from viewer.mesh.formats.off.reading import read
from viewer.mesh.formats.off.writing import rewrite, write

__all__ = ["read", "rewrite", "write"]
