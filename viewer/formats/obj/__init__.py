"""Wavefront OBJ, with its MTL material files."""
