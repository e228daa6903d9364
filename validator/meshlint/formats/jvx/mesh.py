"""Hands the geometries of a JVX file to the mesh rules, all as one mesh of separate parts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meshlint.arrays.indexing import ABSENT
from meshlint.arrays.types import Indices
from meshlint.formats.jvx.items import IndexLists, ItemLists
from meshlint.formats.jvx.model import JvxFile
from meshlint.mesh.catalogue import LISTED_FACE_RULES, Choice, analyses_of, mesh_rules
from meshlint.mesh.model import Cells, Mesh, MeshPoints, Normals
from meshlint.mesh.shapes import CHAIN, POLYGON, SEGMENT, TETRAHEDRON, Shape


def meshes(model: JvxFile) -> Iterator[Mesh]:
    points = model.points
    if not len(points.elements):
        return
    shapes = [(model.faces, POLYGON), (model.tetrahedra, TETRAHEDRON), (model.lines, CHAIN)]
    shapes += [(edges, SEGMENT) for edges in model.edges.values()]
    dims = model.document.integers(model.document.valid_attribute(model.point_sets, "dim"))
    refused = points.invalid | (points.tokens.widths != points.layout.spread(dims))
    yield Mesh(
        replace(
            MeshPoints.of(points.tokens), place=points.place, label=points.label, refused=refused, parts=points.layout
        ),
        [_cells(items, shape) for items, shape in shapes if len(items.elements)],
        normals=[*_normals(model, model.point_sets, points), *_normals(model, model.sets["faceSet"], model.faces)],
        complete=all((items.counts >= 0).all() for items in model.indexed if len(items.elements)),
    )


def _cells(items: IndexLists, shape: Shape) -> Cells:
    tokens = items.tokens
    return Cells(
        shape,
        items.rows,
        items.name,
        items.place,
        lambda row, position: tokens.place(tokens.offsets[row] + position),
        directed=shape is POLYGON,
        may_coincide=shape is SEGMENT,
    )


def _normals(model: JvxFile, sets: Indices, owners: ItemLists) -> Iterator[Normals]:
    """The lists that have one normal for each point or face. Faces are the first block, so their numbers carry over."""
    if not model.tree.uses_name("normals"):
        return
    every = model.items(sets, "normals", "n", "normal")
    if not len(every.elements):
        return
    lists = ItemLists(model.document, np.where(every.counts == owners.counts, every.lists, ABSENT), "n", "normal")
    vectors = MeshPoints.of(lists.tokens).positions
    if vectors is not None and len(lists.elements):
        shift = lists.layout.spread(owners.layout.offsets[:-1] - lists.layout.offsets[:-1])
        numbers = np.arange(len(shift)) + shift
        vectors[:, lists.invalid | (lists.tokens.widths != len(vectors))] = np.nan
        yield Normals(
            numbers,
            owners is model.points,
            vectors,
            lambda row: f"the normal of {owners.name(numbers[row])}",
            lists.place,
        )


ANALYSES = analyses_of(meshes)
RULES = mesh_rules(
    "jvx",
    meshes,
    {
        "non-finite-coordinate": Choice(
            "warning", "JavaView reads `NaN` and `Infinity` as such, and they spoil every face at the point."
        ),
        "zero-normal": Choice("note", "JavaView itself writes zero normals, and draws the surface black there."),
    },
    # JVX gives tetrahedra no direction.
    without=(*LISTED_FACE_RULES, "inverted-cell", "collapsed-face"),
)
