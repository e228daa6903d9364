"""The mesh checks that work on whole arrays, each against a slow and plain version."""

import random
from itertools import combinations

import numpy as np
import pytest

from mesh_models import as_rows
from meshes import grid
from meshlint.arrays.ragged import Ragged
from meshlint.mesh.crossing import self_crossing
from meshlint.mesh.winding import examine_winding


def turn(first, second, third):
    return np.sign((second[0] - first[0]) * (third[1] - first[1]) - (second[1] - first[1]) * (third[0] - first[0]))


def crosses_itself(loop):
    sides = [(loop[at - 1], loop[at]) for at in range(len(loop))]
    return any(
        turn(*one, other[0]) * turn(*one, other[1]) < 0 and turn(*other, one[0]) * turn(*other, one[1]) < 0
        for one, other in combinations(sides, 2)
    )


def polygons(width, chance):
    """At random, around a centre, and around it with one corner moved; no three corners are on a line."""
    for _ in range(40):
        scattered = chance.integers(0, 40, (width, 2))
        around = scattered[np.argsort(np.arctan2(*(scattered - scattered.mean(axis=0)).T))]
        moved = around.copy()
        moved[chance.integers(width)] = chance.integers(0, 40, 2)
        for loop in scattered.tolist(), around.tolist(), moved.tolist():
            if all(turn(*three) for three in combinations(loop, 3)):
                yield loop


@pytest.mark.parametrize("width", [3, 4, 5, 6, 8])
@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_a_plane_polygon_crosses_itself_where_two_sides_do(width, scale):
    chance = np.random.default_rng(width)
    loops = list(polygons(width, chance))
    into_space = np.linalg.qr(chance.normal(size=(3, 3)))[0][:2] * scale
    corners = np.array(loops, float) @ into_space
    found = self_crossing((corners - corners[:, :1]).transpose(2, 1, 0).copy())
    assert found.tolist() == list(map(crosses_itself, loops))
    assert found.any() == (width > 3) and not found.all()


@pytest.mark.parametrize("seed", range(6))
def test_the_smaller_side_of_each_surface_is_blamed(seed):
    chance, faces, wanted = random.Random(seed), [], set()
    for number, kind in enumerate(["triangles", "quadrilaterals", "triangles"]):
        cells = [[corner + 100 * number for corner in cell] for cell in grid(kind, 3).cells]
        fewer = set(chance.sample(range(len(cells)), chance.randrange((len(cells) + 1) // 2)))
        is_mirrored = chance.random() < 0.5
        wanted |= {len(faces) + cell for cell in fewer}
        faces += [cell[::-1] if (at in fewer) != is_mirrored else cell for at, cell in enumerate(cells)] + [[]]
    winding = examine_winding(as_rows(faces))
    assert (set(winding.wrong.tolist()), len(winding.one_sided)) == (wanted, 0)
    for face, neighbour in zip(winding.wrong.tolist(), winding.against.tolist(), strict=True):
        assert neighbour < 0 or (neighbour not in wanted and len({*faces[face]} & {*faces[neighbour]}) == 2)


def test_an_edge_of_three_faces_joins_none_of_them():
    book = [[0, 1, 2], [0, 1, 3], [0, 1, 4]]
    assert examine_winding(as_rows(book)).wrong.tolist() == []
    assert examine_winding(as_rows([*book, [5, 6, 7], [5, 6, 8], [7, 6, 9]])).wrong.tolist() == [4]


@pytest.mark.parametrize("turned", [0, 21_844, 21_845, 21_846, 29_999])
def test_one_turned_face_is_found_anywhere_in_a_long_strip(turned):
    strip = np.arange(30_000, dtype=np.int32)[:, None] + np.arange(3, dtype=np.int32)
    strip[1::2] = strip[1::2, ::-1]
    strip[turned] = strip[turned, ::-1]
    assert examine_winding(Ragged.of_matrix(strip)).wrong.tolist() == [turned]


@pytest.mark.parametrize(("depth", "is_crossed"), [(1e-3, True), (1e-9, False)])
def test_a_corner_must_reach_clearly_beyond_a_side_to_cross_it(depth, is_crossed):
    loop = np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [1, -depth, 0], [0, 2, 0]])
    assert self_crossing(loop.T[:, :, None].copy()).tolist() == [is_crossed]
