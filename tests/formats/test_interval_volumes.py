"""xit tables that cut out the volume between two isovalues."""

import io
import re

import numpy as np
import pytest

import meshlint
from meshlint.run.checking import Job, check_stream
from support import only, rules
from xit_tables import table

EDGES = [(0, 1), (1, 2), (2, 0)]
INSIDE = 1


def outline(states):
    """The isovertices around the part of a triangle that is inside. Edge e has 2e and 2e + 1, and vertex v is 6 + v."""
    for edge, (start, end) in enumerate(EDGES):
        if states[start] == INSIDE:
            yield 6 + start
        labels = range(*sorted((states[start], states[end])))
        yield from (2 * edge + label for label in (labels if states[start] < states[end] else reversed(labels)))


def entry(case):
    loop = list(outline([case // 3**vertex % 3 for vertex in range(3)]))
    return [(loop[0], loop[at], loop[at + 1]) for at in range(1, len(loop) - 1)]


ENTRIES = [entry(case) for case in range(27)]
ISOVERTICES = [f"<inE> {edge} </inE> <L> {label} </L>" for edge in range(3) for label in range(2)]
ISOVERTICES += [f"<inV> {vertex} </inV>" for vertex in range(3)]


def volumes(isovertices=ISOVERTICES, entries=ENTRIES):
    header = {"polyVertexLabelType": "NegStarPos", "isoPolyOrientation": "NegativeOrient", "encoding": "BASE3"}
    corners = [(0, 0), (2, 0), (0, 2)]
    return table(corners, EDGES, EDGES, isovertices, entries, shape="Simplex", is_volume=True, **header)


TABLE = volumes()


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        ("IVOL", "IVOL", []),
        ("NegativeOrient", "PositiveOrient", ["xit/wrong-orientation"]),
        ("NegStarPos", "NegPos", ["xit/header-claim"]),
        ("> IVOL <", "> ISOSURFACE <", ["xit/header-claim"]),
        ("<L> 1 </L>", "<L> 2 </L>", ["xit/unproven"]),
        ("<s> 1 6 0 4 </s>", "<s> 1 6 1 4 </s>", ["xit/isovertex-not-cut"]),
        ("<s> 1 6 7 8 </s>", "<s> 0 </s>", ["xit/isovertex-unused"]),
        ("<s> 1 6 7 8 </s>", "<s> 1 6 8 7 </s>", ["xit/wrong-orientation"]),
    ],
)
def test_an_interval_volume_is_proved(old, new, found):
    assert old in TABLE
    assert rules(TABLE.replace(old, new, 1).encode(), config=meshlint.Config(show_notes=True)) == found


@pytest.mark.parametrize(
    ("simplex", "described"),
    [
        ("6 1 4", "isovertex 1 of the upper surface, between vertices 0 and 1, which are inside and below"),
        ("6 0 2", "isovertex 2 of the lower surface, between vertices 1 and 2, which are both below"),
        ("7 0 4", "isovertex 7, at vertex 1, which is below"),
    ],
)
def test_an_isovertex_that_is_not_cut_is_described(simplex, described):
    diagnostic = only(TABLE.replace("<s> 1 6 0 4 </s>", f"<s> 1 {simplex} </s>").encode())
    assert diagnostic.message.endswith(described)
    assert "interchanged" not in diagnostic.hint


def test_labels_that_are_interchanged_throughout_are_named_as_the_cause():
    swapped = [ISOVERTICES[number ^ 1] for number in range(6)] + ISOVERTICES[6:]
    assert "interchanged" in only(volumes(swapped).encode()).hint


@pytest.mark.parametrize(
    ("lost", "place"), [(4, "edge 2 with the label 0"), (5, "edge 2 with the label 1"), (8, "vertex 2")]
)
def test_a_missing_isovertex_is_named(lost, place):
    assert place in only(volumes(ISOVERTICES[:lost] + ISOVERTICES[lost + 1 :], [[]] * 27).encode()).message


def test_the_two_surfaces_are_drawn_a_third_from_each_end_of_an_edge():
    source = TABLE.replace("<s> 2 0 1 5 0 5 4 </s>", "<s> 2 0 1 5 0 4 5 </s>").encode()
    report = check_stream(Job("a.xit", None, meshlint.Config(), sketches=True), io.BytesIO(source)).report
    (panel,) = report.diagnostics[0].sketch.panels
    at = {re.match(r"w?\d*", point.label)[0]: np.array(point.position) for point in panel.points}
    for label, above, share in ("w0", "1", 1 / 3), ("w1", "1", 2 / 3), ("w4", "2", 1 / 3), ("w5", "2", 2 / 3):
        assert at[label] == pytest.approx(at["0"] + share * (at[above] - at["0"]), abs=1e-2)


@pytest.mark.parametrize(("count", "are_interchanged"), [(13, False), (14, True)])
def test_the_labels_are_suspected_once_over_half_of_the_entries_use_what_is_not_cut(count, are_interchanged):
    faulty = [case for case in range(27) if case != 13][:count]
    entries = [[(6, 7, 8)] if case in faulty else entry for case, entry in enumerate(ENTRIES)]
    diagnostic = only(volumes(entries=entries).encode())
    assert "uses isovertex 6," in diagnostic.message and ("interchanged" in diagnostic.hint) == are_interchanged
