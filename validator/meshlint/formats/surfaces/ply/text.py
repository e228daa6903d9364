"""Reads the rows of a text PLY file into its elements."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from meshlint.arrays.indexing import offsets_of, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, fold
from meshlint.core.wording import amount, plural
from meshlint.data.counts import count_mismatch
from meshlint.data.dataset import NodeRows
from meshlint.data.faults import COUNT_MISMATCH, SURPLUS_VALUES, WRONG_WIDTH, FaultLog
from meshlint.data.text_array import TextArray
from meshlint.formats.surfaces.ply.header import GRAMMAR, SYNTAX, Element, PlyHeader
from meshlint.formats.surfaces.shared import check_rows
from meshlint.text.lines import Lines
from meshlint.text.rows import row_rule
from meshlint.text.scanner import SIGNED
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

_MOST_SUSPECTS = 8


def read_text(faults: FaultLog, header: PlyHeader) -> None:
    lines = Lines.of(Text(faults.context.source.data), min(header.length, len(faults.context.source.data)))
    rows = Tokens.scan(lines.text, lines.starts, lines.ends, faults.context.limits)
    rows = rows if rows.widths.all() else rows.regrouped(rows.offsets[np.append(True, rows.widths > 0)])
    if surplus := len(rows) - sum(element.count for element in header.elements):
        _correct_count(faults, header, rows, surplus)
    for element, own in zip(header.elements, _split(rows, [one.count for one in header.elements]), strict=True):
        if len(own) == element.count and _has_widths(faults, element, own):
            _fill(faults, element, own)


def _split(rows: Tokens, counts: list[int]) -> list[Tokens]:
    bounds = np.minimum(np.cumsum([0, *(min(count, len(rows) + 1) for count in counts)]), len(rows))
    return [rows.between(first, last) for first, last in pairwise(bounds)]


def _layout(element: Element, rows: Tokens) -> tuple[list[Indices], Indices]:
    """For each property, (rows,) the token at which it starts; and (rows,) the number of tokens that a row needs."""
    starts: list[Indices] = []
    at = rows.offsets[:-1].astype(np.int64)
    for one in element.properties:
        starts.append(at)
        lengths = rows.select(np.minimum(at, rows.size - 1)) if one.length_type else None
        at = (
            at
            + 1
            + (np.where(lengths.kinds <= SIGNED, np.clip(lengths.integers, 0, 1 << 31), 1 << 31) if lengths else 0)
        )
    return starts, at - rows.offsets[:-1]


def _misfits(element: Element, rows: Tokens) -> Mask:
    return np.asarray(_layout(element, rows)[1] != rows.widths) if len(rows) else np.zeros(0, bool)


def _correct_count(faults: FaultLog, header: PlyHeader, rows: Tokens, surplus: int) -> None:
    """Report the count whose correction makes most rows fit their element, and go on with the right one."""
    elements = header.elements

    def misfits_with(suspect: Element) -> int:
        parts = _split(rows, [one.count + surplus * (one is suspect) for one in elements])
        return sum(int(_misfits(one, part).sum()) for one, part in zip(elements, parts, strict=True))

    suspects = [one for one in elements[::-1] if one.count + surplus >= 0][:_MOST_SUSPECTS]
    if not suspects:
        message = f"the header declares {amount(len(rows) - surplus, 'row')}, but the file has {len(rows):,}"
        place = elements[0].count_place if elements else header.encoding_place
        faults.add(COUNT_MISMATCH, Finding(message, place, hint="write or copy the file again", ends_early=surplus < 0))
        return
    element = min(suspects, key=misfits_with)
    declared, element.count = element.count, element.count + surplus
    last = sum(one.count for one in elements[: elements.index(element) + 1]) - 1
    end = rows.row_place(last) if 0 <= last < len(rows) else element.count_place
    finding = count_mismatch(declared, element.count, element.name, element.count_place, end)
    # In a cloud of points nothing follows that the surplus could shift.
    is_dropped = surplus > 0 and element.name == "vertex" and element.count == len(rows)
    faults.add(SURPLUS_VALUES if is_dropped else COUNT_MISMATCH, replace(finding, ends_early=surplus < 0))


def _has_widths(faults: FaultLog, element: Element, rows: Tokens) -> bool:
    wrong = _misfits(element, rows)
    if not wrong.any():
        return True
    needed = _layout(element, rows)[1]
    gaps = rows.widths - needed
    if len(rows) > 1 and (gaps == gaps[0]).all() and abs(gaps[0]) < 1 << 30:
        last = element.properties[-1].header
        message = f"the properties call for {amount(int(needed[0]), 'value')}, but all {plural(element.name)} have "
        message += f"{abs(gaps[0])} {'more' if gaps[0] > 0 else 'fewer'}"
        hint = "declare each value that is written" if gaps[0] > 0 else "remove the property that is not written"
        related = [("the element is declared here", element.count_place), ("the first is here", rows.row_place(0))]
        faults.add(WRONG_WIDTH, Finding(message, last.place, related, hint, values=(gaps[0],)))
        return False

    def describe(row: int) -> Finding:
        wanted = f"needs {needed[row]:,}" if needed[row] < 1 << 31 else "no whole number for the length of its list"
        message = f"{element.name} {row} has {amount(int(rows.widths[row]), 'value')}, but {wanted}"
        hint = "start a list with the number of its values" if element.has_lists else "write a value for each property"
        return Finding(message, rows.row_place(row), [("it is declared here", element.count_place)], hint)

    faults.add(WRONG_WIDTH, fold(wrong, describe))
    return False


def _fill(faults: FaultLog, element: Element, rows: Tokens) -> None:
    if check_rows(faults, SYNTAX, row_rule(GRAMMAR, "row"), rows).any():
        return
    for one, starts in zip(element.properties, _layout(element, rows)[0], strict=True):
        if not one.length_type:
            element.values[one.header.name] = TextArray(one.header, rows.select(starts.astype(np.int32), 1))
            continue
        lengths = TextArray(replace(one.header, type=one.length_type), rows.select(starts.astype(np.int32)))
        array = TextArray(one.header, rows.select(ranges(starts + 1, lengths.integers())))
        if lengths.check(faults, lengths.size) and array.check(faults, array.size):
            offsets = offsets_of(lengths.integers())
            element.values[one.header.name] = NodeRows(Ragged(offsets, array.integers()), array, offsets[:-1])
