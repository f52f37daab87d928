"""The turn, scale and shift that take one copy of a shape onto another."""
