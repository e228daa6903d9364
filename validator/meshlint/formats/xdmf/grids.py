"""Fills a data set with one plain `Grid`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import prod

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.limits import Unreadable
from meshlint.core.wording import amount, quote
from meshlint.data.array import Array, ArrayPart, Interleaved
from meshlint.data.dataset import CellList, Dataset, Field, Group, NodeRows, cells_in
from meshlint.data.faults import COUNT_MISMATCH, MISSING_PART, FaultLog
from meshlint.data.sizes import Count, wrong_size
from meshlint.formats.xdmf.cells import mixed_cells, type_of
from meshlint.formats.xdmf.items import Item, Items, spelt, thick
from meshlint.formats.xdmf.nodes import Links, Node
from meshlint.formats.xdmf.schema import READER, SHAPE
from meshlint.mesh.cell_types import CELL_TYPES

_COMPONENTS = {"Scalar": (1,), "Vector": (3, 2), "Tensor": (9, 4), "Tensor6": (6,), "GlobalID": (1,)}
_ITEMS = {"XYZ": 1, "XY": 1, "X_Y_Z": 3, "X_Y": 2, "VXVYVZ": 3, "VXVY": 2, "ORIGIN_DXDYDZ": 2, "ORIGIN_DXDY": 2}
_COUNTS = ("NumberOfElements", "Dimensions")


def _as(array: Array, name: str, components: int) -> Array:
    """The same values under another name, in tuples. What is worked out for these is not kept with the item."""
    return ArrayPart(array, 0, array.size, replace(array.header, name=name, components=components))


def _misfit(message: str, node: Node, hint: str, *attributes: str, item: Item | None = None) -> Unreadable:
    related = [("the values are here", item.node.place)] if item else []
    return Unreadable(SHAPE, Finding(message, node.place_of(*attributes), related, hint))


class Grids:
    def __init__(self, links: Links, items: Items) -> None:
        self._links, self._items, self._faults = links, items, links.faults
        self._meshes: dict[tuple[Node, Node], tuple[Dataset, Count | None, Callable[[], CellList] | None]] = {}
        self._uses: dict[object, int] = {}
        self._shared_cells: dict[object, CellList | None] = {}

    def read(self, grid: Node, traits: Dataset) -> Callable[[], Dataset] | None:
        """Check all shapes now, and give a function that reads the cells. `traits` has the step and the suffix."""
        parts = [self._links.children(grid, name) for name in ("Topology", "Geometry")]
        for name in [name for name, found in zip(("Topology", "Geometry"), parts, strict=True) if not found][:1]:
            if grid not in self._links.incomplete:
                hint = 'add it, or make the grid a `GridType="Collection"`'
                self._faults.add(MISSING_PART, Finding(f"this grid has no `{name}`", grid.place, hint=hint))
            return None
        if (key := (parts[0][0], parts[1][0])) not in self._meshes:
            self._meshes[key] = self._mesh(*key)
        mesh, cell_count, read_cells = self._meshes[key]
        dataset = replace(mesh, point_data=[], cell_data=[], groups=list(traits.groups), suffix=traits.suffix)
        dataset.step, dataset.time, dataset.step_place, dataset.run = (
            traits.step,
            traits.time,
            traits.step_place,
            traits.run,
        )
        dataset.has_all_arrays = grid not in self._links.incomplete
        for attribute in self._links.children(grid, "Attribute"):
            try:
                self._add_field(dataset, attribute, cell_count)
            except Unreadable as error:
                self._faults.add(error.rule, error.finding)
                dataset.has_all_arrays = False
        for one in self._links.children(grid, "Set"):
            dataset.groups += [
                Group(one.word("Name"), item.array.size) for item in self._items.of(one, "set")[:1] if item
            ]
        self._uses[dataset.mesh_source] = self._uses.get(dataset.mesh_source, 0) + 1
        return partial(self._with_cells, dataset, read_cells)

    def _with_cells(self, dataset: Dataset, read_cells: Callable[[], CellList] | None) -> Dataset:
        """The cells are kept only as long as a later grid needs them."""
        source = dataset.mesh_source
        if source not in self._shared_cells:
            self._shared_cells[source] = read_cells() if read_cells else None
        self._uses[source] -= 1
        cells = self._shared_cells[source] if self._uses[source] > 0 else self._shared_cells.pop(source)
        if cells and dataset.first_index:
            rows = replace(cells.nodes.rows, values=cells.nodes.rows.values - dataset.first_index)
            cells = replace(cells, nodes=replace(cells.nodes, rows=rows))
        return replace(dataset, cell_lists=[cells] if cells and dataset.point_count else [])

    def _mesh(self, topology: Node, geometry: Node) -> tuple[Dataset, Count | None, Callable[[], CellList] | None]:
        """The data set without its cells and fields, the number of cells, and a function that reads them."""
        dataset, word = Dataset(from_solver=True, is_checked=True), topology.word("TopologyType", "Type")
        cell_count = read_cells = None
        indices, coordinates = self._items.of(topology, "topology", of_cells=True), self._items.of(geometry, "geometry")
        # Steps often repeat the XML of their mesh, and so name the same data again.
        dataset.mesh_source = (
            word,
            *((item.shape, item.node.file, item.node.content) for item in indices + coordinates if item),
        )
        if any(item is None or item.node.word("Format") != "HDF" or len(item.node) for item in indices + coordinates):
            dataset.mesh_source = topology, geometry
        try:
            if word.endswith("Mesh") and not topology.is_broken:
                cell_count = self._set_grid_size(dataset, topology)
            elif not topology.is_broken and all(indices):
                cell_count, read_cells = self._cells(dataset, topology, word, indices[0] if indices else None)
        except Unreadable as error:
            self._faults.add(error.rule, error.finding)
        dataset.has_all_cells = cell_count is not None
        try:
            if not geometry.is_broken and all(coordinates) and (dataset.grid_size or not word.endswith("Mesh")):
                self._set_points(dataset, geometry, [item for item in coordinates if item])
        except Unreadable as error:
            self._faults.add(error.rule, error.finding)
        return dataset, cell_count, read_cells

    def _set_grid_size(self, dataset: Dataset, topology: Node) -> Count:
        sizes, axes = topology.sizes("Dimensions", "NumberOfElements"), int(topology.word("TopologyType", "Type")[0])
        place = topology.place_of("Dimensions", "NumberOfElements")
        if not axes <= len(sizes) <= 3:
            message = f"a grid in {axes}D needs {axes} numbers in `Dimensions`, but has {len(sizes)}"
            raise _misfit(message, topology, "give the number of points along each axis, z first", "Dimensions")
        dataset.grid_size = (*sizes[::-1], 1)[:3]
        dataset.point_count = Count(prod(sizes), "point", "the `Topology`", place)
        return Count(cells_in(dataset.grid_size), "cell", "the `Topology`", place)

    def _cells(
        self, dataset: Dataset, topology: Node, word: str, item: Item | None
    ) -> tuple[Count | None, Callable[[], CellList] | None]:
        declared, place = topology.sizes(*_COUNTS), topology.place_of(*_COUNTS)
        count = Count(declared[0], "cell", "the `Topology`", place) if declared else None
        if not word or not item:
            if word in ("Polyvertex", "Polyline", "NoTopology"):  # the points are then taken in their order
                return count, None
            message = f"the `Topology` has no {'item' if word else '`TopologyType`'}"
            raise Unreadable(
                MISSING_PART, Finding(message, topology.place, hint="give the type and the nodes of the cells")
            )
        if not count:
            message = "ParaView's XDMF 2 reader loads only one cell of a `Topology` without their number"
            self._faults.add(READER, Finding(message, topology.place, hint="add `NumberOfElements`"))
        if base := int(topology.word("BaseOffset", default="0")[:9]):
            message, dataset.first_index = "ParaView's XDMF 3 reader and meshio ignore `BaseOffset`", base
            self._faults.add(READER, Finding(message, topology.place_of("BaseOffset"), hint="count the points from 0"))
        self._faults.context.limits.check_cells(
            count.value if count and count.value <= item.array.size else 0, item.array.size, place
        )
        if word in ("Mixed", "Polyhedron"):
            if word == "Polyhedron":
                self._links.not_evaluated(topology, "polyhedra outside a `Mixed` topology")
                return count, None
            found = len(mixed_cells(self._faults, _as(item.array, "topology", 1)).types)
            read_cells = partial(_mixed_again, FaultLog(self._faults.context), item.array)
        else:
            type, width = self._width(topology, word, item, count)
            found, read_cells = item.array.size // width, partial(_uniform_cells, item.array, type, width)
        if count and count.value != found:
            message = f"the `Topology` declares {amount(count.value, 'cell')}, but its item holds {found:,}"
            related = [("the item is here", item.node.place)]
            self._faults.add(
                COUNT_MISMATCH, Finding(message, place, related, f"write {found} here", values=(found, count.value))
            )
        return Count(found, "cell", "the `Topology`", place), read_cells

    def _width(self, topology: Node, word: str, item: Item, count: Count | None) -> tuple[int, int]:
        """The type of the cells, and their number of nodes."""
        (type, fixed), size, stated = type_of(word), item.array.size, (*topology.sizes("NodesPerElement"), 0)[0]
        is_table = len(thick(item.shape)) > 1 or (len(item.shape) > 1 and item.shape[-1] > 1)
        guess = size // count.value if count and count.value and size % count.value == 0 else CELL_TYPES[type].nodes
        width = item.shape[-1] if is_table else fixed or stated or guess or 1
        if (
            (fixed or stated or width) != width
            or (fixed and stated not in (0, fixed))
            or size % max(width, 1)
            or not width
        ):
            message = f"a {word} has {amount(fixed or stated, 'node')}, but the item is {spelt(item.shape)}"
            message += f", and `NodesPerElement` is {stated}" * (bool(fixed) and stated not in (0, fixed))
            is_reversed = is_table and item.shape[0] == (fixed or stated)
            hint = "write a row for each cell, not a column" if is_reversed else "correct the type, or the cells"
            raise _misfit(message, topology, hint, "TopologyType", "Type", item=item)
        return type, width

    def _set_points(self, dataset: Dataset, geometry: Node, items: list[Item]) -> None:
        word, size = geometry.word("GeometryType", "Type", default="XYZ"), dataset.grid_size
        if word not in _ITEMS:
            self._links.not_evaluated(geometry, f"a geometry of the type {quote(word)}")
            return
        if len(items) < _ITEMS[word] - (word == "VXVYVZ" and size is not None and size[2] == 1):
            message = f"a geometry of the type {word} needs {amount(_ITEMS[word], 'item')}, but has {len(items)}"
            raise _misfit(message, geometry, "add the missing ones, or correct the type", "GeometryType", "Type")
        if word.startswith(("V", "ORIGIN")):
            if not size:
                raise _misfit(
                    f"the type {word} is only for structured grids", geometry, "write `XYZ`", "GeometryType", "Type"
                )
            _set_axes(dataset, geometry, items, size) if word.startswith("V") else _set_frame(
                dataset, geometry, items, size
            )
            return
        axes, item = len(word.replace("_", "")), items[0]
        if "_" in word and len({one.array.size for one in items[:axes]}) > 1:
            message = f"the coordinates differ in number: {', '.join(spelt(one.shape) for one in items[:axes])}"
            raise _misfit(message, geometry, "give each axis a value for every point", "GeometryType", "Type")
        if "_" not in word and (item.array.size % axes or (len(thick(item.shape)) > 1 and item.shape[-1] != axes)):
            hint = {2: "write `XY`", 3: "write `XYZ`"}.get(item.shape[-1], "write a row for each point, not a column")
            message = f"the type {word} needs {axes} coordinates for each point, but the item is {spelt(item.shape)}"
            raise _misfit(message, geometry, hint, "GeometryType", "Type", item=item)
        points = (
            Interleaved("geometry", [one.array for one in items[:axes]])
            if "_" in word
            else _as(item.array, "geometry", axes)
        )
        self._faults.context.limits.check_cells(points.size // axes, 0, item.node.place, "points")
        if dataset.point_count and points.size != dataset.point_count.value * axes:
            raise Unreadable(COUNT_MISMATCH, wrong_size(dataset.point_count, points))
        dataset.point_count = dataset.point_count or Count(
            points.size // axes, "point", "the `Geometry`", item.node.place
        )
        dataset.points = points

    def _add_field(self, dataset: Dataset, attribute: Node, cell_count: Count | None) -> None:
        name, center = attribute.word("Name", default="Attribute"), attribute.word("Center", default="Node")
        items = self._items.of(attribute, name)
        if (
            center not in ("Node", "Cell")
            or attribute.word("ItemType")
            or self._links.children(attribute, "Function", "Subset")
        ):
            return
        if not items:
            raise Unreadable(
                MISSING_PART, Finding(f"{quote(name)} has no item", attribute.place, hint="add its `DataItem`")
            )
        count, rival = (dataset.point_count, cell_count) if center == "Node" else (cell_count, dataset.point_count)
        if not (item := items[0]) or not count or attribute.is_broken:
            dataset.has_all_arrays = False
            return
        components = _components(attribute, item, count._replace(rival=rival), dataset.grid_size)
        array = ArrayPart(
            item.array,
            0,
            item.array.size,
            replace(item.array.header, name=name, place=attribute.place, components=components),
        )
        (dataset.point_data if center == "Node" else dataset.cell_data).append(Field.of(array))


def _mixed_again(unreported: FaultLog, array: Array) -> CellList:
    return mixed_cells(unreported, _as(array, "topology", 1))


def _uniform_cells(array: Array, type: int, width: int) -> CellList:
    nodes = NodeRows.of_array(_as(array, "topology", 1), width)
    return CellList("cell", nodes, np.broadcast_to(np.int16(type), len(nodes.rows)))


def _set_axes(dataset: Dataset, geometry: Node, items: list[Item], size: tuple[int, ...]) -> None:
    lengths = tuple(item.array.size for item in items[:3])
    if lengths != size[: len(lengths)]:
        message = (
            f"the axes x, y, z have {spelt(lengths)} values, but the `Topology` calls for {spelt(size[: len(lengths)])}"
        )
        is_reversed = lengths[::-1] == size[: len(lengths)]
        hint = (
            "the two are the reverse of each other: `Dimensions` has z first"
            if is_reversed
            else "give each point a value"
        )
        raise _misfit(message, geometry, hint, "GeometryType", "Type")
    dataset.axes = [(item.array, item.array.size) for item in items[:3]]


def _set_frame(dataset: Dataset, geometry: Node, items: list[Item], size: tuple[int, ...]) -> None:
    for item in (item for item in items[:2] if not 2 + (size[2] > 1) <= item.array.size <= 3):
        message = f"an origin or a spacing has a value for each axis, but this has {item.array.size:,}"
        raise _misfit(message, item.node, "write them for z, y and x", "Dimensions")
    origin, spacing = (item.array.reals(3)[::-1].tolist() for item in items[:2])
    dataset.origin, dataset.spacing = [*origin, 0][:3], ([*spacing, 1][:3], items[1].node.place)


def _components(attribute: Node, item: Item, count: Count, grid_size: tuple[int, ...] | None) -> int:
    """The components of a field that has a tuple for each thing counted. Raises `Unreadable` for any other."""
    name, shape, size = quote(attribute.word("Name")), thick(item.shape), item.array.size
    if grid_size:
        wanted = thick(tuple(max(length - (count.noun == "cell"), 1) for length in grid_size[::-1]))
        if shape[: len(wanted)] == wanted[::-1] != wanted:
            message = f"{name} is {spelt(item.shape)}, which is the reverse of the grid's {spelt(wanted)} {count.noun}s"
            raise _misfit(
                message, item.node, "both have z first and x last; reverse the one that has not", "Dimensions"
            )
    usual = _COMPONENTS.get(attribute.word("AttributeType", "Type"), (1, 2, 3, 4, 6, 9))
    leading = [prod(shape[:axes]) for axes in range(len(shape) + 1)]
    if (
        count.value in leading
        or (len(shape) == 1 and any(size == count.value * one for one in usual))
        or not size + count.value
    ):
        return size // count.value if count.value else 1
    tuples = next((one for one in leading if count.rival and one == count.rival.value), 0)
    other = "Cell" if count.noun == "point" else "Node"
    hint = f'there is one for each {count.rival and count.rival.noun}; write `Center="{other}"`'
    hint = (
        hint if tuples else "write a row for each, not a column" if count.value in shape else "write one row for each"
    )
    message = f"{name} is {spelt(item.shape)}, but {count.claim}"
    related = [("its values are here", item.node.place), (count.claim, count.place)]
    raise Unreadable(
        COUNT_MISMATCH, Finding(message, attribute.place_of("Center"), related, hint, values=(size, count.value))
    )
