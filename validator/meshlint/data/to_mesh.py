"""Builds the mesh of a data set, from those of its cells whose types, node counts and indices are sound."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.indexing import ABSENT, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import repeated_members
from meshlint.arrays.types import Indices, Mask
from meshlint.core.rule import once_per_document
from meshlint.data.array import Array
from meshlint.data.cell_checks import bad_indices_in, cell_name, face_name
from meshlint.data.dataset import GHOSTS, CellFaces, CellList, Dataset, Field
from meshlint.data.sizes import Count
from meshlint.mesh import shapes
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.cell_types import BY_FACES, CELL_TYPES, NUMBERS, QUADRATIC_POLYGON, STRIP
from meshlint.mesh.collapsing import with_collapsed_apart
from meshlint.mesh.model import Cells, Mesh, MeshPoints, Normals

_HIDDEN_POINT, _HIDDEN_CELL = 2, 32
_LOOKALIKES = {11: 12, 12: 11, 8: 9, 9: 8}
"""Voxels and pixels have the nodes of hexahedra and quadrilaterals, in another order."""
_FEWEST_TO_TELL = 4
"""With fewer cells, another order of the numbers may be sound by chance."""


@once_per_document
def analysis_of(dataset: Dataset) -> Analysis | None:
    """The analysis of a checked data set's mesh. None if it has no points of its own, as an image has not."""
    if dataset.mesh:
        return Analysis(dataset.mesh)
    if not (dataset.points and dataset.point_count and dataset.point_count.value):
        return None
    return Analysis(replace(mesh_of(dataset), alternatives=partial(_alternatives, dataset)))


def mesh_of(dataset: Dataset, *, by_column: bool = False) -> Mesh:
    """The sound cells of a data set. With `by_column`, the points are taken to be all x, then all y, then all z."""
    assert dataset.points and dataset.point_count
    points = _points(dataset.points, dataset.point_count, dataset)
    if by_column:
        axes = dataset.points.components
        points = replace(points, positions=dataset.points.reals(axes * points.count).reshape(axes, -1))
    builder = _Builder(dataset, dataset.point_count)
    for cells in dataset.cell_lists:
        builder.add(cells)
    blocks, faces, is_complete = builder.blocks, builder.faces, builder.is_complete
    if dataset.grid_size:
        hidden = _hidden(dataset, dataset.point_data, points.count)
        points = replace(points, refused=hidden if hidden.any() else None)
        blocks = _grid_cells(dataset, dataset.grid_size, points)
        is_complete &= all(block.members.width for block in blocks)
    highest = max((block.shape.dimension for block in blocks), default=0)
    if highest == 3:
        # Beside solids, polygons mark boundaries, and solvers do not mind which way those run.
        blocks = [replace(block, directed=block.directed and block.shape.dimension == 3) for block in blocks]
    if dataset.has_boundary_cells and highest > 1:
        faces = [replace(block, may_coincide=True) for block in blocks if block.shape.dimension == highest - 1]
        lower = (
            replace(block, shape=shapes.POINT_SET, nodes=None)
            for block in blocks
            if block.shape.dimension < highest - 1
        )
        blocks = [*(block for block in blocks if block.shape.dimension == highest), *lower]
    normals = [*_point_normals(dataset, points.count), *_cell_normals(dataset, blocks)]
    mesh = Mesh(points, blocks, faces, normals=normals, complete=is_complete, from_solver=dataset.from_solver)
    if (in_group := dataset.is_in_group) is not None:
        ranks = joined([block.ranks for block in faces if block.ranks is not None])
        mesh = replace(mesh, faces_with_data=lambda: in_group[ranks])
    return replace(mesh, regions=dataset.regions)


def _alternatives(dataset: Dataset) -> Iterator[tuple[str, Mesh]]:
    """The mesh without each of the mistakes that the writers in solvers typically make."""
    if not dataset.from_solver:
        return
    if size := dataset.grid_size:
        sizes = " ".join(map(str, size[::-1]))
        hint = f"the points fit the sizes {sizes}: reverse the sizes, or write the points with i running fastest, not k"
        yield hint, mesh_of(replace(dataset, grid_size=size[::-1]))
    for cells in dataset.cell_lists[:1] if len(dataset.cell_lists) == 1 else ():
        for wrong, right in _LOOKALIKES.items():
            if wrong in cells.by_type and cells.type_array:
                retyped = replace(cells, types=np.where(cells.types == wrong, right, cells.types))
                hint = f"the nodes are in the order of a {CELL_TYPES[right].name}; give these cells the type {right}"
                yield hint, mesh_of(replace(dataset, cell_lists=[retyped]))
        rows = cells.nodes.rows
        if rows.width and not dataset.point_ids and len(rows) >= _FEWEST_TO_TELL:
            nodes = replace(cells.nodes, rows=Ragged.of_matrix(rows.values.reshape(rows.width, -1).T))
            hint = "the connectivity is written by column; write all nodes of the first cell, then those of the next"
            yield hint, mesh_of(replace(dataset, cell_lists=[replace(cells, nodes=nodes)]))
    if dataset.point_count and dataset.point_count.value >= 2 * _FEWEST_TO_TELL:
        hint = "the points are written by column; write x, y and z of the first point, then those of the next"
        yield hint, mesh_of(dataset, by_column=True)


def _hidden(dataset: Dataset, fields: list[Field], count: int) -> Mask:
    """(count,) the points or the cells of a grid that are blanked. Their positions may be anything."""
    hidden, of_points = np.zeros(count, bool), fields is dataset.point_data
    for array in (array for header, _, array, _ in fields if header.name == GHOSTS):
        if array and array.size >= count:
            hidden |= array.integers()[:count] & (_HIDDEN_POINT if of_points else _HIDDEN_CELL) != 0
    if of_points and dataset.blanking and dataset.blanking.size == count:
        hidden |= dataset.blanking.integers() == 0
    return hidden


def _points(array: Array, count: Count, dataset: Dataset) -> MeshPoints:
    axes, ids, first = array.components, dataset.point_ids, dataset.first_index
    return MeshPoints(
        count.value,
        array.columns(count.value),
        lambda point: array.place(axes * point, axes * point + axes - 1),
        lambda point, axis: (array.word(axes * point + axis), array.place(axes * point + axis)),
        count.noun,
        ids.word if ids else lambda point: str(point + first),
        precision=array.precision,
    )


class _Builder:
    """Sorts the sound cells of a dataset into blocks of one shape. A block's ranks are its cells' numbers."""

    def __init__(self, dataset: Dataset, point_count: Count) -> None:
        self._dataset, self._point_count = dataset, point_count
        self.blocks: list[Cells] = []
        self.faces: list[Cells] = []
        self.is_complete = dataset.has_all_cells

    def add(self, cells: CellList) -> None:
        broken = cells.misfits | ~cells.has_known_type
        if bad_indices := bad_indices_in(
            cells.nodes, self._point_count, cells.holds_indices, self._dataset.first_index
        ):
            # If the whole list is counted from the wrong number, its other cells name the wrong points.
            first_bad = cells.nodes.item(int(bad_indices.positions.argmax()))
            is_shifted = cells.nodes.array.word(first_bad) == "0" if self._dataset.point_ids else bad_indices.shift_hint
            broken |= True if is_shifted else cells.nodes.rows.rows_with(bad_indices.positions)
        self.is_complete &= not broken.any()
        for number, all_rows in cells.by_type.items():
            rows = all_rows[~broken[all_rows]] if broken.any() else all_rows
            if number == BY_FACES:
                self._add_polyhedra(cells, broken)
            elif number and len(rows):
                nodes = cells.nodes.rows.take(rows)
                self._add_type(cells, number, rows, Ragged(nodes.offsets, nodes.values.astype(np.int32, copy=False)))

    def _add_type(self, cells: CellList, number: int, rows: Indices, nodes: Ragged) -> None:
        dataset, order = self._dataset, cells.node_orders.get(number)
        if order:
            nodes = Ragged.of_matrix(nodes.values.reshape(len(nodes), -1)[:, list(order)])
        whole = Cells(
            shapes.POINT_SET,
            nodes,
            lambda row: cell_name(dataset, cells, rows[row]),
            lambda row: cells.nodes.place(rows[row]),
            lambda row, at: cells.nodes.member_place(rows[row], order[at] if order else at),
            ranks=rows + cells.first_cell if cells.first_cell else rows,
            node_order=tuple(order) if order else None,
            degrees=None if cells.degrees is None else cells.degrees[:, rows],
            has_old_lagrange_order=cells.has_old_lagrange_order,
        )
        self.blocks += typed_blocks(number, whole)

    def _add_polyhedra(self, cells: CellList, broken: Mask) -> None:
        polyhedra = cells.polyhedra
        bad_indices = polyhedra and bad_indices_in(polyhedra.faces, self._point_count)
        if not polyhedra or (bad_indices and bad_indices.shift_hint):
            self.is_complete = False
            return
        faces = polyhedra.faces.rows
        if bad_indices:
            faces = faces.blanked(faces.rows_with(bad_indices.positions))
        self.faces.append(self._faces(cells, polyhedra, Ragged(faces.offsets, faces.values.astype(np.int32))))
        dataset, rows = self._dataset, polyhedra.cells
        first_face = sum(len(block.members) for block in self.faces[:-1])
        faces_of = polyhedra.faces_of.blanked(broken[rows])
        solids = Cells(
            shapes.POLYHEDRON,
            Ragged(faces_of.offsets, faces_of.values + first_face) if first_face else faces_of,
            lambda row: cell_name(dataset, cells, rows[row]),
            lambda row: cells.nodes.place(rows[row]),
            made_of="faces",
            ranks=rows + (cells.first_cell or 0),
        )
        self.blocks.append(solids)

    def _faces(self, cells: CellList, polyhedra: CellFaces, corners: Ragged) -> Cells:
        name, faces = partial(face_name, self._dataset, cells, polyhedra), polyhedra.faces
        return Cells(shapes.POLYGON, corners, name, faces.place, faces.member_place, may_coincide=True)


def typed_blocks(number: int, whole: Cells) -> list[Cells]:
    """The blocks that the mesh rules need for cells of one type. The members of `whole` are all their nodes."""
    type, nodes, node_place = CELL_TYPES[number], whole.members, whole.member_place
    block = replace(whole, shape=type.shape, directed=type.shape is not shapes.WEDGE, type=number)
    if number == STRIP:
        strips, triangles = _strip_triangles(np.arange(len(nodes), dtype=np.int32), nodes)
        ranks = None if whole.ranks is None else whole.ranks[strips]
        block = replace(block, members=triangles, member_place=None, ranks=ranks)
        block = replace(block, name=lambda row: whole.name(strips[row]), place=lambda row: whole.place(strips[row]))
    elif number == QUADRATIC_POLYGON:
        corners = nodes.values[ranges(nodes.offsets[:-1], nodes.widths // 2)]
        block = replace(block, members=Ragged.of_widths(corners, nodes.widths // 2), member_place=None)
    elif type.corners and type.shape is shapes.SEGMENT:  # two curves may well join the same two points
        return [replace(block, shape=shapes.POINT_SET)]
    elif order := type.corners:
        filled = nodes.widths > 0
        corners = nodes.values[nodes.offsets[:-1][filled, None] + np.array(order, np.int32)]
        block = replace(block, members=Ragged.of_widths(corners.ravel(), filled * len(order)))
        block = replace(block, member_place=node_place and (lambda row, at: node_place(row, order[at])))
        block = replace(block, nodes=nodes) if type.is_curved else block
    blocks = list(with_collapsed_apart(block)) if type.shape is shapes.HEXAHEDRON else [block]
    # The other nodes are in use too.
    return blocks if len(nodes.values) == len(block.members.values) else [*blocks, replace(whole, is_copy=True)]


def _strip_triangles(rows: Indices, strips: Ragged) -> tuple[Indices, Ragged]:
    """Each triangle's strip, and the triangles. Those that repeat a point only join two strips, and are left out."""
    counts = strips.widths - 2
    firsts = ranges(strips.offsets[:-1], counts)
    is_odd = (firsts - np.repeat(strips.offsets[:-1], counts)) % 2
    triangles = strips.values[np.stack([firsts + is_odd, firsts + 1 - is_odd, firsts + 2], axis=1)]
    proper = ~repeated_members(Ragged.of_matrix(triangles))
    return np.repeat(rows, counts)[proper], Ragged.of_matrix(triangles[proper])


def _grid_cells(dataset: Dataset, size: tuple[int, ...], points: MeshPoints) -> list[Cells]:
    """The cells of a structured grid. Its axes may be left-handed, so they have no fixed direction."""
    steps = [step for step, length in zip((1, size[0], size[0] * size[1]), size, strict=True) if length > 1]
    if len(steps) < 2 or points.count != size[0] * size[1] * size[2]:
        return []
    numbers = np.arange(points.count, dtype=np.int32).reshape(size[::-1])
    firsts = numbers[tuple(slice(max(length - 1, 1)) for length in size[::-1])].ravel()
    base = np.array([0, steps[0], steps[0] + steps[1], steps[1]], np.int32)
    corners = base if len(steps) == 2 else np.concatenate([base, base + steps[2]])
    members, hidden = Ragged.of_matrix(firsts[:, None] + corners), _hidden(dataset, dataset.cell_data, len(firsts))
    if points.refused is not None and points.refused.any():
        hidden |= members.rows_with(points.refused[members.values])
    return [
        Cells(
            shapes.POLYGON if len(steps) == 2 else shapes.HEXAHEDRON,
            members.blanked(hidden),
            lambda row: f"cell {row}{dataset.suffix}",
            lambda row: points.place(int(firsts[row])),
            type=NUMBERS["quad" if len(steps) == 2 else "hexahedron"],
        )
    ]


def _normals_in(fields: list[Field]) -> Iterator[Array]:
    return (array for _, role, array, _ in fields if role == "Normals" and array and array.components == 3)


def _normals(array: Array, owners: Indices, noun: str, suffix: str) -> Normals:
    return Normals(
        owners,
        noun == "point",
        array.reals(3 * len(owners)).reshape(-1, 3).T,
        lambda item: f"the normal of {noun} {item}{suffix}",
        lambda item: array.place(3 * item, 3 * item + 2),
    )


def _point_normals(dataset: Dataset, count: int) -> Iterator[Normals]:
    for array in _normals_in(dataset.point_data):
        yield _normals(array, np.arange(min(count, array.size // 3)), "point", dataset.suffix)


def _cell_normals(dataset: Dataset, blocks: list[Cells]) -> Iterator[Normals]:
    if dataset.grid_size or any(cells.first_cell is None for cells in dataset.cell_lists):
        return
    for array in _normals_in(dataset.cell_data):
        numbers = joined([block.ranks for block in blocks if block.ranks is not None])
        is_face = joined([np.full(len(b.members), b.shape is shapes.POLYGON and b.directed) for b in blocks], bool)
        faces = indices_of(is_face & (numbers < array.size // 3))
        owners = np.full(array.size // 3, ABSENT, np.int32)
        owners[numbers[faces]] = faces
        yield _normals(array, owners, "cell", dataset.suffix)
