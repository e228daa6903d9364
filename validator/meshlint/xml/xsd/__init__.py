"""Holds a tree to an XSD."""
