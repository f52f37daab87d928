"""Rotations over time: reading logs and live streams, and comparing two."""
