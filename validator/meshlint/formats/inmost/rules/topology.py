"""Whether the elements make a mesh."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.rows import second_occurrence
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.formats.inmost.complex import SOLID_FACES
from meshlint.formats.inmost.connections import Connections
from meshlint.formats.inmost.elements import MeshElement
from meshlint.formats.inmost.markup import NOUNS, TRUE
from meshlint.formats.inmost.model import InmostFile
from meshlint.formats.inmost.pictures import element_sketch

_FLAT = 1e-9  # of the product of a cell's three extents, so that a thin layer is not flat


def _elements(
    mesh: MeshElement,
    kind: str,
    hits: Mask | Indices,
    say: Callable[[Connections, int], str],
    hint: str | None = None,
    others: Indices | None = None,
) -> Findings:
    """`others` has a row of related elements for each hit."""
    numbers = np.flatnonzero(hits) if hits.dtype == bool else hits.astype(np.intp)

    def describe(hit: int) -> Finding:
        number, rivals = int(numbers[hit]), [] if others is None else others[hit].tolist()
        block, row = mesh.complex.locate(kind, number)
        related = [
            (f"{home.name(at)} is here", home.place(at))
            for home, at in (mesh.complex.locate(kind, rival) for rival in rivals)
        ]
        message = f"{block.name(row)} {say(block, row).format(*rivals)}"
        return Finding(
            message, block.place(row), related, hint, sketch=lambda: element_sketch(mesh, kind, number, rivals)
        )

    return fold(np.arange(len(numbers)), describe)


@rule("inmost/repeated-member", "warning", "topology", bad="4 0 1 2 2", good="4 0 1 2 3")
def repeated_member(model: InmostFile) -> Findings:
    """No edge, face or cell names a member twice.

    The reader silently builds a collapsed element.
    """

    def say(block: Connections, row: int) -> str:
        members = block.rows.row(row)
        return f"names {NOUNS[block.member_kind]} {int(members[second_occurrence(members)]) + block.offset} twice"

    for mesh in model.meshes:
        for kind, hits in mesh.complex.degenerate.items():
            yield from _elements(mesh, kind, hits, say)


@rule(
    "inmost/open-face",
    "error",
    "topology",
    bad="a face of the edges 0-1, 1-2 and 2-3",
    good="a face of the edges 0-1, 1-2 and 2-0",
)
def open_face(model: InmostFile) -> Findings:
    """The edges of a face form a loop. In 2D, a face is two edges of one node each.

    The reader loads it silently, and its area and normal are nonsense.
    """
    for mesh in model.meshes:
        yield from _elements(
            mesh,
            "Faces",
            mesh.complex.open["Faces"],
            lambda *_: "does not close: its edges form no loop",
            "list edges so that each of their nodes ends two of them",
        )


@rule(
    "inmost/edge-order",
    "warning",
    "topology",
    bad="a face of the edges 0-1, 2-3, 1-2, 3-0",
    good="a face of the edges 0-1, 1-2, 2-3, 3-0",
)
def edge_order(model: InmostFile) -> Findings:
    """A face lists its edges in the order of its loop, unless the mesh has `RepairOrientation="True"`.

    The reader loads it silently, and takes the face's nodes in the wrong order.
    """
    for mesh in model.meshes:
        if model.markup.word(mesh.element, "RepairOrientation") not in TRUE:
            yield from _elements(
                mesh, "Faces", mesh.complex.out_of_order, lambda *_: "does not list its edges in the order of one loop"
            )


@rule("inmost/open-cell", "error", "topology", bad="a tetrahedron of 3 faces", good="a tetrahedron of 4 faces")
def open_cell(model: InmostFile) -> Findings:
    """The faces of a cell close around it: each of their edges is in an even number of them.

    The reader loads it silently, its volume is nonsense, and a finite volume scheme loses mass there.
    """
    for mesh in model.meshes:
        yield from _elements(
            mesh,
            "Cells",
            mesh.complex.open["Cells"],
            lambda *_: "does not close: a face is missing or wrong",
            "list faces so that each of their edges is in two of them",
        )


@rule("inmost/duplicate-element", "warning", "topology", bad="2 0 1\n2 1 0", good="2 0 1\n2 1 2")
def duplicate_element(model: InmostFile) -> Findings:
    """No two edges, faces or cells are the same.

    The reader silently makes one an alias of the other, so their data overwrite each other.
    """
    for mesh in model.meshes:
        for kind in mesh.blocks:
            later, first = mesh.complex.duplicates[kind]
            yield from _elements(
                mesh, kind, later, lambda block, _: f"is the same as {NOUNS[block.kind]} {{}}", others=first[:, None]
            )


@rule(
    "inmost/crowded-face",
    "error",
    "topology",
    bad="three tetrahedra on the face 0 1 2",
    good="two tetrahedra on the face 0 1 2",
)
def crowded_face(model: InmostFile) -> Findings:
    """No face belongs to more than two cells.

    Two of the cells overlap. The reader loads them silently, and fluxes cross the face between only two.
    """
    for mesh in model.meshes:
        cells = mesh.complex.crowded_faces(mesh.complex.duplicates["Cells"][0])
        cells = cells[np.unique(cells[:, 2], return_index=True)[1]]
        yield from _elements(
            mesh,
            "Cells",
            cells[:, 2],
            lambda *_: "has a face that cells {} and {} share already",
            "correct the indices of one of these cells, or remove it",
            others=cells[:, :2],
        )


def _volume_signs(corners: Reals) -> Reals:
    """-1, 0 or 1 for each solid, or NaN; `corners` is indexed by axis, node and solid."""
    corners = corners - corners[:, :1]
    volumes = np.zeros(corners.shape[2])
    for face in SOLID_FACES[corners.shape[1]]:
        # The cross product of the diagonals is twice the area vector, of a triangle too.
        u, v = corners[:, face[2]] - corners[:, face[0]], corners[:, face[-1]] - corners[:, face[1]]
        centre = corners[:, face].mean(axis=1)
        volumes += sum(centre[a] * (u[b] * v[c] - u[c] * v[b]) for a, b, c in ((0, 1, 2), (1, 2, 0), (2, 0, 1)))
    signs: Reals = np.sign(volumes) * ~(np.abs(volumes) <= _FLAT * np.ptp(corners, axis=1).prod(axis=0))
    return signs


@rule("inmost/inverted-cell", "warning", "geometry", bad="4 0 2 1 3", good="4 0 1 2 3")
def inverted_cell(model: InmostFile) -> Findings:
    """A solid given by nodes has a positive volume: its base runs anticlockwise seen from its top.

    The reader loads a mirrored, twisted or flat one silently.
    """
    for mesh in model.meshes:
        solids = [block for block in mesh.blocks["Cells"] if block.is_solid]
        if solids and mesh.nodes.coordinates and mesh.nodes.dimensions == 3:
            positions, signs = (
                mesh.nodes.coordinates.reals().reshape(-1, 3).T.copy(),
                np.ones(len(mesh.complex.keys["Cells"])),
            )
            for block in solids:
                for rows, nodes in block.rows.matrices():
                    signs[rows + block.first] = _volume_signs(positions[:, nodes.T])
            signs[mesh.complex.keys["Cells"] == 0] = 1
            yield from _elements(
                mesh,
                "Cells",
                signs < 0,
                lambda *_: "is inside out",
                "list the base anticlockwise as seen from the top, then the top in the same order",
            )
            yield from _elements(
                mesh,
                "Cells",
                signs == 0,
                lambda *_: "has no volume: it is flat or twisted",
                'for polygons, write `Dimensions="2"` on `Connections`',
            )
