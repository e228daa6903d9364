"""Turns polygons that are given by their sides into loops of points."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import across, repeated_members
from meshlint.arrays.types import Indices, Mask


class Loops(NamedTuple):
    corners: Ragged
    """The points of each polygon in the order of its loop; nothing where there is no single loop."""
    open: Mask
    """(polygons,) whether the sides leave a loose end."""
    out_of_order: Mask
    """(polygons,) whether the sides close, but are not listed along one loop."""


def loops_of(polygons: Ragged, ends: Indices) -> Loops:
    """Follow the sides of each polygon.

    polygons: a row of side numbers for each polygon.
    ends: (2, sides) the points of each side. In 2D a side may be one point, given twice, and two make a segment.
    """
    corners = np.zeros(len(polygons.values), np.int32)
    is_open, out_of_order = np.zeros((2, len(polygons)), bool)
    for rows, sides in polygons.matrices():
        first, second = ends[0].take(sides), ends[1].take(sides)
        before_first, before_second = np.roll(first, 1, axis=1), np.roll(second, 1, axis=1)
        start = np.where((first == before_first) | (first == before_second), first, second)
        end = first + second - start
        is_point = first == second
        has_point = across(np.logical_or, is_point)
        is_segment = across(np.logical_and, is_point) & (sides.shape[1] == 2)
        is_open[rows] = has_point & ~is_segment
        unsorted = np.flatnonzero(~has_point & across(np.logical_or, end != np.roll(start, -1, axis=1)))
        if len(unsorted):
            start[unsorted], closes = _walk(first[unsorted], second[unsorted])
            is_open[rows[unsorted]], out_of_order[rows[unsorted]] = ~closes, closes
        corners[polygons.items_of(rows)] = start.ravel()
    loops = Ragged(polygons.offsets, corners)
    several_loops = repeated_members(loops) if out_of_order.any() else False
    return Loops(loops.blanked(is_open | several_loops), is_open, out_of_order)


def _walk(first: Indices, second: Indices) -> tuple[Indices, Mask]:
    """For the ends (m, width) of sides in any order, gives (m, width) the corners as met, and (m,) which close."""
    count, width = first.shape
    ends = np.stack([first, second], axis=2).reshape(count, 2 * width)
    order = np.argsort(ends, axis=1, kind="stable")
    ordered = np.take_along_axis(ends, order, axis=1)
    closes = (ordered[:, ::2] == ordered[:, 1::2]).all(axis=1)
    # Ends 2k and 2k + 1 are those of side k. An end's partner is the end of another side at the same point.
    partner = np.empty_like(order)
    np.put_along_axis(partner, order, order.reshape(count, width, 2)[:, :, ::-1].reshape(count, -1), axis=1)
    rows, end = np.arange(count), np.zeros(count, np.intp)
    corners = np.empty_like(first)
    for step in range(width):
        corners[:, step] = ends[rows, end]
        end = partner[rows, end ^ 1]
    return corners, closes
