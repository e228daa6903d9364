"""What solvers write on purpose, although it would be a fault in a surface that is meant to be rendered or printed."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Findings, as_notes
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.shapes import POLYGON

FEWEST_SORTED = 4
"""Fewer simplices than this may well have rising corners by chance."""


def are_sorted(analysis: Analysis, dimension: int) -> bool:
    """Whether all cells of a dimension are simplices that list their points in rising order, as FEniCS writes them."""
    if not analysis.mesh.from_solver:
        return False
    count = 0
    for _, _, corners in analysis.cells.matrices(dimension):
        if corners.shape[1] != dimension + 1 or not (corners[:, 1:] > corners[:, :-1]).all():
            return False
        count += len(corners)
    return count >= FEWEST_SORTED


@once_per_document
def is_surface_in_space(analysis: Analysis) -> bool:
    """Whether a solver's polygons do not all share one z. They are then for display, or mark interfaces."""
    if not analysis.mesh.from_solver:
        return False
    heights = [analysis.positions[2, rows.values] for _, _, rows in analysis.cells.of_dimension(2)]
    lowest, highest = (
        float(extreme.reduce([extreme.reduce(z) for z in heights] or [0])) for extreme in (np.fmin, np.fmax)
    )
    return lowest < highest


def lightly_on_surfaces(analysis: Analysis, cells: Indices, check: Callable[[Mask], Findings]) -> Findings:
    """The findings about cells: (n,), of which those about the polygons of a surface in space are notes.

    `check` is given a mask (n,) of the cells to report.
    """
    is_light = np.zeros(len(cells), bool)
    if len(cells) and is_surface_in_space(analysis):
        is_light = analysis.cells.where([block.shape is POLYGON for block in analysis.cells.blocks])[cells]
    yield from check(~is_light)
    yield from as_notes(check(is_light))
