"""Indices against the number of things that they can name."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.finding import Finding, Findings, Items, Remark, fold
from meshlint.core.place import Place
from meshlint.core.wording import plural, shorten
from meshlint.data.counts import listed_here
from meshlint.text.tokens import Tokens


def out_of_range(values: Integers, count: Integers | int, first: Indices | int = 0) -> Mask:
    """A mask of the values outside first, ..., first + count - 1."""
    outside: Mask = (values < first) | (values >= first + count)
    return outside


def bad_index(who: str, index: str, noun: str, count: int, first: int = 0) -> str:
    numbered = f"the {plural(noun)} are numbered {first} to {first + count - 1}"
    known = {0: f"there are no {plural(noun)}", 1: f"the only {noun} is number {first}"}.get(count, numbered)
    return f"{who} names {noun} {shorten(index, 24)}, but {known}"


def one_based_hint(values: Integers, count: int, first: int = 0, where: Mask | bool = True) -> str | None:
    highest = values.max(where=where, initial=0)
    if count > 1 and highest == first + count and values.min(where=where, initial=highest) == first + 1:
        return f"the indices run from {first + 1} to {first + count}; they must start at {first}"
    if count > 1 and highest == first + count - 2 and values.min(where=where, initial=highest) == first - 1:
        return f"the indices run from {first - 1} to {first + count - 2}; they must start at {first}"
    return None


def index_advice(noun: str, count: int, first: int = 0, index: int | None = None) -> str:
    if count < 1:
        return f"restore the {plural(noun)}, or remove what names them"
    if index != first + count:
        return f"correct the index, or restore any {plural(noun)} that were lost"
    return (
        f"correct the index, or restore a lost {noun}; the last one is number {first + count - 1}, not {first + count}"
    )


def index_finding(
    indices: Tokens, item: int, who: str, noun: str, count: int, first: int, related: list[Remark], others: Integers
) -> Finding:
    """An index that names nothing. `others` are the indices of its list, which may show the cause."""
    hint = one_based_hint(others, count, first) or index_advice(noun, count, first, indices.integers[item])
    message = bad_index(who, indices.word(item), noun, count, first)
    return Finding(message, indices.place(item), related, hint, values=(first, count))


def index_range(
    indices: Tokens,
    count: int,
    noun: str,
    who: Callable[[int], str],
    listed: Place,
    *,
    first: int = 0,
    where: Mask | bool = True,
    first_cell: int | None = None,
) -> Findings:
    """Every index names one of `count` things. `who` names a row; `where` masks the tokens to check.

    If the rows are cells, `first_cell` is the number of the first.
    """
    outside = out_of_range(indices.integers, count, first) & where
    others = indices.integers[where] if outside.any() and where is not True else indices.integers

    def describe(item: int) -> Finding:
        related = [listed_here(count, noun, listed)]
        return index_finding(indices, item, who(indices.row_of(item)), noun, count, first, related, others)

    def cells(hits: Indices) -> Items:
        return Items("cell", np.unique(indices.rows_of(hits)) + (first_cell or 0))

    return fold(outside, describe, items=None if first_cell is None else cells)


def usable_rows(
    rows: Ragged, count: Integers | int, first: int = 0, broken: Mask | bool = False, starts: Integers | int = 0
) -> Ragged:
    """Rows of indices as a mesh needs them: counted from 0, and empty if `broken`: (rows,) or with a bad index.

    count, starts: a number, or (indices,): how many things each index may name, and the mesh's number of the first.
    """
    is_sound = not len(rows.values) or (first <= rows.values.min() and rows.values.max() < first + np.min(count))
    unusable = np.zeros(len(rows), bool) if is_sound else rows.rows_with(out_of_range(rows.values, count, first))
    values = rows.values + (np.asarray(starts, np.int64) - first) if np.any(starts) or first else rows.values
    return Ragged(rows.offsets, values.astype(np.int32, copy=False)).blanked(unusable | broken)
