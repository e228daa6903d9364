"""Runs the proof over all entries, a few thousand simplices at a time, and keeps one verdict for each."""

import numpy as np

from meshlint.arrays.blocks import BLOCK, indices_of
from meshlint.arrays.grouping import run_starts
from meshlint.arrays.indexing import ABSENT, is_present
from meshlint.arrays.types import Indices
from meshlint.formats.xit.cases import Cases
from meshlint.formats.xit.equalities import Equalities
from meshlint.formats.xit.patches import Fault, Faults, Patches
from meshlint.formats.xit.traces import Traces

_DECLARED_SIDES = {"positiveorient": 1, "negativeorient": -1}


class Verdicts:
    def __init__(self, cases: Cases) -> None:
        self.cases, table = cases, cases.table
        tokens, width = table.entries.tokens, table.simplex_dimension + 1
        self.faults = Faults.none(len(tokens), width)
        self.witnesses = np.full((len(tokens), 3), ABSENT, np.int32)
        """For an entry that disagrees with others on a facet: that facet, one of the others, and its facet."""
        self.declared_side = _DECLARED_SIDES.get(table.claim("isoPolyOrientation"), 0)
        self.declaration_is_wrong = False
        self.missing = cases.missing_isovertices()
        if self.missing:
            return

        large = indices_of(tokens.integers >= len(cases.ends))
        outside = large[large != tokens.offsets[tokens.rows_of(large)]]  # a row starts with a count
        self.faults.kind[~table.entries.counted(width)] = self.faults.kind[tokens.rows_of(outside)] = Fault.UNREADABLE
        self._first_on_side = {side: np.full(len(tokens), ABSENT, np.int32) for side in (-1, 0, 1)}
        """Each entry's first simplex of either side; under 0, its first that is at odds with a neighbour."""
        traces, symmetries, equalities = Traces(cases), Traces(cases, symmetric=True), Equalities(cases)
        entries = self.having(Fault.NONE)
        load = np.cumsum(tokens.widths[entries] + len(cases.ends) // 4) // (BLOCK // 2)
        for some in np.split(entries, run_starts(load)[1:]):
            patches = Patches(cases, some)
            patches.examine(self.faults)
            for gatherer in (traces, symmetries, equalities):
                gatherer.add(patches)
            self._note_sides(patches)
        gaps, hinges, turned = equalities.faults(self.having(Fault.NONE))
        self.faults.record(Fault.GAP, gaps, None, hinges)
        self._blame_dissenters(traces, Fault.CRACK)
        if table.claim("isoPolyOrientation") != "noorient" and width > 1:
            wanted = self._blame_turned()
            self.faults.record(Fault.TURNED, turned, np.zeros(len(turned), int))
            self._blame_dissenters(traces, Fault.TURNED)
            self.faults.record(Fault.INSIDE_OUT, np.flatnonzero(equalities.closed_sides == -wanted))
        self._blame_dissenters(symmetries, Fault.ASYMMETRIC)

    def having(self, kind: Fault) -> Indices:
        return np.flatnonzero(self.faults.kind == kind)

    def _note_sides(self, patches: Patches) -> None:
        sides, ridges = patches.sides(), patches.ridges
        chosen = {side: np.flatnonzero(sides == side) for side in (-1, 1)}
        chosen[0] = np.sort(ridges.simplex[(ridges.degree == 2) & (ridges.sign != 0)])
        for side, simplices in chosen.items():
            entries, numbers = patches.first_of_each(simplices)
            self._first_on_side[side][entries] = numbers

    def _blame_turned(self) -> int:
        """Gives the side that the table's simplices should face."""
        sound = self.faults.kind == Fault.NONE
        votes = {side: int((sound & is_present(self._first_on_side[side])).sum()) for side in (-1, 1)}
        usual = 1 if votes[1] > votes[-1] else -1
        self.declaration_is_wrong = self.declared_side == -usual and votes[usual] > 4 * votes[-usual]
        wanted = usual if self.declaration_is_wrong else self.declared_side or usual
        for firsts in (self._first_on_side[-wanted], self._first_on_side[0]):
            entries = np.flatnonzero(is_present(firsts))
            self.faults.record(Fault.TURNED, entries, firsts[entries])
        return wanted

    def _blame_dissenters(self, traces: Traces, kind: Fault) -> None:
        if not traces.sides:
            return
        entries, witnesses = traces.dissenters(self.having(Fault.NONE), oriented=kind == Fault.TURNED)
        self.faults.record(kind, entries)
        self.witnesses[entries] = witnesses
