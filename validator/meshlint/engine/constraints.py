"""The constraints that all formats share, each vectorised and worded once."""

from collections.abc import Callable

import numpy as np

from meshlint.engine.arrays import NOTHING, Array, factorize
from meshlint.engine.findings import Finding, Findings, Remark, each, fold
from meshlint.engine.ragged import Layout
from meshlint.engine.text import Place
from meshlint.engine.tokens import Tokens
from meshlint.engine.wording import amount, plural, quote, shorten, there_are


def count_mismatch(declared: int, found: int, noun: str, at: Place, ends: Place, hint: str | None = None) -> Finding:
    """A count that disagrees with its list, naming both places."""
    message = f"{there_are(declared, noun)} declared, but {found:,} {'is' if found == 1 else 'are'} listed"
    hint = hint or (f"restore the missing {plural(noun)}, or correct the count" if found < declared else None)
    return Finding(message, at, [("the list ends here", ends)], hint or "correct the count, or remove the surplus")


def not_one_to_one(found: int, noun: str, wanted: int, owner: str, at: Place, owners: Place) -> Finding:
    message = f"{amount(found, noun)} for {amount(wanted, owner)}; there must be one for each"
    return Finding(message, at, [listed_here(wanted, owner, owners)])


def listed_here(count: int, noun: str, place: Place) -> Remark:
    return f"{there_are(count, noun)} listed here", place


def out_of_range(values: Array, count: Array | int, first: Array | int = 0) -> Array:
    """A mask of the values outside first, ..., first + count - 1."""
    outside: Array = (values < first) | (values >= first + count)
    return outside


def bad_index(who: str, index: str, noun: str, count: int, first: int = 0) -> str:
    numbered = f"the {plural(noun)} are numbered {first} to {first + count - 1}"
    known = {0: f"there are no {plural(noun)}", 1: f"the only {noun} is number {first}"}.get(count, numbered)
    return f"{who} names {noun} {shorten(index, 24)}, but {known}"


def one_based_hint(values: Array, count: int, first: int = 0, where: Array | bool = True) -> str | None:
    highest = values.max(where=where, initial=0)
    if count > 1 and highest == first + count and values.min(where=where, initial=highest) == first + 1:
        return f"the indices run from {first + 1} to {first + count}; they must start at {first}"
    return None


def index_range(
    indices: Tokens,
    count: int,
    noun: str,
    who: Callable[[int], str],
    listed: Place,
    *,
    first: int = 0,
    where: Array | bool = True,
) -> Findings:
    """Every index names one of `count` things. `who` names a row; `where` masks the tokens to check."""
    outside = out_of_range(indices.integers, count, first) & where
    hint = one_based_hint(indices.integers, count, first, where) if outside.any() else None

    def describe(item: int) -> Finding:
        message = bad_index(who(indices.row_of(item)), indices.word(item), noun, count, first)
        return Finding(message, indices.place(item), [listed_here(count, noun, listed)], hint)

    return fold(outside, describe)


def row_width(
    widths: Array,
    wanted: int,
    row_noun: str,
    noun: str,
    place: Callable[[int], Place],
    declaration: Remark,
    where: Array | None = None,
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
    )


def rows_against_lists(
    lists: Layout,
    widths: Array,
    wanted: Array,
    where: Array,
    row_noun: str,
    noun: str,
    who: Callable[[int], str],
    place: Callable[[int], Place],
    declaration: Callable[[int], Remark],
) -> Findings:
    """Every row has the width that its list declares in `wanted`, where -1 is unknown. `where` masks the rows.

    If all rows of a list agree on another width, the declaration is to blame.
    """
    if not len(widths):
        return
    narrowest, widest = lists.reduce(np.minimum, widths), lists.reduce(np.maximum, widths)
    wrong = (wanted >= 0) & (lists.widths > 0) & ((narrowest != wanted) | (widest != wanted))
    if not wrong.any():
        return
    unanimous = wrong & (narrowest == widest) & (lists.widths > 1) & ~lists.rows_with(~where)

    def blame_list(index: int) -> Finding:
        says, at = declaration(index)
        message = f"{says}, but all {amount(lists.widths[index], row_noun)} have {amount(widest[index], noun)}"
        return Finding(message, at, [("the first is here", place(lists.offsets[index]))])

    def blame_row(row: int) -> Finding:
        index = lists.row_of(row)
        message = f"{who(row)} has {amount(widths[row], noun)}, but needs {wanted[index]:,}"
        return Finding(message, place(row), [declaration(index)])

    yield from each(unanimous, blame_list)
    rows = np.flatnonzero(where & lists.spread(wrong & ~unanimous) & (widths != lists.spread(wanted)))
    yield from fold(rows, blame_row, lists.rows_of(rows))


def finite_coordinates(
    tokens: Tokens, who: Callable[[int], str] | None = None, usable: Callable[[Array], Array] | None = None
) -> Findings:
    """No token is NaN or infinite. `who` names the owner of a token; `usable` masks the tokens to report."""
    items = tokens.beyond(np.finfo(float).max)

    def describe(item: int) -> Finding:
        coordinate = f"the coordinate {quote(tokens.word(item))}"
        message = f"{who(item)} has {coordinate}, which is not finite" if who else f"{coordinate} is not finite"
        return Finding(message, tokens.place(item))

    return fold(items[usable(items)] if usable else items, describe)


def repeats(keys: Array) -> tuple[Array, Array]:
    """The items whose key occurred before, and for each the item where it first did."""
    ordered = np.sort(keys)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return NOTHING, NOTHING
    suspects = np.flatnonzero(np.isin(keys, repeated)) if len(repeated) < 20 else np.arange(len(keys))
    codes, firsts = factorize(keys[suspects])
    later = firsts[codes] != np.arange(len(suspects))
    return suspects[later], suspects[firsts[codes[later]]]


def unique(keys: Array, message: Callable[[int, int], str], place: Callable[[int], Place]) -> Findings:
    """No key occurs twice. `message` is given the later item and the first."""
    later, first = repeats(keys)
    return fold(
        np.arange(len(later)),
        lambda hit: Finding(message(later[hit], first[hit]), place(later[hit]), [("first here", place(first[hit]))]),
    )


def resolve(references: Array, keys: Array) -> Array:
    """For each reference, the first item with that key, or -1."""
    codes, firsts = factorize(np.concatenate([keys, references]))
    targets = firsts[codes[len(keys) :]]
    return np.where(targets < len(keys), targets, -1)


def majority(groups: Array, values: Array, weights: Array | None = None) -> Array:
    """For each item, the first item of its group that holds the group's commonest value."""
    group_codes, group_firsts = factorize(groups)
    value_codes, value_firsts = factorize(values)
    camps, leaders = factorize(group_codes.astype(np.int64) * len(value_firsts) + value_codes)
    ranking = np.lexsort((leaders, -np.bincount(camps, weights), group_codes[leaders]))
    best = np.searchsorted(group_codes[leaders][ranking], np.arange(len(group_firsts)))
    winners: Array = leaders[ranking[best]][group_codes]
    return winners
