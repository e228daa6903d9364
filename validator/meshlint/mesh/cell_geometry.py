"""Measures every face and cell of a mesh by itself, a block at a time."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import chain

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import ABSENT, flagged, is_present
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import across
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.mesh import measures
from meshlint.mesh.crossing import self_crossing, suspect_quadrilaterals
from meshlint.mesh.entities import Entities
from meshlint.mesh.facets import PointKeys, SidePiece, Sides
from meshlint.mesh.jacobians.orders import Misorder, misorder
from meshlint.mesh.jacobians.signs import Signs, are_plainly_valid, signs
from meshlint.mesh.jacobians.survey import Batch, batches, coordinates
from meshlint.mesh.measures import Flat, area_vectors, flat_cells, length, localised
from meshlint.mesh.model import Mesh
from meshlint.mesh.polyhedra import FaceTable, examine_polyhedra
from meshlint.mesh.shapes import HEXAHEDRON, POLYGON, POLYHEDRON, Shape

PARALLEL = 1e-4
"""Polygons lie in one plane if the sine between their normals is at most this, which allows for six digits."""
NOISE = 1e-6
"""A curved cell with flat corners is flat if its Jacobian is at most this share of its size squared or cubed."""
_SAMPLE = 64
"""So many cells tell whether a type has another program's node order."""


class CellGeometry:
    """The elements of a mesh, and what their positions show. Arrays without a stated shape are (cells,)."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        part_count = len(mesh.points.parts) if mesh.points.parts else 1
        self.edges = Entities(mesh.edges, {}, "edge")
        self.faces = Entities(mesh.faces, {"edges": self.edges}, "face")
        self.cells = Entities(mesh.cells, {"edges": self.edges, "faces": self.faces})
        self.point_keys = PointKeys(mesh.points.count)
        self.positions = _spatial_positions(mesh)
        """(3, points); NaN for a point that is not finite, is refused, or lies outside the first three dimensions."""
        self.sign = np.zeros(self.cells.size, np.int8)
        """+1 or -1 for a solid's volume, or a polygon's area in a plane mesh; 0 where it has none or is not known."""
        self.crossed_face = np.full(self.cells.size, ABSENT, np.int8)
        """The face of a solid by corners that crosses itself, 0 for a polygon that does, or -1."""
        self.crossed_listed_faces: Mask = np.zeros(self.faces.size, bool)
        self.plane_normals = np.full((3, part_count), np.nan)
        """(3, parts) the side from which the polygons of each part are seen, if they lie in one plane."""
        self.is_curved = self.cells.where([block.nodes is not None for block in self.cells.blocks])
        self.is_tangled = np.zeros(self.cells.size, bool)
        """Whether the Jacobian changes its sign."""
        self.is_misordered = np.zeros(self.cells.size, bool)
        self.misorders: list[tuple[Batch, Misorder]] = []
        self.corners_mislead = False
        """Whether some valid cell would be inverted or twisted if its sides were flat."""
        self._is_plainly_valid = np.zeros(self.cells.size, bool)
        self._turned: dict[int, Mask] = {}
        self._period = None if mesh.period is None else np.pad(mesh.period[:3], (0, max(0, 3 - len(mesh.period))))
        self._is_plane = False
        self.face_table = self._measure_listed_faces()
        self.flat = Flat.concatenated([*self._measure_polygons(), *self._measure_solids()])
        self.sign[self.flat.elements] = 0
        self._examine_jacobians()
        self.sign[is_present(self.crossed_face)] = 0

    def _examine_jacobians(self) -> None:
        """Where the Jacobian keeps its sign, that has the last word over what the corners show."""
        is_flat, normal = flagged(self.cells.size, self.flat.elements), self.plane_normals[:, 0]
        in_plane = self.plane_normals.shape[1] == 1 and self._is_plane
        has_sign = self.cells.where([block.shape.dimension == 3 or in_plane for block in self.cells.blocks])

        def examine(piece: Batch) -> tuple[Signs, Reals]:
            assert piece.element
            cells = coordinates(piece, self.positions, normal)
            return signs(piece.element, cells), np.abs(cells).max(axis=(0, 1)) ** len(cells)

        for batch in batches(self.cells, has_sign & ~self._is_plainly_valid & (self.is_curved | ~is_flat)):
            if batch.block.nodes is not None and self._is_misordered(batch):
                continue
            pieces = list(batch.pieces()) if batch.element else []
            for piece, (found, scale) in zip(pieces, in_threads(examine, pieces), strict=True):
                is_telling = found.greatest > NOISE * scale * is_flat[piece.cells]
                self.is_tangled[piece.cells] = found.has_positive & found.has_negative & is_telling
                keeps = (found.has_positive != found.has_negative) & is_telling
                valid, sign = piece.cells[keeps], np.where(found.has_positive[keeps], 1, -1)
                self.corners_mislead |= bool(((self.sign[valid] != sign) | is_present(self.crossed_face[valid])).any())
                self.sign[valid], self.crossed_face[valid], is_flat[valid] = sign, ABSENT, False
        is_bent = self.is_tangled & self.is_curved  # its corners show nothing
        self.sign[is_bent], self.crossed_face[is_bent], is_flat[is_bent] = 0, ABSENT, False
        flat, stays = self.flat, is_flat[self.flat.elements]
        self.flat = Flat(flat.elements[stays], flat.measures[stays], flat.thresholds[stays])

    def _is_misordered(self, batch: Batch) -> bool:
        sample = batch.part(slice(None, None, len(batch.cells) // _SAMPLE + 1))
        cells = coordinates(sample, self.positions, self.plane_normals[:, 0])
        if found := misorder(batch.block.type or 0, batch.element, cells, batch.applied):
            self.misorders.append((batch, found))
            self.is_misordered[batch.cells] = True
        return found is not None

    @cached_property
    def part_of_cell(self) -> Indices:
        """Which of the separate meshes each cell is in."""
        parts = self.mesh.points.parts
        if parts is None or len(parts) == 1:
            return np.zeros(self.cells.size, np.int8)
        return parts.rows_of(np.maximum(self.cells.first_corners(), 0))

    def sides(self, dimension: int, among: Mask) -> Iterator[Sides]:
        """The sides of those solids or polygons that are in the mask, running as if each had a positive measure."""
        return chain.from_iterable(piece() for piece in self.side_pieces(dimension, among))

    def side_pieces(self, dimension: int, among: Mask) -> Iterator[SidePiece]:
        """The same sides, in pieces that threads can work out."""
        for block, first, rows in self.cells.of_dimension(dimension):
            chosen = among[first : first + len(rows)]
            for numbers, corners in rows.matrices(None if chosen.all() else indices_of(chosen)):
                if block.shape is POLYHEDRON:
                    turned = self._turned[first][rows.items_of(numbers)].reshape(corners.shape)
                    yield partial(self._listed_sides, numbers + first, corners, turned)
                else:
                    yield partial(self._sides_by_corners, block.shape, numbers + first, corners)

    def _sides_by_corners(self, shape: Shape, cells: Indices, corners: Indices) -> list[Sides]:
        negative = self.sign[cells] < 0
        if shape.dimension == 3:
            return [sides.turned(negative) for sides in self.point_keys.faces_of_solids(shape, cells, corners)]
        edges = self.point_keys.edges_of_polygons(cells, corners)
        return [edges.turned(np.tile(negative, corners.shape[1])) if negative.any() else edges]

    def _listed_sides(self, cells: Indices, faces: Indices, turned: Mask) -> list[Sides]:
        table, owners, numbers = self.face_table, np.repeat(cells, faces.shape[1]), faces.ravel()
        sides = Sides(
            owners, table.forward[numbers], table.backward[numbers], partial(_rows_at, table.corners, numbers)
        )
        return [sides.turned(turned.ravel())]

    def points_of(self, cells: Indices) -> Ragged:
        """A row of points for each of these cells. A polyhedron's row names a point once for each face at it."""
        rows = self.cells.table.take(cells)
        by_faces = self.cells.where([block.shape is POLYHEDRON for block in self.cells.blocks])[cells]
        if not by_faces.any():
            return rows
        polyhedra = rows.blanked(~by_faces)
        loops = self.faces.table.take(polyhedra.values)
        expanded = Ragged(loops.offsets[polyhedra.offsets], loops.values)
        both = Ragged.concatenated([rows, expanded])
        return both.take(np.arange(len(cells)) + by_faces * len(cells))

    def _measure_listed_faces(self) -> FaceTable:
        count, corners = self.faces.size, self.faces.table
        measured = count if any(block.shape is POLYHEDRON for block in self.cells.blocks) else 0
        forward, backward = np.zeros((2, count), np.uint64)
        centre, area = np.zeros((2, 3, measured))
        radius, shortest = np.zeros((2, measured))

        def measure(piece: tuple[Indices, Indices]) -> None:
            faces, matrix = piece
            forward[faces], backward[faces] = self.point_keys.of_loops(matrix)
            if matrix.shape[1] < 3:
                return
            loops, origins = localised(self.positions, matrix)
            self.crossed_listed_faces[faces] = self_crossing(loops)
            if measured:
                centre[:, faces] = origins + loops.mean(axis=1)
                area[:, faces] = area_vectors(loops)
                radius[faces] = measures.sizes(loops) / 2
                shortest[faces] = np.maximum(measures.shortest_edges(loops), measures.least_edges(origins))

        deque(in_threads(measure, corners.matrices() if count else ()), maxlen=0)
        return FaceTable(corners, forward, backward, centre, area, radius, shortest)

    def _measure_polygons(self) -> Iterator[Flat]:
        reference, is_plane = self.plane_normals, np.ones(self.plane_normals.shape[1], bool)
        measured = False
        polygons = ((cells, corners) for _, cells, corners in self.cells.matrices(2) if corners.shape[1] >= 3)
        for cells, normals, crossed, flat in in_threads(self._examine_polygons, polygons):
            measured = True
            yield flat
            part = self.part_of_cell[cells]
            if not is_plane[part].any():
                continue
            normals /= length(normals)
            normals[:, crossed] = normals[:, cells.searchsorted(flat.elements)] = np.nan
            # The first polygon that has a direction sets that of its part.
            fresh = indices_of(np.isnan(reference[0, part]) & np.isfinite(normals[0]))[::-1]
            reference[:, part[fresh]] = normals[:, fresh]
            cosines = measures.dot(normals, reference[:, part])
            is_plane[part[1 - cosines**2 > PARALLEL**2]] = False
            self.sign[cells] = (cosines > 0).view(np.int8) - (cosines < 0)
        self._is_plane = measured and bool(is_plane.all())
        if measured and not is_plane.all():
            self.sign[~is_plane[self.part_of_cell]] = 0

    def _examine_polygons(self, piece: tuple[Indices, Indices]) -> tuple[Indices, Reals, Mask, Flat]:
        """For m cells with their corners, gives the cells, (3, m) area vectors, (m,) which cross, and the flat."""
        cells, (loops, origins) = piece[0], localised(self.positions, piece[1])
        normals = area_vectors(loops)
        crossed = self_crossing(loops, on_surface=not self.mesh.polygons_are_cells)
        self.crossed_face[cells[crossed]] = 0
        return cells, normals, crossed, flat_cells(POLYGON, cells, loops, length(normals), origins, self._period)

    def _measure_solids(self) -> Iterator[Flat]:
        for block, first, rows in self.cells.of_dimension(3):
            if block.shape is POLYHEDRON:
                yield from self._measure_polyhedra(first, rows)
                continue
            yield from in_threads(partial(self._examine_solids, block.shape, first), rows.matrices())

    def _examine_solids(self, shape: Shape, first: int, piece: tuple[Indices, Indices]) -> Flat:
        cells, (solids, origins) = piece[0] + first, localised(self.positions, piece[1])
        volumes = measures.volumes(shape, solids)
        self.sign[cells] = (volumes > 0).view(np.int8) - (volumes < 0)
        if shape is HEXAHEDRON and not self.is_curved[cells[0]]:
            is_valid = self._is_plainly_valid[cells] = are_plainly_valid(solids)
            if not is_valid.all():
                self._find_crossed_faces(shape, cells[~is_valid], solids[:, :, ~is_valid])
        else:
            self._find_crossed_faces(shape, cells, solids)
        return flat_cells(shape, cells, solids, np.abs(volumes), origins, self._period)

    def _find_crossed_faces(self, shape: Shape, cells: Indices, solids: Reals) -> None:
        for number, face in enumerate(shape.faces):
            if len(face) == 3:
                continue
            suspects = np.arange(len(cells))
            if len(face) == 4:
                origin = solids[:, face[0]]
                spokes = [solids[:, corner] - origin if face[0] else solids[:, corner] for corner in face[1:]]
                suspects = suspects[suspect_quadrilaterals(*spokes)]
            if len(suspects):
                loops = solids[:, :, suspects][:, list(face)]
                self.crossed_face[cells[suspects[self_crossing(loops - loops[:, :1])]]] = number

    def _measure_polyhedra(self, first: int, rows: Ragged) -> Iterator[Flat]:
        turned = self._turned[first] = np.zeros(len(rows.values), bool)
        any_crossed = self.crossed_listed_faces.any()
        for numbers, faces in rows.matrices():
            cells, found = numbers + first, examine_polyhedra(self.face_table, faces)
            turned[rows.items_of(numbers)] = found.turned.ravel()
            self.cells.open[cells] = found.open
            if any_crossed:  # the face is what is wrong, and the volume means nothing
                found.volume[across(np.logical_or, self.crossed_listed_faces[faces])] = np.nan
            self.sign[cells] = found.volume > 0
            yield Flat.among(cells, found.volume, found.flat_threshold)


def _rows_at(table: Ragged, numbers: Indices, chosen: Indices) -> Ragged:
    return table.take(numbers[chosen])


def _spatial_positions(mesh: Mesh) -> Reals:
    points, given = mesh.points, mesh.points.positions
    if given is None or not points.count:
        return np.full((3, 1), np.nan).repeat(max(points.count, 1), axis=1)
    is_refused = points.refused is not None and points.refused.any()
    if len(given) == 3 and not is_refused and -points.largest <= given.min() <= given.max() <= points.largest:
        return given
    unusable = ~(np.abs(given) <= points.largest).all(axis=0) | given[3:].any(axis=0)
    positions = np.zeros((3, points.count))
    positions[: len(given)] = given[:3]
    positions[:, unusable if points.refused is None else unusable | points.refused] = np.nan
    return positions
