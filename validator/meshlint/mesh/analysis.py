"""Works out which elements of a mesh are at fault, so that one fault is reported on one thing."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import duplicate_keys, run_starts
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import flagged, is_absent, is_present
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import across
from meshlint.arrays.types import NOTHING, Indices, Keys, Mask
from meshlint.mesh.cell_geometry import CellGeometry
from meshlint.mesh.edge_overlaps import overlaps_at_edges
from meshlint.mesh.entities import Entities
from meshlint.mesh.facets import ChosenSides, FacetAdjacency
from meshlint.mesh.shapes import POINT_SET, POLYGON, POLYHEDRON
from meshlint.mesh.vertex_overlaps import overlaps_at_vertices
from meshlint.mesh.winding import Winding, examine_winding


class CellPairs(NamedTuple):
    """Sides at which cells meet wrongly."""

    cells: Indices
    """(n, k) the cells at each side, in file order."""
    corners: Ragged
    """The points of each side."""

    def take(self, rows: Indices) -> "CellPairs":
        return CellPairs(self.cells[rows], self.corners.take(rows))


class FacetConflicts(NamedTuple):
    crowded: CellPairs
    """Sides of three cells or more, with a row for each cell too many."""
    folded: CellPairs
    """Sides whose two cells lie on the same side of it."""
    overlapping: CellPairs
    """Hinges and points at which two cells that share no side there overlap."""
    any_clash: bool
    """Whether any two cells run through a side in the same direction."""


class Tangles(NamedTuple):
    """The cells whose shape is wrong. A moved point spoils several cells in several ways, and only the first counts."""

    crossed: Indices
    flat: Indices
    """Positions in `CellGeometry.flat`."""
    inverted: Indices
    tangled: Indices
    """Those whose Jacobian changes its sign."""
    folded: list[CellPairs]
    overlapping: list[CellPairs]


_MANY_CELLS = 250_000
_NO_SIDES = Ragged(np.zeros(1, np.int32), NOTHING)
_NONE = CellPairs(np.zeros((0, 3), int), _NO_SIDES), CellPairs(np.zeros((0, 2), int), _NO_SIDES)


class Analysis(CellGeometry):
    @property
    def entity_lists(self) -> list[Entities]:
        return [entities for entities in (self.edges, self.faces, self.cells) if entities.size]

    @cached_property
    def duplicates(self) -> dict[Entities, tuple[Indices, Indices]]:
        """For each level, the elements that repeat an earlier one, and those earlier ones."""
        found = {entities: self._duplicates_of(entities) for entities in self.entity_lists}
        return {self.cells: (NOTHING, NOTHING)} | found

    def _duplicates_of(self, entities: Entities) -> tuple[Indices, Indices]:
        keys = self._identities(entities)
        keys.sort()  # in place, to save memory; in the rare case of a duplicate they are worked out again
        has_duplicates = np.count_nonzero((keys[1:] == keys[:-1]) & (keys[1:] != 0))
        return duplicate_keys(self._identities(entities)) if has_duplicates else (NOTHING, NOTHING)

    def _identities(self, entities: Entities) -> Keys:
        """(elements,) a key that equal elements share; 0 for one that is not to be compared."""
        keys = np.zeros(entities.size, np.uint64)
        by_faces = entities is self.cells and any(block.shape is POLYHEDRON for block in entities.blocks)
        for block, first, rows in zip(entities.blocks, entities.firsts, entities.corners, strict=False):
            if block.may_coincide or block.shape is POINT_SET or (by_faces and block.shape.dimension == 3):
                continue
            for numbers, corners in rows.matrices():
                keys[numbers + first] = self.point_keys.of_sets(corners) + np.uint64(block.shape.dimension)
        if entities is self.faces:  # a listed face is its edges, so the same points in another order are another face
            np.add(self.face_table.forward, self.face_table.backward, out=keys, where=keys != 0)
        for sides in self.sides(3, ~entities.open) if by_faces else ():
            np.add.at(keys, sides.cells, mix(sides.forward + sides.backward))
        return keys

    @cached_property
    def sound(self) -> Mask:
        """(cells,) whether a cell is usable, closed, and no copy of another."""
        sound = self.cells.usable & ~self.cells.open
        sound[self.duplicates[self.cells][0]] = False
        return sound

    @cached_property
    def is_whole(self) -> bool:
        """Whether all elements are known, so that what they leave out means something."""
        return self.mesh.complete and all(
            entities.usable.all() and not entities.open.any() for entities in self.entity_lists
        )

    @cached_property
    def is_complete(self) -> bool:
        """Like `is_whole`, but a triangle that repeats a corner may be absent: it leaves no gap."""
        cells = self.cells
        is_triangle = joined([(block.members.widths == 3) & (block.shape is POLYGON) for block in cells.blocks], bool)
        return self.is_whole or (
            self.mesh.complete and bool((cells.usable | (cells.repeated & is_triangle)).all()) and not cells.open.any()
        )

    @cached_property
    def dimensions(self) -> list[int]:
        """Those of 2 and 3 of which there are cells."""
        return [dimension for dimension in (2, 3) if any(self.cells.of_dimension(dimension))]

    @cached_property
    def boundary_keys(self) -> dict[int, Keys]:
        """By dimension, the ascending keys of the sides that only one cell has. `clashes` fills this."""
        return {}

    @cached_property
    def clashes(self) -> dict[int, FacetConflicts]:
        return {dimension: self._clashes(dimension) for dimension in self.dimensions}

    def _clashes(self, dimension: int) -> FacetConflicts:
        # The sides of polygons and polyhedra are quick to go through twice, unlike those of solids by corners.
        in_halves = self.cells.size > _MANY_CELLS and not any(block.shape.faces for block in self.cells.blocks)
        adjacency = FacetAdjacency(partial(self.side_pieces, dimension), self.sound, in_halves=in_halves)
        self.boundary_keys[dimension] = adjacency.single
        crowded, folded = self._meetings(adjacency.sides_with(adjacency.clashing)) if len(adjacency.clashing) else _NONE
        overlapping = _NONE[1]
        if (
            self.is_whole
            and not self.corners_mislead
            and any(self.sign[first : first + len(rows)].any() for _, first, rows in self.cells.of_dimension(dimension))
        ):
            overlapping = self._overlaps(adjacency.boundary(), dimension)
        return FacetConflicts(crowded, folded, overlapping, len(adjacency.clashing) > 0)

    def _overlaps(self, boundary: ChosenSides, dimension: int) -> CellPairs:
        """The pairs of cells that overlap at a corner or at a hinge, given the sides that only one cell has.

        A corner shows which index is wrong, so a cell whose corner sticks in is not reported at its hinges too.
        """
        hinges = CellPairs(*overlaps_at_edges(self, boundary, dimension))
        tips = CellPairs(*overlaps_at_vertices(self, boundary, dimension, self.sound))
        if not len(tips.cells):
            return hinges
        sticks_in = flagged(len(self.sound), tips.cells[:, 1])
        hinges = hinges.take(indices_of(~(sticks_in[hinges.cells[:, 0]] | sticks_in[hinges.cells[:, 1]])))
        return CellPairs(joined([tips.cells, hinges.cells]), Ragged.concatenated([tips.corners, hinges.corners]))

    def _meetings(self, sides: ChosenSides) -> tuple[CellPairs, CellPairs]:
        """Sorts sides that clash into the crowded and the folded."""
        undirected = sides.keys >> np.uint64(1)
        order = np.lexsort((self.cells.file_order(sides.cells), undirected))
        cells, heads = sides.cells[order], run_starts(undirected[order])
        counts = np.diff(heads, append=len(order))
        head_of = np.repeat(heads, counts)
        surplus = np.flatnonzero(np.arange(len(order)) - head_of >= 2)
        crowds = np.stack([cells[head_of[surplus]], cells[head_of[surplus] + 1], cells[surplus]], axis=1)
        pairs = heads[counts == 2]
        pairs = pairs[(self.sign[cells[pairs]] != 0) & (self.sign[cells[pairs + 1]] != 0)]
        crowded = CellPairs(crowds, sides.corners.take(order[surplus]))
        folded = CellPairs(np.stack([cells[pairs], cells[pairs + 1]], axis=1), sides.corners.take(order[pairs]))
        once_for_each_cell = np.unique(crowds[:, 2], return_index=True)[1]
        return crowded.take(once_for_each_cell), folded.take(np.lexsort(folded.cells.T))

    @cached_property
    def tangles(self) -> Tangles:
        blamed_points = np.zeros(self.mesh.points.count, bool)

        def unexplained(cells: Indices) -> Mask:
            """Which of these cells touch nothing that was reported before. From now on they count as reported."""
            if not len(cells):
                return np.zeros(0, bool)
            points = self.points_of(cells)
            fresh = ~points.rows_with(blamed_points[points.values]) & self.sound[cells]
            blamed_points[points.values[points.spread(fresh)]] = True
            return fresh

        def unexplained_pairs(meeting: CellPairs) -> CellPairs:
            if not len(meeting.cells):
                return meeting
            return meeting.take(indices_of(across(np.logical_and, unexplained(meeting.cells.ravel()).reshape(-1, 2))))

        if self.crossed_listed_faces.any():
            blamed_points[self.faces.table.take(indices_of(self.crossed_listed_faces)).values] = True
        crossed = indices_of(is_present(self.crossed_face))
        crossed = crossed[unexplained(crossed)]
        flat = np.argsort(self.flat.elements)
        flat = flat[unexplained(self.flat.elements[flat])]
        has_direction = [block.directed and block.shape.dimension == 3 for block in self.cells.blocks]
        inverted = indices_of(self.cells.where(has_direction) & (self.sign < 0)) if any(has_direction) else NOTHING
        inverted = inverted[unexplained(inverted)]
        tangled = indices_of(self.is_tangled & is_absent(self.crossed_face) & ~flagged(self.cells.size, inverted))
        tangled = tangled[unexplained(tangled)]
        folds, overlaps = [], []
        for crowded, folded, overlapping, _ in self.clashes.values():
            unexplained(crowded.cells[:, 2])
            folds.append(unexplained_pairs(folded))
            overlaps.append(unexplained_pairs(overlapping))
        return Tangles(crossed, flat, inverted, tangled, folds, overlaps)

    @cached_property
    def winding(self) -> Winding:
        """How the polygons are wound, less those that are doubled or cross themselves."""
        if 2 not in self.dimensions or not (self.clashes[2].any_clash or (self.sign < 0).any()):
            return Winding()  # the search for clashes has shown that no edge is run through twice in one direction
        passed_over = flagged(self.cells.size, joined(self.duplicates[self.cells])) | is_present(self.crossed_face)
        passed_over |= self.cells.where([block.shape.dimension != 2 for block in self.cells.blocks])
        return examine_winding(self.cells.table.blanked(passed_over))
