"""Collada 1.4 and 1.5, read by Assimp."""

from viewer.formats.collada.inventory import extras
from viewer.formats.collada.reader import read

__all__ = ["extras", "read"]
