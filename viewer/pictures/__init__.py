"""Pixels, picture files, and comparing two."""
