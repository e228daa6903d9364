"""Sound isosurface tables: for a simplex of any dimension, and for a few other shapes."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations

import numpy as np

Edge = tuple[int, int]
Patch = list[list[Edge]]
"""Simplices, whose corners are edges from a negative to a positive vertex."""


def _staircases(negative: list[int], positive: list[int]) -> Patch:
    """The cut is a product of two simplices, and the monotone paths through it triangulate all such cuts alike."""
    if not negative or not positive:
        return []
    rest = _staircases(negative[1:], positive) + _staircases(negative, positive[1:])
    return [[(negative[0], positive[0]), *path] for path in rest or [[]]]


def simplex(dimension: int, *, with_equals: bool = False) -> str:
    count = dimension + 1
    corners = np.vstack([np.zeros(dimension, int), 2 * np.eye(dimension, dtype=int)]).tolist()
    edges = [(low, high) for low, high in combinations(range(count), 2)]
    facets = [list(facet) for facet in combinations(range(count), dimension)]
    return _table(corners, edges, facets, _staircases, with_equals=with_equals)


def _triangulations(loop: list[Edge]) -> Iterator[Patch]:
    if len(loop) < 3:
        yield []
    for apex in range(1, len(loop) - 1):
        for left in _triangulations(loop[: apex + 1]):
            for right in _triangulations(loop[apex:]):
                yield [[loop[0], loop[apex], loop[-1]], *left, *right]


def cube(*, separate: int = 0, with_equals: bool = False) -> str:
    """On a facet whose signs alternate, the corners of the state `separate` are cut off."""
    corners = [[2 * (vertex >> axis & 1) for axis in range(3)] for vertex in range(8)]
    edges = [(vertex, vertex | 1 << axis) for axis in range(3) for vertex in range(8) if not vertex >> axis & 1]
    facets = [[vertex for vertex in range(8) if vertex >> axis & 1 == side] for axis in range(3) for side in range(2)]
    return _table(
        corners, edges, facets, _by_loops(corners, edges, facets, lambda _: separate), with_equals=with_equals
    )


def hexagon() -> str:
    """A table with equal vertices, in which three of those can make a closed patch."""
    corners = [[2, 0], [4, 0], [6, 2], [4, 4], [2, 4], [0, 2]]
    edges = [(low, low + 1) for low in range(5)] + [(0, 5)]

    def patch(negative: list[int], positive: list[int]) -> Patch:
        runs = zip(positive, [*positive[1:], *positive[:1]], strict=True)
        return [[((a + 1) % 6, a), ((b - 1) % 6, b)] for a, b in runs if (a + 1) % 6 in negative]

    return _table(corners, edges, [list(edge) for edge in edges], patch, with_equals=True)


def pyramid(*, one_diagonal: bool = False) -> str:
    """With `one_diagonal` the base is always cut along the same diagonal, which is a fault."""
    corners = [[0, 0, 0], [4, 0, 0], [0, 4, 0], [4, 4, 0], [2, 2, 4]]
    base = [(0, 1), (0, 2), (1, 3), (2, 3)]
    edges, facets = [*base, *((low, 4) for low in range(4))], [[0, 1, 2, 3], *([*edge, 4] for edge in base)]
    return _table(corners, edges, facets, _by_loops(corners, edges, facets, lambda low: one_diagonal and 0 in low))


def _by_loops(
    corners: list[list[int]], edges: list[Edge], facets: list[list[int]], separate: Callable[[list[int]], int]
) -> Callable[[list[int], list[int]], Patch]:
    """Given the negative vertices, `separate` says the corners of which state are cut off where signs alternate."""

    def in_a_facet(first: Edge, second: Edge) -> bool:
        return any({*first, *second} <= set(facet) for facet in facets)

    def patch(negative: list[int], positive: list[int]) -> Patch:
        cut = [(low, high) for low in negative for high in positive if (min(low, high), max(low, high)) in edges]
        segments = [
            {first, second}
            for facet in facets
            for on_facet in [[edge for edge in cut if set(edge) <= set(facet)]]
            for first, second in combinations(on_facet, 2)
            if len(on_facet) == 2 or first[separate(negative)] == second[separate(negative)]
        ]
        triangles: Patch = []
        while cut:
            loop = [cut.pop(0)]
            while onward := [edge for edge in cut if {loop[-1], edge} in segments]:
                loop.append(cut.pop(cut.index(onward[0])))
            triangles += next(
                found
                for found in _triangulations(loop)
                if all({a, b} in segments or not in_a_facet(a, b) for one in found for a, b in combinations(one, 2))
                and len({_faces_positive(corners, one) for one in found} - {0})
                == 1
                == min(abs(_faces_positive(corners, one)) for one in found)
            )
        return triangles

    return patch


def _faces_positive(corners: list[list[int]], simplex: list[Edge]) -> int:
    ends = np.array(corners)[np.array(simplex)]
    middles = ends.mean(axis=1)
    return int(np.sign(np.linalg.det([(ends[:, 1] - ends[:, 0]).sum(axis=0), *(middles[1:] - middles[0])]).round(6)))


def _table(
    corners: list[list[int]],
    edges: list[Edge],
    facets: list[list[int]],
    patch: Callable[[list[int], list[int]], Patch],
    *,
    with_equals: bool = False,
) -> str:
    """With `with_equals` a vertex may equal the isovalue. It then counts as positive, and the surface moves onto it."""
    states = 2 + with_equals

    def listing(name: str, counter: str, tag: str, rows: list[str], head: str = "") -> str:
        items = "".join(f"<{tag}> {row} </{tag}>\n" for row in rows)
        return f"<{name}>\n{head}<{counter}> {len(rows)} </{counter}>\n{items}</{name}>\n"

    @cache
    def oriented(negative: tuple[int, ...]) -> Patch:
        simplices = patch(list(negative), [vertex for vertex in range(len(corners)) if vertex not in negative])
        return [one if _faces_positive(corners, one) > 0 else [*one[1::-1], *one[2:]] for one in simplices]

    def entry(case: int) -> str:
        digits = [case // states**vertex % states for vertex in range(len(corners))]

        def isovertex(low: int, high: int) -> int:
            is_equal = with_equals and digits[high] == 1
            return len(edges) + high if is_equal else edges.index((min(low, high), max(low, high)))

        negative = tuple(vertex for vertex, digit in enumerate(digits) if not digit)
        moved = [[isovertex(*edge) for edge in one] for one in oriented(negative)]
        kept = [one for one in moved if len(set(one)) == len(one) and [*map(set, moved)].count(set(one)) == 1]
        return " ".join(map(str, [len(kept), *(corner for one in kept for corner in one)]))

    dimension, shape = (
        len(corners[0]),
        {(8, 6): "Cube", (5, 5): "Pyramid"}.get((len(corners), len(facets)), "UndefinedShape"),
    )
    shape = "Simplex" if len(corners) == dimension + 1 else shape
    isovertices = [f"<inE> {edge} </inE>" for edge in range(len(edges))]
    isovertices += [f"<inV> {vertex} </inV>" for vertex in range(len(corners))] * with_equals
    properties = "<tableProperties>\n<isoPolyOrientation> PositiveOrient </isoPolyOrientation>\n</tableProperties>\n"
    return (
        '<?xml version="1.0"?>\n<isotable>\n<version> 2.0 </version>\n<creationDate> 2024-03-31 </creationDate>\n'
        f"<tableType> ISOSURFACE </tableType>\n<dimension> {dimension} {dimension - 1} </dimension>\n"
        f"<poly>\n<polyShape> {shape} </polyShape>\n"
        + listing("vertices", "numVertices", "c", [" ".join(map(str, corner)) for corner in corners])
        + listing("edges", "numEdges", "v", [f"{low} {high}" for low, high in edges])
        + listing("facets", "numFacets", "f", [" ".join(map(str, [len(facet), *facet])) for facet in facets])
        + "</poly>\n"
        + listing("isoVertices", "numVertices", "w", isovertices)
        + listing(
            "table",
            "numEntries",
            "s",
            [entry(case) for case in range(states ** len(corners))],
            f"<encoding> {'BASE3' if with_equals else 'BINARY'} </encoding>\n{properties}",
        )
        + "</isotable>\n"
    )
