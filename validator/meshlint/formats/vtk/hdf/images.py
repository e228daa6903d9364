"""Images: each time step is a data set."""

from dataclasses import replace
from math import prod

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.data.array import Array, ArrayPart
from meshlint.data.dataset import Dataset, Field
from meshlint.data.faults import COUNT_MISMATCH, FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.vtk.grids import Extent
from meshlint.formats.vtk.hdf.groups import Group
from meshlint.formats.vtk.hdf.meshes import fields_in
from meshlint.formats.vtk.hdf.times import Steps
from meshlint.formats.vtk.model import ImageFrame


def read_image(context: Context, block: Group, steps: Steps, frames: list[ImageFrame]) -> list[Dataset]:
    bounds = block.integers("WholeExtent", 6)
    extent = Extent(tuple(bounds[::2]), tuple(bounds[1::2]))
    origin, spacing = block.numbers("Origin", 3, [0] * 3), block.numbers("Spacing", 3, [1] * 3)
    direction = block.numbers("Direction", 9, [1, 0, 0, 0, 1, 0, 0, 0, 1])
    frames += [
        ImageFrame(name, numbers, block.place_of(f"@{name}"), extent.size)
        for name, numbers in (("Origin", origin), ("Direction", direction))
    ]
    image = Dataset(Count(prod(extent.size), "point", "`WholeExtent`", block.place_of("@WholeExtent")), is_checked=True)
    image.grid_size, image.spacing, image.direction = extent.size, (spacing, block.place_of("@Spacing")), direction
    image.origin = (np.reshape(direction, (3, 3)) @ np.multiply(extent.low, spacing) + origin).tolist()
    datasets = [replace(image, point_data=[], cell_data=[]) for _ in range(steps.count)]
    with FaultLog(context) as faults:
        for on, size in ("Point", extent.size), ("Cell", tuple(max(points - 1, 1) for points in extent.size)):
            holder = block.group(f"{on}Data")
            for array, role in fields_in(faults, holder, lambda name: _shaped(holder, name, size, steps)):  # noqa: B023
                length, own = prod(size) * array.components, f"{on}DataOffsets/{array.header.name}"
                is_static = array.size == length
                slabs = steps.column(own)[:, 0].tolist() if steps.has(own) else range(steps.count)
                for dataset, slab in zip(datasets, slabs, strict=True):
                    start = 0 if is_static or (slab + 1) * length > array.size else slab * length
                    fields = dataset.point_data if on == "Point" else dataset.cell_data
                    fields.append(Field.of(ArrayPart(array, start, start + length), role))
    for step, dataset in enumerate(datasets if steps.exists else []):
        dataset.step, dataset.time = step, float(steps.times[step])
        dataset.step_place = steps.group.place_of("Values")._replace(item=step)
    return datasets


def _shaped(holder: Group, name: str, size: tuple[int, ...], steps: Steps) -> Array:
    """An array of the shape (z, y, x), perhaps with the steps before and the components after. A flat axis may lack."""
    shape = holder.dataset(name).shape
    own = f"{holder.path.rpartition('/')[2]}Offsets/{name}"
    slabs = int(steps.column(own).max(initial=0)) + 1 if steps.has(own) else steps.count

    def thick(axes: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(length for length in axes if length != 1)

    wanted = (slabs, *size[::-1]) if steps.exists else size[::-1]
    for axes in len(shape), len(shape) - 1:
        is_longer = steps.exists and axes > 1 and shape[0] >= slabs and thick(shape[1:axes]) == thick(wanted[1:])
        if thick(shape[:axes]) == thick(wanted) or is_longer:
            return holder.array(name, axes)
    hint = "give it the shape (z, y, x), with any steps before and any components after; or correct `WholeExtent`"
    if thick(shape[steps.exists :])[: len(thick(size))] == thick(size):
        hint = "the axes are reversed; transpose the array, so that x runs fastest"
    message = f"`{name}` has the shape {shape}, but `WholeExtent` calls for {wanted}"
    raise Unreadable(COUNT_MISMATCH, Finding(message, holder.place_of(name), hint=hint))
