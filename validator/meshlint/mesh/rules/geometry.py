"""The checks on the positions of a mesh. `table` says what each one means."""

from collections.abc import Iterator

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.indexing import flagged
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, as_notes, fold
from meshlint.core.wording import amount, quote
from meshlint.mesh.analysis import Analysis, CellPairs
from meshlint.mesh.contacts import merged_points, touching_cells
from meshlint.mesh.measures import Flat, area_vectors, flat_cells, length, localised, relative, volumes
from meshlint.mesh.rules.habits import are_sorted, lightly_on_surfaces
from meshlint.mesh.rules.topology import at_elements, point_items, side_name
from meshlint.mesh.shapes import POLYGON
from meshlint.mesh.sketches import element_sketch, point_sketch

_MOVED = "look for a wrong index, or for a point that has moved"


def non_finite_coordinate(analysis: Analysis) -> Findings:
    points = analysis.mesh.points
    if points.positions is None or points.positions is analysis.positions:
        return
    wrong = ~(np.abs(points.positions) <= points.largest)
    if points.refused is not None:
        wrong &= ~points.refused
    axes = len(wrong)
    problem = "is not finite" if points.largest > 1e39 else "is no finite 32-bit float"

    def describe(hit: int) -> Finding:
        point, axis = divmod(hit, axes)
        word, place = points.coordinate(point, axis)
        message = f"{points.name(point)} has the coordinate {quote(word)}, which {problem}"
        hint = "look for a division by zero or an unset value in the program that wrote it"
        return Finding(message, place, hint=hint, sketch=point_sketch(analysis, point))

    yield from fold(wrong.T.ravel(), describe, items=lambda hits: point_items(np.unique(hits // axes)))


def _has_none(measure: str, flat: Flat, hit: int) -> str:
    return f"is degenerate: its {measure} is {flat.measures[hit]:.3g} (tolerance {flat.thresholds[hit]:.3g})"


def _flat(analysis: Analysis, *, of_surface: bool) -> Findings:
    cells, flat, hits = analysis.cells, analysis.flat, analysis.tangles.flat
    if not len(hits):
        return
    is_polygon = cells.where([block.shape is POLYGON for block in cells.blocks])[flat.elements]
    on_surface = is_polygon & (not analysis.mesh.polygons_are_cells)

    def describe(hit: int) -> Finding:
        cell = int(flat.elements[hit])
        lie = "on one line" if is_polygon[hit] else "in one plane"
        return Finding(
            f"{cells.name(cell)} {_has_none('area' if is_polygon[hit] else 'volume', flat, hit)}",
            cells.place(cell),
            hint=f"its corners lie {lie}; look for a wrong index, or for coordinates written with too few digits",
            sketch=element_sketch(analysis, cells, cell),
        )

    yield from fold(hits[on_surface[hits] == of_surface], describe, items=lambda hits: cells.items(flat.elements[hits]))


def flat_cell(analysis: Analysis) -> Findings:
    return _flat(analysis, of_surface=False)


def zero_area_face(analysis: Analysis) -> Findings:
    return _flat(analysis, of_surface=True)


def collapsed_face(analysis: Analysis) -> Findings:
    cells, found, loops = analysis.cells, [], []
    for sides in analysis.sides(3, analysis.sound & (analysis.sign != 0)):
        for rows, corners in sides.corners(np.arange(len(sides.cells))).matrices():
            relatives, origins = localised(analysis.positions, corners)
            flat = flat_cells(POLYGON, np.arange(len(rows)), relatives, length(area_vectors(relatives)), origins)
            found.append(flat._replace(elements=sides.cells[rows[flat.elements]]))
            loops += list(corners[flat.elements])
    flat = Flat.concatenated(found)

    def describe(hit: int) -> Finding:
        cell = int(flat.elements[hit])
        return Finding(
            f"in {cells.name(cell)}, {side_name(analysis, loops[hit])} {_has_none('area', flat, hit)}",
            cells.place(cell),
            hint="unless a layer pinches out here, look for a wrong index",
            sketch=element_sketch(analysis, cells, cell, marked=loops[hit]),
        )

    return fold(
        np.unique(flat.elements, return_index=True)[1], describe, items=lambda hits: cells.items(flat.elements[hits])
    )


def inverted_cell(analysis: Analysis) -> Findings:
    cells = analysis.cells

    def say(cell: int) -> str:
        volume = volumes(cells.block_of(cell).shape, relative(analysis.positions, cells.corners_of(cell)[None]))[0]
        if analysis.is_curved[cell] and volume >= 0:
            return "is inside out: its Jacobian is negative everywhere"
        return f"is inside out: its volume is {volume:.3g}, and must be above 0"

    hint = "list the base anticlockwise as seen from the top, then the top in the same order; if so, check the points"
    inverted = analysis.tangles.inverted
    if not len(inverted):
        return iter(())
    shape = cells.block_of(int(inverted[0])).shape
    alike = sum(len(block.members) for block in cells.blocks if block.shape is shape)
    are_all = len(inverted) == alike and all(cells.block_of(int(cell)).shape is shape for cell in inverted[[0, -1]])
    if are_all and alike > 1 and analysis.mesh.from_solver:
        order = " ".join(map(str, shape.mirror_order))
        hint = f"all {amount(alike, shape.name)} are inside out; list the corners of each in the order {order}"
    return as_notes(at_elements(analysis, cells, inverted, say, hint), not are_all and are_sorted(analysis, 3))


def at_sides(analysis: Analysis, meeting: CellPairs, message: str, hint: str) -> Findings:
    """`message` has the fields `cell`, `other` and `side`."""
    cells = analysis.cells

    def describe(hit: int) -> Finding:
        (other, cell), corners = meeting.cells[hit].tolist(), meeting.corners.row(hit)
        return Finding(
            message.format(cell=cells.name(cell), other=cells.name(other), side=side_name(analysis, corners)),
            cells.place(cell),
            [cells.remark(other)],
            hint,
            sketch=element_sketch(analysis, cells, cell, [other], marked=corners),
        )

    return fold(range(len(meeting.cells)), describe, items=lambda hits: cells.items(meeting.cells[hits, 1]))


def folded_cell(analysis: Analysis) -> Findings:
    message = "{cell} overlaps {other}: both lie on the same side of {side}"
    for meeting in analysis.tangles.folded:
        yield from at_sides(analysis, meeting, message, _MOVED)
    for meeting in analysis.tangles.overlapping:
        yield from at_sides(analysis, meeting, "{cell} overlaps {other} at {side}", _MOVED)


def self_crossing_face(analysis: Analysis) -> Findings:
    cells, faces = analysis.cells, analysis.faces
    hint = "list the corners in order around the face; if they are, check their coordinates"

    def say(cell: int) -> str:
        shape = cells.block_of(cell).shape
        if not shape.faces:
            return "crosses itself"
        corners = cells.corners_of(cell)[list(shape.faces[analysis.crossed_face[cell]])]
        return f"is twisted: {side_name(analysis, corners)} crosses itself" + (
            ", and its Jacobian changes sign" * bool(analysis.is_tangled[cell])
        )

    yield from at_elements(analysis, faces, analysis.crossed_listed_faces, lambda _: "crosses itself", hint)
    crossed = analysis.tangles.crossed
    yield from lightly_on_surfaces(
        analysis, crossed, lambda chosen: at_elements(analysis, cells, crossed[chosen], say, hint)
    )


def unshared_face(analysis: Analysis) -> Findings:
    message = "{cell} touches {other} at {side}, but the two do not share it"
    hint = "unless a crack is meant, merge the points there, and split a side that meets several smaller ones"
    return at_sides(analysis, touching_cells(analysis)[0], message, hint)


def coincident_points(analysis: Analysis) -> Findings:
    points, merged = analysis.mesh.points, merged_points(analysis)
    hits = indices_of(merged != np.arange(points.count))
    if len(hits):
        explained = joined([touching_cells(analysis)[1], *_points_of_flat_cells(analysis)])
        hits = hits[~flagged(points.count, merged[explained])[merged[hits]]]

    def describe(point: int) -> Finding:
        first = int(merged[point])
        return Finding(
            f"{points.name(point)} has the same position as {points.name(first)}",
            points.place(point),
            [(f"{points.name(first)} is here", points.place(first))],
            "unless a seam or crack is meant, let the cells at both use one of them",
            sketch=point_sketch(analysis, point, first),
        )

    return fold(hits, describe, items=point_items)


def _points_of_flat_cells(analysis: Analysis) -> Iterator[Indices]:
    if len(analysis.flat.elements):
        yield analysis.points_of(analysis.flat.elements).values
