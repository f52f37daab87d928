"""STEP and IGES, cut into triangles by Open CASCADE, through cascadio in the extra `cad`."""

from viewer.formats.cad.inventory import extras
from viewer.formats.cad.reader import read

__all__ = ["extras", "read"]
