"""3MF, after the 3MF Consortium's core, materials and production specifications."""

from viewer.mesh.formats.threemf.inventory import extras
from viewer.mesh.formats.threemf.reader import read
from viewer.mesh.formats.threemf.rewriter import rewrite
from viewer.mesh.formats.threemf.writer import write

__all__ = ["extras", "read", "rewrite", "write"]
