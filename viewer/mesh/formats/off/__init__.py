"""Geomview's OFF, with its ST, C, N, 4 and n variants, as text or binary."""

from viewer.mesh.formats.off.reading import read

__all__ = ["read"]
