"""Formats that are declared in TOML: their declarations, their paths, and the checks that they can ask for."""
