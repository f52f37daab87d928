"""Judges a function that a user wrote, on ordinary inputs and the hard ones."""
