"""A defect is found and named alike among cells of other kinds, in a mirror, and by the ways for large meshes."""

import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import meshlint
from meshes import (
    CUBE,
    DEFECTS,
    VTK_TYPES,
    Sample,
    face_streams,
    fan,
    grid,
    inmost,
    inmost_by_faces,
    jvx,
    legacy_vtk,
    spike,
    vtu,
)
from support import only

SOLID_COMPANY = [
    (1, [[0]]),
    (3, [[0, 1]]),
    (14, [[0, 1, 2, 3, 4]]),
    (42, face_streams(Sample("hexahedra", None, [range(8)]))),
]
FLAT_COMPANY = [(1, [[0]]), (3, [[0, 1]]), (5, [[0, 1, 2]]), (8, [[0, 1, 3, 2]])]
LONE_RULES = ("vtk/several-regions", "vtk/unused-point")


def told(text):
    found = meshlint.lint(text.encode(), config=meshlint.Config(show_notes=True)).diagnostics
    return [(one.rule, one.count, one.message) for one in found if one.category != "compat"]


def in_company(sample, company):
    """A legacy file in which a far cell of each of these types comes first."""
    points, cells, types = list(sample.points), [], []
    for place, (type, (cell,)) in enumerate(company, 1):
        is_index = np.ones(len(cell), bool)
        if type == 42:
            is_index[[0, *range(1, len(cell), 5)]] = False
        cells.append((np.array(cell) + len(points) * is_index).tolist())
        points += list(np.add(CUBE, [20.0 * place, 0, 0]))
        types.append(type)
    types += [VTK_TYPES[sample.kind]] * len(sample.cells)
    return legacy_vtk(Sample(sample.kind, points, cells + sample.cells), types)


def shifted(found, by):
    return [
        (rule, count, re.sub(r"(?<=cell )\d+", lambda cell: str(int(cell[0]) + by), message))
        for rule, count, message in found
        if rule not in LONE_RULES
    ]


@pytest.mark.parametrize(
    ("defect", "kind"),
    [(defect, kind) for defect, (kinds, _) in DEFECTS.items() for kind in kinds if f"vtk/{defect}" not in LONE_RULES],
)
def test_a_defect_among_cells_of_other_types(defect, kind, both_ways):
    sample = DEFECTS[defect][1](grid(kind))
    company = SOLID_COMPANY if sample.is_solid else FLAT_COMPANY
    alone = shifted(told(legacy_vtk(sample)), len(company))
    assert f"vtk/{defect}" in [rule for rule, _, _ in alone]
    assert shifted(told(in_company(sample, company)), 0) == alone


OVERLAPS = {
    "at a hinge": (fan((0, 90), (85, 170)), "cell 1 overlaps cell 0"),
    "at a hinge, the later cell first": (fan((85, 170), (0, 90)), "cell 1 overlaps cell 0"),
    "at a hinge across the half turn": (fan((100, 185), (180, 260), (300, 350)), "cell 1 overlaps cell 0"),
    "a tip inside another cell": (fan((200, 250), (0, 90), (40, 50)), "cell 2 overlaps cell 1"),
    "a tip inside a later cell": (fan((40, 50), (0, 90)), "cell 0 overlaps cell 1"),
    "apart": (fan((0, 90), (100, 190), (200, 350)), None),
    "solids": (spike(30), "cell 1 overlaps cell 0"),
    "solids apart": (spike(-30), None),
}


@pytest.mark.parametrize("writer", [inmost, inmost_by_faces])
@pytest.mark.parametrize("name", OVERLAPS)
def test_an_overlap_is_the_same_whichever_way_the_cells_run(name, writer):
    sample, wanted = OVERLAPS[name]
    ways = [(), (0,), (1,), range(3)] if writer is inmost_by_faces or not sample.is_solid else [()]
    for turned in ways:
        cells = [[cell[1], cell[0], *cell[2:]] if at in turned else cell for at, cell in enumerate(sample.cells)]
        found = [message for rule, _, message in told(writer(replace(sample, cells=cells))) if "folded" in rule]
        assert [message[: len(wanted or "")] for message in found] == [wanted] * bool(wanted)


def test_a_bent_surface_is_not_judged_as_a_plane_beside_one_that_is():
    folded = DEFECTS["folded-cell"][1](grid("triangles"))
    bent = folded.with_point(3, [0.2, 0.2, 1])
    first, second = jvx(bent), jvx(folded)
    geometry = second[second.index("<geometry>") : second.index("</geometries>")]
    assert [rule for rule, _, _ in told(first.replace("</geometries>", geometry + "</geometries>"))] == [
        "jvx/folded-cell"
    ]


@pytest.mark.parametrize(("fourth", "wanted"), [(0, ["jvx/zero-area-face"]), (1, [])])
def test_a_mesh_is_measured_only_where_its_fourth_coordinates_are_zero(fourth, wanted):
    points = np.array([[0, 0, 1, 0], [1, 0, 1, 0], [2, 0, 1, fourth]], float)
    text = jvx(Sample("triangles", points, [[0, 1, 2]])).replace('dim="3"', 'dim="4"')
    assert [rule for rule, _, _ in told(text)] == wanted


def test_a_zero_is_at_the_same_place_whatever_its_sign():
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [-0.0, 0, 0], [1e-30, 0, 0]])
    found = told(jvx(Sample("triangles", points, [[0, 1, 2]])))
    assert ("jvx/coincident-points", 1, "point 3 has the same position as point 0") in found


@pytest.mark.parametrize(("height", "wanted"), [(1e-5, ["inmost/flat-cell"]), (1e-3, [])])
def test_far_from_the_origin_a_cell_is_flat_within_the_rounding_out_there(height, wanted):
    points = np.array(CUBE) * [1, 1, height] + [1e11, 0, 0]
    assert [rule for rule, _, _ in told(inmost(Sample("hexahedra", points, [list(range(8))])))] == wanted


def test_a_cell_with_a_tip_inside_it_is_still_judged_at_its_hinges():
    diagnostic = only(vtu(fan((0, 90), (20, 30), (-60, 5))).encode())
    assert diagnostic.message == "cell 1 overlaps cell 0 at point 0"
    assert diagnostic.related[-1].message == "cell 2 overlaps cell 0 at point 0"


@pytest.mark.parametrize("sectors", list(permutations([(0, 90), (20, 30), (25, 60)])))
def test_two_tips_inside_one_cell_are_not_also_blamed_on_each_other(sectors):
    diagnostic = only(vtu(fan(*sectors)).encode())
    messages = [one.message for one in (diagnostic, *diagnostic.related) if "overlaps" in one.message]
    assert messages and all(f"overlaps cell {sectors.index((0, 90))} " in message for message in messages)


def test_a_tip_is_found_at_a_point_that_is_not_the_first():
    sample = fan((200, 250), (0, 90), (40, 50))
    backwards = Sample(sample.kind, sample.points[::-1], [[6 - point for point in cell] for cell in sample.cells])
    assert only(vtu(backwards).encode()).message == "cell 2 overlaps cell 1 at point 6"
