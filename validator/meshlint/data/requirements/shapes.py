"""The requirements on the shape of a mesh. Each raises `CannotCheck` where it has no answer."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.wording import amount, plural, series
from meshlint.data.requirements.model import Bounds
from meshlint.mesh import neighbours
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.quality import quality
from meshlint.mesh.rules import geometry, validity
from meshlint.mesh.rules.topology import at_elements, side_name
from meshlint.mesh.shells import Edges, skin_of
from meshlint.mesh.sketches import edges_sketch, element_sketch


class CannotCheck(Exception):
    """Its text says why."""


def connected(analysis: Analysis) -> Findings:
    cells, (chosen, roots) = analysis.cells, neighbours.parts(analysis)
    leaders, sizes = np.unique(roots, return_counts=True)
    if len(leaders) < 2:
        return
    order = np.argsort(-sizes, kind="stable")
    main, *others = leaders[order].tolist()
    related = [
        (f"a part of {amount(sizes[part], 'cell')} starts here", cells.place(leaders[part])) for part in order[:5]
    ]
    yield Finding(
        f"the mesh has {len(leaders):,} parts, of {series(f'{size:,}' for size in sizes[order])} cells",
        cells.place(others[0]),
        related,
        "merge the points at which the parts meet, or remove the islands",
        sketch=element_sketch(analysis, cells, others[0], [main]),
        count=len(others),
        items=cells.items(chosen[roots != main]),
    )


def conforming(analysis: Analysis) -> Findings:
    for check in geometry.unshared_face, validity.unmerged_interface, validity.split_mid_node:
        yield from check(analysis)


def watertight(analysis: Analysis) -> Findings:
    cells, skin = analysis.cells, skin_of(analysis)
    what = "the boundary" if 3 in analysis.dimensions else "the surface"

    def rim(hole: Edges) -> str:
        labels = (f"{analysis.mesh.points.label(a)}-{analysis.mesh.points.label(b)}" for a, b in hole.ends[:9].tolist())
        start = ", ".join(f"{value:g}" for value in analysis.positions[:, hole.ends[0, 0]])
        edges = ", ".join(labels) + ", ..." * (len(hole.ends) > 9)
        return f"a hole at ({start}) has {amount(len(hole.ends), 'edge')}: {edges}"

    if holes := skin.holes():
        yield Finding(
            f"{what} has {amount(len(holes), 'hole')}, of {series(f'{len(hole.ends):,}' for hole in holes)} edges",
            cells.place(int(holes[0].cells[0])),
            [(rim(hole), cells.place(int(hole.cells[0]))) for hole in holes[:10]],
            "fill each hole; if it is only a seam, merge the points along it",
            sketch=edges_sketch(analysis, holes[0].ends, holes[0].cells, "the edges of a hole"),
            count=len(holes),
            items=cells.items(joined([hole.cells for hole in holes])),
        )
    ends, owners = skin.crowded

    def describe(edge: int) -> Finding:
        message = f"{what} is non-manifold: {side_name(analysis, ends[edge])} has more than two faces"
        sketch = element_sketch(analysis, cells, int(owners[edge]), marked=ends[edge])
        return Finding(message, cells.place(int(owners[edge])), hint="remove the inner or doubled faces", sketch=sketch)

    yield from fold(range(len(ends)), describe, items=lambda hits: cells.items(owners[hits]))


def outward(analysis: Analysis) -> Findings:
    cells = analysis.cells
    if 3 in analysis.dimensions:
        inverted = cells.where([block.directed and block.shape.dimension == 3 for block in cells.blocks]) & (
            analysis.sign < 0
        )
        yield from at_elements(
            analysis, cells, inverted, lambda _: "is inside out, so its faces point inwards", "reverse its base"
        )
        return
    skin, (wrong, _, one_sided) = skin_of(analysis), analysis.winding
    if not skin.is_wound_alike and len(against := joined([wrong, one_sided])):
        hint = "reverse the order of its points"
        yield from at_elements(analysis, cells, against, lambda _: "is wound against its neighbours", hint)
        return
    if not skin.is_closed or not skin.is_wound_alike:
        raise CannotCheck("the surface is not closed, and so has no outside")
    if (shells := skin.inward_shells()) is None:
        raise CannotCheck("the surface has too many shells")
    for faces, volume, depth in shells:
        role = "bounds a cavity, and must face into it" if depth % 2 else "must face outwards"
        yield Finding(
            f"a shell of {amount(len(faces), 'face')} has the volume {volume:.3g}, but it {role}",
            cells.place(int(faces[0])),
            hint="reverse the order of the points of all its faces",
            sketch=element_sketch(analysis, cells, int(faces[0]), directed=True),
            items=cells.items(faces),
        )


def intersection_free(analysis: Analysis) -> Findings:
    # Overlaps within a plane, and among neighbours, are no crossings of faces.
    for check in validity.crossing_faces, validity.interpenetration, geometry.folded_cell, geometry.self_crossing_face:
        yield from (replace(finding, is_note=False) for finding in check(analysis))


def within_bounds(analysis: Analysis, measure: str, bounds: Bounds) -> Findings:
    cells, values = analysis.cells, quality(analysis, measure)
    below = -np.inf if bounds.min is None else bounds.min - values
    above = -np.inf if bounds.max is None else values - bounds.max
    excess = np.maximum(below, above)
    hits = indices_of(excess > 1e-9)  # a perfect cell may come out as 0.9999999999999998
    hits = hits[np.argsort(-excess[hits], kind="stable")]

    def describe(cell: int) -> Finding:
        is_low = bounds.min is not None and values[cell] < bounds.min
        bound = f"at least {bounds.min:g}" if is_low else f"at most {bounds.max:g}"
        return Finding(
            f"{cells.name(cell)} has the {measure} {values[cell]:.3g}, but {bound} is required",
            cells.place(cell),
            hint=f"this is the worst of {amount(len(hits), 'cell')} beyond the bound; remesh or optimise there",
            sketch=element_sketch(analysis, cells, cell),
        )

    yield from fold(hits, describe, items=cells.items)
    is_highest = cells.where([block.shape.dimension == max(analysis.dimensions) for block in cells.blocks])
    if len(lacking := indices_of(is_highest & cells.usable & np.isnan(values))):
        shape = cells.block_of(int(lacking[0])).shape.name
        raise CannotCheck(f"{plural(shape)} lack the measure, which leaves out {amount(len(lacking), 'cell')}")
