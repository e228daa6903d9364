"""The built-in formats, one folder each."""
