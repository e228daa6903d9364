"""The rules that run on fields once they are read."""
