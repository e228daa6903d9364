"""Hands the geometries of a JVX file to the mesh rules, all as one mesh of separate parts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from meshlint.arrays.indexing import ABSENT, is_present
from meshlint.arrays.types import Indices
from meshlint.data.array import ArrayType, Header
from meshlint.data.dataset import Dataset, Field, Group
from meshlint.data.rules import RuleOverride, analyses_of, mesh_rules
from meshlint.data.text_array import TextArray
from meshlint.formats.jvx.items import IndexLists, ItemLists
from meshlint.formats.jvx.model import JvxFile
from meshlint.mesh.model import Cells, Mesh, MeshPoints, Normals
from meshlint.mesh.rules.table import CURVED_RULES, LISTED_FACE_RULES
from meshlint.mesh.shapes import POINT_SET, POLYGON, SEGMENT, TETRAHEDRON, Shape

_MOST_FIELDS = 1000


def datasets(model: JvxFile) -> Iterator[Dataset]:
    points = model.points
    if not len(points.elements):
        return
    shapes = [(model.faces, POLYGON), (model.tetrahedra, TETRAHEDRON), (model.lines, POINT_SET)]
    shapes += [(edges, SEGMENT) for edges in model.edges.values()]
    dims = model.document.integers(model.document.valid_attribute(model.point_sets, "dim"))
    refused = points.invalid | (points.tokens.widths != points.layout.spread(dims))
    mesh = Mesh(
        replace(
            MeshPoints.of(points.tokens), place=points.place, label=points.label, refused=refused, parts=points.layout
        ),
        [_cells(items, shape) for items, shape in shapes if len(items.elements)],
        normals=[*_normals(model, model.point_sets, points), *_normals(model, model.sets["faceSet"], model.faces)],
        complete=all((items.counts >= 0).all() for items in model.indexed if len(items.elements)),
    )
    yield Dataset(
        mesh=mesh,
        point_data=list(_fields(model, "vertex")),
        cell_data=list(_fields(model, "element")),
        groups=list(_groups(model)),
    )


def _fields(model: JvxFile, base: str) -> Iterator[Field]:
    """The vector fields that have this `base`. Each lies on the points or the faces of its own geometry."""
    document, tree, owners = model.document, model.tree, model.points if base == "vertex" else model.faces
    fields = document.of_type("vectorField")[:_MOST_FIELDS]
    for element, name, given in zip(
        fields, tree.attribute(fields, "name"), tree.attribute(fields, "base"), strict=True
    ):
        if (tree.value_of(given) if is_present(given) else "vertex") != base:
            continue
        vectors = model.items(np.array([element]), "vectors", "v", "vector")
        geometry = int(model.geometries.searchsorted(tree.parent[element]))
        start, stop = owners.layout.offsets[geometry : geometry + 2][[0, -1]]
        title = tree.value_of(name) if is_present(name) else "vectorField"
        header = Header(title, tree.place(element), ArrayType("real", "f8"), vectors.tokens.width or 1)
        is_sound = vectors.tokens.width and len(vectors.tokens) == stop - start and not vectors.invalid.any()
        yield Field(header, None, TextArray(header, vectors.tokens) if is_sound else None, np.arange(start, stop))


def _groups(model: JvxFile) -> Iterator[Group]:
    names = model.tree.attribute(model.geometries, "name")
    for geometry in np.flatnonzero(is_present(names))[:_MOST_FIELDS]:
        size = int(model.points.layout.widths[geometry])
        yield Group(model.tree.value_of(names[geometry]), size)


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


ANALYSES = analyses_of(datasets)
RULES = mesh_rules(
    "jvx",
    datasets,
    {
        "no-finite-value": RuleOverride("warning"),
        "non-finite-coordinate": RuleOverride(
            "warning", "JavaView reads `NaN` and `Infinity` as such, and they spoil every face at the point."
        ),
        "zero-normal": RuleOverride("note", "JavaView itself writes zero normals, and draws the surface black there."),
    },
    # JVX gives tetrahedra no direction.
    without=(*LISTED_FACE_RULES, *CURVED_RULES, "inverted-cell", "collapsed-face", "negative-jacobian"),
)
