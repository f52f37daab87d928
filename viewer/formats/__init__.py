"""Model files: one package for each format, and one row for it in `registry`."""
