"""Makes rules of the meshes that a format file declares."""

from meshlint.constraints.adopting import WHY
from meshlint.constraints.declarations import MeshDeclaration
from meshlint.constraints.declared_mesh import DeclaredMesh
from meshlint.constraints.nodes import Document, nodes_of
from meshlint.core.rule import Rule, once_per_document
from meshlint.mesh.catalogue import LISTED_FACE_RULES, NORMAL_RULES, Choice, mesh_rules

_NOT_DECLARABLE = (*LISTED_FACE_RULES, *NORMAL_RULES, "inverted-cell", "collapsed-face")


def declared_mesh_rules(family: str, declared: MeshDeclaration) -> list[Rule]:
    def build(document: Document) -> DeclaredMesh:
        return DeclaredMesh(nodes_of(document), declared)

    built, severities = once_per_document(build), declared.severity or {}
    choices = {name: Choice(severity) for name, severity in severities.items() if severity != "off"}
    without = [*_NOT_DECLARABLE, *severities.keys() - choices.keys()]
    return [
        Rule(
            f"{family}/mesh-row",
            "error",
            "count",
            "Every point of the mesh is a row of numbers. A face has three corners or more, and a tetrahedron four.",
            WHY,
            "face: 0 1",
            "face: 0 1 2",
            check=lambda document: built(document).bad_rows,
        ),
        Rule(
            f"{family}/mesh-corner",
            "error",
            "index",
            "Every corner of the mesh that no other rule has judged names a point.",
            WHY,
            "points: 0 0, 1 0, 0 1\nface: 0 1 3",
            "points: 0 0, 1 0, 0 1\nface: 0 1 2",
            check=lambda document: built(document).bad_corners,
        ),
        *mesh_rules(family, lambda document: built(document).meshes, choices, without=without),
    ]
