"""Checks the numbers, lengths and ids of a data set, and gives what can be trusted of it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blockwise
from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.indexing import ABSENT
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Context
from meshlint.core.rule import Rule, once_per_document
from meshlint.core.source import Source
from meshlint.core.wording import plural
from meshlint.data.array import Array
from meshlint.data.dataset import CellList, Dataset, Field
from meshlint.data.faults import COUNT_MISMATCH, DUPLICATE_ID, FaultLog
from meshlint.data.sizes import Count, check_sizes, is_usable


class Checked(NamedTuple):
    dataset: Dataset
    """Without the arrays that cannot be trusted, and with cells that name their points by position, from 0."""
    found: dict[Rule, list[Finding]]


def checked(dataset: Dataset) -> Checked:
    return Checked(dataset, {}) if dataset.is_checked or dataset.mesh else _checked(dataset)


@once_per_document
def _checked(given: Dataset) -> Checked:
    context, dataset = Context(Source(b"", b"")), replace(given, is_checked=True)
    with FaultLog(context) as faults:
        _check_points(faults, dataset)
        sound = [cells for cells in given.cell_lists if _has_sound_numbers(faults, cells)]
        dataset.has_all_cells &= len(sound) == len(given.cell_lists)
        cell_count = Count(given.cell_total, "cell", "the mesh", given.place) if given.has_all_cells else None
        point_count = dataset.point_count and dataset.point_count._replace(rival=cell_count)
        dataset.point_data = _checked_fields(faults, given.point_data, point_count)
        dataset.cell_data = _checked_fields(
            faults, given.cell_data, cell_count and cell_count._replace(rival=dataset.point_count)
        )
        dataset.cell_lists = [_from_zero(cells, dataset) for cells in sound if dataset.point_count]
        dataset.apply_degrees()
    return Checked(dataset, context.found)


def _check_points(faults: FaultLog, dataset: Dataset) -> None:
    points, count, ids = dataset.points, dataset.point_count, dataset.point_ids
    if points and not points.check(faults, points.size):
        dataset.points = None
    elif points and count:
        check_sizes(faults, count, [points], COUNT_MISMATCH)
        if points.size != count.value * points.components or not is_usable(points, count.value):
            dataset.points = dataset.point_count = None  # which of the two numbers is meant is not known
    if ids and count and not ids.check(faults, ids.size, of_cells=True):
        dataset.point_count = None
    elif ids and count and (repeats := list(repeated_ids(ids, count.noun))):
        faults.add(DUPLICATE_ID, repeats)
        dataset.point_count = None  # the id that was meant in place of the second is missing too


def repeated_ids(ids: Array, noun: str) -> Findings:
    later, first = duplicates_in(ids.integers())

    def describe(hit: int) -> Finding:
        message = f"two {plural(noun)} have the number {ids.word(later[hit])}"
        related = [("the first is here", ids.place(first[hit]))]
        return Finding(message, ids.place(later[hit]), related, f"give each {noun} a number of its own")

    return fold(range(len(later)), describe)


def _has_sound_numbers(faults: FaultLog, cells: CellList) -> bool:
    arrays = dict.fromkeys([cells.nodes.array, *filter(None, [cells.type_array])])
    return all([array.check(faults, array.size, of_cells=True) for array in arrays])  # noqa: C419


def _checked_fields(faults: FaultLog, fields: list[Field], count: Count | None) -> list[Field]:
    def trusted(field: Field) -> Array | None:
        array = field.array
        if not array or not array.check(faults, array.size):
            return None
        if count and field.owners is None:
            check_sizes(faults, count, [array], COUNT_MISMATCH)
            return array if array.size == count.value * array.components else None
        return array

    return [field._replace(array=trusted(field)) for field in fields]


def _from_zero(cells: CellList, dataset: Dataset) -> CellList:
    rows = cells.nodes.rows
    if dataset.point_ids:
        positions = positions_of(rows.values, dataset.point_ids.integers())
    elif dataset.first_index:
        positions = rows.values - dataset.first_index
    else:
        return cells
    return replace(cells, nodes=replace(cells.nodes, rows=Ragged(rows.offsets, positions)))


def positions_of(wanted: Integers, ids: Integers) -> Indices:
    """For wanted: (n,) and distinct ids: (m,), gives (n,) the position of each in `ids`, or -1."""
    if not len(ids):
        return np.full(len(wanted), ABSENT, np.int32)
    lowest, highest = int(ids.min()), int(ids.max())
    if highest - lowest < 8 * len(ids):
        # A table with an absent entry at each end, at which all that is out of range is clipped.
        table = np.full(highest - lowest + 3, ABSENT, np.int32)
        table[ids.astype(np.int64) - (lowest - 1)] = np.arange(len(ids))
        return blockwise(lambda part: table.take(part.astype(np.int64) - (lowest - 1), mode="clip"), np.int32, wanted)
    order = np.argsort(ids)
    ascending = ids[order]

    def look_up(part: Integers) -> Indices:
        nearest = np.minimum(ascending.searchsorted(part), len(ids) - 1)
        return np.where(ascending[nearest] == part, order[nearest], ABSENT)

    return blockwise(look_up, np.int32, wanted)
