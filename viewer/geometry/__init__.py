"""Algorithms on a mesh, one to a file."""
