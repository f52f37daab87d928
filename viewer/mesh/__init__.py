"""The mesh, its geometry and its file formats."""
