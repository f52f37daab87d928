"""Rotations to and from text."""
