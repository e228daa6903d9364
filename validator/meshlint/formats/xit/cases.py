"""What an entry's number means: the state of each vertex, and so the isovertices that its patch must use."""

from itertools import product
from typing import Literal

import numpy as np

from meshlint.arrays.grouping import distinct
from meshlint.arrays.indexing import pick
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.wording import series
from meshlint.formats.xit.geometry import Polytope, is_measurable
from meshlint.formats.xit.table import IsoTable

Kind = Literal["iso", "nep", "ivol"]
STATES = {
    "iso": ("negative", "positive"),
    "nep": ("negative", "equal", "positive"),
    "ivol": ("below", "inside", "above"),
}
NO_LEVEL = -1


def kind_of(table: IsoTable) -> Kind | None:
    kinds: dict[tuple[int, int], Kind] = {(2, 1): "iso", (3, 1): "nep", (3, 0): "ivol"}
    return kinds.get((table.base, table.dimension - table.simplex_dimension))


def _levels(table: IsoTable, isovertices: Indices) -> Indices:
    codes, labels = table.tree.distinct_texts(table.labels[isovertices])
    return pick(np.array([{"0": 0, "1": 1}.get(label.strip(), NO_LEVEL) for label in labels]), codes, NO_LEVEL)


def obstacle(table: IsoTable) -> str | None:
    """Why nothing is known about what the entries of this table should hold."""
    kind = kind_of(table)
    (in_vertices, vertices), (in_edges, edges) = table.located("inV"), table.located("inE")
    doubled = [len(distinct(tokens.integers)) < tokens.size for tokens in (vertices, edges)]
    reasons = {
        "its encoding is neither `BINARY` nor `BASE3`": not table.base,
        "it is a `BINARY` interval volume, which has no known meaning": not kind,
        "it does not have an entry for every case": not table.has_all_cases(table.base),
        "its polytope has an empty list, or is larger than IJK allows": not is_measurable(table),
        "it has isovertices in facets or at points": len(in_vertices) + len(in_edges) < len(table.locations),
        "its isovertices in edges are not labelled 0 and 1": kind == "ivol"
        and (_levels(table, in_edges) == NO_LEVEL).any(),
        "its labels have no known meaning": doubled[0] or (kind != "ivol" and doubled[1]),
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


class Cases:
    def __init__(self, table: IsoTable) -> None:
        self.table, self.polytope, self.kind, self.base = table, Polytope(table), kind_of(table) or "iso", table.base
        (in_vertices, vertices), (in_edges, edges) = table.located("inV"), table.located("inE")
        self.ends = np.empty((len(table.locations), 2), np.intp)
        """The vertices under each isovertex; the same one twice for an `inV`."""
        self.ends[in_vertices], self.ends[in_edges] = vertices.integers[:, None], self.polytope.edges[edges.integers]
        self.on_edge = self.ends[:, 0] != self.ends[:, 1]
        self.levels = np.full(len(self.ends), NO_LEVEL)
        if self.kind == "ivol":
            self.levels[in_edges] = _levels(table, in_edges)
        self.support = ((1 << self.ends[:, 0]) | (1 << self.ends[:, 1])).astype(np.uint32)
        self.midpoints = self.polytope.coordinates[self.ends].mean(axis=1)
        self.directions = np.diff(self.polytope.coordinates[self.ends], axis=1)[:, 0]
        self._activity = np.zeros((len(self.ends), 3, 3), bool)
        for isovertex, first, second in product(range(len(self.ends)), range(3), range(3)):
            self._activity[isovertex, first, second] = self._is_cut(isovertex, first, second)

    def _is_cut(self, isovertex: int, first: int, second: int) -> bool:
        if not self.on_edge[isovertex]:
            return self.kind != "iso" and first == 1
        if self.kind == "ivol":
            outside = 2 * int(self.levels[isovertex])
            return (first == outside) != (second == outside)
        return abs(first - second) == self.base - 1

    def digits(self, entries: Indices) -> Integers:
        """A row of vertex states for each entry. Vertex 0 is the least significant digit."""
        states, rest = np.empty((len(entries), len(self.polytope.coordinates)), np.int8), entries
        for column in states.T:
            rest, column[:] = np.divmod(rest, self.base)
        return states

    def active(self, digits: Integers) -> Mask:
        """For each entry, a mask of the isovertices that its case cuts."""
        pairs = 3 * digits.take(self.ends[:, 0], axis=1) + digits.take(self.ends[:, 1], axis=1)
        active: Mask = self._activity.take(9 * np.arange(len(self.ends)) + pairs)
        return active

    def required(self, digits: Integers, active: Mask) -> Mask:
        """The active isovertices, less equal vertices that the surface only touches."""
        required = active.copy()
        for isovertex in np.flatnonzero(~self.on_edge) if self.kind == "nep" else ():
            edges, vertex = self.polytope.edges, self.ends[isovertex, 0]
            around = digits[:, edges[(edges == vertex).any(axis=1)].ravel()]
            required[:, isovertex] &= (around == 0).any(axis=1) & (around == 2).any(axis=1)
        return required

    def missing_isovertices(self) -> list[str]:
        """The places that some case cuts and that have no isovertex."""
        present = {
            (min(ends), max(ends), level) for ends, level in zip(self.ends.tolist(), self.levels.tolist(), strict=True)
        }
        levels = {0: " with the label 0", 1: " with the label 1"} if self.kind == "ivol" else {NO_LEVEL: ""}
        wanted = {
            (min(ends), max(ends), level): f"edge {edge}{label}"
            for edge, ends in enumerate(self.polytope.edges.tolist())
            for level, label in levels.items()
        }
        wanted |= {
            (vertex, vertex, NO_LEVEL): f"vertex {vertex}"
            for vertex in range(len(self.polytope.coordinates))
            if self.kind != "iso"
        }
        return [name for key, name in wanted.items() if key not in present]

    def name(self, entry: int) -> str:
        """For example "entry 6 (vertices 1 and 2 positive)"."""
        digits, states = self.digits(np.array([entry]))[0], STATES[self.kind]
        groups = [(np.flatnonzero(digits == digit).tolist(), states[digit]) for digit in range(1, self.base)]
        parts = [
            f"{'vertices' if len(group) > 1 else 'vertex'} {series(group, most=16)} {state}"
            for group, state in groups
            if group
        ]
        return f"entry {entry} ({'; '.join(parts) or f'all vertices {states[0]}'})"

    def describe_isovertex(self, isovertex: int, entry: int) -> str:
        first, second = self.ends[isovertex]
        states = [STATES[self.kind][digit] for digit in self.digits(np.array([entry]))[0, [first, second]]]
        if first == second:
            return f"isovertex {isovertex}, at vertex {first}, which is {states[0]}"
        level = {0: " of the lower surface", 1: " of the upper surface"}.get(self.levels[isovertex], "")
        both = f"both {states[0]}" if states[0] == states[1] else series(states)
        return f"isovertex {isovertex}{level}, between vertices {first} and {second}, which are {both}"

    def simplices(self, entry: int) -> Indices:
        return self.table.entries.tokens.rows.row(entry)[1:].reshape(-1, self.table.simplex_dimension + 1)
