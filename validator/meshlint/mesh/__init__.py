"""One model of points and cells, and the rules on its topology and geometry."""
