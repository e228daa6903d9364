"""Hexahedra that repeat nodes to stand for a wedge, a pyramid or a tetrahedron, as ANSYS and LS-DYNA write them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import repeated_members
from meshlint.arrays.types import Indices
from meshlint.mesh.jacobians.lattices import CORNERS
from meshlint.mesh.model import Cells
from meshlint.mesh.shapes import HEXAHEDRON, PYRAMID, TETRAHEDRON, WEDGE, Shape

_PATTERNS = {WEDGE: (0, 1, 2, 2, 3, 4, 5, 5), PYRAMID: (0, 1, 2, 3, 4, 4, 4, 4), TETRAHEDRON: (0, 1, 2, 2, 3, 3, 3, 3)}
"""The corner of each shape that stands at each corner of the hexahedron."""


@cache
def _rotations() -> list[list[int]]:
    """The 24 orders of a hexahedron's corners that keep its direction."""
    corners = CORNERS["hexahedron"]
    above = {(a, b): b for a, b in HEXAHEDRON.edges} | {(b, a): a for a, b in HEXAHEDRON.edges}
    found = []
    for face in HEXAHEDRON.faces:
        for turn in range(4):
            base = list((face[turn:] + face[:turn])[::-1])
            top = [next(one for one in range(len(corners)) if (low, one) in above and one not in base) for low in base]
            found.append(base + top)
    return found


def with_collapsed_apart(block: Cells) -> Iterator[Cells]:
    """A block of hexahedra, and one for each simpler shape that some of them are."""
    suspects = np.flatnonzero(repeated_members(block.members))
    listed = block.members.take(suspects).values.reshape(-1, 8)
    is_collapsed = np.zeros(len(block.members), bool)
    for shape, pattern in _PATTERNS.items() if len(suspects) else ():
        firsts = [pattern.index(corner) for corner in range(max(pattern) + 1)]
        corners = np.full((len(suspects), len(firsts)), -1, np.int32)
        for rotation in _rotations():
            turned = listed[:, rotation]
            fits = (turned == turned[:, firsts][:, pattern]).all(axis=1)
            corners[fits] = turned[fits][:, firsts]
        if (fits := ~repeated_members(Ragged.of_matrix(corners))).any():
            is_collapsed[suspects[fits]] = True
            yield _part(block, suspects[fits], shape, Ragged.of_matrix(corners[fits]))
    if not is_collapsed.any():
        yield block
    elif len(others := np.flatnonzero(~is_collapsed)):
        yield _part(block, others, HEXAHEDRON, block.members.take(others))


def _part(block: Cells, rows: Indices, shape: Shape, corners: Ragged) -> Cells:
    member_place = block.member_place if shape is HEXAHEDRON else None
    return replace(
        block,
        shape=shape,
        members=corners,
        name=lambda row: block.name(rows[row]),
        place=lambda row: block.place(rows[row]),
        member_place=member_place and (lambda row, at: member_place(rows[row], at)),
        ranks=rows if block.ranks is None else block.ranks[rows],
        nodes=block.nodes and block.nodes.take(rows),
        degrees=None if block.degrees is None else block.degrees[:, rows],
    )
