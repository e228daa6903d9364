"""The shapes of solids, and their areas and volumes."""

from collections import Counter

import numpy as np
import pytest

from meshlint.mesh import shapes
from meshlint.mesh.measures import area_vectors, volumes

PENTAGON = [(0, 0), (2, 0), (3, 1), (2, 2), (0, 2)]
HEXAGON = [*PENTAGON, (-1, 1)]


def prism(outline):
    return [(x, y, z) for z in (0, 2) for x, y in outline]


def as_corners(points):
    return (np.array(points, float) - points[0]).T[:, :, None]


@pytest.mark.parametrize(
    ("shape", "points", "volume"),
    [
        (shapes.TETRAHEDRON, [(0, 0, 0), (1, 0, 0), (0, 2, 0), (1, 1, 3)], 1),
        (shapes.PYRAMID, [(0, 0, 0), (1, 0, 0), (1, 2, 0), (0, 2, 0), (2, 1, 3)], 2),
        (shapes.WEDGE, prism(PENTAGON[:3]), 2),
        (shapes.HEXAHEDRON, prism(PENTAGON[:4]), 6),
        (shapes.PENTAGONAL_PRISM, prism(PENTAGON), 10),
        (shapes.HEXAGONAL_PRISM, prism(HEXAGON), 12),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_solid_is_closed_and_has_its_volume(shape, points, volume):
    edges = Counter((face[at - 1], face[at]) for face in shape.faces for at in range(len(face)))
    assert set(edges.values()) == {1} and all(edge[::-1] in edges and edge[0] != edge[1] for edge in edges)
    assert (shape.dimension, {start for start, _ in edges}) == (3, set(range(len(points))))
    assert volumes(shape, as_corners(points)) == pytest.approx([volume])


def test_the_other_shapes_have_their_dimensions():
    assert [one.dimension for one in (shapes.POINT_SET, shapes.SEGMENT, shapes.POLYGON, shapes.HIGHER_SIMPLEX)] == [
        0,
        1,
        2,
        4,
    ]


@pytest.mark.parametrize(("corners", "area"), [(3, 1), (4, 3), (5, 5), (6, 6)])
def test_the_area_of_a_polygon(corners, area):
    assert area_vectors(as_corners(prism(HEXAGON)[:corners]))[:, 0].tolist() == [0, 0, area]
