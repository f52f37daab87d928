"""Autodesk's FBX 7, as text or binary, read by Assimp."""
