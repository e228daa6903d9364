"""Each tolerance of the mesh rules, from both sides, and the awkward shapes that must pass."""

from itertools import pairwise

import numpy as np
import pytest

import meshlint
from meshes import (
    CUBE,
    Sample,
    connections,
    disguised,
    fan,
    grid,
    inmost,
    inmost_by_faces,
    inmost_file,
    jvx,
    ndnet,
    rows,
    spike,
    vtu,
)
from support import only, rules


def names(text, notes=False):
    found = meshlint.lint(text.encode(), config=meshlint.Config(show_notes=notes)).diagnostics
    return [one.rule.partition("/")[2] for one in found if one.category != "compat"]


def lone(kind, points):
    return Sample(kind, np.array([[*point, 0][:3] for point in points], float), [list(range(len(points)))])


@pytest.mark.parametrize("writer", [jvx, inmost, inmost_by_faces])
@pytest.mark.parametrize(("height", "wanted"), [(3e-6, ["flat-cell"]), (2e-5, [])])
def test_a_sliver_is_flat_only_within_rounding(writer, height, wanted):
    assert names(writer(lone("tetrahedra", [(0, 0), (1, 0), (0, 1), (1, 1, height)]))) == wanted


@pytest.mark.parametrize("writer", [inmost, inmost_by_faces])
@pytest.mark.parametrize(("height", "wanted"), [(2e-12, ["flat-cell"]), (2e-11, [])])
def test_a_thin_layer_is_not_flat(writer, height, wanted):
    assert names(writer(lone("hexahedra", np.array(CUBE) * [1, 1, height]))) == wanted


@pytest.mark.parametrize(
    ("points", "is_flat"),
    [
        ([(0, 0), (2, 0), (1, 0.9e-6)], True),
        ([(0, 0), (2, 0), (1, 1.1e-6)], False),
        ([(0, 0), (1, 0), (1, 0.9e-9), (0, 0.9e-9)], True),
        ([(0, 0), (1, 0), (1, 1.1e-9), (0, 1.1e-9)], False),
    ],
)
def test_the_area_of_a_face(points, is_flat):
    assert names(jvx(lone("triangles", points))) == ["zero-area-face"] * is_flat


@pytest.mark.parametrize(
    ("points", "crosses"),
    [
        ([(0, 0), (2, 1), (0, 2), (1, 1)], False),
        ([(1, 1), (0, 0), (2, 1), (0, 2)], False),
        ([(0, 0), (1, 0), (1, -1e-5), (0, 1)], True),
        ([(0, 0), (1, 0), (1, -1e-6), (0, 1)], False),
        ([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)], False),
        ([(0, 0), (3, 0), (3, 3), (2, 3), (2, -1), (1, 1), (1, 3), (0, 3)], True),
        ([(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)], False),
        ([(np.cos(step * 0.8 * np.pi), np.sin(step * 0.8 * np.pi)) for step in range(5)], True),
        ([(0, 0), (4, 0), (0, 2, 0.5), (2, 3), (4, 2, -0.5)], True),
        ([(1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 1)], False),
        ([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], False),
    ],
)
def test_which_polygons_cross_themselves(points, crosses):
    assert names(jvx(lone("quadrilaterals", points))) == ["self-crossing-face"] * crosses


@pytest.mark.parametrize(("lift", "wanted"), [(2e-5, ["folded-cell"]), (8e-5, [])])
def test_only_a_plane_mesh_can_fold(lift, wanted):
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.2, 0.2, lift]])
    assert names(jvx(Sample("triangles", points, [[0, 1, 2], [1, 3, 2]]))) == wanted


@pytest.mark.parametrize(("gap", "wanted"), [(1e-4, ["unshared-face"]), (2e-3, ["hanging-part"])])
def test_a_hanging_node(gap, wanted):
    points = np.array([[0, 0, 0], [2, 0, 0], [1, 1, 0], [1, -gap, 0], [1, -1, 0]])
    assert names(inmost(Sample("triangles", points, [[0, 1, 2], [0, 4, 3], [3, 4, 1]])), notes=True) == wanted


@pytest.mark.parametrize(("gap", "wanted"), [(1e-4, ["unshared-face"]), (2e-2, ["hanging-part"])])
def test_a_small_face_on_a_large_one(gap, wanted):
    small = np.array(CUBE) * 0.5 + [0, 0, 1 + gap]
    sample = Sample("hexahedra", np.vstack([CUBE, small[1:]]), [list(range(8)), [4, *range(8, 15)]])
    assert names(inmost(sample), notes=True) == wanted


@pytest.mark.parametrize(("normal", "wanted"), [("1 0 -0.11", "reversed"), ("1 0 -0.09", ""), ("0 0 0", "zero")])
def test_the_direction_of_a_normal(normal, wanted):
    triangle = lone("triangles", [(0, 0), (1, 0), (0, 1)])
    of_face = jvx(triangle, in_face_set=f"<normals><n>{normal}</n></normals>")
    of_point = jvx(triangle, f"<normals><n>0 0 1</n><n>{normal}</n><n>0 0 1</n></normals>")
    assert names(of_face, notes=True) == [f"{wanted}-normal"] * bool(wanted)
    assert names(of_point, notes=True) == [f"{wanted}-normal".replace("d-", "d-point-")] * bool(wanted)


def prism_by_faces(outline, shift=0):
    """The faces of a prism over a polygon, every other one reversed."""
    count = len(outline)
    faces = [list(range(count)), list(range(count, 2 * count))]
    faces += [[low, (low + 1) % count, (low + 1) % count + count, low + count] for low in range(count)]
    return [[corner + shift for corner in face[:: (-1) ** index]] for index, face in enumerate(faces)]


@pytest.mark.parametrize(("top", "wanted"), [(2, []), (0.5, ["folded-cell"])])
def test_cells_that_are_not_star_shaped_are_oriented_through_their_edges(top, wanted):
    outline = [(0, 0), (5, 0), (5, 5), (4, 5), (4, 1), (1, 1), (1, 5), (0, 5)]
    points = [(x, y, z) for z in (0, 1, top) for x, y in outline]
    faces = prism_by_faces(outline) + prism_by_faces(outline, 8)[1:]
    cells = [list(range(10)), [1, *range(10, 19)]]
    assert (
        names(inmost_file(points, connections("Faces", faces) + connections("Cells", cells, ' Type="Faces"'))) == wanted
    )


@pytest.mark.parametrize(
    ("extra", "wanted"),
    [
        ("", "unused-face"),
        ('<Sets><Set Name="S" Offset="1"><![CDATA[ Face:2 ]]></Set></Sets>', "orphan-face"),
        ('<Sets><Set Name="S"><![CDATA[ Face:0 Node:1 ]]></Set></Sets>', "unused-face"),
        ("1 2.5", "orphan-face"),
        ("0 2.5", "unused-face"),
    ],
)
def test_a_listed_face_of_no_cell(extra, wanted):
    if extra[:1].isdigit():
        tags = '<Tags><Tag Name="P" Size="1" Definition="Faces" Sparse="Faces"/></Tags>'
        extra = f'{tags}<Data><DataSet TagName="P"><![CDATA[ {extra} ]]></DataSet></Data>'
    body = connections("Faces", [[3, 2, 1, 0], [0, 1, 6]]) + connections("Cells", [range(8)]) + extra
    assert names(inmost_file(CUBE, body), notes=True) == [wanted]


def test_repeated_coordinates_are_written_out():
    text = inmost(lone("tetrahedra", [(0, 0), (1, 0), (0, 1), (0, 0, 1)]))
    assert names(text.replace("0 0 0\n1", "0*3 1")) == []
    assert names(text.replace("0 1 0\n0 0 1", "{0,1,0}*2")) == ["flat-cell"]
    assert rules(text.replace("0 0 1", "{0,0,1}*99999999").encode()) == ["limit/check-ended"]


@pytest.mark.parametrize(("box", "wanted"), [("", ["flat-cell"]), ("BBOX [0 0] [5 20]\n", [])])
def test_a_simplex_that_wraps_around_the_box_is_not_flat(box, wanted):
    assert names(f"ANDNET\n2\n{box}3\n0 0\n2 1\n4 2\n2 1\n0 1 2\n") == wanted


def test_a_network_of_scattered_points_may_have_slivers():
    assert names(ndnet(lone("tetrahedra", [(0, 0), (1, 0), (0, 1), (1, 1, 1e-9)]))) == []


def test_each_geometry_of_a_file_is_a_mesh_of_its_own():
    text = jvx(grid("triangles"))
    geometry = text[text.index("<geometry>") : text.index("</geometries>")]
    upright = geometry.replace(rows(grid("triangles").points[:, :].astype(int), "<p>{}</p>\n"), "")
    upright = upright.replace("<points>", "<points>" + rows(grid("triangles").points[:, ::-1], "<p>{}</p>"))
    assert names(text.replace(geometry, geometry * 2 + upright), notes=True) == []


def test_a_note_that_is_not_shown_is_not_worked_out(monkeypatch):
    monkeypatch.setattr("meshlint.mesh.rules.geometry.merged_points", None)
    assert names(jvx(grid("triangles"))) == []
    assert "error" in names(jvx(grid("triangles")), notes=True)


@pytest.mark.parametrize("solid", [False, True])
@pytest.mark.parametrize(("angle", "wanted"), [(87, ["folded-cell"]), (89, []), (120, [])])
def test_cells_that_overlap_at_a_hinge(solid, angle, wanted):
    x, y = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [x, y, 0], [-1, 0, 0], [0, 0, 1]])
    cells = [[0, 1, 2, 5][: 3 + solid], [0, 3, 4, 5][: 3 + solid]]
    sample = Sample("tetrahedra" if solid else "triangles", points, cells)
    assert names(inmost(sample)) == names(inmost_by_faces(sample)) == names(jvx(sample)) == wanted


@pytest.mark.parametrize("writer", [inmost, inmost_by_faces, jvx, vtu])
@pytest.mark.parametrize(("elevation", "wanted"), [(30, ["folded-cell"]), (8.3, ["folded-cell"]), (7.5, []), (-30, [])])
def test_a_corner_that_sticks_into_another_cell(writer, elevation, wanted):
    assert names(writer(spike(elevation))) == names(writer(disguised(spike(elevation), 2))) == wanted


def test_the_cell_that_sticks_in_is_the_one_blamed():
    assert only(vtu(spike(30)).encode()).message == "cell 1 overlaps cell 0 at point 0"


@pytest.mark.parametrize(("around", "wanted"), [(149, ["folded-cell"]), (150, [])])
def test_a_corner_is_not_judged_where_very_many_cells_meet(around, wanted):
    steps = np.linspace(0, 360, around + 1)
    wheel = fan(*pairwise(steps % 360))
    tip = wheel.plus([[0.3, 0.1, 0], [0.1, 0.3, 0]], [[0, around + 1, around + 2]])
    assert names(inmost(tip)) == wanted


def test_a_corner_in_the_notch_of_a_concave_cell_overlaps_nothing():
    points = np.array([[0, 0, 0], [1, 2, 0], [-3, -3, 0], [2, 1, 0], [1, 0.9, 0], [0.9, 1, 0]])
    assert names(vtu(Sample("triangles", points, [[0, 1, 2, 3], [0, 4, 5]]), 7)) == []


@pytest.mark.parametrize("kind", ["triangles", "tetrahedra"])
def test_any_far_index_in_an_inner_cell_is_found(kind):
    sound, chance = grid(kind, 4), np.random.default_rng(1)
    centre = int(np.argmin(np.linalg.norm(sound.points - sound.points.mean(axis=0), axis=1)))
    inner = [index for index, cell in enumerate(sound.cells) if centre in cell]
    for index in chance.choice(inner, 12):
        cell = list(sound.cells[index])
        far = np.flatnonzero(np.abs(sound.points - sound.points[centre]).max(axis=1) == 2)
        cell[cell.index(centre)] = int(chance.choice(far))
        assert names(inmost_by_faces(sound.with_cell(index, cell))), cell


def test_a_face_that_folds_over_has_no_say_on_normals():
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.2, 0.2, 0]])
    normals = "<normals><n>0 0 1</n><n>0 0 1</n></normals>"
    assert names(jvx(Sample("triangles", points, [[0, 1, 2], [1, 3, 2]]), in_face_set=normals)) == ["folded-cell"]


@pytest.mark.parametrize("scale", [0.01, 1, 100])
def test_the_normal_of_each_size_of_face_is_judged_however_long_it_is(scale):
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [2, 0, 0], [2, 1, 0]]) * scale
    normals = f"<normals><n>0 0 {scale}</n><n>0 {scale} {-scale}</n></normals>"
    source = jvx(Sample("triangles", points, [[0, 1, 2], [1, 3, 4, 2]]), in_face_set=normals)
    assert only(source.encode()).message.startswith("the normal of face 1 is 135 degrees")


@pytest.mark.parametrize(("warp", "crosses"), [(0.2, True), (20, False)])
def test_a_polygon_that_is_far_from_flat_is_not_taken_to_cross_itself(warp, crosses):
    star = [(np.cos(step * 0.8 * np.pi), np.sin(step * 0.8 * np.pi), 0) for step in range(5)]
    far = np.array([*star, (1, -0.2, warp / 20), (1.2, -0.1, -warp / 20)])
    assert names(jvx(lone("quadrilaterals", far))) == ["self-crossing-face"] * crosses
