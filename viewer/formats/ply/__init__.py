"""PLY, ASCII and binary in both byte orders."""

from viewer.formats.ply.inventory import extras
from viewer.formats.ply.reader import read
from viewer.formats.ply.rewriter import rewrite
from viewer.formats.ply.writer import write

__all__ = ["extras", "read", "rewrite", "write"]
