"""Decides whether the Jacobian of a cell keeps its sign, by Bezier bounds with subdivision."""
