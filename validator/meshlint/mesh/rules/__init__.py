"""The checks on the topology and the geometry of a mesh. `table` declares them."""
