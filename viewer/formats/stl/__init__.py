"""STL, ASCII and binary."""

from viewer.formats.stl.reader import read
from viewer.formats.stl.rewriter import rewrite
from viewer.formats.stl.writer import write

__all__ = ["read", "rewrite", "write"]
