"""What a file holds, in numbers: the observer behind `meshlint stats`."""

from collections import Counter
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np

from meshlint.arrays.types import Reals
from meshlint.data.contents import cells_by_type, grid_axes, placed, shape_of
from meshlint.data.dataset import Dataset, Field
from meshlint.mesh import neighbours
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.measures import area_vectors, length, relative, volumes
from meshlint.mesh.quality import MEASURES, faces_of, quality
from meshlint.mesh.shapes import POLYHEDRON
from meshlint.mesh.shells import is_closed

BINS = 16
_LARGEST_GRID = 100_000
"""Of a larger image or rectilinear grid, only what its axes show is given."""
Entry = dict[str, Any]
"""A part of the JSON."""


class Statistics:
    """In a run, the mesh is that of the first step, and the range of a field is that over all steps."""

    def __init__(self) -> None:
        self._mesh: Entry = {"points": 0, "cells": Counter(), "bounds": None, "measure": None, "dimension": None}
        self._mesh |= {"parts": None, "closed": None, "groups": Counter()}
        self._qualities: dict[str, list[Reals]] = {}
        self._fields: dict[object, Entry] = {}
        self._steps: dict[int, tuple[float | None, dict[object, Entry]]] = {}
        self.has_data = False

    def __call__(self, dataset: Dataset, _shifted: Callable[..., object]) -> None:
        self.has_data = True
        for on, field in dataset.fields():
            entry = _field_entry(on, field)
            merge_field(self._fields, entry)
            if dataset.step is not None:
                merge_field(self._steps.setdefault(dataset.step, (dataset.time, {}))[1], entry)
        if not dataset.step and not dataset.is_repeat:
            self._add_mesh(dataset)

    def _add_mesh(self, dataset: Dataset) -> None:
        mesh, dimension = self._mesh, 0
        mesh["points"] += dataset.point_total
        for name, members in dataset.groups:
            mesh["groups"][name] += members
        for name, own, cells in cells_by_type(dataset):
            mesh["cells"][name] += len(cells)
            dimension = max(dimension, own)
        axes = grid_axes(dataset)
        analysis = shape_of(dataset) if not axes or dataset.point_total <= _LARGEST_GRID else None
        if axes and not analysis:
            corners = placed(dataset, np.array(list(product(*((axis[0], axis[-1]) for axis in axes)))).T)
            size = float(np.prod([np.ptp(axis) for axis in axes if len(axis) > 1]))
            self._add_shape(corners, dimension, size, 1, dimension == 3)
        elif analysis and analysis.dimensions:
            roots = neighbours.parts(analysis)[1]
            parts = int(np.count_nonzero(np.bincount(roots)))
            self._add_shape(analysis.positions, dimension, _measure(analysis), parts, is_closed(analysis))
            for measure in MEASURES:
                values = quality(analysis, measure)
                self._qualities.setdefault(measure, []).append(values[~np.isnan(values)])
        elif analysis:
            self._add_shape(analysis.positions, dimension, _length(analysis) if dimension else None, None, None)

    def _add_shape(
        self, positions: Reals, dimension: int, measure: float | None, parts: int | None, closed: bool | None
    ) -> None:
        mesh = self._mesh
        bounds = np.column_stack([np.fmin.reduce(positions, axis=1), np.fmax.reduce(positions, axis=1)])
        if np.isfinite(bounds).all():
            both = np.column_stack([bounds, mesh["bounds"] or bounds])
            mesh["bounds"] = np.column_stack([both.min(axis=1), both.max(axis=1)]).tolist()
        if mesh["dimension"] is None or dimension > mesh["dimension"]:
            mesh |= {"dimension": dimension, "measure": measure, "parts": parts, "closed": closed}
            self._qualities.clear()
        elif dimension == mesh["dimension"]:
            for key, value in ("measure", measure), ("parts", parts):
                mesh[key] = None if value is None or mesh[key] is None else mesh[key] + value
            mesh["closed"] = mesh["closed"] and closed

    def entry(self) -> Entry:
        qualities = {name: np.concatenate(parts) for name, parts in self._qualities.items()}
        steps = [{"time": time, "fields": list(fields.values())} for _, (time, fields) in sorted(self._steps.items())]
        return {
            **self._mesh,
            "cells": {name: count for name, count in self._mesh["cells"].items() if count},
            "groups": dict(self._mesh["groups"]),
            "fields": list(self._fields.values()),
            "quality": {name: _distribution(values) for name, values in qualities.items() if len(values)},
            **({"steps": steps} if steps else {}),
        }


def _field_entry(on: str, field: Field) -> Entry:
    entry: Entry = {"name": field.header.name, "on": f"{on}s", "components": field.header.components}
    entry |= {"min": None, "max": None, "non_finite": 0}
    for _, values in field.array.blocks() if field.array and field.header.type.kind not in ("string", "bit") else ():
        finite = values if np.isfinite([values.min(), values.max()]).all() else values[np.isfinite(values)]
        extremes = (float(finite.min()), float(finite.max())) if len(finite) else (None, None)
        _widen(entry, {"min": extremes[0], "max": extremes[1], "non_finite": len(values) - len(finite)})
    return entry


def _widen(entry: Entry, other: Entry) -> None:
    for key, extreme in ("min", min), ("max", max):
        entry[key] = extreme((one[key] for one in (entry, other) if one[key] is not None), default=None)
    entry["non_finite"] += other["non_finite"]


def merge_field(fields: dict[object, Entry], entry: Entry) -> None:
    if (key := (entry["on"], entry["name"])) in fields:
        _widen(fields[key], entry)
    else:
        fields[key] = dict(entry)


def _distribution(values: Reals) -> Entry:
    """The histogram has equal bins from the least value to the greatest."""
    lowest, highest = float(values.min()), float(values.max())
    bins = ((values - lowest) * (BINS / (highest - lowest))).astype(int) if highest - lowest > 1e-6 else None
    histogram = [len(values)] if bins is None else np.bincount(np.minimum(bins, BINS - 1), minlength=BINS).tolist()
    return {"min": lowest, "max": highest, "mean": float(values.mean()), "histogram": histogram}


def _measure(analysis: Analysis) -> float:
    """The volume or the area, by the corners."""
    dimension, total = max(analysis.dimensions), 0.0
    if any(block.shape is POLYHEDRON for block in analysis.cells.blocks):
        return float(np.nansum(faces_of(analysis).measures))
    for shape, _, corners in analysis.cells.matrices(dimension):
        cells = relative(analysis.positions, corners)
        total += np.nansum(
            np.abs(volumes(shape, cells)) if shape.faces else length(area_vectors(cells)) if corners.shape[1] > 2 else 0
        )
    return float(total)


def _length(analysis: Analysis) -> float:
    """That of all lines. A curved one counts from end to end."""
    total = 0.0
    for block in (block for block in analysis.cells.blocks if not block.is_copy and block.type not in (1, 2)):
        for _, points in block.members.matrices():
            total += np.nansum(length(np.diff(relative(analysis.positions, points), axis=1)))
    return float(total)
