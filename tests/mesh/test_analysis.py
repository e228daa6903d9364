"""What the analysis of a mesh finds out, before any rule words it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from mesh_models import analysed, block, points_at
from meshes import CUBE, FACES, disguised, edges_of, fan, spike
from meshlint.arrays.ragged import Layout
from meshlint.data.rules import RuleOverride, mesh_rules
from meshlint.mesh import contacts, crossing
from meshlint.mesh.facets import FacetAdjacency, PointKeys
from meshlint.mesh.model import Normals
from meshlint.mesh.polyhedra import examine_polyhedra
from meshlint.mesh.rules.table import MESH_RULES
from meshlint.mesh.shapes import HEXAHEDRON, POINT_SET, POLYGON, POLYHEDRON, PYRAMID, SEGMENT, TETRAHEDRON, WEDGE

TETRAHEDRA = [(0, 1, 3, 4), (1, 2, 3, 6), (1, 4, 5, 6), (3, 4, 6, 7)]
"""At the corners of `CUBE`, each with a positive volume."""
TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]


@pytest.fixture(autouse=True)
def _division_by_zero_is_silent_as_in_a_run():
    with np.errstate(all="ignore"):
        yield


def said(rule, analysis):
    return [hit.message for finding in MESH_RULES[rule].check(analysis) for hit in finding.hits()]


def cubes(count):
    """Unit cubes that lie apart: their points, their faces, and the face numbers of each."""
    points = np.vstack([np.add(CUBE, [3.0 * cube, 0, 0]) for cube in range(count)])
    faces = [np.add(face, 8 * cube) for cube in range(count) for face in FACES[8]]
    return points, faces, np.arange(6 * count).reshape(-1, 6).tolist()


def by_faces(points, faces, cells, *more):
    return analysed(points, block(POLYHEDRON, cells, made_of="faces"), *more, faces=[block(POLYGON, faces)])


def test_a_solid_has_the_sign_of_its_volume_unless_that_is_not_known():
    points = [*CUBE, (np.nan, 0, 0)]
    first, others = [TETRAHEDRA[0]], [(2, 1, 3, 6), (0, 1, 2, 3), (0, 1, 3, 8), TETRAHEDRA[2]]
    assert analysed(points, block(TETRAHEDRON, first), block(TETRAHEDRON, others)).sign.tolist() == [1, -1, 0, 0, 1]


def test_a_polygon_has_its_sign_from_the_first_that_has_a_direction():
    points = [*CUBE[:4], (2, 0, 0), (np.nan, 0, 0)]
    triangles = [(0, 1, 4), (0, 1, 2), (0, 3, 2), (1, 2, 5), (2, 4, 1), (3, 1, 0)]
    assert analysed(points, block(POLYGON, triangles)).sign.tolist() == [0, 1, -1, 0, -1, -1]


def test_a_polygon_that_crosses_itself_has_no_sign():
    analysis = analysed([(0, 0), (3, 0), (0, 1), (1, 1)], block(POLYGON, [(0, 1, 2), (0, 1, 2, 3)]))
    assert (analysis.sign.tolist(), analysis.crossed_face.tolist()) == ([1, 0], [-1, 0])


def test_a_bent_part_does_not_end_the_measuring_of_a_plane_one():
    points = points_at([*CUBE, *CUBE], parts=Layout(np.array([0, 8, 16], np.int32)))
    blocks = [(0, 1, 2), (0, 1, 5)], [(0, 3, 7)], [(8, 9, 10), (8, 11, 10)]
    assert analysed(points, *(block(POLYGON, rows) for rows in blocks)).sign.tolist() == [0, 0, 0, 1, -1]


@pytest.mark.parametrize(
    ("shape", "corners"), [(HEXAHEDRON, range(8)), (WEDGE, (0, 1, 3, 4, 5, 7)), (PYRAMID, range(5))], ids="hwp"
)
def test_a_solid_has_a_crossed_face_where_that_face_by_itself_crosses(shape, corners):
    solids = np.array(CUBE)[list(corners)] + np.random.default_rng(0).normal(0, 0.6, (300, len(corners), 3))
    rows = np.arange(300 * len(corners)).reshape(300, -1)
    wanted = np.full(300, -1)
    for number, face in enumerate(shape.faces):
        loops = solids[:, list(face)].transpose(2, 1, 0)
        wanted[crossing.self_crossing(loops - loops[:, :1])] = number
    assert set(wanted) == {-1} | {number for number, face in enumerate(shape.faces) if len(face) == 4}
    analysis = analysed(solids.reshape(-1, 3), block(shape, rows))
    wanted[~analysis.is_tangled] = -1  # a steep saddle is legal while the Jacobian keeps its sign
    assert analysis.crossed_face.tolist() == wanted.tolist()


def test_polyhedra_between_other_solids_keep_their_numbers():
    points, faces, cells = cubes(4)
    points[20:24, 2] = 0
    blocks = block(TETRAHEDRON, TETRAHEDRA[:1]), block(POLYHEDRON, cells[1:], made_of="faces")
    analysis = analysed(points, *blocks, block(TETRAHEDRON, [(2, 1, 3, 6)]), faces=[block(POLYGON, faces)])
    assert (analysis.sign.tolist(), analysis.flat.elements.tolist()) == ([1, 1, 0, 1, -1], [2])
    sides = Counter(cell for group in analysis.sides(3, analysis.sound) for cell in group.cells.tolist())
    assert sides == {0: 4, 1: 6, 2: 6, 3: 6, 4: 4}


@pytest.mark.parametrize("scale", [0.1, 10])
def test_a_convex_polyhedron_is_measured_without_following_its_edges(scale, monkeypatch):
    monkeypatch.setattr("meshlint.mesh.polyhedra._orient_through_edges", None)
    points, faces, cells = cubes(1)
    faces[2] = faces[2][::-1]
    found = examine_polyhedra(by_faces(points * scale, faces, cells).face_table, np.array(cells))
    assert found.volume == pytest.approx([scale**3]) and np.flatnonzero(found.turned).tolist() == [2]


def test_faces_that_make_two_shells_or_a_one_sided_one_have_no_volume():
    points, faces, _ = cubes(2)
    faces[0] = faces[0][::-1]
    assert by_faces(points, faces, [range(12)]).sign.tolist() == [0]
    projective_plane = [(0, 1, 2), (0, 2, 3), (0, 3, 4), (0, 4, 5), (0, 5, 1)]
    projective_plane += [(1, 2, 4), (2, 3, 5), (3, 4, 1), (4, 5, 2), (5, 1, 3)]
    analysis = by_faces(np.random.default_rng(0).random((6, 3)), projective_plane, [range(10)])
    assert (analysis.sign.tolist(), analysis.cells.open.tolist()) == ([0], [False])


def test_a_crossed_listed_face_is_the_only_fault_of_the_cells_at_it():
    points, faces, cells = cubes(1)
    points[[6, 7]] = points[[7, 6]]
    analysis = by_faces(points, faces, cells, block(TETRAHEDRON, [(4, 5, 6, 7)]))
    assert analysis.sign[0] == 0 and len(analysis.flat.elements) == 1
    assert len(analysis.tangles.flat) == 0


@pytest.mark.parametrize(("corners", "is_open"), [([0, 1], True), ([], False)])
def test_a_polyhedron_is_open_at_a_face_of_two_corners_but_unknown_at_a_broken_one(corners, is_open):
    points, faces, _ = cubes(1)
    cells = by_faces(points, [*faces, corners], [range(7)]).cells
    assert (cells.open.tolist(), cells.usable.tolist()) == ([is_open], [False])


def test_duplicates_are_found_after_cells_that_may_coincide():
    blocks = block(POINT_SET, [[0], [0]]), block(SEGMENT, [(0, 1), (0, 1)], may_coincide=True)
    analysis = analysed(CUBE, *blocks, block(POLYGON, [(0, 1, 2), (0, 2, 3), (2, 1, 0)]))
    assert [found.tolist() for found in analysis.duplicates[analysis.cells]] == [[6], [4]]
    assert analysis.sound.tolist() == [True] * 6 + [False]


def test_a_solid_by_corners_is_a_duplicate_of_the_same_by_faces():
    others = block(POLYGON, [(0, 1, 2), (2, 0, 1), (0, 1, 2, 3)]), block(TETRAHEDRON, [range(4)])
    analysis = by_faces(*cubes(2), block(HEXAHEDRON, [range(8, 16)]), *others)
    assert sorted(zip(*analysis.duplicates[analysis.cells], strict=True)) == [(2, 1), (4, 3)]


def test_a_mesh_is_whole_only_if_all_is_read_usable_and_closed():
    points, faces, cells = cubes(2)
    assert by_faces(points, faces, cells).is_whole
    assert not by_faces(points, faces, [cells[0], cells[1][1:]]).is_whole
    assert not by_faces(points, faces, [cells[0], []]).is_whole
    assert not analysed(CUBE, block(TETRAHEDRON, TETRAHEDRA), complete=False).is_whole


def test_what_an_incomplete_mesh_leaves_out_means_nothing():
    sample = fan((0, 90), (85, 170)).plus([[7, 7, 0]])
    for complete in True, False:
        analysis = analysed(sample.points, block(POLYGON, sample.cells), complete=complete)
        assert len(said("folded-cell", analysis)) == len(said("unused-point", analysis)) == complete


def test_points_beside_no_cells_or_only_lines_are_a_cloud():
    points = points_at(CUBE, parts=Layout(np.array([0, 8], np.int32)))
    assert said("unused-point", analysed(CUBE)) == []
    assert said("unused-point", analysed(points, block(SEGMENT, [(0, 1)]), block(POINT_SET, [[2]]))) == []
    assert len(said("unused-point", analysed(points, block(POLYGON, [range(4)])))) == 4


def test_a_listed_face_of_no_cell_has_no_data_in_a_format_without_any():
    points, faces, cells = cubes(1)
    analysis = by_faces(points, [*faces, (0, 1, 6)], cells)
    assert (len(said("unused-face", analysis)), said("orphan-face", analysis)) == (1, [])
    assert said("unused-face", analysed(points, faces=[block(POLYGON, faces)])) == []


@pytest.mark.parametrize("in_halves", [False, True])
def test_the_census_of_sides_agrees_with_counting_them(in_halves, both_ways):
    triangles = [np.random.default_rng(seed).permutation(14)[:3].tolist() for seed in range(40)]
    analysis = analysed(replace(points_at([(0, 0)] * 14), positions=None), block(POLYGON, triangles))
    adjacency = FacetAdjacency(lambda among: analysis.side_pieces(2, among), np.ones(40, bool), in_halves=in_halves)
    uses = Counter(tuple(edge) for triangle in triangles for edge in edges_of(triangle))

    def edges(keys):
        return {frozenset(edge) for edge in adjacency.sides_with(keys).corners.values.reshape(-1, 2).tolist()}

    assert edges(adjacency.clashing) == {frozenset(edge) for edge in uses if uses[edge] > 1}
    assert edges(adjacency.single) == {frozenset(edge) for edge in uses if uses[edge] + uses[edge[::-1]] == 1}


def test_each_cell_too_many_at_an_edge_is_blamed_once():
    points = [(0, 0, 0), (1, 0, 0), *((0, np.cos(turn), np.sin(turn)) for turn in range(4))]
    analysis = analysed(points, block(POLYGON, [(0, 1, tip) for tip in range(2, 6)]))
    assert analysis.clashes[2].crowded.cells.tolist() == [[0, 1, 2], [0, 1, 3]]


def test_each_fold_names_its_own_two_cells():
    """Between the folds lie edges of three cells, so that their sides do not come in even places."""
    shape = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0.2, 0.2, 0), (0, -1, 0)]
    points = np.vstack([np.add(shape, [3 * copy, 0, 0]) for copy in range(8)])
    cells = [np.add((0, 1, tip), 5 * copy) for copy in range(8) for tip in (2, 3, 4)[: 2 + copy % 2]]
    folded = analysed(points, block(POLYGON, cells)).clashes[2].folded
    assert folded.cells.tolist() == [[0, 1], [5, 6], [10, 11], [15, 16]]


def test_an_inverted_cell_at_a_point_of_a_flat_one_is_passed_over():
    points = [*CUBE, (5, 0, 0), (5, 1, 0), (6, 0, 1)]
    analysis = analysed(points, block(TETRAHEDRON, [(0, 1, 2, 3), (0, 9, 8, 10), (4, 5, 6, 7)], directed=True))
    assert analysis.sign.tolist() == [0, -1, 0]
    assert (analysis.tangles.flat.tolist(), analysis.tangles.inverted.tolist()) == ([0, 1], [])


def test_a_solid_without_a_known_volume_is_not_inverted():
    analysis = analysed([*TRIANGLE, (np.nan, 0, 0)], block(TETRAHEDRON, [range(4)], directed=True))
    assert said("inverted-cell", analysis) == []


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("second", "overlaps"), [((85, 170), True), ((95, 170), False), ((200, 280), False)])
def test_solids_at_a_hinge_however_they_are_numbered_and_turned(second, overlaps, seed):
    flat = fan((0, 90), second)
    solid = replace(flat.plus([[0, 0, 1]]), cells=[[*cell, 5] for cell in flat.cells])
    sample = disguised(solid.with_cell(1, np.roll(solid.cells[1], seed % 2)), seed)
    overlapping = analysed(sample.points, block(TETRAHEDRON, sample.cells)).clashes[3].overlapping
    assert overlapping.cells.tolist() == [[0, 1]] * overlaps
    assert sorted(overlapping.corners.values) == sorted({*sample.cells[0]} & {*sample.cells[1]}) * overlaps


def test_a_hinge_is_not_judged_where_a_cell_has_no_sign():
    sample = fan((0, 90), (85, 170), (200, 250))
    broken = sample.with_point(6, sample.points[5] * 2)
    assert len(analysed(sample.points, block(POLYGON, sample.cells)).clashes[2].overlapping.cells) == 1
    assert len(analysed(broken.points, block(POLYGON, sample.cells)).clashes[2].overlapping.cells) == 0


@pytest.mark.parametrize(("start", "overlaps"), [(177.5, True), (178.5, False)])
def test_the_least_overlap_holds_across_the_half_turn(start, overlaps):
    for sectors in [(0, 60), (90, 180.3), (start + 0.3, 270)], [(90, 180.3), (start + 0.3, 270), (0, 60)]:
        sample = fan(*sectors)
        assert len(analysed(sample.points, block(POLYGON, sample.cells)).clashes[2].overlapping.cells) == overlaps


@pytest.mark.parametrize("seed", range(4))
def test_a_tip_is_found_among_many_points(seed):
    sample = disguised(spike(30).plus([(9, 9, step) for step in range(30)]), seed)
    overlapping = analysed(sample.points, block(TETRAHEDRON, sample.cells)).clashes[3].overlapping
    assert set(overlapping.corners.values) == {*sample.cells[0]} & {*sample.cells[1]}


@pytest.mark.parametrize(
    ("period", "is_flat"), [([9, 9, 9], True), ([9, 9, 5], False), ([9, 9], True), ([9, 9, 5, 1], False)]
)
def test_a_cell_is_unwrapped_around_each_axis_of_the_box_that_has_a_length(period, is_flat):
    points = [(0, 0, 0), (1, 0, 2), (2, 0, 4), (0, 1, 0)]
    analysis = analysed(points, block(TETRAHEDRON, [range(4)]), period=np.array(period, float))
    assert len(analysis.flat.elements) == is_flat


@pytest.mark.parametrize(("x", "is_known"), [(8, True), (-8, True), (8.1, False), (-8.1, False)])
@pytest.mark.parametrize("more_axes", [(0,), (0, 0)])
def test_a_point_is_known_up_to_the_largest_coordinate(x, is_known, more_axes):
    analysis = analysed(points_at([(0, 1, *more_axes), (x, 0, *more_axes)], largest=8))
    assert np.isfinite(analysis.positions).all(axis=0).tolist() == [True, is_known]
    assert (analysis.positions is analysis.mesh.points.positions) == (is_known and len(more_axes) == 1)


def test_refused_and_unknown_points_have_no_position():
    refused = points_at([(0, 0, 0)] * 3, refused=np.array([False, True, False]))
    assert np.isnan(analysed(refused).positions[0]).tolist() == [False, True, False]
    assert contacts.merged_points(analysed(refused)).tolist() == [0, 1, 0]
    unknown = analysed(replace(points_at(TRIANGLE), positions=None))
    assert unknown.positions.shape == (3, 3) and said("non-finite-coordinate", unknown) == []


def touching(points, cells, shape=POLYGON):
    return contacts.touching_cells(analysed(points, block(shape, cells)))[0].cells.tolist()


@pytest.mark.parametrize("scale", [1e-3, 1e3])
@pytest.mark.parametrize(("gap", "touches"), [(3.5e-4, True), (4.5e-4, False)])
def test_the_gap_within_which_two_sides_touch(gap, touches, scale):
    points = np.array([(0, 0), (2, 0), (1, 1), (1, -gap), (0, -1)]) * scale
    assert touching(points, [(0, 1, 2), (0, 4, 3)]) == [[0, 1]] * touches


def test_cells_that_another_rule_blames_touch_nothing():
    points = [(0, 0), (2, 0), (1, 1), (1, 0), (0, -1), (0.5, 0), (1, 0.5)]
    assert touching(points, [(0, 1, 2), (0, 4, 3)]) == [[0, 1]]
    assert touching(points, [(0, 1, 2), (0, 5, 3)]) == []
    assert touching(points, [(0, 1, 2), (0, 4, 3), (1, 2, 6)]) == []


@pytest.mark.parametrize(("between", "touches"), [(14, True), (15, False)])
def test_sides_are_compared_among_at_most_32_at_a_point(between, touches):
    sample = fan((0, 10), *((20 + 15 * step, 30 + 15 * step) for step in range(between)), (350, 360))
    last = len(sample.cells) - 1
    assert touching(sample.points, sample.cells) == [[0, last]] * touches


def test_normals_are_judged_after_a_polygon_of_two_corners_but_not_in_four_dimensions():
    def against(vector):
        normals = Normals(np.array([1]), False, np.array([vector], float).T, str, points_at(TRIANGLE).place)
        return said("reversed-normal", analysed(TRIANGLE, block(POLYGON, [(0, 1), (0, 1, 2)]), normals=[normals]))

    assert (len(against((0, 0, -1))), against((0, 0, -1, 0))) == (1, [])


@pytest.mark.parametrize(("corners", "is_judged"), [(3000, True), (3001, False)])
def test_a_polygon_is_judged_up_to_a_number_of_corners(corners, is_judged):
    turns = np.linspace(0, 2 * np.pi, corners - 4)[1:]
    far = [(50 + np.cos(turn) * 1e-3, 50 + np.sin(turn) * 1e-3) for turn in turns]
    loop = np.array([(0, 0), (60, 0), (60, 20), (30, -20), (20, 30), *far])
    assert crossing.self_crossing(np.pad(loop, ((0, 0), (0, 1))).T[:, :, None]).tolist() == [is_judged]


@pytest.mark.parametrize("width", [4, 5, 9])
def test_convex_polygons_are_passed_without_comparing_their_sides(width, monkeypatch):
    monkeypatch.setattr(crossing, "_sides_cross", None)
    monkeypatch.setattr(crossing, "_is_bow_tie", None)
    turns = np.linspace(0, 2 * np.pi, width, endpoint=False)
    loop = np.stack([np.cos(turns) - 1, np.sin(turns), 0 * turns]) * 0.1
    assert not crossing.self_crossing(np.stack([loop] * 4, axis=2)).any()


def test_a_format_may_give_a_mesh_rule_its_own_reason():
    rules = {one.id: one for one in mesh_rules("f", list, {"flat-cell": RuleOverride("note", why="Because.")})}
    assert (rules["f/flat-cell"].why, rules["f/folded-cell"].why) == ("Because.", MESH_RULES["folded-cell"].why)


def test_two_polygons_that_both_face_away_can_fold():
    points = [(5, 0), (6, 0), (5, 1), (0, 0), (1, 0), (0, 1), (0.2, 0.2)]
    analysis = analysed(points, block(POLYGON, [(0, 1, 2), (4, 3, 5), (4, 3, 6)]))
    assert (analysis.sign.tolist(), analysis.clashes[2].folded.cells.tolist()) == ([1, -1, -1], [[1, 2]])


def test_one_edge_that_is_run_through_twice_is_a_clash():
    analysis = analysed(CUBE, block(POLYGON, [(0, 1, 2), (0, 1, 5)]))
    assert analysis.clashes[2].any_clash and len(analysis.winding.wrong) == 1


def test_the_keys_of_points_are_odd_so_that_no_product_is_lost():
    leaving, arriving = PointKeys(1000).of(np.arange(1000)[:, None])
    assert (leaving & arriving & 1).all() and len({*leaving.ravel(), *arriving.ravel()}) == 2000
