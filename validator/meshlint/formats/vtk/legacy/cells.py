"""The lists of cells in a legacy file, in either layout."""

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.records import counted_records
from meshlint.arrays.spans import find_all
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding
from meshlint.core.wording import amount
from meshlint.data.array import Array
from meshlint.data.cell_lists import rows_by_offsets
from meshlint.data.dataset import NodeRows
from meshlint.data.faults import COUNT_MISMATCH, OFFSETS, FaultLog
from meshlint.data.sizes import check_sizes, wrong_size
from meshlint.data.text_array import TextArray
from meshlint.formats.vtk.faults import note_mixed_types
from meshlint.formats.vtk.legacy.headers import Section


def counted_cells(faults: FaultLog, section: Section, array: Array) -> NodeRows | None:
    """The layout before version 5: each record is a count and that many indices."""
    cells, size = section.count("cell"), section.count("value", 1)
    if not array.check(faults, size.value, of_cells=True):
        return None
    values = array.integers()
    heads, reached = counted_records(values)
    is_chained = reached == len(values)
    if array.cause(size.value) and not (is_chained and len(heads) == cells.value):
        faults.add(COUNT_MISMATCH, wrong_size(size, array))
        return None
    if not is_chained or len(heads) != cells.value:
        finding = _miscounted_line(array, values, cells.value)
        if finding or not is_chained:
            faults.add(COUNT_MISMATCH, finding or _chain_breaks(section, array, heads))
            return None
        message = f"{cells.claim}, but {len(heads):,} {'is' if len(heads) == 1 else 'are'} listed"
        hint = f"write `{section.keyword} {len(heads)} {len(values)}`, unless the list is what is wrong"
        related = [("the list ends here", array.end)]
        faults.add(COUNT_MISMATCH, Finding(message, cells.place, related, hint, values=(len(heads), cells.value)))
    elif size.value != len(values):
        hint = f"write {len(values)}"
        if size.value == len(values) - len(heads):
            hint = f"the size leaves out the count that starts each cell; {hint}"
        message = f"`{section.keyword}` gives the size {size.value:,}, but the list holds {len(values):,} integers"
        related = [("the list ends here", array.end)]
        faults.add(COUNT_MISMATCH, Finding(message, size.place, related, hint, values=(len(values), size.value)))
    if len(heads) and (values[heads] == values[0]).all():
        nodes = Ragged.of_matrix(values.reshape(len(heads), -1)[:, 1:])
    else:
        nodes = Ragged.of_widths(values[~flagged(len(values), heads)], values[heads])
    return NodeRows(nodes, array, heads + 1)


def _miscounted_line(array: Array, values: Integers, cells: int) -> Finding | None:
    """Where the list has one line for each cell, the first line whose count is not that of its indices."""
    if not isinstance(array, TextArray) or not len(values):
        return None
    starts = array.tokens.starts
    line_ends = find_all(array.tokens.text.data, b"\n", int(starts[0]), int(starts[-1]))
    heads = np.unique(np.append(0, starts.searchsorted(line_ends)))
    listed = np.diff(heads, append=len(values)) - 1
    wrong = np.flatnonzero(values[heads] != listed)
    if len(heads) != cells or not len(wrong):
        return None
    row = int(wrong[0])
    counted = int(values[heads[row]])
    hint = "start each cell with its number of nodes" if len(wrong) == cells > 1 else "correct the count, or the nodes"
    message = f"cell {row} announces {amount(counted, 'node')}, but lists {listed[row]:,}"
    return Finding(message, array.place(int(heads[row])), hint=hint, values=(listed[row], counted))


def _chain_breaks(section: Section, array: Array, heads: Indices) -> Finding:
    item = int(heads[-1]) if len(heads) else 0
    return Finding(
        f"the counts in `{section.keyword}` do not add up to its {array.size:,} integers: they lead to "
        f"{array.word(item)} as the count of cell {max(len(heads) - 1, 0)}",
        array.place(item),
        [("the list starts here", section.place)],
        "correct the first cell whose count is not the number of its nodes; it is this one or an earlier one",
    )


def cells_by_offsets(faults: FaultLog, offsets: Section, connectivity: Section) -> NodeRows | None:
    """The layout from version 5."""
    bounds, members = offsets.array, connectivity.array
    if not (bounds and members and offsets.tuples and connectivity.tuples):
        return None
    is_sound = True
    for array, count in ((bounds, offsets.tuples), (members, connectivity.tuples)):
        if not array.check(faults, count.value, of_cells=True):
            is_sound = False
        elif array is bounds and array.size == count.value + 1 and array.integers()[-1] == members.size:
            hint = f"the first number of the header is that of the cells plus one; write {array.size}"
            finding = Finding(f"{count.claim}, but `OFFSETS` holds {array.size:,}", count.place, hint=hint)
            faults.add(COUNT_MISMATCH, finding)
        elif array.size != count.value or array.cause(count.value):
            is_sound = False
            if array is not bounds or not array.size or array.cause(count.value) or array.integers()[0] == 0:
                check_sizes(faults, count, [array], COUNT_MISMATCH)
            else:  # this reports the missing 0
                rows_by_offsets(faults, bounds, members, bounds.size - 1, leading_zero=True)
    if not is_sound or not bounds.size:
        return None
    note_mixed_types(faults, bounds, members)
    rows = rows_by_offsets(faults, bounds, members, bounds.size - 1, leading_zero=True)
    if rows and len(rows.rows.values) < members.size:
        message = f"`OFFSETS` ends at {len(rows.rows.values):,}, but `CONNECTIVITY` holds {members.size:,} values"
        hint = "the last offset is the length of `CONNECTIVITY`; correct it, or restore a lost one"
        faults.add(OFFSETS, Finding(message, bounds.end, [("`CONNECTIVITY` ends here", members.end)], hint))
        return None
    return rows
