"""The surfaces that people scan, print and hand to a mesher: STL, OBJ and PLY."""
