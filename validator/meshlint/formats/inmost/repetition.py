"""Works out the count after `*`, from the grammar's tree."""

import operator
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from meshlint.arrays.grouping import factorize, grouped
from meshlint.arrays.spans import intern
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.rule import Rule
from meshlint.core.wording import quote
from meshlint.formats.inmost.grammar import GRAMMAR, MOST_REFUSALS
from meshlint.text.grammar import Refused
from meshlint.text.source_map import Text
from meshlint.xml.parse.flatten import revealed

if TYPE_CHECKING:
    from lark import Token, Tree

BAD_REPETITION = Rule(
    "inmost/bad-repetition",
    "error",
    "value",
    "The count after `*` is arithmetic on numbers and `SetSize`, and comes to less than 2^31.",
    "INMOST silently repeats the value some other number of times, or runs out of memory.",
    '<DataSet TagName="HEAT"><![CDATA[ 21.5*(Setsize) ]]></DataSet>',
    '<DataSet TagName="HEAT" Include="parts/heat.txt"/>',
)

_LARGEST_MULTIPLIER = (1 << 31) - 1
_LONGEST_COUNT = 200
_OPERATIONS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
}


@lru_cache(4096)
def _parsed_count(count: bytes) -> "Tree[Token] | Token":
    return GRAMMAR.parse(count, "count")


def _evaluate(node: "Tree[Token] | Token", set_size: float) -> float:
    if isinstance(node, str):
        return set_size if node == "SetSize" else float(node)
    return _OPERATIONS[node.data](*(_evaluate(child, set_size) for child in node.children))


def _multiplier(count: bytes, set_size: float) -> float | str:
    """The multiplier, NaN if it depends on an unknown `SetSize`, or what is wrong with the count."""
    if len(count) > _LONGEST_COUNT:
        return f"is over {_LONGEST_COUNT} characters long"
    try:
        value = float(count) if count.isdigit() else _evaluate(_parsed_count(count), set_size)
    except Refused:
        return "is not arithmetic on numbers and `SetSize`"
    except ZeroDivisionError:
        return "divides by zero"
    return "is more than INMOST can hold" if value > _LARGEST_MULTIPLIER else value


def count_multipliers(
    context: Context, text: Text, stars: Indices, ends: Indices, set_sizes: Reals
) -> tuple[Integers, Mask]:
    """Each item's multipliers, and a mask of those for which they are not known."""
    multipliers = np.ones(len(stars))
    items = np.flatnonzero(stars < ends)
    codes, counts = intern(text.data, stars[items] + 1, ends[items])
    problems: dict[int, str] = {}
    for _, members in grouped(factorize(set_sizes[items].view(np.uint64))[0].astype(np.int64) * len(counts) + codes):
        result = (
            _multiplier(counts[codes[members[0]]], float(set_sizes[items[members[0]]]))
            if len(problems) < MOST_REFUSALS
            else np.nan
        )
        if isinstance(result, str):
            problems[codes[members[0]]], result = result, np.nan
        multipliers[items[members]] = result

    if len(problems) >= MOST_REFUSALS:
        context.give_up(f"after {MOST_REFUSALS} different bad counts in this content", text.place(stars[items[0]]))

    def describe(hit: int) -> Finding:
        message = f"the count {quote(revealed(counts[codes[hit]]))} {problems[codes[hit]]}"
        return Finding(
            message,
            text.place(stars[items[hit]], ends[items[hit]]),
            hint="write the number of repeats as a whole number, or as in `*SetSize` and `*(SetSize/2)`",
        )

    context.report(BAD_REPETITION, fold(np.isin(codes, list(problems)), describe))
    return np.maximum(np.nan_to_num(multipliers), 0).astype(np.int32), np.isnan(multipliers)
