"""xit tables that cut out the volume between two isovalues."""

import pytest

import meshlint
from support import rules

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
    fan = [f" {loop[0]} {loop[at]} {loop[at + 1]}" for at in range(1, len(loop) - 1)]
    return f"{len(fan)}{''.join(fan)}"


def listing(name, counter, tag, rows, head=""):
    items = "".join(f"<{tag}> {row} </{tag}>\n" for row in rows)
    return f"<{name}>\n{head}<{counter}> {len(rows)} </{counter}>\n{items}</{name}>\n"


ISOVERTICES = [f"<inE> {edge} </inE> <L> {label} </L>" for edge in range(3) for label in range(2)]
PROPERTIES = """<encoding> BASE3 </encoding>
<tableProperties>
<polyVertexLabelType> NegStarPos </polyVertexLabelType>
<isoPolyOrientation> NegativeOrient </isoPolyOrientation>
</tableProperties>
"""
TABLE = (
    '<?xml version="1.0"?>\n<isotable>\n<version> 2.0 </version>\n<creationDate> 2024-03-31 </creationDate>\n'
    "<tableType> IVOL </tableType>\n<dimension> 2 2 </dimension>\n<poly>\n<polyShape> Simplex </polyShape>\n"
    + listing("vertices", "numVertices", "c", ["0 0", "2 0", "0 2"])
    + listing("edges", "numEdges", "v", [f"{start} {end}" for start, end in EDGES])
    + listing("facets", "numFacets", "f", [f"2 {start} {end}" for start, end in EDGES])
    + "</poly>\n"
    + listing("isoVertices", "numVertices", "w", ISOVERTICES + [f"<inV> {vertex} </inV>" for vertex in range(3)])
    + listing("table", "numEntries", "s", [entry(case) for case in range(27)], PROPERTIES)
    + "</isotable>\n"
)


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
