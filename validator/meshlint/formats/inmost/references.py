"""The elements, such as `Cell:3`, that sets and data name."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.indexing import pick
from meshlint.arrays.spans import as_array, find_all, intern
from meshlint.arrays.types import NOTHING, Indices, Integers, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.data.counts import listed_here
from meshlint.data.indices import bad_index, index_advice, out_of_range
from meshlint.formats.inmost.language import DataItems
from meshlint.formats.inmost.markup import KINDS, NOUNS
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed

Listed = dict[str, tuple[int | None, Place]]
"""For each kind, how many are listed, if that is known, and where."""

NULL = -1
_KIND_NUMBERS = {NOUNS[kind].capitalize().encode(): number for number, kind in enumerate(KINDS)}


@dataclass(frozen=True)
class References:
    items: DataItems
    prefixes: Tokens
    positions: Tokens
    kinds: Integers
    """Each one's index into KINDS, or NULL."""
    rows: Indices
    """The element whose content it is in."""
    colons: Indices
    """The offset of its last colon in the patterns."""

    def place(self, index: int) -> Place:
        return self.prefixes.text.place(
            self.prefixes.starts[index], int(self.positions.starts[index]) + int(self.positions.lengths[index])
        )

    def mesh_names(self) -> tuple[Indices, list[str]]:
        """The mesh names before the references: (n,) each reference's number for its name, and the names."""
        patterns = self.items.patterns
        if patterns is None:
            return NOTHING, []
        boundaries = np.append(np.int32(-1), find_all(patterns.data, b" {,"))
        starts = patterns.origin[boundaries[boundaries.searchsorted(self.colons) - 1] + 1]
        codes, names = intern(self.prefixes.text.data, np.minimum(starts, self.prefixes.starts), self.prefixes.starts)
        return codes, [revealed(name).removesuffix(":").strip('"') for name in names]

    def outside(self, listed: Listed, offsets: Indices, who: str, where: Mask | bool = True) -> Findings:
        """Findings for the references that name nothing. offsets: (rows,) the `Offset` of each row."""
        counts = pick(np.array([-1 if (count := listed[kind][0]) is None else count for kind in KINDS]), self.kinds)
        values, firsts = self.positions.integers, offsets[self.rows]
        is_mesh = self.kinds == KINDS.index("Mesh")
        hits = out_of_range(values, counts, firsts) & (counts >= 0) & ~(is_mesh & (values == 0)) & where

        def describe(index: int) -> Finding:
            kind = KINDS[self.kinds[index]]
            message = bad_index(who, self.positions.word(index), NOUNS[kind], counts[index], firsts[index])
            hint = (
                f"only {NOUNS[kind]}s that are listed have a number, not those that cells imply"
                if kind in ("Edges", "Faces")
                else None
            )
            return Finding(
                message,
                self.place(index),
                [listed_here(counts[index], NOUNS[kind], listed[kind][1])],
                hint or index_advice(NOUNS[kind], counts[index], firsts[index]),
                values=(firsts[index], counts[index]),
            )

        return fold(hits, describe, self.kinds)


def references_in(items: DataItems) -> References:
    """The references in the rows that are not broken."""
    atoms, patterns = items.atoms, items.patterns
    colons = positions = NOTHING
    if patterns:
        colons = find_all(patterns.data, b":")
        positions = np.minimum(atoms.starts.searchsorted(patterns.origin[colons]), atoms.size - 1)
        numeric = as_array(patterns.data)[colons + 1] <= ord("0")
        wanted = numeric & (positions > 0) & ~pick(items.broken, atoms.rows_of(positions), True)
        colons, positions = colons[wanted], positions[wanted]
    prefixes = atoms.select(positions - 1)
    codes, words = intern(atoms.text.data, prefixes.starts, prefixes.starts + prefixes.lengths)
    kinds = np.array([_KIND_NUMBERS.get(word, NULL) for word in words], np.int8)[codes]
    return References(items, prefixes, atoms.select(positions), kinds, atoms.rows_of(positions), colons)
