"""The checks on how the elements of a mesh are connected. `table` says what each one means."""

from collections.abc import Callable, Iterable

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import duplicates_in, is_among
from meshlint.arrays.indexing import flagged, is_present
from meshlint.arrays.rows import second_occurrence, unused
from meshlint.arrays.types import NOTHING, Indices, Mask
from meshlint.core.finding import Finding, Findings, Items, as_notes, fold
from meshlint.core.rule import once_per_document
from meshlint.core.wording import plural, series
from meshlint.mesh.analysis import Analysis, CellPairs
from meshlint.mesh.contacts import merged_points
from meshlint.mesh.entities import Entities
from meshlint.mesh.rules.habits import are_sorted, is_surface_in_space, lightly_on_surfaces
from meshlint.mesh.shapes import POLYHEDRON
from meshlint.mesh.sketches import element_sketch, loose_ends, point_sketch
from meshlint.mesh.winding import components


def side_name(analysis: Analysis, corners: Iterable[int]) -> str:
    """A face, an edge or a point by its points, such as "the edge through points 3 and 4"."""
    points = analysis.mesh.points
    labels = [points.label(int(corner)) for corner in corners]
    if len(labels) == 1:
        return f"{points.noun} {labels[0]}"
    return f"the {'edge' if len(labels) == 2 else 'face'} through {plural(points.noun)} {series(labels)}"


def point_items(points: Indices) -> Items:
    return Items("point", points)


def at_elements(
    analysis: Analysis, entities: Entities, hits: Mask | Indices, say: Callable[[int], str], hint: str
) -> Findings:
    """One finding for these elements. `say` gives what follows an element's name."""

    def describe(element: int) -> Finding:
        sketch = element_sketch(analysis, entities, element)
        return Finding(f"{entities.name(element)} {say(element)}", entities.place(element), hint=hint, sketch=sketch)

    return fold(hits, describe, items=entities.items)


def repeated_vertex(analysis: Analysis) -> Findings:
    def among(entities: Entities) -> Findings:
        def describe(element: int) -> Finding:
            block, members = entities.block_of(element), entities.members_of(element)
            position = second_occurrence(members)
            member, of_points = int(members[position]), block.made_of == "points"
            below = analysis.faces if block.made_of == "faces" else analysis.edges
            name = analysis.mesh.points.name(member) if of_points else below.name(member)
            row = entities.locate(element)[1]
            return Finding(
                f"{entities.name(element)} names {name} twice",
                block.member_place(row, position) if block.member_place else block.place(row),
                hint="correct one of the two indices, or list the collapsed shape as the simpler one that it is",
                sketch=element_sketch(analysis, entities, element, marked=[member] if of_points else []),
            )

        hits = indices_of(entities.repeated)
        if entities is analysis.cells:
            return lightly_on_surfaces(
                analysis, hits, lambda chosen: fold(hits[chosen], describe, items=entities.items)
            )
        return fold(hits, describe, items=entities.items)

    for entities in analysis.entity_lists:
        yield from among(entities)


def duplicate(analysis: Analysis) -> Findings:
    def among(entities: Entities, later: Indices, first: Indices) -> Findings:
        def describe(hit: int) -> Finding:
            element, twin = int(later[hit]), int(first[hit])
            return Finding(
                f"{entities.name(element)} has the same corners as {entities.name(twin)}",
                entities.place(element),
                [entities.remark(twin)],
                "remove one of them",
                sketch=element_sketch(analysis, entities, element, [twin]),
            )

        def report(chosen: Mask) -> Findings:
            return fold(chosen, describe, items=lambda hits: entities.items(later[hits]))

        return lightly_on_surfaces(analysis, later, report) if entities is analysis.cells else report(later >= 0)

    for entities, (later, first) in analysis.duplicates.items():
        yield from among(entities, later, first)


def _open(analysis: Analysis, entities: Entities, hint: str) -> Findings:
    def say(element: int) -> str:
        ends = loose_ends(analysis, entities, element)
        if not ends:
            return "does not close: its members are not all of one dimension"
        return f"does not close: it is open at {side_name(analysis, ends[0])}"

    return at_elements(analysis, entities, entities.open, say, hint)


def open_face(analysis: Analysis) -> Findings:
    return _open(analysis, analysis.faces, "list edges so that each of their nodes ends two of them")


def open_cell(analysis: Analysis) -> Findings:
    return _open(analysis, analysis.cells, "a face is missing or wrong; each edge of the cell must be in two faces")


def edge_order(analysis: Analysis) -> Findings:
    hint = "list them so that each edge shares a node with the next"
    faces = analysis.faces
    return at_elements(analysis, faces, faces.out_of_order, lambda _: "does not list its edges along one loop", hint)


def _crowded(analysis: Analysis, meeting: CellPairs, hint: str) -> Findings:
    cells = analysis.cells

    def describe(hit: int) -> Finding:
        *others, cell = meeting.cells[hit].tolist()
        corners = meeting.corners.row(hit)
        labels = " ".join(analysis.mesh.points.label(int(corner)) for corner in corners[:12])
        users = series(map(cells.name, (*others, cell)))
        return Finding(
            f"non-manifold {'edge' if len(corners) == 2 else 'face'} ({labels}): {users} all use it",
            cells.place(cell),
            [cells.remark(other) for other in others],
            hint,
            sketch=element_sketch(analysis, cells, cell, others, marked=corners),
        )

    return fold(range(len(meeting.cells)), describe, items=lambda hits: cells.items(meeting.cells[hits, -1]))


def crowded_face(analysis: Analysis) -> Findings:
    for dimension, clashes in analysis.clashes.items():
        if dimension == 3 or analysis.mesh.polygons_are_cells:
            yield from _crowded(analysis, clashes.crowded, "correct the indices of one of these cells, or remove it")


def crowded_edge(analysis: Analysis) -> Findings:
    if 2 in analysis.dimensions and not analysis.mesh.polygons_are_cells:
        hint = "unless the surface is meant to branch here, correct or remove one of these faces"
        yield from _crowded(analysis, analysis.clashes[2].crowded, hint)


def inconsistent_winding(analysis: Analysis) -> Findings:
    cells, (wrong, against, _) = analysis.cells, analysis.winding
    if not len(wrong) or are_sorted(analysis, 2):
        return
    directed = cells.where([block.directed for block in cells.blocks])[wrong]
    wrong, against = wrong[directed], against[directed]

    def describe(hit: int) -> Finding:
        face, others = int(wrong[hit]), [int(against[hit])] if is_present(against[hit]) else []
        same_way = "runs along their common edge in the same direction"
        return Finding(
            f"{cells.name(face)} is wound against {'its neighbours' if others else 'most of the surface'}",
            cells.place(face),
            [(f"{cells.name(other)} {same_way}", cells.place(other)) for other in others],
            "reverse the order of its points",
            sketch=element_sketch(analysis, cells, face, others, directed=True),
        )

    yield from as_notes(
        fold(range(len(wrong)), describe, analysis.part_of_cell[wrong], items=lambda hits: cells.items(wrong[hits])),
        is_surface_in_space(analysis) or _are_between_regions(analysis, wrong, against),
    )


def _are_between_regions(analysis: Analysis, wrong: Indices, against: Indices) -> bool:
    """Whether a surface changes its direction only from one of its named parts to the next, as Gmsh writes STL."""
    regions, seams, order = analysis.mesh.regions, is_present(against), analysis.cells.file_order
    if regions is None or analysis.mesh.from_solver:
        return False
    return bool((regions[order(wrong[seams])] != regions[order(against[seams])]).all())


def non_orientable(analysis: Analysis) -> Findings:
    message = "is part of a surface that has only one side, so no winding can suit all of it"
    hint = "unless a surface like a Moebius strip is meant, look for two edges that are joined the wrong way round"
    return at_elements(analysis, analysis.cells, analysis.winding.one_sided, lambda _: message, hint)


def unused_point(analysis: Analysis) -> Findings:
    points, cells = analysis.mesh.points, analysis.cells
    if not analysis.mesh.complete or not cells.size or not points.count:
        return
    blocks = [block for entities in analysis.entity_lists for block in entities.blocks]
    free = unused(points.count, *(block.members.values for block in blocks if block.made_of == "points"))
    if points.parts is not None:  # a part without cells is a cloud of points
        has_extent = cells.where([block.shape.dimension > 1 for block in cells.blocks]) & cells.usable
        free &= points.parts.spread(flagged(len(points.parts), analysis.part_of_cell[has_extent]))
    if not all(block.members.widths.all() for block in blocks):
        return

    def describe(point: int) -> Finding:
        hint = "remove it, or restore the cell that used it"
        message = f"{points.name(point)} is not used"
        return Finding(message, points.place(point), hint=hint, sketch=point_sketch(analysis, point))

    yield from fold(free, describe, items=point_items)


@once_per_document
def _loose_faces(analysis: Analysis) -> Indices:
    """The listed faces that are no side of any cell."""
    faces, cells, table = analysis.faces, analysis.cells, analysis.face_table
    if not faces.size or not analysis.dimensions or not analysis.is_whole or is_present(analysis.crossed_face).any():
        return NOTHING
    suspects = unused(faces.size, *(block.members.values for block in cells.blocks if block.made_of == "faces"))
    keys = (table.forward + table.backward) << np.uint64(1) >> np.uint64(1)
    for dimension in analysis.clashes:  # most listed faces are on the boundary, which is known already
        suspects &= ~is_among(keys, analysis.boundary_keys[dimension])
    candidates = indices_of(suspects & ~analysis.crossed_listed_faces)
    keys = np.minimum(table.forward, table.backward)[candidates]
    wanted, found = np.unique(keys), []
    for dimension in analysis.dimensions if len(candidates) else ():
        for sides in analysis.sides(dimension, cells.usable):
            undirected = np.minimum(sides.forward, sides.backward)
            found.append(undirected[is_among(undirected, wanted)])
    return candidates[~np.isin(keys, joined(found, np.uint64))]


def _faces_of_no_cell(analysis: Analysis, *, with_data: bool) -> Indices:
    loose, mesh = _loose_faces(analysis), analysis.mesh
    matters = mesh.faces_with_data()[loose] if len(loose) and mesh.faces_with_data else np.zeros(len(loose), bool)
    if len(loose) and mesh.regions is not None:  # a surface that lies on cells in part was meant to do so in whole
        regions = mesh.regions[analysis.faces.file_order(np.arange(analysis.faces.size))]
        matters |= np.isin(regions[loose], np.delete(regions, loose))
    return np.compress(matters == with_data, loose)


def orphan_face(analysis: Analysis) -> Findings:
    message = "belongs to no cell, so the data or set that names it never reaches the mesh"
    hint = "list the nodes of a face that a cell has, in the order of its loop"
    return at_elements(analysis, analysis.faces, _faces_of_no_cell(analysis, with_data=True), lambda _: message, hint)


def unused_face(analysis: Analysis) -> Findings:
    hits, hint = _faces_of_no_cell(analysis, with_data=False), "remove it, or restore the cell that had it"
    return at_elements(analysis, analysis.faces, hits, lambda _: "belongs to no cell", hint)


def several_regions(analysis: Analysis) -> Findings:
    cells = analysis.cells
    if not analysis.dimensions or not analysis.is_whole:
        return
    # Points at one position count as one, since other rules report those.
    merged, starts, ends = merged_points(analysis), [], []
    for block, rows in zip(cells.blocks, cells.corners, strict=True):
        loops = analysis.faces.table if block.shape is POLYHEDRON else rows
        starts.append(merged[loops.values])
        ends.append(merged[loops.spread(loops.values.take(loops.offsets[:-1], mode="clip"))])
    roots = components(analysis.mesh.points.count, joined(starts), joined(ends))
    first_points = cells.first_corners()
    by_faces = cells.where([block.shape is POLYHEDRON for block in cells.blocks])
    first_points[by_faces] = analysis.faces.first_corners()[first_points[by_faces]]
    judged = indices_of(cells.where([block.shape.dimension in analysis.dimensions for block in cells.blocks]))
    leaders = np.sort(judged[np.unique(roots[merged[first_points[judged]]], return_index=True)[1]])
    later, first = duplicates_in(analysis.part_of_cell[leaders])

    def describe(hit: int) -> Finding:
        cell, other = int(leaders[later[hit]]), int(leaders[first[hit]])
        return Finding(
            f"{cells.name(cell)} is in a region that is not connected to {cells.name(other)}",
            cells.place(cell),
            [cells.remark(other)],
            "unless separate bodies are meant, restore the cells between them",
            sketch=element_sketch(analysis, cells, cell, [other]),
        )

    yield from fold(range(len(later)), describe, items=lambda hits: cells.items(leaders[later[hits]]))
