"""Indices against the number of things that they can name."""

from collections.abc import Callable

from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.constraints.counts import listed_here
from meshlint.core.finding import Finding, Findings, Remark, fold
from meshlint.core.place import Place
from meshlint.core.wording import plural, shorten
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
) -> Findings:
    """Every index names one of `count` things. `who` names a row; `where` masks the tokens to check."""
    outside = out_of_range(indices.integers, count, first) & where
    others = indices.integers[where] if outside.any() and where is not True else indices.integers

    def describe(item: int) -> Finding:
        related = [listed_here(count, noun, listed)]
        return index_finding(indices, item, who(indices.row_of(item)), noun, count, first, related, others)

    return fold(outside, describe)
