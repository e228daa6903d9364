"""xit tables of isosurfaces that the tests work out themselves: in polygons, on a segment, and with equal vertices."""

import re

import numpy as np
import pytest

import meshlint
from meshlint.core.format import Context
from meshlint.formats.xit.cases import Cases
from meshlint.formats.xit.geometry import is_measurable
from meshlint.formats.xit.model import read
from meshlint.formats.xit.pictures import entry_sketch
from meshlint.formats.xit.traces import Traces
from meshlint.text.decoding import decode
from support import corpus, edited, only, rules
from xit_tables import numbers, table

SQUARE, TRIANGLE = [(0, 0), (2, 0), (2, 2), (0, 2)], [(0, 0), (2, 0), (0, 2)]
HEXAGON = [(0, 0), (4, 0), (6, 2), (4, 4), (0, 4), (-2, 2)]
CUBE = "xit/valid/cube.xit"


def sides_of(corners):
    return [(corner, (corner + 1) % len(corners)) for corner in range(len(corners))]


def segments(corners, case, cut_off):
    """Each run of corners in the state `cut_off` is cut off by one segment. Isovertex e lies on side e."""
    states = [case >> corner & 1 for corner in range(len(corners))]
    cuts = [side for side, (start, end) in enumerate(sides_of(corners)) if states[start] != states[end]]
    pairs = [pair for pair in zip(cuts, cuts[1:] + cuts[:1], strict=True) if states[pair[1]] == cut_off]
    return [pair if cut_off else pair[::-1] for pair in pairs]


def polygon(corners, cut_off=0, turned=(), shape="Cube", **properties):
    entries = [segments(corners, case, cut_off) for case in range(1 << len(corners))]
    entries = [[pair[::-1] for pair in entry] if case in turned else entry for case, entry in enumerate(entries)]
    sides = sides_of(corners)
    isovertices = [f"<inE> {side} </inE>" for side in range(len(sides))]
    return table(corners, sides, sides, isovertices, entries, shape=shape, **properties).encode()


def blamed(source):
    """The rule, and the number of each entry that it names."""
    diagnostic = only(source)
    messages = [diagnostic.message, *(one.message for one in diagnostic.related)]
    return diagnostic.rule, [
        int(match[1]) for text in messages if (match := re.match(r"(?:simplex \d+ of )?entry (\d+)", text))
    ]


@pytest.mark.parametrize(
    ("cut_off", "fitting", "other"), [(0, "SeparateNeg", "SeparatePos"), (1, "SeparatePos", "SeparateNeg")]
)
def test_a_square_is_held_to_the_separation_that_it_claims(cut_off, fitting, other):
    assert rules(polygon(SQUARE, cut_off, separationType=fitting)) == []
    sign = "positive" if cut_off else "negative"
    assert only(polygon(SQUARE, cut_off, separationType=other)).message.startswith(
        f"entry 5 (vertices 0 and 2 positive) cuts off the {sign} corners"
    )


@pytest.mark.parametrize("claim", ["SeparateNeg", "SeparatePos"])
def test_only_a_square_has_a_separation(claim):
    assert rules(polygon(TRIANGLE, shape="Simplex", separationType=claim, separateOpposite="true")) == []
    assert rules(polygon(HEXAGON, shape="UndefinedShape", separationType=claim)) == []


def test_a_faulty_table_is_not_held_to_its_separation():
    assert rules(polygon(SQUARE, turned=[1], isoPolyOrientation="PositiveOrient", separationType="SeparatePos")) == [
        "xit/wrong-orientation"
    ]


@pytest.mark.parametrize("element", ["separationType> SeparateNeg", "separateOpposite> true"])
def test_a_cube_fits_one_of_two_opposite_claims(element):
    claims = [element, element.replace("Neg", "Pos").replace("true", "false")]
    tag = element.split(">")[0]
    sources = [edited(CUBE, "<isoPolyOrientation>", f"<{claim} </{tag}><isoPolyOrientation>") for claim in claims]
    assert [rules(source) for source in sources] == [[], ["xit/separation-claim"]]


@pytest.mark.parametrize(
    ("sound", "wrong"), [("PositiveOrient", "NegativeOrient"), ("NegativeOrient", "PositiveOrient")]
)
def test_the_declaration_is_blamed_if_over_four_in_five_entries_are_against_it(sound, wrong):
    def source(declared, odd):
        turned = set(odd) if sound == "PositiveOrient" else set(range(16)) - set(odd)
        return polygon(SQUARE, turned=turned, isoPolyOrientation=declared)

    assert rules(source(sound, [])) == []
    assert blamed(source(sound, [3, 6])) == ("xit/wrong-orientation", [3, 6])
    assert only(source(wrong, [])).hint == f"write `{sound}`"
    assert [one.count for one in meshlint.lint(source(wrong, [1, 2])).diagnostics] == [1, 2]
    assert only(source(wrong, [1, 2, 3])).count == 11


def test_without_a_declaration_the_majority_gives_the_orientation():
    for turned in [2, 4], set(range(16)) - {2, 4}:
        assert blamed(polygon(SQUARE, turned=turned))[1] == [2, 4]
    assert rules(polygon(SQUARE, turned=[2, 4], isoPolyOrientation="NoOrient")) == []


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (10**6, 0), (1, 10**6), (3, -50)])
def test_size_and_position_do_not_matter(scale, shift):
    corners = [(scale * x + shift, scale * y - shift) for x, y in SQUARE]
    assert blamed(polygon(corners, turned=[7], isoPolyOrientation="PositiveOrient"))[1] == [7]


def segment(entries):
    return table([(0,), (2,)], [(0, 1)], [(0,), (1,)], ["<inE> 0 </inE>"], entries, shape="Cube").encode()


def test_on_a_segment_the_surface_is_a_point():
    assert rules(segment([[], [(0,)], [(0,)], []])) == []
    assert blamed(segment([[], [], [(0,)], []])) == ("xit/isovertex-unused", [1])
    assert only(segment([[(0,)], [(0,)], [(0,)], []])).message.startswith("entry 0 (all vertices negative) uses")


def with_equal_vertices(side, changes=None):
    """A triangle's table. Isovertex 3 + v is vertex v, and a side of equal vertices goes to the cell of `side`."""

    def entry(case):
        states = [case // 3**corner % 3 for corner in range(3)]
        is_beyond = [state == side for state in states]
        ends = {}
        for edge, (start, end) in enumerate(sides_of(TRIANGLE)):
            if is_beyond[start] != is_beyond[end]:
                near = end if is_beyond[start] else start
                ends[is_beyond[end] == (side == 2)] = 3 + near if states[near] == 1 else edge
        return [(ends[True], ends[False])] if len(set(ends.values())) == 2 else []

    entries = [(changes or {}).get(case, entry(case)) for case in range(27)]
    isovertices = [f"<in{kind}> {number} </in{kind}>" for kind in "EV" for number in range(3)]
    sides, header = sides_of(TRIANGLE), {"encoding": "BASE3", "isoPolyOrientation": "PositiveOrient"}
    return table(TRIANGLE, sides, sides, isovertices, entries, shape="Simplex", **header).encode()


@pytest.mark.parametrize("side", [0, 2])
def test_a_side_of_equal_vertices_may_go_to_either_cell(side):
    assert rules(with_equal_vertices(side)) == []


@pytest.mark.parametrize(
    ("side", "case", "entry", "rule"),
    [
        (2, 22, [], "xit/open-patch"),
        (0, 4, [], "xit/open-patch"),
        (2, 4, [(3, 4)], "xit/open-patch"),
        (2, 22, [(3, 4)], "xit/wrong-orientation"),
        (2, 7, [], "xit/isovertex-unused"),
    ],
)
def test_one_entry_with_equal_vertices_is_at_fault(side, case, entry, rule):
    found, entries = blamed(with_equal_vertices(side, {case: entry}))
    assert (found, set(entries)) == (rule, {case})


@pytest.mark.parametrize(
    ("shape", "needed"),
    [("Cube", [4, 8, 16]), ("Simplex", [3, 4, 5]), ("Pyramid", [3, 5, 9]), ("SimplexPrism", [4, 6, 8])],
)
def test_each_shape_has_its_number_of_vertices(shape, needed):
    for dimension, count in enumerate(needed, 2):
        source = table([(0,) * dimension], [], [], [], [[], []], shape=shape).encode()
        (message,) = (one.message for one in meshlint.lint(source).diagnostics if one.rule == "xit/header-claim")
        assert f"has {count} vertices in {dimension}D" in message


def test_each_entry_of_the_cube_that_is_turned_is_the_one_blamed():
    lines = corpus(CUBE).split(b"\n")
    first = lines.index(b"<s> 0 </s>")
    for case in 1, 24, 105, 254:
        _, count, *corners, _ = lines[first + case].split()
        corners[0::3], corners[1::3] = corners[1::3], corners[0::3]
        turned = [*lines[: first + case], b" ".join([b"<s>", count, *corners, b"</s>"]), *lines[first + case + 1 :]]
        assert blamed(b"\n".join(turned)) == ("xit/wrong-orientation", [case])


def entries_of(name):
    """For each entry of a table in the corpus, its simplices and a function that gives the table with others there."""
    lines = corpus(f"xit/valid/{name}.xit").split(b"\n")
    rows = [row for row, line in enumerate(lines) if line.startswith(b"<s>")]
    for row in rows:
        count, *corners = map(int, lines[row].split()[1:-1])

        def with_entry(simplices, row=row):
            text = numbers("<s>", len(simplices), *np.ravel(simplices), "</s>").encode()
            return b"\n".join([*lines[:row], text, *lines[row + 1 :]])

        yield np.reshape(corners, (count, -1 if count else 0)).astype(int), with_entry


@pytest.mark.parametrize("name", ["equal-vertices", "pyramid", "simplex-4d"])
@pytest.mark.parametrize("change", ["turn all", "turn the last", "drop the last"])
def test_whichever_entry_is_changed_is_the_one_blamed(name, change):
    for case, (simplices, with_entry) in enumerate(entries_of(name)):
        if not len(simplices):
            continue
        if change == "drop the last":
            simplices = simplices[:-1]
        else:
            first = 0 if change == "turn all" else -1
            simplices[first:, :2] = simplices[first:, 1::-1]
        rule, entries = blamed(with_entry(simplices))
        assert set(entries) == {case}
        assert (rule == "xit/wrong-orientation") == change.startswith("turn")


def cases_of(source):
    return Cases(read(Context(decode(source))))


def test_opposite_facets_are_glued_vertex_to_vertex():
    for source in corpus(CUBE), polygon(HEXAGON, shape="UndefinedShape"):
        cases = cases_of(source)
        families = Traces(cases).families
        assert [len(family) for family in families] == [2, 2, 2]
        for first, second in families:
            steps = cases.polytope.coordinates[second.vertices] - cases.polytope.coordinates[first.vertices]
            assert np.allclose(steps, steps[0]) and steps.any()


def test_a_facet_is_moved_onto_its_translate_in_whichever_order_that_is_listed():
    polytope = cases_of(edited(CUBE, "<f> 4 4 5 6 7", "<f> 4 5 6 7 4")).polytope
    by_vertices = {tuple(sorted(vertices)): facet for facet, vertices in polytope.facets.items()}
    assert polytope.translation(by_vertices[0, 1, 2, 3], by_vertices[4, 5, 6, 7]) == {0: 4, 1: 5, 2: 6, 3: 7}


def test_only_a_lone_facet_of_over_three_vertices_is_compared_with_itself():
    def compared(name):
        return [
            len(family[0].vertices)
            for family in Traces(cases_of(corpus(f"xit/valid/{name}.xit")), symmetric=True).families
        ]

    assert [compared(name) for name in ("pyramid", "tetrahedron", "cube")] == [[4], [], []]


@pytest.mark.parametrize(("dimension", "is_told"), [(0, False), (1, True), (63, True), (64, False)])
def test_the_shape_is_judged_in_1_to_63_dimensions(dimension, is_told):
    source = table([(0,) * dimension], [], [], [], [[], []], shape="Simplex", is_volume=True).encode()
    assert ("xit/header-claim" in rules(source)) == is_told


@pytest.mark.parametrize(("listed", "most"), [("vertices", 64), ("edges", 255), ("facets", 255)])
def test_the_sizes_that_ijk_takes(listed, most):
    def messages(count):
        lists = {"vertices": TRIANGLE, "edges": sides_of(TRIANGLE), "facets": sides_of(TRIANGLE)}
        lists[listed] = (lists[listed] * count)[:count]
        source = table(*lists.values(), [], [], shape="UndefinedShape").encode()
        return [one.message for one in meshlint.lint(source).diagnostics if one.rule == "xit/unsupported-size"]

    assert (messages(most), messages(most + 1)) == (
        [],
        [f"IJK takes at most {most} {listed}, but there are {most + 1}"],
    )


@pytest.mark.parametrize("case", [6, 9, 18, 20, 33, 40, 65, 96, 130, 144])
def test_an_entry_that_separates_the_other_way_leaves_a_crack(case):
    entries = list(entries_of("cube"))
    complement, with_entry = entries[255 - case][0], entries[case][1]
    assert only(with_entry(complement[:, ::-1])).message.startswith(f"entry {case} (")


def test_an_equal_vertex_is_required_only_between_both_signs():
    cases = cases_of(corpus("xit/valid/equal-vertices.xit"))
    digits = np.array([[1, 0, 2, 2], [1, 0, 0, 1], [1, 2, 2, 1], [1, 1, 1, 1]])
    assert cases.required(digits, cases.active(digits))[:, 6].tolist() == [True, False, False, False]


@pytest.mark.parametrize("empty", ["edges", "facets", None])
def test_a_polytope_with_an_empty_list_is_not_measured(empty):
    lists = {"vertices": [(0,), (2,)], "edges": [(0, 1)], "facets": [(0,)]} | ({empty: []} if empty else {})
    assert is_measurable(read(Context(decode(table(*lists.values(), [], [], shape="Cube").encode())))) == (not empty)


def test_a_point_of_a_surface_and_a_solid_simplex_are_drawn():
    (on_a_segment,) = entry_sketch(cases_of(segment([[], [(0,)], [(0,)], []])), 1, 0, ()).panels
    assert [point.label for point in on_a_segment.points if point.role == "fault"] == ["w0"]
    (in_4d,) = entry_sketch(cases_of(corpus("xit/valid/simplex-4d.xit")), 1, 0, (), directed=True).panels
    assert [stroke.directed for stroke in in_4d.strokes if stroke.role == "fault"] == [False] * 4
