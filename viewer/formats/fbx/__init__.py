"""Autodesk's FBX 7, as text or binary, read by Assimp."""

from viewer.formats.fbx.inventory import extras
from viewer.formats.fbx.reader import read

__all__ = ["extras", "read"]
