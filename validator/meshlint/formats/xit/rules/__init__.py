"""The rules that run on isosurface tables once they are read."""
