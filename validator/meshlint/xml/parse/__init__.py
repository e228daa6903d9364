"""From bytes to a tree of arrays."""
