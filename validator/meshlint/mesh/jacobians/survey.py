"""Goes through the cells of a mesh whose Jacobian is not constant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import BLOCK, blocks
from meshlint.arrays.grouping import grouped
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.mesh.cell_types import LAGRANGE_HEXAHEDRON, NUMBERS
from meshlint.mesh.entities import Entities
from meshlint.mesh.jacobians.elements import Element, element_of
from meshlint.mesh.jacobians.orders import older_lagrange_order
from meshlint.mesh.measures import dot, length, relative
from meshlint.mesh.model import Cells

OUT_OF_PLANE = 1e-4
"""A cell is a curved shell, whose Jacobian has no sign, if a node leaves the plane by this share of its size."""


class Batch(NamedTuple):
    """Cells of one reference element."""

    block: Cells
    element: Element | None
    """None for curved cells whose Jacobian is not checked."""
    cells: Indices
    """(m,) their numbers."""
    nodes: Indices
    """(m, nodes) in the element's order."""
    applied: tuple[int, ...] | None
    """The position in a row of the file of each of these nodes, if they are not as listed."""

    def part(self, chosen: Indices | slice) -> "Batch":
        return self._replace(cells=self.cells[chosen], nodes=self.nodes[chosen])

    def pieces(self) -> Iterator["Batch"]:
        return (self.part(block) for block in blocks(len(self.cells), max(BLOCK // self.nodes.shape[1], 1)))


def batches(entities: Entities, among: Mask) -> Iterator[Batch]:
    """Those cells in the mask among: (cells,) that are curved, or are linear but no simplices."""
    for block, first, corners in zip(entities.blocks, entities.firsts, entities.corners, strict=False):
        rows = np.flatnonzero(among[first : first + len(corners)] & (corners.widths > 0))
        if block.shape.dimension < 2 or not len(rows):
            continue
        if block.nodes is not None:
            yield from _curved(block, block.nodes, rows, first)
        elif block.shape.name in ("hexahedron", "wedge", "pyramid") or block.type == NUMBERS["quad"]:
            element = element_of(NUMBERS[block.shape.name if block.shape.faces else "quad"])
            yield Batch(block, element, rows + first, corners.take(rows).values.reshape(len(rows), -1), None)


def _curved(block: Cells, nodes: Ragged, rows: Indices, first: int) -> Iterator[Batch]:
    degrees = np.zeros((3, len(nodes)), int) if block.degrees is None else np.clip(block.degrees, 0, 255).astype(int)
    kinds = nodes.widths[rows].astype(np.int64) << 24 | np.dot([1 << 16, 1 << 8, 1], degrees[:, rows])
    for _, alike in grouped(kinds):
        chosen, applied = rows[alike], block.node_order
        matrix, own_degrees = nodes.take(chosen).values.reshape(len(chosen), -1), degrees[:, chosen[0]]
        element = element_of(block.type or 0, matrix.shape[1], tuple(own_degrees.tolist()) if own_degrees.any() else ())
        if element and block.has_old_lagrange_order and block.type == LAGRANGE_HEXAHEDRON:
            applied = tuple(older_lagrange_order(element).tolist())
            matrix = matrix[:, applied]
        yield Batch(block, element, chosen + first, matrix, applied)


def coordinates(batch: Batch, positions: Reals, normal: Reals) -> Reals:
    """(axes, nodes, m) relative to each cell's first node. Faces are seen along normal: (3,), and shells are NaN."""
    cells = relative(positions, batch.nodes)
    if batch.block.shape.dimension == 3:
        return cells
    first = np.cross(normal, np.eye(3)[np.abs(np.nan_to_num(normal)).argmin()])
    frame = np.array([first, np.cross(normal, first), normal * length(first)]) / length(first)
    along = np.einsum("fa,anm->fnm", frame, cells)
    is_shell = np.abs(along[2]).max(axis=0) > OUT_OF_PLANE * np.sqrt(dot(cells, cells).max(axis=0))
    return np.where(is_shell, np.nan, along[:2])
