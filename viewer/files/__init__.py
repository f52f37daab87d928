"""Bytes and text from the disk and to it: limits, encodings, atomic writes and warnings."""
