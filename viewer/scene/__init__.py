"""Pose, camera, commands and undo: plain state, with no OpenGL."""
