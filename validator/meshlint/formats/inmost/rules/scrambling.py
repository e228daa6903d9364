"""Polygons whose nodes INMOST takes in the wrong order.

INMOST goes through a polygon's sides as they are listed, and through each side as it was first stored, and takes the
nodes in the order in which it meets them.
"""

from collections.abc import Iterator

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import resolve
from meshlint.arrays.hashing import edge_keys, mix
from meshlint.arrays.indexing import is_absent
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import series
from meshlint.formats.inmost.mesh import ANALYSES
from meshlint.formats.inmost.model import InmostFile
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.sketches import element_sketch
from meshlint.mesh.winding import following_corners


@rule("inmost/scrambled-polygon", "warning", "compat", bad="4 0 1 4 3\n4 4 1 2 5", good="4 0 1 4 3\n4 1 2 5 4")
def scrambled_polygon(model: InmostFile) -> Findings:
    """A polygon of four or more sides starts with a side that is stored along its loop, and goes on in order.

    Otherwise INMOST swaps two of its nodes, and silently works out a wrong area. Its own output can be affected.
    """
    for analysis in ANALYSES(model):
        if 2 in analysis.dimensions:
            yield from _scrambled(analysis)


def _stored_sides(analysis: Analysis) -> Iterator[tuple[int, Ragged, Indices]]:
    """For each block of polygons: its first cell, a row of sides for each, and (2, sides) the ends as first stored."""
    listed = analysis.faces.table
    starts, ends = (
        [listed.values.take(at, mode="clip")] if len(listed.values) else []
        for at in (listed.offsets[:-1], listed.offsets[1:] - 1)
    )
    blocks = list(analysis.cells.of_dimension(2))
    for block, _, corners in blocks:
        if block.made_of == "points":
            starts.append(corners.values)
            ends.append(following_corners(corners))
    stored = np.stack([joined(starts), joined(ends)])
    keys = edge_keys(*stored)
    for block, first, corners in blocks:
        if block.made_of == "points":
            wanted = edge_keys(corners.values, following_corners(corners))
        else:
            wanted = keys[block.members.blanked(corners.widths == 0).values]
        yield first, Ragged(corners.offsets, resolve(wanted, keys)), stored


def _as_met(ends: Indices) -> Indices:
    """For ends: (2, m, width) of closed loops, gives (m, width) the nodes in the order in which they first appear."""
    met = ends.transpose(1, 2, 0).reshape(ends.shape[1], -1)
    first_positions = np.sort(np.argsort(met, axis=1, kind="stable")[:, ::2], axis=1)
    return np.take_along_axis(met, first_positions, axis=1)


def _scrambled(analysis: Analysis) -> Findings:
    cells = analysis.cells
    orders: dict[int, list[int]] = {}
    wrong: Mask = np.zeros(cells.size, bool)
    for first, sides, stored in _stored_sides(analysis):
        for rows, matrix in sides.matrices():
            if matrix.shape[1] > 3:
                ends, numbers = stored[:, matrix], rows + first
                nodes = _as_met(ends)
                taken, meant = (
                    mix(edge_keys(*pair)).sum(axis=1) for pair in ((nodes, np.roll(nodes, 1, axis=1)), ends)
                )
                wrong[numbers] = (taken != meant) & analysis.sound[numbers] & is_absent(analysis.crossed_face[numbers])
                orders.update(zip(numbers[wrong[numbers]][:200].tolist(), nodes[wrong[numbers]].tolist(), strict=False))

    def describe(cell: int) -> Finding:
        order = f" in the order {series(orders[cell])}" if cell in orders else " in another order"
        message = f"INMOST takes the nodes of {cells.name(cell)}{order}, and so gets a wrong area"
        hint = "start the cell at a side that no earlier cell has, or that is stored in the direction of its loop"
        return Finding(message, cells.place(cell), hint=hint, sketch=element_sketch(analysis, cells, cell))

    return fold(wrong, describe)
