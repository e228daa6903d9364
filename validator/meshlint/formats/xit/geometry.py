"""The polytope's geometry. Sets of vertices are bit masks."""

from functools import cached_property, reduce
from itertools import combinations
from operator import and_

import numpy as np

from meshlint.arrays.types import Indices, Reals
from meshlint.formats.xit.table import IsoTable

MOST_VERTICES = 64
MOST_FACETS = 255
_MOST_FACES = 5000
_TOLERANCE = 1e-6  # of the polytope's size, so that coordinates of seven digits pass


def is_measurable(table: IsoTable) -> bool:
    """Whether there is a polytope to check. The specification allows empty lists."""
    sizes = 0 < len(table.vertices.items) <= MOST_VERTICES and 0 < len(table.facets.items) <= MOST_FACETS
    return sizes and len(table.edges.items) > 0 and table.dimension > 0


def mask_of(vertices: list[int]) -> int:
    return sum(1 << vertex for vertex in set(vertices))


def members(mask: int) -> list[int]:
    return [vertex for vertex in range(mask.bit_length()) if mask >> vertex & 1]


class Polytope:
    def __init__(self, table: IsoTable) -> None:
        self.dimension = table.dimension
        coordinates = table.vertices.tokens.reals().reshape(-1, table.dimension) / 4  # so that differences stay finite
        coordinates -= coordinates[0].copy()
        self.coordinates: Reals = coordinates / (np.abs(coordinates).max() or 1)
        self.edges: Indices = table.edges.tokens.integers.reshape(-1, 2)
        rows = table.facets.tokens.rows
        # The grammar allows the empty facet `0`, which bounds nothing.
        self.facets = {facet: rows.row(facet)[1:].tolist() for facet in range(len(rows)) if rows.widths[facet] > 1}
        self.masks = {facet: mask_of(vertices) for facet, vertices in self.facets.items()}
        self.whole = (1 << len(coordinates)) - 1

    def rank(self, vertices: list[int]) -> int:
        points = self.coordinates[vertices]
        return int(np.linalg.matrix_rank(points - points[0], _TOLERANCE))

    def heights(self, facet: int) -> Reals:
        """Each vertex's side of the hyperplane that a flat facet spans: -1, 0 or 1."""
        points = self.coordinates[self.facets[facet]]
        distances = (self.coordinates - points[0]) @ np.linalg.svd(points - points[0])[2][-1]
        sides: Reals = np.sign(distances) * (np.abs(distances) > _TOLERANCE)
        return sides

    def smallest_face(self, vertices: int) -> int:
        return reduce(and_, (mask for mask in self.masks.values() if mask & vertices == vertices), self.whole)

    @cached_property
    def true_edges(self) -> set[tuple[int, int]]:
        pairs = combinations(range(len(self.coordinates)), 2)
        return {pair for pair in pairs if self.smallest_face(mask_of(list(pair))) == mask_of(list(pair))}

    def obeys_euler(self) -> bool:
        """Counts the facets and all their intersections. True also where they are too many to count."""
        faces = fresh = set(self.masks.values())
        while fresh and len(faces) <= _MOST_FACES:
            fresh = {face & facet for face in fresh for facet in self.masks.values()} - faces - {0}
            faces = faces | fresh
        return (
            len(faces) > _MOST_FACES
            or sum((-1) ** self.rank(members(face)) for face in faces) == 1 - (-1) ** self.dimension
        )

    def translation(self, facet: int, onto: int) -> dict[int, int] | None:
        """Which vertex of `onto` each vertex of `facet` is moved to, if one is a translate of the other."""
        if len(self.facets[facet]) != len(self.facets[onto]):
            return None
        first, second = (self.coordinates[self.facets[one]] for one in (facet, onto))
        gaps = np.abs((first - first.mean(axis=0))[:, None] - (second - second.mean(axis=0))).max(axis=2)
        moved = dict(zip(self.facets[facet], np.array(self.facets[onto])[gaps.argmin(axis=1)].tolist(), strict=True))
        return moved if (gaps.min(axis=1) < _TOLERANCE).all() else None

    def symmetries(self, facet: int) -> list[dict[int, int]]:
        """Each way to turn or mirror a facet of a 3D polytope onto itself, as where each of its vertices goes."""
        vertices = self.facets[facet]
        offsets = self.coordinates[vertices] - self.coordinates[vertices].mean(axis=0)
        first, second = np.linalg.svd(offsets)[2][:2]
        loop = np.array(vertices)[np.argsort(np.arctan2(offsets @ second, offsets @ first))]

        def distances(order: Indices) -> Reals:
            return np.asarray(np.linalg.norm(self.coordinates[order][:, None] - self.coordinates[order], axis=2))

        images = (np.roll(loop[::direction], shift) for direction in (1, -1) for shift in range(len(loop)))
        fitting = (image for image in images if np.abs(distances(image) - distances(loop)).max() < _TOLERANCE)
        return [dict(zip(loop.tolist(), image.tolist(), strict=True)) for image in fitting]
