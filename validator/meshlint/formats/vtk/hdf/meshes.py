"""Unstructured grids and polydata: each partition of each time step is a data set."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from meshlint.arrays.types import Integers
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.wording import amount
from meshlint.data.array import Array, ArrayPart
from meshlint.data.cell_lists import rows_by_offsets, shares_faces_too_often
from meshlint.data.dataset import CellFaces, CellList, Dataset, Field, NodeRows
from meshlint.data.faults import COUNT_MISMATCH, OFFSETS, SURPLUS_VALUES, FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.vtk.hdf.groups import Group, misfit
from meshlint.formats.vtk.hdf.times import Steps
from meshlint.mesh.cell_types import BY_FACES

_POLYDATA = {"Vertices": "polyvertex", "Lines": "polyline", "Polygons": "polygon", "Strips": "triangle_strip"}
"""In the order of the cell data."""


class Stack:
    """A dataset that holds its partitions end to end, and where each one of each step starts."""

    def __init__(self, array: Array, counts: Integers, source: str, firsts: Integers, parts: list[range]) -> None:
        """counts: (partitions,) the rows of each. firsts: (steps,) each step's first row. parts: each step's."""
        self.array, self._counts, self._source, self._firsts, self._parts = array, counts, source, firsts, parts
        self._sums = np.append(0, np.cumsum(counts))

    def start(self, step: int, part: int) -> int:
        return int(self._firsts[step] + self._sums[part] - self._sums[self._parts[step].start])

    def of(self, step: int, part: int) -> Array:
        start, width = self.start(step, part), self.array.components
        return ArrayPart(self.array, start * width, (start + int(self._counts[part])) * width)

    def fits(self, faults: FaultLog) -> bool:
        """Whether the dataset has all rows that the steps call for. A surplus is reported too."""
        array, rows = self.array, self.array.size // self.array.components
        ends = [self.start(step, parts.stop) for step, parts in enumerate(self._parts)]
        if rows == (needed := max(ends, default=0)):
            return True
        message = f"{array.title} has {amount(rows, 'row')}, but {self._source} calls for {needed:,}"
        hint = f"correct {self._source}, or write one row for each thing that it counts"
        if len(ends) > 1 and rows < needed:
            step = next(step for step, end in enumerate(ends) if end > rows)
            message += f", from step {step} on, which starts at row {self._firsts[step]:,}"
            hint = "correct the step's offset in `Steps`, or write its data; the run may have been killed"
        finding = Finding(message, array.header.place, hint=hint, values=(rows, needed))
        faults.add(COUNT_MISMATCH if rows < needed else SURPLUS_VALUES, finding)
        return rows > needed


def fields_in(faults: FaultLog, holder: Group, read: Callable[[str], Array]) -> Iterator[tuple[Array, str | None]]:
    """Each array of `PointData` or `CellData` that can be read, and its role."""
    roles = {"".join(map(str, value)): role for role, value in holder.attributes.items()}
    for name in holder.names:
        try:
            yield read(name), roles.get(name)
        except Unreadable as error:
            faults.add(error.rule, error.finding)


class MeshReader:
    def __init__(self, context: Context, block: Group, steps: Steps, suffix: str, *, is_polydata: bool) -> None:
        self._context, self._block, self._steps, self._suffix = context, block, steps, suffix
        self._point_counts = block.counts("NumberOfPoints")
        self._parts = self._parts_of_steps()
        self._holders = {block.group(name): type for name, type in _POLYDATA.items()} if is_polydata else {block: ""}
        self._cell_counts = [self._counts(holder, "NumberOfCells") for holder in self._holders]
        self._stacks: dict[tuple[str, str], Stack] = {}
        self._meshes: dict[object, Dataset] = {}
        with FaultLog(context) as faults:
            self._stack_mesh()
            # The first misfit explains the others, and shifts all later partitions.
            self._is_whole = has_sure_counts = all(
                stack.fits(faults) and not faults.has_any for stack in self._stacks.values()
            )
            self._fields = [list(self._stack_fields(faults, on)) if has_sure_counts else [] for on in ("Point", "Cell")]
            self._has_all_fields = not faults.has_any

    def _parts_of_steps(self) -> list[range]:
        steps, total = self._steps, len(self._point_counts)
        if not steps.exists:
            return [range(total)]
        firsts = steps.column("PartOffsets")[:, 0]
        each = np.full(steps.count, max(total // max(len(set(firsts.tolist())), 1), 1))
        counts = steps.column("NumberOfParts")[:, 0] if steps.has("NumberOfParts") else each
        if (needed := int((firsts + counts).max(initial=0))) > total:
            message = (
                f"`PartOffsets` and `NumberOfParts` call for {needed:,} partitions, but `NumberOfPoints` has {total:,}"
            )
            raise misfit(message, steps.group.place_of("PartOffsets"), "correct them; repeat an offset to reuse a mesh")
        return [range(first, first + count) for first, count in zip(firsts.tolist(), counts.tolist(), strict=True)]

    def _counts(self, holder: Group, name: str) -> Integers:
        counts, wanted = holder.counts(name), len(self._point_counts)
        if len(counts) != wanted:
            message = f"`{name}` has {amount(len(counts), 'value')}, but `NumberOfPoints` has {wanted:,}"
            raise misfit(message, holder.place_of(name), "give each a value for every partition")
        return counts

    def _stack(self, holder: Group, name: str, counts: Integers, source: str, firsts: Integers) -> Array:
        array = holder.array(name) if name == "Points" else holder.indices(name)
        if array.components != (wanted := 3 if name == "Points" else 1) and array.size:
            hint = (
                "give it the shape (n, 3), with a z of 0 for a plane mesh" if wanted == 3 else "make it one flat list"
            )
            raise misfit(
                f"`{name}` has {amount(array.components, 'column')}, but needs {wanted}", array.header.place, hint
            )
        self._stacks[holder.path, name] = Stack(array, counts, f"`{source}`", firsts, self._parts)
        return array

    def _stack_mesh(self) -> None:
        steps, block = self._steps, self._block
        first_parts = np.array([parts.start for parts in self._parts], int)
        self._stack(block, "Points", self._point_counts, "NumberOfPoints", steps.column("PointOffsets")[:, 0])
        for column, (holder, cells) in enumerate(zip(self._holders, self._cell_counts, strict=True)):
            first_cells = steps.column("CellOffsets", len(self._holders))[:, column]
            first_ids = steps.column("ConnectivityIdOffsets", len(self._holders))[:, column]
            ids = self._counts(holder, "NumberOfConnectivityIds")
            self._stack(holder, "Connectivity", ids, "NumberOfConnectivityIds", first_ids)
            self._stack(holder, "Offsets", cells + 1, "NumberOfCells", first_cells + first_parts)
        if len(self._holders) > 1:
            return
        if (types := self._stack(block, "Types", cells, "NumberOfCells", first_cells)).header.type.code != "u1":
            message = f"`Types` holds values of the type {types.header.type.name}, so VTK loads no cell"
            raise misfit(message, types.header.place, "write it as unsigned bytes (uint8)")
        if "FaceConnectivity" in block.names and block.dataset("FaceConnectivity").size:
            for name, source, offsets, extra in (
                ("FaceConnectivity", "NumberOfFaceConnectivityIds", "FaceConnectivityOffsets", 0),
                ("FaceOffsets", "NumberOfFaces", "FaceOffsetsOffsets", 1),
                ("PolyhedronToFaces", "NumberOfPolyhedronToFaceIds", "PolyhedronToFaceIdOffsets", 0),
                ("PolyhedronOffsets", "NumberOfCells", "CellOffsets", 1),
            ):
                firsts = steps.column(offsets)[:, 0] + extra * first_parts
                self._stack(block, name, self._counts(block, source) + extra, source, firsts)

    def _stack_fields(self, faults: FaultLog, on: str) -> Iterator[tuple[Stack, str | None]]:
        steps, holder = self._steps, self._block.group(f"{on}Data")
        counts = self._point_counts if on == "Point" else np.sum(self._cell_counts, axis=0)
        of_mesh = steps.column(f"{on}Offsets", 1 if on == "Point" else len(self._holders)).sum(axis=1)
        for array, role in fields_in(faults, holder, holder.array):
            own = f"{on}DataOffsets/{array.header.name}"
            firsts = steps.column(own)[:, 0] if steps.has(own) else of_mesh
            if (stack := Stack(array, counts, f"`NumberOf{on}s`", firsts, self._parts)).fits(faults):
                yield stack, role

    def datasets(self) -> list[Callable[[], Dataset]]:
        steps = enumerate(self._parts if self._is_whole else [])
        return [partial(self._dataset, step, part) for step, parts in steps for part in parts]

    def _dataset(self, step: int, part: int) -> Dataset:
        source = (self._block.path, part, *(stack.start(step, part) for stack in self._stacks.values()))
        if not (mesh := self._meshes.get(source)):
            mesh = self._mesh(step, part)
            if step + 1 < len(self._parts) and part in self._parts[step + 1]:  # the next step uses it again
                self._meshes[source] = mesh
        point_data, cell_data = ([Field.of(stack.of(step, part), role) for stack, role in one] for one in self._fields)
        dataset = replace(mesh, point_data=point_data, cell_data=cell_data, has_all_arrays=self._has_all_fields)
        dataset.apply_degrees()
        if self._steps.exists:
            dataset.step, dataset.time = step, float(self._steps.times[step])
            dataset.step_place = self._steps.group.place_of("Values")._replace(item=step)
            dataset.mesh_source = source if source in self._meshes else None
        return dataset

    def _mesh(self, step: int, part: int) -> Dataset:
        block, parts = self._block, self._parts[step]
        count = Count(int(self._point_counts[part]), "point", "`NumberOfPoints`", block.place_of("NumberOfPoints"))
        suffix = f" of partition {part - parts.start}" * (len(parts) > 1) + self._suffix
        dataset = Dataset(count, self._stacks[block.path, "Points"].of(step, part), suffix=suffix, from_solver=True)
        dataset.suffix += f" at step {step}" * (parts != self._parts[0])
        dataset.is_checked = True
        with FaultLog(self._context) as faults:
            for holder, type in self._holders.items():
                rows = self._rows(faults, holder, "Offsets", "Connectivity", step, part)
                dataset.has_all_cells &= rows is not None
                if rows and len(rows.rows):
                    cells = CellList.of(type, rows) if type else self._typed_cells(faults, rows, step, part)
                    cells.first_cell = dataset.cell_total if dataset.has_all_cells else None
                    dataset.cell_lists.append(cells)
        return dataset

    def _rows(self, faults: FaultLog, holder: Group, name: str, listed: str, step: int, part: int) -> NodeRows | None:
        offsets, members = (self._stacks[holder.path, one].of(step, part) for one in (name, listed))
        self._context.limits.check_cells(offsets.size - 1, members.size, offsets.header.place)
        first, last = offsets.integers()[[0, -1]]
        if first or last < members.size:
            message = (
                f"{offsets.title} runs from {first:,} to {last:,} in partition {part}, not from 0 to {members.size:,}"
            )
            hint = f"start the offsets of each partition at 0, and end them at its length of {members.title}"
            faults.add(OFFSETS, Finding(message, offsets.place(0), hint=hint))
            return None
        return rows_by_offsets(faults, offsets, members, offsets.size - 1, leading_zero=True)

    def _typed_cells(self, faults: FaultLog, rows: NodeRows, step: int, part: int) -> CellList:
        block = self._block
        types = self._stacks[block.path, "Types"].of(step, part)
        cells = CellList("cell", rows, types.integers(), types)
        if BY_FACES not in cells.by_type:
            return cells
        if (block.path, "FaceOffsets") not in self._stacks:
            raise misfit("there are polyhedra, but no `FaceConnectivity`", block.place, "write the faces of each")
        faces = self._rows(faults, block, "FaceOffsets", "FaceConnectivity", step, part)
        faces_of = self._rows(faults, block, "PolyhedronOffsets", "PolyhedronToFaces", step, part)
        if faces and faces_of:
            if not 0 <= faces_of.rows.values.min(initial=0) <= faces_of.rows.values.max(initial=0) < len(faces.rows):
                message = f"`PolyhedronToFaces` names a face that is not among the {len(faces.rows):,} of its partition"
                raise misfit(message, faces_of.array.header.place, "number the faces of each partition from 0")
            if shares_faces_too_often(faults, faces_of.rows, faces):
                return cells
            cells.polyhedra = CellFaces(cells.by_type[BY_FACES], faces_of.rows.take(cells.by_type[BY_FACES]), faces)
        return cells
