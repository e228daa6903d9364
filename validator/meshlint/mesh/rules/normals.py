"""The checks on the normals that a file gives. `table` says what each one means."""

from functools import partial

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.indexing import flagged, is_present
from meshlint.arrays.rows import across
from meshlint.arrays.types import Indices, Reals
from meshlint.core.finding import Finding, Findings, Items, fold
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.measures import area_vectors, dot, length, localised
from meshlint.mesh.model import Normals
from meshlint.mesh.sketches import element_sketch, point_sketch

AGAINST = -0.1
"""A normal points against the winding if the cosine between the two is below this; at 0 rounding would decide."""


def _finding(analysis: Analysis, normals: Normals, hit: int, problem: str, hint: str) -> Finding:
    owner, sketch = int(normals.owners[hit]), None
    if is_present(owner) and normals.of_points:
        sketch = point_sketch(analysis, owner)
    elif is_present(owner):
        sketch = element_sketch(analysis, analysis.cells, owner, directed=True)
    return Finding(f"{normals.name(hit)} {problem}", normals.place(hit), hint=hint, sketch=sketch)


def _owners(analysis: Analysis, normals: Normals, hits: Indices) -> Items:
    owners = normals.owners[hits][is_present(normals.owners[hits])]
    return Items("point", owners) if normals.of_points else analysis.cells.items(owners)


def zero_normal(analysis: Analysis) -> Findings:
    def among(normals: Normals) -> Findings:
        problem, hint = "has the length 0, and so no direction", "work the normals out again, or leave them out"
        return fold(
            ~across(np.logical_or, normals.vectors.T != 0),
            lambda hit: _finding(analysis, normals, hit, problem, hint),
            items=partial(_owners, analysis, normals),
        )

    for normals in analysis.mesh.normals:
        yield from among(normals)


def _normals_by_winding(analysis: Analysis, *, of_points: bool) -> Reals:
    """(3, points or cells) the direction that the winding gives; NaN at a polygon that another rule reports."""
    cells, winding = analysis.cells, analysis.winding
    blamed = flagged(cells.size, joined([winding.wrong, analysis.flat.elements])) | is_present(analysis.crossed_face)
    for meeting in analysis.tangles.folded:
        blamed[meeting.cells] = True
    found = np.zeros((3, analysis.mesh.points.count if of_points else cells.size))
    for _, numbers, corners in cells.matrices(2):
        if corners.shape[1] < 3:
            continue
        loops, origins = localised(analysis.positions, corners)
        areas = area_vectors(loops)
        # Rounding alone decides which way a sliver runs that is thinner than a coordinate's last digit.
        rounding = analysis.mesh.points.precision * np.abs(origins).max(axis=0)
        is_sliver = length(areas) < rounding * np.sqrt(dot(loops, loops).max(axis=0))
        areas[:, blamed[numbers] | is_sliver] = np.nan
        if not of_points:
            found[:, numbers] = areas
            continue
        for total, component in zip(found, areas, strict=True):
            np.add.at(total, corners.ravel(), np.repeat(component, corners.shape[1]))
    return found


def _against_winding(analysis: Analysis, *, of_points: bool) -> Findings:
    lists = [one for one in analysis.mesh.normals if one.of_points == of_points and len(one.vectors) == 3]
    if not lists or 2 not in analysis.dimensions:
        return
    wanted = _normals_by_winding(analysis, of_points=of_points)

    def among(normals: Normals) -> Findings:
        own = wanted[:, normals.owners]
        cosines = dot(own, normals.vectors) / (length(own) * length(normals.vectors))

        def describe(hit: int) -> Finding:
            angle, most = np.degrees(np.arccos([max(cosines[hit], -1), AGAINST]))
            problem = f"is {angle:.0f} degrees from the side that the winding makes the front; {most:.0f} is the most"
            return _finding(analysis, normals, hit, problem, "negate the normal, or reverse the order of the corners")

        return fold(
            (cosines < AGAINST) & is_present(normals.owners), describe, items=partial(_owners, analysis, normals)
        )

    for normals in lists:
        yield from among(normals)


def reversed_normal(analysis: Analysis) -> Findings:
    return _against_winding(analysis, of_points=False)


def reversed_point_normal(analysis: Analysis) -> Findings:
    return _against_winding(analysis, of_points=True)
