"""The edges, faces or cells of a mesh, numbered through all their blocks, with their corners worked out."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.indexing import ABSENT, pick
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import repeated_members
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import MOST_ITEMS, ItemKind, Items, Remark
from meshlint.core.place import Place
from meshlint.mesh.loops import loops_of
from meshlint.mesh.model import Cells
from meshlint.mesh.shapes import POINT_SET, POLYHEDRON, Shape


class Entities:
    """An element is a row of one of the blocks. Each mask has the shape (elements,)."""

    def __init__(self, blocks: Sequence[Cells], below: Mapping[str, "Entities"], kind: ItemKind = "cell") -> None:
        self.blocks, self.kind = blocks, kind
        self.firsts = [0, *accumulate(len(block.members) for block in blocks)]
        self.size = self.firsts[-1]
        self.repeated: Mask = np.zeros(self.size, bool)
        self.open: Mask = np.zeros(self.size, bool)
        self.out_of_order: Mask = np.zeros(self.size, bool)
        self.corners = [self._corners(index, below) for index in range(len(blocks))]
        """For each block a row of points, or for a polyhedron of faces; nothing for an element that is broken."""

    def _corners(self, index: int, below: Mapping[str, "Entities"]) -> Ragged:
        block, own = self.blocks[index], slice(*self.firsts[index : index + 2])
        rows = block.members
        if block.shape is not POINT_SET:
            self.repeated[own] = repeated_members(rows)
            rows = rows.blanked(self.repeated[own])
        if block.made_of == "points":
            return rows
        parts = below[block.made_of].table
        part_widths = np.append(parts.widths, 0).take(rows.values, mode="clip")
        unknown = rows.rows_with(part_widths == 0)
        misfit = rows.rows_with(part_widths < 3 if block.shape is POLYHEDRON else part_widths > 2) & ~unknown
        self.open[own] = misfit
        rows = rows.blanked(unknown | misfit)
        if block.shape is POLYHEDRON or not len(rows.values):
            return rows
        ends = parts.values.take(np.stack([parts.offsets[:-1], parts.offsets[1:] - 1]), mode="clip")
        loops = loops_of(rows, ends)
        self.open[own] |= loops.open
        self.out_of_order[own] = loops.out_of_order
        return loops.corners

    @cached_property
    def table(self) -> Ragged:
        """The corners of all elements."""
        return Ragged.concatenated(self.corners)

    @cached_property
    def usable(self) -> Mask:
        """Whether an element's corners are known."""
        return joined([rows.widths > 0 for rows in self.corners], bool)

    def of_dimension(self, dimension: int) -> Iterator[tuple[Cells, int, Ragged]]:
        """The blocks of a dimension, each with the number of its first element and its corners."""
        for block, first, rows in zip(self.blocks, self.firsts, self.corners, strict=False):
            if block.shape.dimension == dimension and len(rows.values):
                yield block, first, rows

    def matrices(self, dimension: int) -> Iterator[tuple[Shape, Indices, Indices]]:
        """The usable elements of a dimension in cache-sized pieces: a shape, (m,) numbers, and (m, width) corners."""
        for block, first, rows in self.of_dimension(dimension):
            for numbers, corners in rows.matrices():
                yield block.shape, numbers + first, corners

    def locate(self, element: int) -> tuple[int, int]:
        """The index of an element's block, and its row there."""
        index = bisect_right(self.firsts, element) - 1
        return index, int(element) - self.firsts[index]

    def block_of(self, element: int) -> Cells:
        return self.blocks[self.locate(element)[0]]

    def corners_of(self, element: int) -> Indices:
        index, row = self.locate(element)
        return self.corners[index].row(row)

    def members_of(self, element: int) -> Indices:
        index, row = self.locate(element)
        return self.blocks[index].members.row(row)

    def where(self, wanted: Sequence[bool]) -> Mask:
        """Which elements are in the blocks for which `wanted` is true."""
        return np.array(wanted, bool).repeat([len(block.members) for block in self.blocks])

    def file_order(self, elements: Indices) -> Indices:
        """Numbers that put these elements in file order."""
        if any(block.ranks is None for block in self.blocks):
            return elements
        numbers, block_of = np.empty(len(elements), np.int64), np.searchsorted(self.firsts, elements, "right") - 1
        for index in np.unique(block_of).tolist():
            ranks = self.blocks[index].ranks
            assert ranks is not None
            numbers[block_of == index] = ranks[elements[block_of == index] - self.firsts[index]]
        return numbers

    def items(self, elements: Indices) -> Items:
        """These elements, as a diagnostic lists them."""
        return Items(self.kind, np.unique(self.file_order(elements[: 4 * MOST_ITEMS])))

    def first_corners(self) -> Indices:
        """(elements,) one corner of each element, or -1."""
        return joined([pick(rows.values, np.where(rows.widths, rows.offsets[:-1], ABSENT)) for rows in self.corners])

    def name(self, element: int) -> str:
        index, row = self.locate(element)
        return self.blocks[index].name(row)

    def place(self, element: int) -> Place:
        index, row = self.locate(element)
        return self.blocks[index].place(row)

    def remark(self, element: int) -> Remark:
        return f"{self.name(element)} is here", self.place(element)
