"""Finds the node order of another program that fits cells whose Jacobians are wrong."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import Indices, Reals
from meshlint.mesh.cell_types import FIRST_FOREIGN, LAGRANGE_HEXAHEDRON, NUMBERS
from meshlint.mesh.gmsh_types import GMSH_ORDERS
from meshlint.mesh.jacobians.elements import Element, lagrange
from meshlint.mesh.jacobians.signs import signs
from meshlint.mesh.measures import length

_EXODUS_HEXAHEDRON = (*range(12), 16, 17, 18, 19, 12, 13, 14, 15)
_EXODUS_WEDGE = (*range(9), 12, 13, 14, 9, 10, 11)
_EXODUS = {25: _EXODUS_HEXAHEDRON, 29: (*_EXODUS_HEXAHEDRON, 23, 24, 25, 26, 21, 22, 20)}
_EXODUS |= {26: _EXODUS_WEDGE, 32: (*_EXODUS_WEDGE, 15, 16, 17)}
_PYRAMID_EDGES = ((0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4), (2, 4), (3, 4))
OTHER_VERSION = "the other file version's"


class Misorder(NamedTuple):
    owner: str
    """Whose order the cells are in, such as "Gmsh's"."""
    remedy: list[int]
    """The position in a row of the file from which each node is to be taken."""


def older_lagrange_order(element: Element) -> Indices:
    """Before VTK 9, the last two upright edges of a Lagrange hexahedron were the other way round."""
    order = np.arange(len(element.nodes))
    third, fourth = (element.edges.get(ends, order[:0]) for ends in ((2, 6), (3, 7)))
    order[third], order[fourth] = fourth, third
    return order


def _positions(wanted: Element, listed: Element) -> Indices:
    """(nodes,) where each node of one element stands in another's list."""
    return np.asarray(np.abs(wanted.nodes[:, None] - listed.nodes).sum(axis=2).argmin(axis=1))


def _conventions(type: int, element: Element | None, width: int) -> Iterator[tuple[str, Sequence[int] | Indices]]:
    """Each known order, with the position in it of each node of the type."""
    yield from (("Gmsh's", GMSH_ORDERS[type]),) if type in GMSH_ORDERS else ()
    yield from (("Exodus's", _EXODUS[type]),) if type in _EXODUS else ()
    if type in GMSH_ORDERS:
        yield "VTK's", range(width)
    elif element and type >= FIRST_FOREIGN:
        yield "VTK's", _positions(element, lagrange(element.shape, element.orders))
    elif element and len(set(element.orders)) == 1 and width == len(lagrange(element.shape, element.orders).nodes):
        yield "Gmsh's", _positions(element, lagrange(element.shape, element.orders, of_gmsh=True))
    if element and type == LAGRANGE_HEXAHEDRON:
        yield from ((OTHER_VERSION, older_lagrange_order(element)), (OTHER_VERSION, range(width)))


def misorder(type: int, element: Element | None, cells: Reals, applied: Sequence[int] | None) -> Misorder | None:
    """For a sample of cells (axes, nodes, m). `applied` is the order in which the reader has taken their nodes."""
    width = cells.shape[1]
    if element:
        straight = element.straight
    elif type == NUMBERS["pyramid13"]:
        straight = np.vstack([np.eye(5), np.eye(5)[list(_PYRAMID_EDGES)].mean(axis=1)])
    else:
        return None

    def bend(nodes: Reals) -> float:
        """How far the nodes are from where they would be in straight cells."""
        return float(np.nansum(length(nodes - straight @ nodes[:, : straight.shape[1]])))

    def share_of_tangled(nodes: Reals) -> float:
        return float(np.logical_and(*signs(element, nodes)[:2]).mean()) if element else float(nodes is cells)

    to_file = np.argsort(applied) if applied else np.arange(width)
    listed = cells[:, to_file]
    candidates = [
        (bend(listed[:, list(order)]), name, np.array(order)) for name, order in _conventions(type, element, width)
    ]
    least, name, order = min(candidates, key=lambda candidate: candidate[0], default=(np.inf, "", to_file))
    if least < bend(cells) / 2 and share_of_tangled(cells) >= 0.5 > share_of_tangled(listed[:, order]):
        return Misorder(name, order[to_file].tolist())
    return None
