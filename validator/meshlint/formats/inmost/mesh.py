"""Hands each `Mesh` element to the mesh rules."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Mask
from meshlint.core.finding import Findings
from meshlint.core.limits import CHECK_ENDED
from meshlint.data.array import ArrayType, Header
from meshlint.data.dataset import Dataset, Field, Group
from meshlint.data.rules import RuleOverride, analyses_of, mesh_rules
from meshlint.data.text_array import TextArray
from meshlint.formats.inmost.connections import Connections
from meshlint.formats.inmost.elements import MeshElement
from meshlint.formats.inmost.markup import KINDS
from meshlint.formats.inmost.model import InmostFile
from meshlint.formats.inmost.rules.data import sparse_indices
from meshlint.mesh import shapes
from meshlint.mesh.model import Cells, Mesh, MeshPoints
from meshlint.mesh.polyhedra import OVERUSED, is_overused
from meshlint.mesh.rules import topology
from meshlint.mesh.rules.table import CURVED_RULES, NORMAL_RULES

_SOLIDS = {4: shapes.TETRAHEDRON, 5: shapes.PYRAMID, 6: shapes.WEDGE, 8: shapes.HEXAHEDRON}
_MADE_OF: dict[str, Literal["points", "edges", "faces"]] = {"Nodes": "points", "Edges": "edges", "Faces": "faces"}


def datasets(model: InmostFile) -> Iterator[Dataset]:
    for element in model.meshes:
        if not (points := _points(element)):
            yield Dataset(mesh=Mesh(MeshPoints.of(element.members.atoms.select(slice(0))), [], complete=False))
            continue
        # In 2D a face is a segment, which has two members: nodes, or edges of one node each.
        face_widths = [block.rows.widths for block in element.blocks["Faces"]]
        is_plane = sum(int(np.count_nonzero(widths == 2) - np.count_nonzero(widths > 2)) for widths in face_widths) > 0
        counts = {kind: sum(len(block.rows) for block in blocks) for kind, blocks in element.blocks.items()}
        mesh = Mesh(
            points,
            [cells for block in element.blocks["Cells"] for cells in _cells(block, is_plane)],
            [_whole(block, shapes.SEGMENT if is_plane else shapes.POLYGON) for block in element.blocks["Faces"]],
            [_whole(block, shapes.SEGMENT) for block in element.blocks["Edges"]],
            complete=all(element.listed[kind][0] == count for kind, count in counts.items()),
            polygons_are_cells=True,
            faces_with_data=partial(_faces_with_data, model, element, counts["Faces"]),
        )
        if _are_faces_overused(mesh):
            element.markup.document.context.give_up(f"for the cells, {OVERUSED}", element.listed["Cells"][1])
            mesh = replace(mesh, cells=[], complete=False)
        point_data, cell_data = (list(_fields(model, element, kind)) for kind in ("Nodes", "Cells"))
        yield Dataset(mesh=mesh, point_data=point_data, cell_data=cell_data, groups=list(_groups(element)))


def _are_faces_overused(mesh: Mesh) -> bool:
    polyhedra = [block.members for block in mesh.cells if block.made_of == "faces"]
    faces = [block.members for block in mesh.faces]
    return bool(polyhedra and faces) and is_overused(Ragged.concatenated(polyhedra), Ragged.concatenated(faces))


def _fields(model: InmostFile, element: MeshElement, kind: str) -> Iterator[Field]:
    """The data on the nodes or on the cells. Values are given for dense numbers of a fixed size."""
    for data in model.datasets:
        if data.mesh is not element or data.kind != kind:
            continue
        tag, items = data.tag, data.items
        type = ArrayType(tag.type, "f8" if tag.type == "real" else "i8")
        header = Header(tag.name, model.markup.tree.place(data.element), type, tag.size or 1)
        are_numbers = (
            tag.type in ("real", "integer") and bool(tag.size) and not data.is_sparse and not items.broken.any()
        )
        is_plain = items.atoms.size == (data.count or 0) * header.components and (items.multipliers == 1).all()
        yield Field(header, None, TextArray(header, items.atoms) if are_numbers and is_plain else None)


def _groups(element: MeshElement) -> Iterator[Group]:
    sizes = np.bincount(element.member_references.rows, minlength=len(element.sets))
    for member, size in zip(element.sets, sizes.tolist(), strict=False):
        yield Group(element.markup.value(member, "Name") or "", size)


def _points(element: MeshElement) -> MeshPoints | None:
    nodes, place = element.nodes, element.listed["Nodes"][1]
    if nodes.coordinates is not None:
        return MeshPoints.of(nodes.coordinates, "node")
    # A few bytes of repetition can stand for any number of nodes, so only those up to the last one used count.
    blocks = (block for blocks in element.blocks.values() for block in blocks if block.member_kind == "Nodes")
    count = max((int(block.rows.values.max(initial=-1)) + 1 for block in blocks), default=0)
    context = element.markup.document.context
    if nodes.count and not context.reported(CHECK_ENDED):
        context.give_up(f"since repetitions stand for {nodes.count:,} nodes", place)
    if count > len(context.source.data):
        return None
    return MeshPoints(count, None, lambda _: place, lambda *_: ("", place), "node")


def _whole(block: Connections, shape: shapes.Shape) -> Cells:
    ranks = np.arange(block.first, block.first + len(block.rows), dtype=np.int32) if block.kind == "Cells" else None
    return Cells(shape, block.rows, block.name, block.place, made_of=_MADE_OF[block.member_kind], ranks=ranks)


def _cells(block: Connections, is_plane: bool) -> Iterator[Cells]:
    if not block.is_solid:
        yield _whole(block, shapes.POLYHEDRON if block.member_kind == "Faces" and not is_plane else shapes.POLYGON)
        return
    widths = block.rows.widths
    for width in np.unique(widths[run_starts(widths)]).tolist():
        yield _solids(block, width)


def _solids(block: Connections, width: int) -> Cells:
    """The records that have this many nodes. A width of 0 is that of the broken ones."""
    rows = np.flatnonzero(block.rows.widths == width)
    members: Ragged = block.rows if len(rows) == len(block.rows) else block.rows.take(rows)
    shape = _SOLIDS.get(width, shapes.TETRAHEDRON)
    return Cells(
        shape,
        members,
        lambda row: block.name(rows[row]),
        lambda row: block.place(rows[row]),
        directed=True,
        ranks=rows + block.first,
    )


def _faces_with_data(model: InmostFile, element: MeshElement, count: int) -> Mask:
    found = np.zeros(count, bool)
    for dataset in model.datasets:
        if dataset.mesh is element and dataset.kind == "Faces":
            described = sparse_indices(dataset)[1].integers if dataset.is_sparse else np.arange(count)
            found[described[(described >= 0) & (described < count)]] = True
    members = element.member_references
    offsets = np.array([model.markup.integer(one, "Offset", 0) or 0 for one in element.sets], np.int64)
    numbers = (members.positions.integers - offsets[members.rows])[members.kinds == KINDS.index("Faces")]
    found[numbers[(numbers >= 0) & (numbers < count)]] = True
    return found


def _edge_order(model: InmostFile) -> Findings:
    for element, analysis in zip(model.meshes, ANALYSES(model), strict=True):
        if not model.markup.is_true(element.element, "RepairOrientation"):
            yield from topology.edge_order(analysis)


ANALYSES = analyses_of(datasets)
_SILENT = "INMOST loads it without a word"
_RULES = mesh_rules(
    "inmost",
    datasets,
    {
        "negative-jacobian": RuleOverride("note", "A finite volume scheme needs only the volume and the faces."),
        "no-finite-value": RuleOverride("warning"),
        "repeated-vertex": RuleOverride("warning", f"{_SILENT}, and builds a collapsed element.", "repeated-member"),
        "duplicate-face": RuleOverride(
            "warning",
            "INMOST makes one an alias of the other, so their data overwrite each other.",
            "duplicate-element",
        ),
        "crowded-face": RuleOverride(
            "error", f"Two of the cells overlap. {_SILENT}, and fluxes cross between only two."
        ),
        "edge-order": RuleOverride(
            "warning", 'INMOST takes the nodes in the wrong order, unless the mesh has `RepairOrientation="True"`.'
        ),
        "flat-cell": RuleOverride("warning", f"{_SILENT}. Its own six digits flatten cells at map coordinates."),
        "inverted-cell": RuleOverride("warning", f"{_SILENT}, and reports the volume as positive."),
        "folded-cell": RuleOverride("warning", f"{_SILENT}. It gives both a positive volume, so the total is wrong."),
    },
    # Polygons are cells here, and have no front side.
    without=(*NORMAL_RULES, *CURVED_RULES, "crossing-faces", "crowded-edge", "zero-area-face", "inconsistent-winding"),
)
RULES = tuple(replace(rule, check=_edge_order) if rule.id == "inmost/edge-order" else rule for rule in _RULES)
