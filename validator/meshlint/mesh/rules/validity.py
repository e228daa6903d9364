"""The checks on Jacobians, on node order and on crossings. `table` says what each one means."""

from collections import Counter

import numpy as np

from meshlint.arrays.grouping import duplicates_in, pair_keys
from meshlint.arrays.indexing import flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.wording import amount, series
from meshlint.mesh import intersections, neighbours
from meshlint.mesh.analysis import Analysis, CellPairs
from meshlint.mesh.box_pairs import MOST_PAIRS_EACH
from meshlint.mesh.cell_types import CELL_TYPES
from meshlint.mesh.contacts import touching_cells
from meshlint.mesh.jacobians.orders import OTHER_VERSION
from meshlint.mesh.jacobians.signs import worst_point
from meshlint.mesh.jacobians.survey import batches, coordinates
from meshlint.mesh.rules.geometry import at_sides
from meshlint.mesh.rules.topology import at_elements
from meshlint.mesh.shapes import WEDGE
from meshlint.mesh.sketches import element_sketch


def negative_jacobian(analysis: Analysis) -> Findings:
    cells, points = analysis.cells, analysis.mesh.points

    def describe(cell: int) -> Finding:
        (batch,) = batches(cells, flagged(cells.size, np.array([cell])))
        assert batch.element
        directed = batch.block.directed and batch.block.shape.dimension == 3
        alike = analysis.sign[cells.where([block.shape is batch.block.shape for block in cells.blocks])]
        direction = 1 if directed else int(analysis.sign[cell]) or (1 if alike.sum(dtype=int) >= 0 else -1)
        nodes = coordinates(batch, analysis.positions, analysis.plane_normals[:, 0])
        ratio, point = worst_point(batch.element, nodes, direction)
        distances = np.linalg.norm(batch.element.nodes[:, : len(point)] - point, axis=1)[: batch.nodes.shape[1]]
        node = int(batch.nodes[0, distances.argmin()])
        where = f"{'near' if distances.min() > 1e-9 else 'at'} {points.name(node)}"
        message = f"{cells.name(cell)} has a negative Jacobian {where}, at ({', '.join(f'{at:.2g}' for at in point)})"
        hint = (
            "move that point back, or split the cell"
            if batch.block.nodes is None
            else "bend its edges less, or refine the mesh here"
        )
        return Finding(
            f"{message} of the reference cell: the least is {ratio:.2g} of the greatest",
            cells.place(cell),
            hint=hint,
            sketch=element_sketch(analysis, cells, cell, marked=[node]),
        )

    return fold(analysis.tangles.tangled, describe, items=cells.items)


def node_order(analysis: Analysis) -> Findings:
    cells = analysis.cells
    for batch, (owner, remedy) in analysis.misorders:
        cell, kind = int(batch.cells[0]), CELL_TYPES[batch.block.type or 0].name
        message = f"the nodes of {amount(len(batch.cells), kind)} are in {owner} order, which tangles them"
        hint = f"list the nodes of each in the order {' '.join(map(str, remedy))}"
        if owner == OTHER_VERSION:
            version = '"2.2"' if batch.block.has_old_lagrange_order else '"1.0"'
            message = f"the nodes of {amount(len(batch.cells), kind)} are in the order of another file version"
            hint = f"VTK swaps two upright edges below version 2.1 of its XML; write `version={version}`, or {hint}"
        sketch, items = element_sketch(analysis, cells, cell), cells.items(batch.cells)
        yield Finding(message, cells.place(cell), hint=hint, sketch=sketch, count=len(batch.cells), items=items)
    for block, first in zip(cells.blocks, cells.firsts, strict=False):
        wedges = np.arange(first, first + len(block.members)) if block.shape is WEDGE and block.type else ()
        if len(wedges) and not block.directed and (analysis.sign[wedges] < 0).all():
            yield Finding(
                f"all {amount(len(wedges), 'wedge')} run the older way round, so VTK 9.7 gives them a negative volume",
                cells.place(first),
                hint="for newer programs, swap the second and third corner of both triangles",
                sketch=element_sketch(analysis, cells, first),
                is_note=True,
                items=cells.items(np.asarray(wedges)),
            )


def mixed_wedges(analysis: Analysis) -> Findings:
    is_wedge = [block.shape is WEDGE and not block.directed for block in analysis.cells.blocks]
    if not any(is_wedge):
        return
    signs = np.where(analysis.cells.where(is_wedge), analysis.sign, 0)
    fewer = signs == (-1 if signs.sum() >= 0 else 1)
    problem = f"runs the other way round than {np.count_nonzero(signs) - fewer.sum():,} of the wedges"
    hint = "swap the second and third node of each of its two triangles"
    yield from at_elements(analysis, analysis.cells, fewer, lambda _: problem, hint)


def unchecked_jacobian(analysis: Analysis) -> Findings:
    unchecked = [batch for batch in batches(analysis.cells, analysis.sound & analysis.is_curved) if not batch.element]
    counts: Counter[str] = Counter()
    for batch in unchecked:
        counts[CELL_TYPES[batch.block.type or 0].name] += len(batch.cells)
    if unchecked:
        cell, kinds = int(unchecked[0].cells[0]), (amount(count, name) for name, count in counts.items())
        yield Finding(
            f"the Jacobian of {series(kinds)} is not checked",
            analysis.cells.place(cell),
            hint="nothing need be done; Gmsh's `AnalyseMeshQuality` checks the Jacobians of such cells",
            sketch=element_sketch(analysis, analysis.cells, cell),
            items=analysis.cells.items(np.concatenate([batch.cells for batch in unchecked])),
        )


def capped(analysis: Analysis, what: str) -> Finding:
    message = f"the search for {what} ended early, since each face is near over {MOST_PAIRS_EACH} others"
    hint = "remesh the fans and the long thin triangles, and check the mesh again"
    return Finding(message, analysis.cells.place(0), hint=hint, is_cap=True)


def at_pairs(analysis: Analysis, pairs: Indices, verb: str, hint: str) -> Findings:
    """For pairs: (n, 2) of cells, both of which are among the items."""
    cells = analysis.cells

    def describe(hit: int) -> Finding:
        other, cell = pairs[hit].tolist()
        message, sketch = (
            f"{cells.name(cell)} {verb} {cells.name(other)}",
            element_sketch(analysis, cells, cell, [other]),
        )
        return Finding(message, cells.place(cell), [cells.remark(other)], hint, sketch=sketch)

    return fold(range(len(pairs)), describe, items=lambda hits: cells.items(np.unique(pairs[hits])))


def _crossing(analysis: Analysis, dimension: int, verb: str, hint: str) -> Findings:
    if max(analysis.dimensions, default=0) == dimension:
        found = intersections.crossings(analysis)
        yield from at_pairs(analysis, found.cells, verb, hint)
        yield from [capped(analysis, "crossings")] if found.is_capped else []


def crossing_faces(analysis: Analysis) -> Findings:
    hint = "unless an immersed surface is meant, move the points apart, or unite the bodies before meshing"
    return _crossing(analysis, 2, "passes through", hint)


def interpenetration(analysis: Analysis) -> Findings:
    hint = "unless overset grids are meant, cut one body out of the other before meshing"
    return _crossing(analysis, 3, "runs into", hint)


def unmerged_interface(analysis: Analysis) -> Findings:
    if analysis.dimensions:
        pairs, is_capped = intersections.nearly_merged(analysis)
        message = "{cell} nearly meets {other} at {side}, but their points are not merged"
        yield from at_sides(analysis, pairs, message, "unless a contact is meant, merge the points with a tolerance")
        yield from [capped(analysis, "interfaces")] if is_capped else []


def split_mid_node(analysis: Analysis) -> Findings:
    cells, ends = neighbours.split_edges(analysis)
    message = "{cell} shares the ends of {side} with {other}, but not its middle node"
    return at_sides(analysis, CellPairs(cells, Ragged.of_matrix(ends)), message, "let both cells use one middle node")


def hanging_part(analysis: Analysis) -> Findings:
    if not analysis.dimensions or not analysis.is_whole:
        return iter(())
    cells, roots = neighbours.parts(analysis)
    if not len(roots) or (roots == roots[0]).all():
        return iter(())
    points = analysis.points_of(cells)
    # Each part's first use of each of its points. A point that has two such uses joins two parts.
    uses = np.unique(pair_keys(points.values, points.spread(roots)), return_index=True)[1]
    later, first = (uses[found] for found in duplicates_in(points.values[uses]))
    once = np.unique(roots[points.rows_of(later)], return_index=True)[1]
    touching = roots[np.isin(cells, touching_cells(analysis)[0].cells)]  # the rule on unshared faces has those
    once = once[~np.isin(roots[points.rows_of(later[once])], touching)]
    pairs = cells[points.rows_of(np.column_stack([first[once], later[once]]))]
    meeting = CellPairs(pairs, Ragged.of_matrix(points.values[later[once], None]))
    message = "{cell} is in a part that hangs on {other} by {side}, and shares no side with the rest"
    return at_sides(analysis, meeting, message, "unless a hinge is meant, restore the cells between them")
