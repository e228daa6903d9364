"""Hands the pieces of a VTK file to the mesh rules. A curved cell is judged by its corners."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.indexing import ABSENT, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import repeated_members
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Findings
from meshlint.core.rule import rule
from meshlint.formats.vtk.cell_rules import cell_name, face_name, strays_in
from meshlint.formats.vtk.cell_types import BY_FACES, CELL_TYPES, QUADRATIC_POLYGON, STRIP
from meshlint.formats.vtk.model import GHOSTS, Attribute, CellFaces, CellList, Piece, VtkFile
from meshlint.formats.vtk.sizes import Count
from meshlint.formats.vtk.values import DataArray
from meshlint.mesh import shapes
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.catalogue import Choice, analyses_of, mesh_rules
from meshlint.mesh.model import Cells, Mesh, MeshPoints, Normals
from meshlint.mesh.topology import at_elements

_HIDDEN_POINT, _HIDDEN_CELL = 2, 32
_LOOKALIKES = {11: 12, 12: 11, 8: 9, 9: 8}
"""Voxels and pixels have the nodes of hexahedra and quadrilaterals, in another order."""
_FEWEST_TO_TELL = 4
"""With fewer cells, another order of the numbers may be sound by chance."""


def meshes(file: VtkFile) -> Iterator[Mesh]:
    for piece in file.pieces:
        if not (piece.points and piece.point_count and piece.point_count.value):
            continue
        yield replace(_mesh_of(piece), alternatives=partial(_alternatives, piece))


def _mesh_of(piece: Piece, *, by_column: bool = False) -> Mesh:
    """With `by_column`, the points are taken to be all x, then all y, then all z."""
    assert piece.points and piece.point_count
    points = _points(piece.points, piece.point_count.value)
    if by_column:
        points = replace(points, positions=piece.points.reals(3 * points.count).reshape(3, -1))
    if piece.grid_size:
        points = replace(points, refused=_hidden(piece, piece.point_data, points.count))
    builder = _Builder(piece, piece.point_count)
    for cells in piece.cell_lists:
        builder.add(cells)
    blocks = builder.blocks + (_grid_cells(piece, piece.grid_size, points) if piece.grid_size else [])
    if any(block.shape.dimension == 3 for block in blocks):
        # Beside solids, polygons mark boundaries, and solvers do not mind which way those run.
        blocks = [replace(block, directed=block.directed and block.shape.dimension == 3) for block in blocks]
    normals = [*_point_normals(piece, points.count), *_cell_normals(piece, blocks)]
    is_complete = builder.is_complete and not (piece.grid_size and len(blocks) == 1 and not blocks[0].members.width)
    return Mesh(points, blocks, builder.faces, normals=normals, complete=is_complete, from_solver=True)


def _alternatives(piece: Piece) -> Iterator[tuple[str, Mesh]]:
    """The piece without each of the mistakes that writers of VTK files typically make."""
    if size := piece.grid_size:
        sizes = " ".join(map(str, size[::-1]))
        hint = f"the points fit the sizes {sizes}: reverse the sizes, or write the points with i running fastest, not k"
        yield hint, _mesh_of(replace(piece, grid_size=size[::-1]))
    for cells in piece.cell_lists[:1] if len(piece.cell_lists) == 1 else ():
        for wrong, right in _LOOKALIKES.items():
            if wrong in cells.by_type:
                retyped = replace(cells, types=np.where(cells.types == wrong, right, cells.types))
                hint = f"the nodes are in the order of a {CELL_TYPES[right].name}; give these cells the type {right}"
                yield hint, _mesh_of(replace(piece, cell_lists=[retyped]))
        rows = cells.nodes.rows
        if rows.width and len(rows) >= _FEWEST_TO_TELL:
            nodes = replace(cells.nodes, rows=Ragged.of_matrix(rows.values.reshape(rows.width, -1).T))
            hint = "the connectivity is written by column; write all nodes of the first cell, then those of the next"
            yield hint, _mesh_of(replace(piece, cell_lists=[replace(cells, nodes=nodes)]))
    if piece.point_count and piece.point_count.value >= 2 * _FEWEST_TO_TELL:
        hint = "the points are written by column; write x, y and z of the first point, then those of the next"
        yield hint, _mesh_of(piece, by_column=True)


def _hidden(piece: Piece, attributes: list[Attribute], count: int) -> Mask:
    """(count,) the points or the cells of a grid that are blanked. Their positions may be anything."""
    hidden, of_points = np.zeros(count, bool), attributes is piece.point_data
    for array in (array for header, _, array in attributes if header.name == GHOSTS):
        if array and array.size >= count:
            hidden |= array.integers()[:count] & (_HIDDEN_POINT if of_points else _HIDDEN_CELL) != 0
    if of_points and piece.blanking and piece.blanking.size == count:
        hidden |= piece.blanking.integers() == 0
    return hidden


def _points(array: DataArray, count: int) -> MeshPoints:
    return MeshPoints(
        count,
        array.reals(3 * count).reshape(-1, 3).T.copy(),
        lambda point: array.place(3 * point, 3 * point + 2),
        lambda point, axis: (array.word(3 * point + axis), array.place(3 * point + axis)),
        precision=array.precision,
    )


class _Builder:
    """Sorts the sound cells of a piece into blocks of one shape. A block's ranks are its cells' numbers."""

    def __init__(self, piece: Piece, point_count: Count) -> None:
        self._piece, self._point_count = piece, point_count
        self.blocks: list[Cells] = []
        self.faces: list[Cells] = []
        self.is_complete = piece.has_all_cells

    def add(self, cells: CellList) -> None:
        broken = cells.misfits | ~cells.has_known_type
        if strays := strays_in(cells.nodes, self._point_count, cells.holds_indices):
            broken |= True if strays.shift_hint else cells.nodes.rows.rows_with(strays.positions)
        self.is_complete &= not broken.any()
        for number, all_rows in cells.by_type.items():
            rows = all_rows[~broken[all_rows]] if broken.any() else all_rows
            if number == BY_FACES:
                self._add_polyhedra(cells, broken)
            elif number and len(rows):
                nodes = cells.nodes.rows.take(rows)
                self._add_type(cells, number, rows, Ragged(nodes.offsets, nodes.values.astype(np.int32, copy=False)))

    def _add_type(self, cells: CellList, number: int, rows: Indices, nodes: Ragged) -> None:
        type = CELL_TYPES[number]
        if number == STRIP:
            self._block(cells, shapes.POLYGON, *_strip_triangles(rows, nodes))
        elif number == QUADRATIC_POLYGON:
            corners = nodes.values[ranges(nodes.offsets[:-1], nodes.widths // 2)]
            self._block(cells, type.shape, rows, Ragged.of_widths(corners, nodes.widths // 2))
        elif type.corners and type.shape is not shapes.SEGMENT:  # two curves may well join the same two points
            corners = nodes.values[nodes.offsets[:-1, None] + np.array(type.corners, np.int32)]
            self._block(cells, type.shape, rows, Ragged.of_matrix(corners), type.corners)
        else:
            self._block(cells, shapes.CHAIN if type.corners else type.shape, rows, nodes, ())
            return
        if len(nodes.values) != len(self.blocks[-1].members.values):  # the other nodes are in use too
            self._block(cells, shapes.CHAIN, rows, nodes)

    def _block(
        self, cells: CellList, shape: shapes.Shape, rows: Indices, members: Ragged, order: tuple[int, ...] | None = None
    ) -> None:
        """`order` holds each member's position among its cell's nodes. It is empty if they come as they are."""
        piece = self._piece
        block = Cells(
            shape,
            members,
            lambda row: cell_name(piece, cells, rows[row]),
            lambda row: cells.nodes.place(rows[row]),
            directed=shape is not shapes.WEDGE,
            ranks=rows + (cells.first_cell or 0),
        )
        if order is not None:
            block = replace(
                block, member_place=lambda row, at: cells.nodes.member_place(rows[row], order[at] if order else at)
            )
        self.blocks.append(block)

    def _add_polyhedra(self, cells: CellList, broken: Mask) -> None:
        polyhedra = cells.polyhedra
        strays = polyhedra and strays_in(polyhedra.faces, self._point_count)
        if not polyhedra or (strays and strays.shift_hint):
            self.is_complete = False
            return
        faces = polyhedra.faces.rows
        if strays:
            faces = faces.blanked(faces.rows_with(strays.positions))
        self.faces.append(self._faces(cells, polyhedra, Ragged(faces.offsets, faces.values.astype(np.int32))))
        self._block(cells, shapes.POLYHEDRON, polyhedra.cells, polyhedra.faces_of.blanked(broken[polyhedra.cells]))
        self.blocks[-1] = replace(self.blocks[-1], made_of="faces", directed=False)

    def _faces(self, cells: CellList, polyhedra: CellFaces, corners: Ragged) -> Cells:
        name, faces = partial(face_name, self._piece, cells, polyhedra), polyhedra.faces
        return Cells(shapes.POLYGON, corners, name, faces.place, faces.member_place, may_coincide=True)


def _strip_triangles(rows: Indices, strips: Ragged) -> tuple[Indices, Ragged]:
    """Each triangle's strip, and the triangles. Those that repeat a point only join two strips, and are left out."""
    counts = strips.widths - 2
    firsts = ranges(strips.offsets[:-1], counts)
    is_odd = (firsts - np.repeat(strips.offsets[:-1], counts)) % 2
    triangles = strips.values[np.stack([firsts + is_odd, firsts + 1 - is_odd, firsts + 2], axis=1)]
    proper = ~repeated_members(Ragged.of_matrix(triangles))
    return np.repeat(rows, counts)[proper], Ragged.of_matrix(triangles[proper])


def _grid_cells(piece: Piece, size: tuple[int, ...], points: MeshPoints) -> list[Cells]:
    """The cells of a structured grid. Its axes may be left-handed, so they have no fixed direction."""
    steps = [step for step, length in zip((1, size[0], size[0] * size[1]), size, strict=True) if length > 1]
    if len(steps) < 2 or points.count != size[0] * size[1] * size[2]:
        return []
    numbers = np.arange(points.count, dtype=np.int32).reshape(size[::-1])
    firsts = numbers[tuple(slice(max(length - 1, 1)) for length in size[::-1])].ravel()
    base = np.array([0, steps[0], steps[0] + steps[1], steps[1]], np.int32)
    corners = base if len(steps) == 2 else np.concatenate([base, base + steps[2]])
    members, hidden = Ragged.of_matrix(firsts[:, None] + corners), _hidden(piece, piece.cell_data, len(firsts))
    if points.refused is not None and points.refused.any():
        hidden |= members.rows_with(points.refused[members.values])
    return [
        Cells(
            shapes.POLYGON if len(steps) == 2 else shapes.HEXAHEDRON,
            members.blanked(hidden),
            lambda row: f"cell {row}{piece.suffix}",
            lambda row: points.place(int(firsts[row])),
        )
    ]


def _normals_in(attributes: list[Attribute]) -> Iterator[DataArray]:
    return (array for _, role, array in attributes if role == "Normals" and array and array.components == 3)


def _normals(array: DataArray, owners: Indices, noun: str, suffix: str) -> Normals:
    return Normals(
        owners,
        noun == "point",
        array.reals(3 * len(owners)).reshape(-1, 3).T,
        lambda item: f"the normal of {noun} {item}{suffix}",
        lambda item: array.place(3 * item, 3 * item + 2),
    )


def _point_normals(piece: Piece, count: int) -> Iterator[Normals]:
    for array in _normals_in(piece.point_data):
        yield _normals(array, np.arange(min(count, array.size // 3)), "point", piece.suffix)


def _cell_normals(piece: Piece, blocks: list[Cells]) -> Iterator[Normals]:
    if piece.grid_size or any(cells.first_cell is None for cells in piece.cell_lists):
        return
    for array in _normals_in(piece.cell_data):
        numbers = joined([block.ranks for block in blocks if block.ranks is not None])
        is_face = joined([np.full(len(b.members), b.shape is shapes.POLYGON and b.directed) for b in blocks], bool)
        faces = indices_of(is_face & (numbers < array.size // 3))
        owners = np.full(array.size // 3, ABSENT, np.int32)
        owners[numbers[faces]] = faces
        yield _normals(array, owners, "cell", piece.suffix)


_analyses = analyses_of(meshes)


@rule(
    "vtk/mixed-wedges",
    "warning",
    "geometry",
    bad="6 0 1 2 3 4 5\n6 3 5 4 6 8 7",
    good="6 0 1 2 3 4 5\n6 3 4 5 6 7 8",
)
def mixed_wedges(file: VtkFile) -> Findings:
    """All wedges of a piece run the same way round.

    Versions of VTK differ on which way is right, so either passes. With both, some volumes are negative in any version.
    """

    def among(analysis: Analysis) -> Findings:
        is_wedge = [block.shape is shapes.WEDGE for block in analysis.cells.blocks]
        if not any(is_wedge):
            return
        signs = np.where(analysis.cells.where(is_wedge), analysis.sign, 0)
        fewer = signs == (-1 if signs.sum() >= 0 else 1)
        problem = f"runs the other way round than {np.count_nonzero(signs) - fewer.sum():,} of the wedges"
        hint = "swap the second and third node of each of its two triangles"
        yield from at_elements(analysis, analysis.cells, fewer, lambda _: problem, hint)

    for analysis in _analyses(file):
        yield from among(analysis)


RULES = (
    *mesh_rules(
        "vtk",
        meshes,
        {
            "zero-normal": Choice("note", "VTK's own filters write it where a surface has no direction."),
            "zero-area-face": Choice("note", "VTK's own contouring writes such triangles."),
        },
        without=("open-face", "edge-order", "orphan-face", "unused-face"),  # no face is listed by edges, or has data
    ),
    mixed_wedges,
)
