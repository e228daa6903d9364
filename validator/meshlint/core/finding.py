"""What a check yields, and how many hits become one finding."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from typing import Literal, NamedTuple

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import grouped
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.place import Edit, Place, apply_edits
from meshlint.core.sketch import Sketch
from meshlint.core.source import Source

Fix = Callable[[Source], Source]
Remark = tuple[str, Place]

MORE_HITS_SHOWN = 3
MOST_FINDINGS_PER_RULE = 20
MOST_ITEMS = 10_000
ItemKind = Literal["cell", "point", "face", "edge"]


class Items(NamedTuple):
    """The cells or points that a finding is about."""

    kind: ItemKind
    indices: Integers
    """(n,) counted from 0, in the file's order."""
    sources: tuple[tuple[object, int], ...] = ()
    """The data sets that they are in, each with the number of its first."""


@dataclass(frozen=True)
class Finding:
    """One fault, or with a `count` above 1 the first of several like ones."""

    message: str
    place: Place
    related: Sequence[Remark] = ()
    hint: str | None = None
    fix: Fix | None = None
    sketch: Callable[[], Sketch | None] | None = None
    count: int = 1
    more_hits: Sequence[Remark] = ()
    values: Sequence[object] = ()
    """What was found and what was wanted, such as two counts. A baseline takes a fault with other values for new."""
    others: "Callable[[], Iterable[Finding]] | None" = None
    """Describes the further hits that this stands for, on demand."""
    is_note: bool = False
    """Whether it is only a note, whatever its rule's severity, because sound files of this kind have it too."""
    ends_early: bool = False
    """Whether it shows that the file is cut short, or is still being written."""
    items: Items | None = None
    is_cap: bool = False
    """Whether it only says that its check has ended early. It is then reported as `limit/check-ended`."""

    def hits(self) -> Iterator["Finding"]:
        """This finding, then each further hit that it stands for."""
        yield self
        for other in self.others() if self.others else ():
            yield from other.hits()


Findings = Iterator[Finding]


def editing(edits: Callable[[], Iterable[Edit]]) -> Fix:
    """A fix that makes these edits, which are worked out only when it is applied."""
    return lambda source: replace(source, stored=apply_edits(source.stored, edits()))


def overwriting(offsets: Callable[[], Indices], byte: bytes) -> Fix:
    """A fix that puts one byte in place of each of these, however many they are."""

    def fix(source: Source) -> Source:
        buffer = np.frombuffer(source.stored, np.uint8).copy()
        buffer[offsets()] = ord(byte)
        return replace(source, stored=buffer.tobytes())

    return fix


def merged(first: Finding, others: Callable[[], Iterable[Finding]], count: int) -> Finding:
    """One finding for `count` hits: `first`, and those that `others` describes."""
    more = [*first.more_hits, *((other.message, other.place) for other in islice(others(), MORE_HITS_SHOWN))]

    def all_others() -> Iterable[Finding]:
        return chain(first.others() if first.others else (), others())

    return replace(first, count=count, more_hits=more[:MORE_HITS_SHOWN], others=all_others)


def joined_findings(findings: Sequence[Finding]) -> Finding:
    """One finding that stands for all of these, and is worded as the first."""
    first, *others = findings
    if first.items:
        alike = [one.items for one in findings if one.items and one.items.kind == first.items.kind]
        indices = np.unique(np.concatenate([items.indices for items in alike]))
        sources = tuple(source for items in alike for source in items.sources)
        first = replace(first, items=Items(first.items.kind, indices, sources))
    first = replace(first, ends_early=any(one.ends_early for one in findings))
    return merged(first, partial(iter, others), sum(one.count for one in findings))


def fold(
    hits: Mask | Indices | Sequence[int],
    describe: Callable[[int], Finding],
    lists: Integers | None = None,
    *,
    items: Callable[[Indices], Items] | None = None,
) -> Findings:
    """One finding for all hits, or one for each list. Only the few hits that are shown are described.

    hits: a mask of the items at fault, or their indices; `describe` is given such an index.
    lists: in step with `hits`, the list that each one is in.
    items: gives the cells or points that some hits are about.
    """
    if not len(hits):
        return
    indices = np.asarray(hits)
    if indices.dtype == bool:
        if not np.count_nonzero(indices):
            return
        if lists is not None:
            lists = lists[indices]
        indices = indices_of(indices)
    groups = [indices]
    if lists is not None:
        shown = [members for _, members in islice(grouped(lists), MOST_FINDINGS_PER_RULE - 1)]
        groups = [*(indices[members] for members in shown), np.delete(indices, np.concatenate(shown))]
    for group in filter(len, groups):
        finding = merged(describe(int(group[0])), partial(_described, describe, group[1:]), len(group))
        yield replace(finding, items=items(group)) if items else finding


def _described(describe: Callable[[int], Finding], hits: Indices) -> Findings:
    return (describe(int(hit)) for hit in hits)


def each(hits: Mask | Indices | Sequence[int], describe: Callable[[int], Finding]) -> Findings:
    """A finding for each hit, for hits that have nothing to do with each other. Past a cap they are folded."""
    return fold(hits, describe, np.arange(len(hits)))


def as_notes(findings: Iterable[Finding], are_notes: bool = True) -> Findings:
    return (replace(finding, is_note=True) if are_notes else finding for finding in findings)


def capped(findings: list[Finding]) -> list[Finding]:
    """Fold the findings of one rule beyond the cap into the last one shown."""
    if len(findings) <= MOST_FINDINGS_PER_RULE:
        return findings
    return [*findings[: MOST_FINDINGS_PER_RULE - 1], joined_findings(findings[MOST_FINDINGS_PER_RULE - 1 :])]
