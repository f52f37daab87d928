"""The mesh and its materials."""
