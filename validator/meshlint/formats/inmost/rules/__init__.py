"""The rules that run on INMOST meshes once they are read."""
