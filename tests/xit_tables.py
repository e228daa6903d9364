"""Writes small xit tables."""


def listing(name, counter, tag, rows, head=""):
    items = "".join(f"<{tag}> {row} </{tag}>\n" for row in rows)
    return f"<{name}>\n{head}<{counter}> {len(rows)} </{counter}>\n{items}</{name}>\n"


def numbers(*values):
    return " ".join(map(str, values))


def table(corners, edges, facets, isovertices, entries, *, shape, encoding="BINARY", is_volume=False, **properties):
    """`entries` holds the simplices of each case. `properties` are the children of `tableProperties`."""
    dimension = len(corners[0])
    claims = "".join(f"<{name}> {value} </{name}>\n" for name, value in properties.items())
    head = f"<encoding> {encoding} </encoding>\n<tableProperties>\n{claims}</tableProperties>\n"
    rows = [numbers(len(entry), *(corner for simplex in entry for corner in simplex)) for entry in entries]
    return (
        '<?xml version="1.0"?>\n<isotable>\n<version> 2.0 </version>\n<creationDate> 2024-03-31 </creationDate>\n'
        f"<tableType> {'IVOL' if is_volume else 'ISOSURFACE'} </tableType>\n"
        f"<dimension> {dimension} {dimension - (not is_volume)} </dimension>\n"
        f"<poly>\n<polyShape> {shape} </polyShape>\n"
        + listing("vertices", "numVertices", "c", [numbers(*corner) for corner in corners])
        + listing("edges", "numEdges", "v", [numbers(*edge) for edge in edges])
        + listing("facets", "numFacets", "f", [numbers(len(facet), *facet) for facet in facets])
        + "</poly>\n"
        + listing("isoVertices", "numVertices", "w", isovertices)
        + listing("table", "numEntries", "s", rows, head)
        + "</isotable>\n"
    )
