"""Wavefront OBJ, with its MTL material files."""

from viewer.formats.obj.inventory import extras
from viewer.formats.obj.reader import read
from viewer.formats.obj.rewriter import rewrite
from viewer.formats.obj.writer import write

__all__ = ["extras", "read", "rewrite", "write"]
