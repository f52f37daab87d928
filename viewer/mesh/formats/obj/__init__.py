"""Wavefront OBJ, with its MTL material files."""

from viewer.mesh.formats.obj.reading import read

__all__ = ["read"]
