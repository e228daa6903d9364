"""How much a drawing shows around a fault, and how."""

from dataclasses import replace

import numpy as np
import pytest

from mesh_models import analysed, block, points_at
from meshes import CUBE, FACES
from meshlint.mesh.drawing import Drawing
from meshlint.mesh.shapes import HIGHER_SIMPLEX, POLYGON, POLYHEDRON, SEGMENT, TETRAHEDRON
from meshlint.mesh.sketches import element_sketch, outlines, point_sketch

POINTS = np.random.default_rng(0).random((80, 3))


def at_first_point(shape, width):
    """Sixty cells that all have point 0. The last point is not used."""
    return analysed(POINTS, block(shape, [[0, *range(cell, cell + width - 1)] for cell in range(1, 61)]))


@pytest.mark.parametrize(("shape", "width", "strokes"), [(SEGMENT, 2, 40), (POLYGON, 3, 40), (TETRAHEDRON, 4, 8 * 4)])
def test_a_cell_is_drawn_with_fewer_neighbours_if_it_is_solid(shape, width, strokes):
    analysis = at_first_point(shape, width)
    (panel,) = element_sketch(analysis, analysis.cells, 0)().panels
    assert len(panel.strokes) == strokes
    assert {(stroke.filled, stroke.directed) for stroke in panel.strokes} == {(width > 2, False)}


@pytest.mark.parametrize("point", [0, 79])
def test_a_point_is_drawn_among_twelve_cells(point):
    (panel,) = point_sketch(at_first_point(POLYGON, 3), point)().panels
    assert [(stroke.role, stroke.directed) for stroke in panel.strokes] == [("context", False)] * 12


def test_the_outlines_of_a_very_large_element_are_cut_short():
    analysis = analysed(POINTS, block(HIGHER_SIMPLEX, [range(10)]), block(POLYGON, [range(70)]))
    assert outlines(analysis, analysis.cells, 0) == [[low, high] for low in range(8) for high in range(low + 1, 8)]
    assert outlines(analysis, analysis.cells, 1) == [list(range(60))]
    assert outlines(analysis, analysis.cells, 2) == outlines(analysis, analysis.cells, 3) == []


def test_a_polyhedron_is_drawn_by_its_faces():
    analysis = analysed(CUBE, block(POLYHEDRON, [range(6)], made_of="faces"), faces=[block(POLYGON, FACES[8])])
    assert outlines(analysis, analysis.cells, 0) == [list(face) for face in FACES[8]]


def test_nothing_is_drawn_without_positions():
    analysis = analysed(replace(points_at(CUBE), positions=None), block(POLYGON, [range(3)]))
    assert point_sketch(analysis, 0)() is None


def drawing():
    return Drawing("caption", lambda chosen: chosen[:, None] * 1.0)


@pytest.mark.parametrize(("length", "is_drawn"), [(1000, True), (1001, False)])
def test_a_stroke_is_drawn_up_to_a_length(length, is_drawn):
    one = drawing()
    one.path([0] * length, "fault")
    assert len(one.strokes) == is_drawn


def test_a_drawing_holds_150_strokes_and_400_points():
    many_strokes, many_points = drawing(), drawing()
    for _ in range(155):
        many_strokes.path([0, 1], "context")
    for length in 401, 400:
        many_points.polygon(range(length), "context")
    assert [stroke.directed for stroke in many_strokes.panel().strokes] == [False] * 150
    assert [(len(stroke.points), stroke.directed) for stroke in many_points.panel().strokes] == [(400, False)]
