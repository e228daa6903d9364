"""What a check yields, and how many hits become one finding."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import grouped
from meshlint.arrays.types import Array
from meshlint.core.place import Edit, Place, apply_edits
from meshlint.core.sketch import Sketch
from meshlint.core.source import Source

Fix = Callable[[Source], Source]
Remark = tuple[str, Place]

MORE_HITS_SHOWN = 3
MOST_FINDINGS_PER_RULE = 20


@dataclass(frozen=True)
class Finding:
    message: str
    place: Place
    related: Sequence[Remark] = ()
    hint: str | None = None
    fix: Fix | None = None
    sketch: Callable[[], Sketch | None] | None = None
    count: int = 1
    more_hits: Sequence[Remark] = ()


Findings = Iterator[Finding]


def editing(edits: Callable[[], Iterable[Edit]]) -> Fix:
    """A fix that makes these edits, which are worked out only when it is applied."""
    return lambda source: replace(source, stored=apply_edits(source.stored, edits()))


def overwriting(offsets: Callable[[], Array], byte: bytes) -> Fix:
    """A fix that puts one byte in place of each of these, however many they are."""

    def fix(source: Source) -> Source:
        buffer = np.frombuffer(source.stored, np.uint8).copy()
        buffer[offsets()] = ord(byte)
        return replace(source, stored=buffer.tobytes())

    return fix


def merged(first: Finding, others: Iterable[Finding], count: int) -> Finding:
    more = [*first.more_hits, *((other.message, other.place) for other in islice(others, MORE_HITS_SHOWN))]
    return replace(first, count=count, more_hits=more[:MORE_HITS_SHOWN])


def fold(hits: Array | Sequence[int], describe: Callable[[int], Finding], lists: Array | None = None) -> Findings:
    """One finding for all hits, or one for each list if `lists` says which list each hit is in.

    `hits` is a mask or a list of indices. Only the few that are shown are described.
    """
    indices = np.asarray(hits)
    if indices.dtype == bool:
        if lists is not None:
            lists = lists[indices]
        indices = indices_of(indices)
    if not len(indices):
        return
    groups = [indices]
    if lists is not None:
        shown = [members for _, members in islice(grouped(lists), MOST_FINDINGS_PER_RULE - 1)]
        groups = [*(indices[members] for members in shown), np.delete(indices, np.concatenate(shown))]
    for group in filter(len, groups):
        yield merged(describe(int(group[0])), (describe(int(hit)) for hit in group[1:]), len(group))


def each(hits: Array | Sequence[int], describe: Callable[[int], Finding]) -> Findings:
    """A finding for each hit, for hits that have nothing to do with each other. Past a cap they are folded."""
    return fold(hits, describe, np.arange(len(hits)))


def capped(findings: list[Finding]) -> list[Finding]:
    """Fold the findings of one rule beyond the cap into the last one shown."""
    if len(findings) <= MOST_FINDINGS_PER_RULE:
        return findings
    last, *rest = findings[MOST_FINDINGS_PER_RULE - 1 :]
    return [*findings[: MOST_FINDINGS_PER_RULE - 1], merged(last, rest, last.count + sum(f.count for f in rest))]
