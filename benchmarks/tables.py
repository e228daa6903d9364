"""Sound isosurface tables: for a simplex of any dimension, and for the cube."""

from collections.abc import Callable, Iterator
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


def simplex(dimension: int) -> str:
    count = dimension + 1
    corners = np.vstack([np.zeros(dimension, int), 2 * np.eye(dimension, dtype=int)]).tolist()
    edges = [(low, high) for low, high in combinations(range(count), 2)]
    return _table(corners, edges, [list(facet) for facet in combinations(range(count), dimension)], _staircases)


def _triangulations(loop: list[Edge]) -> Iterator[Patch]:
    if len(loop) < 3:
        yield []
    for apex in range(1, len(loop) - 1):
        for left in _triangulations(loop[: apex + 1]):
            for right in _triangulations(loop[apex:]):
                yield [[loop[0], loop[apex], loop[-1]], *left, *right]


def cube(*, separate: int = 0) -> str:
    """On a facet whose signs alternate, the corners of the state `separate` are cut off."""
    corners = [[2 * (vertex >> axis & 1) for axis in range(3)] for vertex in range(8)]
    edges = [(vertex, vertex | 1 << axis) for axis in range(3) for vertex in range(8) if not vertex >> axis & 1]
    facets = [[vertex for vertex in range(8) if vertex >> axis & 1 == side] for axis in range(3) for side in range(2)]

    def in_a_facet(first: Edge, second: Edge) -> bool:
        return any({*first, *second} <= set(facet) for facet in facets)

    def patch(negative: list[int], positive: list[int]) -> Patch:
        cut = [(low, high) for low in negative for high in positive if (low ^ high).bit_count() == 1]
        segments = [
            {first, second}
            for facet in facets
            for on_facet in [[edge for edge in cut if set(edge) <= set(facet)]]
            for first, second in combinations(on_facet, 2)
            if len(on_facet) == 2 or first[separate] == second[separate]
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

    return _table(corners, edges, facets, patch)


def _faces_positive(corners: list[list[int]], simplex: list[Edge]) -> int:
    ends = np.array(corners)[np.array(simplex)]
    middles = ends.mean(axis=1)
    return int(np.sign(np.linalg.det([(ends[:, 1] - ends[:, 0]).sum(axis=0), *(middles[1:] - middles[0])]).round(6)))


def _table(
    corners: list[list[int]], edges: list[Edge], facets: list[list[int]], patch: Callable[[list[int], list[int]], Patch]
) -> str:
    def listing(name: str, counter: str, tag: str, rows: list[str], head: str = "") -> str:
        items = "".join(f"<{tag}> {row} </{tag}>\n" for row in rows)
        return f"<{name}>\n{head}<{counter}> {len(rows)} </{counter}>\n{items}</{name}>\n"

    def entry(case: int) -> str:
        simplices = patch(
            *([vertex for vertex in range(len(corners)) if case >> vertex & 1 == state] for state in (0, 1))
        )
        turned = [one if _faces_positive(corners, one) > 0 else [*one[1::-1], *one[2:]] for one in simplices]
        return " ".join(
            map(str, [len(turned), *(edges.index((min(edge), max(edge))) for one in turned for edge in one)])
        )

    dimension, shape = len(corners[0]), "Cube" if len(corners) == 8 and len(facets) == 6 else "Simplex"
    properties = "<tableProperties>\n<isoPolyOrientation> PositiveOrient </isoPolyOrientation>\n</tableProperties>\n"
    return (
        '<?xml version="1.0"?>\n<isotable>\n<version> 2.0 </version>\n<creationDate> 2024-03-31 </creationDate>\n'
        f"<tableType> ISOSURFACE </tableType>\n<dimension> {dimension} {dimension - 1} </dimension>\n"
        f"<poly>\n<polyShape> {shape} </polyShape>\n"
        + listing("vertices", "numVertices", "c", [" ".join(map(str, corner)) for corner in corners])
        + listing("edges", "numEdges", "v", [f"{low} {high}" for low, high in edges])
        + listing("facets", "numFacets", "f", [" ".join(map(str, [len(facet), *facet])) for facet in facets])
        + "</poly>\n"
        + listing("isoVertices", "numVertices", "w", [f"<inE> {edge} </inE>" for edge in range(len(edges))])
        + listing(
            "table",
            "numEntries",
            "s",
            [entry(case) for case in range(2 ** len(corners))],
            f"<encoding> BINARY </encoding>\n{properties}",
        )
        + "</isotable>\n"
    )
