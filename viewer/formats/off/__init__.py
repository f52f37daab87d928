"""Geomview's OFF, with its ST, C, N, 4 and n variants, as text or binary."""

from viewer.formats.off.reader import read
from viewer.formats.off.rewriter import rewrite
from viewer.formats.off.writer import write

__all__ = ["read", "rewrite", "write"]
