"""3MF, after the 3MF Consortium's core, materials and production specifications."""
