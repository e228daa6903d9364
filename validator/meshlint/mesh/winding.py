"""Finds the polygons of a surface that are wound against the rest."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blocks, joined
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.indexing import ABSENT, flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import NOTHING, Indices, Mask


class Winding(NamedTuple):
    """The polygons of a surface that do not fit the direction of the rest."""

    wrong: Indices = NOTHING
    """Those to reverse; the ones at the edge of a reversed patch come first."""
    against: Indices = NOTHING
    """In step with `wrong`, a neighbour that each disagrees with, or -1 inside a reversed patch."""
    one_sided: Indices = NOTHING
    """One polygon of each surface that cannot be oriented."""


def following_corners(faces: Ragged) -> Indices:
    """(corners,) the point after each corner of each polygon."""
    following = np.roll(faces.values, -1)
    filled = faces.widths > 0
    following[faces.offsets[1:][filled] - 1] = faces.values[faces.offsets[:-1][filled]]
    return following


def _directed_edges(faces: Ragged) -> Indices:
    """For each corner, the key of the edge that leaves it, with the direction in the lowest bit."""
    keys = np.empty(len(faces.values), np.int64)
    for numbers, matrix in faces.matrices():
        following = np.roll(matrix, -1, axis=1)
        keys[faces.items_of(numbers)] = ((edge_keys(matrix, following) << 1) | (matrix > following)).ravel()
    return keys


def _manifold_pairs(ordered: Indices) -> Mask:
    """In sorted directed keys, a mask of the first of two uses of an edge that has exactly two."""
    same = np.zeros(len(ordered) + 1, bool)
    for block in blocks(len(ordered) - 1):
        same[1:][block] = ordered[1:][block] >> 1 == ordered[block] >> 1
    pairs: Mask = same[1:-1] & ~same[:-2] & ~same[2:]
    return pairs


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each node of a graph, the lowest node that it is connected to."""
    roots = np.arange(count, dtype=np.int32)
    while len(first):
        np.minimum.at(roots, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        first, second = roots[first], roots[second]
        apart = first != second
        first, second = first[apart], second[apart]
    return roots


def examine_winding(faces: Ragged) -> Winding:
    """Report the smaller side of each connected surface. An edge of three or more polygons joins nothing."""
    ordered = _directed_edges(faces)
    ordered.sort(kind="stable")  # a merge sort gains from faces that follow the order of their points
    if not (ordered[1:] == ordered[:-1]).any():
        return Winding()
    pairs = _manifold_pairs(ordered)
    if not (pairs & (ordered[1:] == ordered[:-1])).any():
        return Winding()
    clash = (ordered[1:] == ordered[:-1])[pairs]
    del ordered
    owners = faces.spread(np.arange(len(faces), dtype=np.int32))[np.argsort(_directed_edges(faces))]
    left, right = owners[:-1][pairs], owners[1:][pairs]
    del owners

    # Patches that agree within themselves, then the double cover of the much smaller graph between them.
    patch = components(len(faces), left[~clash], right[~clash])
    left, right = left[clash], right[clash]
    sides = components(
        2 * len(faces), joined([2 * patch[left], 2 * patch[left] + 1]), joined([2 * patch[right] + 1, 2 * patch[right]])
    )
    own, other = sides[2 * patch], sides[2 * patch + 1]
    sizes = np.bincount(own, minlength=len(sides)).astype(np.int32)
    wrong: Indices = np.flatnonzero((sizes[own] < sizes[other]) | ((sizes[own] == sizes[other]) & (own > other)))
    neighbour = np.full(len(faces), ABSENT, np.int32)
    neighbour[left], neighbour[right] = right, left
    on_seam = flagged(len(faces), joined([left, right]))[wrong]
    wrong = joined([wrong[on_seam], wrong[~on_seam]])
    seams = right[own[right] == other[right]]
    return Winding(wrong, neighbour[wrong], seams[np.unique(own[seams], return_index=True)[1]])
