"""Joins the segments of a binary skeleton into filaments."""

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import Rule
from meshlint.text.tokens import Tokens

SEGMENT_CHAIN = Rule(
    "ndskl/segment-chain",
    "error",
    "topology",
    "In a binary skeleton, the segments of an arc form one chain: each is the previous one of its next.",
    "skelconv follows the chain, and crashes, writes other arcs or never returns.",
    "segment 0: next 1\nsegment 1: next 0",
    "segment 0: next 1\nsegment 1: next -1",
)


def one_way_steps(steps: Tokens, back: Tokens, name: str, other: str) -> Findings:
    """The segments whose neighbour in `steps` does not name them in `back`. Each has a token for every segment."""
    target = steps.integers
    wrong = is_present(target) & (back.integers[target] != np.arange(len(target)))

    def describe(segment: int) -> Finding:
        found = back.integers[target[segment]]
        message = f"segment {segment} has {target[segment]} as its {name} one, but the {other} one of that is {found}"
        hint = "correct one of the two; -1 ends an arc, and no arc may run in a cycle"
        return Finding(message, steps.place(segment), hint=hint, values=(target[segment], found))

    return fold(wrong, describe)


def chain_starts(previous: Indices) -> Indices:
    """For previous: (segments,) with -1 for none, gives (segments,) the first segment of each one's chain.

    In a cycle it is some segment that has a previous one. Each round doubles the length of a jump.
    """
    reached = np.where(is_present(previous), previous, np.arange(len(previous), dtype=np.int32))
    for _ in range(len(previous).bit_length()):
        further = reached[reached]
        if np.array_equal(further, reached):
            break
        reached = further
    return reached


def cycles(previous: Tokens, starts: Indices) -> Findings:
    def describe(segment: int) -> Finding:
        message = f"segment {segment} is part of a cycle of segments, from which skelconv never returns"
        return Finding(message, previous.place(segment), hint="end the arc with -1 on both sides")

    return fold(is_present(previous.integers[starts]), describe)
