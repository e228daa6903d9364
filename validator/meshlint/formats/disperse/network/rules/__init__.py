"""The rules that run on networks once they are read."""
