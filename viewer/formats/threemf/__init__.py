"""3MF, after the 3MF Consortium's core, materials and production specifications."""

from viewer.formats.threemf.inventory import extras
from viewer.formats.threemf.reader import read
from viewer.formats.threemf.rewriter import rewrite
from viewer.formats.threemf.writer import write

__all__ = ["extras", "read", "rewrite", "write"]
