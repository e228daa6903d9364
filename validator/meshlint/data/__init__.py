"""Typed arrays that know their places, the data set that readers fill with them, and the checks on it."""
