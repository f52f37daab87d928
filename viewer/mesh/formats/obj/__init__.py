"""Wavefront OBJ, with its MTL material files."""

from viewer.mesh.formats.obj.reading import read
from viewer.mesh.formats.obj.rewriting import rewrite
from viewer.mesh.formats.obj.writing import write

__all__ = ["read", "rewrite", "write"]
