"""The topology of a mesh, through 64-bit keys that do not depend on how an element was given.

An edge's key comes from its nodes, a face's is the XOR of its edges' keys, and a cell's the sum of its faces' keys.
So a cell closes exactly if the XOR of its faces' keys is 0. The key 0 stands for an element that is broken.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import Collector, blockwise, joined
from meshlint.arrays.grouping import duplicate_keys
from meshlint.arrays.hashing import edge_keys, mix
from meshlint.arrays.indexing import flagged
from meshlint.arrays.rows import across, repeated_members
from meshlint.arrays.types import Indices, Keys
from meshlint.formats.inmost.connections import Connections

SOLID_FACES = {
    4: ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)),
    5: ((0, 4, 3), (0, 1, 4), (1, 2, 4), (3, 4, 2), (0, 3, 2, 1)),
    6: ((0, 3, 5, 2), (0, 1, 4, 3), (1, 2, 5, 4), (3, 4, 5), (0, 2, 1)),
    8: ((0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7)),
}
"""By the number of nodes, all facing outwards."""


def _edge_keys(first: Indices, second: Indices) -> Keys:
    return mix(edge_keys(first, second))


def _polygon_keys(nodes: Indices) -> Keys:
    """A face of two nodes is a segment in 2D, whose edges are its nodes."""
    return across(np.bitwise_xor, _edge_keys(nodes, nodes if nodes.shape[1] == 2 else np.roll(nodes, -1, axis=1)))


class Complex:
    def __init__(self, blocks: dict[str, list[Connections]]) -> None:
        self.blocks = blocks
        # One more, so that members from a block that could not be read find a key of 0.
        sizes = {
            kind: max((block.first + len(block.rows) for block in found), default=0) + 1
            for kind, found in blocks.items()
        }
        self.keys = {kind: np.zeros(size, np.uint64) for kind, size in sizes.items()}
        self.degenerate = {kind: np.zeros(size, bool) for kind, size in sizes.items()}
        self.open = {kind: np.zeros(size, bool) for kind, size in sizes.items()}
        self.out_of_order = np.zeros(sizes["Faces"], bool)
        self.edge_nodes = np.zeros((2, sizes["Edges"]), np.int32)
        self._cell_faces: list[tuple[Indices, Keys]] = []
        for kind, key_of in ("Edges", self._edges), ("Faces", self._faces), ("Cells", self._cells):
            self._fill(kind, key_of)
        self.duplicates = {kind: duplicate_keys(keys) for kind, keys in self.keys.items()}

    def _fill(self, kind: str, key_of: Callable[[Connections, Indices, Indices], Indices]) -> None:
        for block in self.blocks[kind]:
            self.degenerate[kind][block.first : block.first + len(block.rows)] = repeated_members(block.rows)
            for rows, members in block.rows.matrices():
                numbers = rows + block.first
                keys = key_of(block, numbers, members)
                self.keys[kind][numbers] = keys * ~(self.degenerate[kind][numbers] | self.open[kind][numbers])

    def _edges(self, _block: Connections, numbers: Indices, nodes: Indices) -> Keys:
        self.edge_nodes[:, numbers] = nodes[:, 0], nodes[:, -1]
        return _edge_keys(nodes[:, 0], nodes[:, -1])

    def _faces(self, block: Connections, numbers: Indices, members: Indices) -> Keys:
        if block.member_kind == "Nodes":
            return _polygon_keys(members)
        keys = self.keys["Edges"].take(members, mode="clip")
        known = across(np.minimum, keys) > 0
        first, second = (nodes.take(members, mode="clip") for nodes in self.edge_nodes)
        after, later = np.roll(first, -1, axis=1), np.roll(second, -1, axis=1)
        in_order = across(np.logical_and, (first == after) | (first == later) | (second == after) | (second == later))
        points = across(np.add, (first == second).view(np.uint8)) > 0
        closes = np.where(
            points,
            (members.shape[1] == 2) & (first[:, 0] == second[:, 0]) & (first[:, -1] == second[:, -1]),
            across(np.bitwise_xor, self._edge_boundaries.take(members, mode="clip")) == 0,
        )
        judged = known & ~self.degenerate["Faces"][numbers]
        self.open["Faces"][numbers] = judged & ~closes
        self.out_of_order[numbers] = judged & closes & ~in_order & ~points
        found: Keys = across(np.bitwise_xor, keys) * known
        return found

    @cached_property
    def _edge_boundaries(self) -> Keys:
        return blockwise(lambda first, second: mix(first) ^ mix(second), np.uint64, *self.edge_nodes)

    def _cells(self, block: Connections, numbers: Indices, members: Indices) -> Keys:
        if block.is_solid:
            faces = np.stack([_polygon_keys(members[:, face]) for face in SOLID_FACES[members.shape[1]]], axis=1)
        elif block.member_kind == "Nodes":
            faces = _edge_keys(members, members) ^ np.roll(_edge_keys(members, members), -1, axis=1)
        else:
            faces = self.keys["Faces"].take(members, mode="clip")
        judged = (across(np.minimum, faces) > 0) & ~self.degenerate["Cells"][numbers]
        self.open["Cells"][numbers] = judged & (across(np.bitwise_xor, faces) != 0)
        self._cell_faces.append((numbers, faces))
        found: Keys = across(np.add, mix(faces)) * judged
        return found

    def crowded_faces(self, passed_over: Indices) -> Indices:
        """A row of three cells for each cell too many on a face."""
        sound = (self.keys["Cells"] != 0) & ~flagged(len(self.keys["Cells"]), passed_over)

        def face_keys() -> Keys:
            keys = Collector(np.uint64)
            for cells, faces in self._cell_faces:
                keys.add(faces[sound[cells]].ravel())
            return keys.array()

        ordered = face_keys()
        ordered.sort()
        third = np.flatnonzero(ordered[2:] == ordered[:-2])
        if not len(third):
            return np.zeros((0, 3), int)
        owners = joined([np.repeat(cells[sound[cells]], faces.shape[1]) for cells, faces in self._cell_faces])
        owners = owners[np.lexsort((owners, face_keys()))]
        return np.stack([owners[third + step] for step in range(3)], axis=1)

    def locate(self, kind: str, number: int) -> tuple[Connections, int]:
        block = next(block for block in reversed(self.blocks[kind]) if block.first <= number)
        return block, int(number) - block.first

    def outlines(self, kind: str, number: int) -> list[list[int]]:
        """The element as lists of nodes: a loop for each face, or a pair for each edge of a face that is not one."""
        if not any(block.first <= number < block.first + len(block.rows) for block in self.blocks[kind]):
            return []
        block, row = self.locate(kind, number)
        members = block.rows.row(row)[:60].tolist()
        if block.is_solid:
            return [[members[corner] for corner in face] for face in SOLID_FACES.get(len(members), ())]
        if block.member_kind == "Nodes":
            return [members]
        parts = [part for member in members for part in self.outlines(block.member_kind, member) if part]
        if kind == "Cells" or not self.keys[kind][number] or self.out_of_order[number]:
            return parts
        return [[next(iter(set(edge) & set(parts[index - 1])), edge[0]) for index, edge in enumerate(parts)]]
