"""Rows against the number of values that each must have."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.ragged import Layout
from meshlint.arrays.types import Integers, Mask
from meshlint.core.finding import Finding, Findings, Remark, each, fold
from meshlint.core.place import Place
from meshlint.core.wording import amount, plural

Correction = Callable[[int], str | None]
"""Takes the width that all rows have, and gives the advice that makes the declaration agree, or None if none can."""


def _write_the_width(width: int) -> str:
    return f"write {width} here"


def row_width(
    widths: Integers,
    wanted: int,
    row_noun: str,
    noun: str,
    place: Callable[[int], Place],
    declaration: Remark,
    where: Mask | None = None,
    correction: Correction = _write_the_width,
) -> Findings:
    """`rows_against_lists` for a single list."""
    where = np.ones(len(widths), bool) if where is None else where
    lists, wanted_by_list = Layout(np.array([0, len(widths)])), np.array([wanted])
    return rows_against_lists(
        lists,
        widths,
        wanted_by_list,
        where,
        row_noun,
        noun,
        lambda row: f"{row_noun} {row}",
        place,
        lambda _: declaration,
        correction=correction,
    )


def rows_against_lists(
    lists: Layout,
    widths: Integers,
    wanted: Integers,
    where: Mask,
    row_noun: str,
    noun: str,
    who: Callable[[int], str],
    place: Callable[[int], Place],
    declaration: Callable[[int], Remark | None],
    *,
    may_blame_list: bool = True,
    correction: Correction = _write_the_width,
) -> Findings:
    """Every row has the width that its list declares in `wanted`, where -1 is unknown. `where` masks the rows.

    If all rows of a list agree on another width, the declaration is at fault, unless `may_blame_list` is false.
    `correction` words the hint for that, where the declaration is not the width itself.
    """
    if not len(widths):
        return
    narrowest, widest = lists.reduce(np.minimum, widths), lists.reduce(np.maximum, widths)
    wrong = (wanted >= 0) & (lists.widths > 0) & ((narrowest != wanted) | (widest != wanted))
    if not wrong.any():
        return
    unanimous = wrong & (narrowest == widest) & (lists.widths > 1) & ~lists.rows_with(~where) & may_blame_list

    def blame_list(index: int) -> Finding:
        says, at = declaration(index) or ("", place(lists.offsets[index]))
        message = f"{says}, but all {amount(lists.widths[index], row_noun)} have {amount(widest[index], noun)}"
        change = correction(int(widest[index]))
        return Finding(
            message,
            at,
            [("the first is here", place(lists.offsets[index]))],
            f"{change}, if the {plural(row_noun)} are right"
            if change
            else f"give each {row_noun} {amount(wanted[index], noun)}",
            values=(widest[index], wanted[index]),
        )

    def blame_row(row: int) -> Finding:
        index = lists.row_of(row)
        message = f"{who(row)} has {amount(widths[row], noun)}, but needs {wanted[index]:,}"
        hint = (
            f"restore the missing {noun}"
            if widths[row] < wanted[index]
            else "remove the surplus, or restore a lost separator"
        )
        return Finding(
            message, place(row), list(filter(None, [declaration(index)])), hint, values=(widths[row], wanted[index])
        )

    yield from each(unanimous, blame_list)
    rows = np.flatnonzero(where & lists.spread(wrong & ~unanimous) & (widths != lists.spread(wanted)))
    yield from fold(rows, blame_row, lists.rows_of(rows))
