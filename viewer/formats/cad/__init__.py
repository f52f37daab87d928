"""STEP and IGES, cut into triangles by Open CASCADE, through cascadio in the extra `cad`."""
