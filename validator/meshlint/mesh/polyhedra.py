"""Solids that are given by their faces: whether they close, which way each face must run, and their volumes."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import run_starts
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Keys, Mask, Reals
from meshlint.mesh.measures import dot, flat_thresholds, length
from meshlint.mesh.winding import components, following_corners


class FaceTable(NamedTuple):
    """What is known of each listed face. The last axis of each array is that of the faces."""

    corners: Ragged
    forward: Keys
    backward: Keys
    centre: Reals
    """(3, faces) the mean of the corners; NaN where a position is not known."""
    area: Reals
    """(3, faces) the area vector."""
    radius: Reals
    shortest_edge: Reals


class Polyhedra(NamedTuple):
    turned: Mask
    """(m, width) whether a face must be reversed to face outwards."""
    open: Mask
    """(m,)"""
    volume: Reals
    """(m,) never negative; NaN where the faces cannot be oriented or a position is not known."""
    flat_threshold: Reals


OVERUSED = "since they name their faces over 8 times each, where two cells at most can share one"


def is_overused(faces_of: Ragged, faces: Ragged) -> bool:
    """Whether the work on these polyhedra would grow by the square of the file's size."""
    corners = int(faces.widths[faces_of.values[faces_of.values < len(faces)]].sum(dtype=np.int64))
    return corners > 8 * len(faces.values) + 4 * len(faces_of.values) + 500_000


def examine_polyhedra(table: FaceTable, faces: Indices) -> Polyhedra:
    """Orient and measure polyhedra whose face numbers are faces: (m, width)."""
    by_position = faces.T.astype(np.intp, order="C")
    outwards = table.centre.take(by_position, axis=1)
    outwards -= outwards.mean(axis=1, keepdims=True)
    cones = dot(outwards, table.area.take(by_position, axis=1)) / 3
    # In most cells every face points away from the centre. That guess is right if the faces' directed edges cancel.
    turned = cones < 0
    imbalance = table.forward.take(by_position) - table.backward.take(by_position)
    doubtful = np.flatnonzero(np.where(turned, -imbalance, imbalance).sum(axis=0))
    is_open, is_oriented = np.zeros(len(faces), bool), np.ones(len(faces), bool)
    if len(doubtful):
        exact, is_open[doubtful], is_oriented[doubtful] = _orient_through_edges(table.corners, faces[doubtful])
        turned[:, doubtful] = exact.T
    volume = np.where(turned, -cones, cones).sum(axis=0)
    turned ^= volume < 0
    size = 2 * (length(outwards) + table.radius.take(by_position)).max(axis=0)
    threshold = flat_thresholds(3, size, table.shortest_edge.take(by_position).min(axis=0))
    return Polyhedra(turned.T, is_open, np.where(is_oriented, np.abs(volume), np.nan), threshold)


def _orient_through_edges(all_faces: Ragged, faces: Indices) -> tuple[Mask, Mask, Mask]:
    """Gives (m, width) which faces to reverse, (m,) which cells are open, and (m,) which have one oriented shell."""
    count, width = faces.shape
    loops = all_faces.take(faces.ravel())
    use = loops.spread(np.arange(faces.size, dtype=np.int32))
    following = following_corners(loops)
    edges = edge_keys(loops.values, following)
    order = np.lexsort((edges, use // width))
    use, descends = use[order], (loops.values > following)[order]
    heads = run_starts(use // width, edges[order])
    degree = np.diff(heads, append=len(use))
    is_open = np.zeros(count, bool)
    is_open[use[heads[degree % 2 == 1]] // width] = True

    # Node 2u is a face as listed, and 2u + 1 the same reversed. Two that agree across an edge are joined.
    pairs = heads[degree == 2]
    one, other = 2 * use[pairs], 2 * use[pairs + 1] + (descends[pairs] == descends[pairs + 1])
    roots = components(2 * faces.size, joined([one, one ^ 1]), joined([other, other ^ 1])).reshape(count, width, 2)
    as_listed, reversed_ = roots[:, :, 0], roots[:, :, 1]
    turned = as_listed != as_listed[:, :1]
    one_shell = (~turned | (reversed_ == as_listed[:, :1])).all(axis=1)
    return turned, is_open, one_shell & (as_listed[:, 0] != reversed_[:, 0]) & ~is_open
