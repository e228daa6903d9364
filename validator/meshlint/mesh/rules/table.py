"""The mesh rules: what each checks, and its severity and reason for a format that chooses none of its own."""

from collections.abc import Callable

from meshlint.core.finding import Findings
from meshlint.core.rule import Category, Rule, Severity
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.rules import geometry, normals, topology, validity

MESH_RULES: dict[str, Rule] = {}
"""By name. Each check takes an `Analysis`."""


def _declare(
    name: str, severity: Severity, category: Category, check: Callable[[Analysis], Findings], *texts: str
) -> None:
    id, (summary, why, bad, good) = f"mesh/{name}", texts
    MESH_RULES[name] = Rule(id, severity, category, summary, why, bad, good, check=check, shared_rule=id)


_TRIANGLE = "points: 0 0 0, 1 0 0, 0 1 0\n"
_TETRAHEDRON = "points: 0 0 0, 1 0 0, 0 1 0, 0 0 1\n"

_declare(
    "repeated-vertex", "warning", "topology", topology.repeated_vertex,
    "No edge, face or cell names a member twice.",
    "It has collapsed, and has no normal or volume.",
    "face: 1 3 3", "face: 1 3 2",
)  # fmt: skip
_declare(
    "duplicate-face", "warning", "topology", topology.duplicate,
    "No two faces, and no two cells, have the same corners.",
    "Areas and volumes count twice, and the two flicker when drawn.",
    "faces: 0 1 2, 1 2 0", "faces: 0 1 2, 1 3 2",
)  # fmt: skip
_declare(
    "open-face", "error", "topology", topology.open_face,
    "The edges of a face form a loop. In 2D, a face is two edges of one node each.",
    "Its area and normal are nonsense.",
    "edges of a face: 0-1, 1-2, 2-3", "edges of a face: 0-1, 1-2, 2-0",
)  # fmt: skip
_declare(
    "edge-order", "warning", "topology", topology.edge_order,
    "A face lists its edges in the order of its loop.",
    "A program that takes the face's nodes as they come gets a twisted face.",
    "edges of a face: 0-1, 2-3, 1-2, 3-0", "edges of a face: 0-1, 1-2, 2-3, 3-0",
)  # fmt: skip
_declare(
    "open-cell", "error", "topology", topology.open_cell,
    "The faces of a cell close around it: each of their edges is in an even number of them.",
    "Its volume is nonsense, and a finite volume scheme loses mass there.",
    "faces of a cell: 0 2 1, 0 1 3, 1 2 3", "faces of a cell: 0 2 1, 0 1 3, 1 2 3, 0 3 2",
)  # fmt: skip
_declare(
    "crowded-face", "warning", "topology", topology.crowded_face,
    "No face is non-manifold: it belongs to two cells at most.",
    "Two of the cells overlap.",
    "tetrahedra: 0 1 2 3, 0 2 1 4, 0 1 2 5", "tetrahedra: 0 1 2 3, 0 2 1 4",
)  # fmt: skip
_declare(
    "crowded-edge", "note", "topology", topology.crowded_edge,
    "No edge of a surface is non-manifold: it belongs to two faces at most.",
    "Sound surfaces may branch, as soap films do, but many algorithms assume that they do not.",
    "faces: 0 1 2, 1 0 3, 0 1 4", "faces: 0 1 2, 1 0 3",
)  # fmt: skip
_declare(
    "inconsistent-winding", "warning", "topology", topology.inconsistent_winding,
    "Faces that share an edge run along it in opposite directions.",
    "A face that is wound against its neighbours has its normal on the other side, and vanishes when back faces are "
    "hidden. The smaller part of a surface is reported.",
    "faces: 0 1 2, 1 2 3", "faces: 0 1 2, 1 3 2",
)  # fmt: skip
_declare(
    "non-orientable", "note", "topology", topology.non_orientable,
    "A surface has two sides, so that its faces can all be wound alike.",
    "A Moebius strip or a Klein bottle may be meant. Otherwise two edges were joined the wrong way round.",
    "faces: 0 1 4 3, 1 2 5 4, 2 3 0 5", "faces: 0 1 4 3, 1 2 5 4, 2 0 3 5",
)  # fmt: skip
_declare(
    "unused-point", "note", "topology", topology.unused_point,
    "In a mesh that has cells, every point is used.",
    "A point that nothing uses may be left over, or the sign of a lost cell.",
    f"{_TETRAHEDRON}face: 0 1 2", f"{_TRIANGLE}face: 0 1 2",
)  # fmt: skip
_declare(
    "orphan-face", "warning", "topology", topology.orphan_face,
    "A listed face that has data, or is in a set, belongs to a cell.",
    "A boundary value on it never reaches the mesh.",
    "tetrahedron: 0 1 2 3\nface with data: 0 1 4", "tetrahedron: 0 1 2 3\nface with data: 0 1 3",
)  # fmt: skip
_declare(
    "unused-face", "note", "topology", topology.unused_face,
    "A listed face belongs to a cell.",
    "Without data it does no harm, but it may be the sign of a lost cell.",
    "tetrahedron: 0 1 2 3\nface: 0 1 4", "tetrahedron: 0 1 2 3\nface: 0 1 3",
)  # fmt: skip
_declare(
    "several-regions", "note", "topology", topology.several_regions,
    "All cells are connected through their points.",
    "Separate bodies may be meant. Otherwise the cells between them are lost.",
    "faces: 0 1 2, 3 4 5", "faces: 0 1 2, 2 1 3",
)  # fmt: skip
_declare(
    "non-finite-coordinate", "warning", "value", geometry.non_finite_coordinate,
    "Every coordinate of a point is finite.",
    "One that is not spoils the bounding box and every cell at the point.",
    "point: 0 nan 0", "point: 0 1 0",
)  # fmt: skip
_declare(
    "self-crossing-face", "warning", "geometry", geometry.self_crossing_face,
    "No two sides of a face or polygon cross each other.",
    "Part of its area counts as negative. A hexahedron with two indices swapped has such a face.",
    "points: 0 0, 1 0, 0 1, 1 1\nface: 0 1 2 3", "points: 0 0, 1 0, 0 1, 1 1\nface: 0 1 3 2",
)  # fmt: skip
_declare(
    "flat-cell", "warning", "geometry", geometry.flat_cell,
    "No cell is degenerate: it has a volume, or in a 2D mesh an area. Thin layers and slivers pass.",
    "A solver divides by it.",
    "points: 0 0 0, 1 0 0, 0 1 0, 1 1 0\ntetrahedron: 0 1 2 3", f"{_TETRAHEDRON}tetrahedron: 0 1 2 3",
)  # fmt: skip
_declare(
    "zero-area-face", "warning", "geometry", geometry.zero_area_face,
    "No face of a surface is degenerate: it has an area.",
    "It has no normal, so shading and curvature are undefined there.",
    "points: 0 0 0, 1 0 0, 2 0 0\nface: 0 1 2", f"{_TRIANGLE}face: 0 1 2",
)  # fmt: skip
_declare(
    "collapsed-face", "note", "geometry", geometry.collapsed_face,
    "Every face of a solid has an area.",
    "Sound reservoir grids have such faces at faults and where a layer pinches out.",
    "a face of a hexahedron: 0 0 0, 1 0 0, 1 0 0, 0 0 0", "a face of a hexahedron: 0 0 0, 1 0 0, 1 0 1, 0 0 1",
)  # fmt: skip
_declare(
    "inverted-cell", "warning", "geometry", geometry.inverted_cell,
    "A solid that is given by its corners has a positive volume: its base runs anticlockwise as seen from its top.",
    "Its volume counts as negative, and its faces point inwards.",
    f"{_TETRAHEDRON}tetrahedron: 0 2 1 3", f"{_TETRAHEDRON}tetrahedron: 0 1 2 3",
)  # fmt: skip
_declare(
    "negative-jacobian", "warning", "geometry", validity.negative_jacobian,
    "The Jacobian keeps its sign in a hexahedron, wedge, pyramid, plane quadrilateral or curved cell, or is 0.",
    "The cell is tangled: part of it is inside out, so a finite element solver stops or integrates nonsense.",
    "points: 0 0, 1 0, 0.2 0.2, 0 1\nquadrilateral: 0 1 2 3", "points: 0 0, 1 0, 1 1, 0 1\nquadrilateral: 0 1 2 3",
)  # fmt: skip
_declare(
    "node-order", "warning", "geometry", validity.node_order,
    "Curved cells are in their format's node order, and not in Gmsh's, Exodus's, VTK's or another file version's. "
    "Wedges that all run the older way round are a note.",
    "Every such cell is tangled: a quadratic tetrahedron in Gmsh's order has a quarter of its volume.",
    "quadratic tetrahedron: 0 1 2 3 4 5 6 7 9 8", "quadratic tetrahedron: 0 1 2 3 4 5 6 7 8 9",
)  # fmt: skip
_declare(
    "mixed-wedges", "warning", "geometry", validity.mixed_wedges,
    "All wedges of a piece run the same way round.",
    "Versions of VTK differ on which way is right, so either passes. With both, some volumes are negative in any.",
    "wedges: 0 1 2 3 4 5, 3 5 4 6 8 7", "wedges: 0 1 2 3 4 5, 3 4 5 6 7 8",
)  # fmt: skip
_declare(
    "unchecked-jacobian", "note", "geometry", validity.unchecked_jacobian,
    "Counts the curved cells whose Jacobian is not checked: pyramids, Bezier cells, those above order 5, and "
    "incomplete ones above order 2.",
    "Only their corners are known to be sound.",
    "a quadratic pyramid", "a quadratic tetrahedron",
)  # fmt: skip
_declare(
    "crossing-faces", "note", "geometry", validity.crossing_faces,
    "No surface has a self-intersection, or crosses another. Touching passes.",
    "A mesher cannot fill such a surface. An immersed surface may be meant.",
    "faces: a triangle through another", "faces: two triangles apart",
)  # fmt: skip
_declare(
    "interpenetration", "note", "geometry", validity.interpenetration,
    "The boundaries of solids do not cross.",
    "Part of the space is covered twice. Overset grids may be meant.",
    "a bar that runs into a block", "a bar that ends at a block",
)  # fmt: skip
_declare(
    "unmerged-interface", "note", "geometry", validity.unmerged_interface,
    "No boundary sides lie on each other with corners that nearly meet, or do not meet at all.",
    "Nothing flows between the two sides. A contact or a sliding interface may be meant.",
    "points: 1 0 0, 1.000000001 0 0", "point: 1 0 0",
)  # fmt: skip
_declare(
    "split-mid-node", "note", "topology", validity.split_mid_node,
    "Curved cells that share the ends of an edge share its middle node too.",
    "The mesh gapes there, and the solution jumps.",
    "triangles: 0 1 2 4 5 6, 1 3 2 7 8 9", "triangles: 0 1 2 4 5 6, 1 3 2 7 8 5",
)  # fmt: skip
_declare(
    "hanging-part", "note", "topology", validity.hanging_part,
    "No part of a mesh hangs on the rest by a point or an edge alone.",
    "Nothing flows through a point, and a solid turns freely about it.",
    "faces: 0 1 2, 2 3 4", "faces: 0 1 2, 2 1 3",
)  # fmt: skip
_declare(
    "folded-cell", "warning", "geometry", geometry.folded_cell,
    "Cells that share a face lie on opposite sides of it, and cells that meet at an edge or a corner do not overlap "
    "there. The same holds for the polygons of a plane mesh.",
    "Otherwise they overlap, and the total volume is too large although every cell looks sound.",
    "points: 0 0, 1 0, 0 1, 0.2 0.2\nfaces: 0 1 2, 1 3 2", "points: 0 0, 1 0, 0 1, 1 1\nfaces: 0 1 2, 1 3 2",
)  # fmt: skip
_declare(
    "unshared-face", "note", "geometry", geometry.unshared_face,
    "Cells that touch share the face, or polygons the edge, at which they do.",
    "With unmerged or hanging nodes nothing flows between them. A fracture or a seam may be meant.",
    "points: 0 0, 1 0, 0 1, 1 0, 1 1, 0 1\nfaces: 0 1 2, 3 4 5", "points: 0 0, 1 0, 0 1, 1 1\nfaces: 0 1 2, 1 3 2",
)  # fmt: skip
_declare(
    "coincident-points", "note", "geometry", geometry.coincident_points,
    "No two points have the same position.",
    "Sound meshes have such points at faults, seams and poles. Elsewhere they were not merged.",
    "points: 0 0 0, 1 0 0, 1 0 0", "points: 0 0 0, 1 0 0, 2 0 0",
)  # fmt: skip
_declare(
    "zero-normal", "warning", "geometry", normals.zero_normal,
    "No normal has the length 0.",
    "It has no direction, so the surface is drawn black there.",
    "normal: 0 0 0", "normal: 0 0 1",
)  # fmt: skip
_declare(
    "reversed-normal", "warning", "geometry", normals.reversed_normal,
    "The normal of a face points to the side from which its corners run anticlockwise.",
    "Otherwise lighting and the hiding of back faces disagree about the front.",
    f"{_TRIANGLE}face: 0 1 2\nnormal: 0 0 -1", f"{_TRIANGLE}face: 0 1 2\nnormal: 0 0 1",
)  # fmt: skip
_declare(
    "reversed-point-normal", "note", "geometry", normals.reversed_point_normal,
    "The normal of a point agrees with the winding of the faces at it.",
    "Many sound surfaces take their normals from a formula, without regard to the winding.",
    f"{_TRIANGLE}face: 0 1 2\nnormal of point 0: 0 0 -1", f"{_TRIANGLE}face: 0 1 2\nnormal of point 0: 0 0 1",
)  # fmt: skip

LISTED_FACE_RULES = ("open-face", "edge-order", "open-cell", "orphan-face", "unused-face")
"""The rules that can apply only where a file lists faces or edges for its cells."""
CURVED_RULES = ("node-order", "unchecked-jacobian", "split-mid-node", "mixed-wedges")
"""The rules that can apply only where cells have VTK's types."""
SOLID_RULES = (
    *("crowded-face", "flat-cell", "collapsed-face", "inverted-cell", "negative-jacobian", "interpenetration"),
    *CURVED_RULES,
)
"""The rules that cannot apply to a surface of flat faces."""
NORMAL_RULES = ("zero-normal", "reversed-normal", "reversed-point-normal")
