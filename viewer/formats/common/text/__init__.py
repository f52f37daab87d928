"""Reading and printing the text of STL, PLY, OBJ and OFF, a block of lines at a time."""
