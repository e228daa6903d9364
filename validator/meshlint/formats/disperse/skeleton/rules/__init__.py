"""The rules that run on skeletons once they are read."""
