"""One module or package for each file format, and the parsing that they share."""
