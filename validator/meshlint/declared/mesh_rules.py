"""Makes rules of the meshes that a format file declares."""

from meshlint.core.rule import Rule, once_per_document
from meshlint.data.rules import RuleOverride, mesh_rules
from meshlint.declared.declarations import MeshDeclaration
from meshlint.declared.meshes import DeclaredMesh
from meshlint.declared.nodes import Document, nodes_of
from meshlint.declared.rules import WHY
from meshlint.mesh.rules.table import CURVED_RULES, LISTED_FACE_RULES, NORMAL_RULES

_NOT_DECLARABLE = (*LISTED_FACE_RULES, *NORMAL_RULES)
_OF_DIRECTED_SOLIDS = ("inverted-cell", "collapsed-face", "negative-jacobian", *CURVED_RULES)


def declared_mesh_rules(family: str, declared: MeshDeclaration) -> list[Rule]:
    def build(document: Document) -> DeclaredMesh:
        return DeclaredMesh(nodes_of(document), declared)

    built, severities = once_per_document(build), declared.severity or {}
    choices = {name: RuleOverride(severity) for name, severity in severities.items() if severity != "off"}
    without = [*_NOT_DECLARABLE, *(() if declared.cells else _OF_DIRECTED_SOLIDS), *severities.keys() - choices.keys()]
    return [
        Rule(
            f"{family}/mesh-row",
            "error",
            "count",
            "Every point of the mesh is a row of numbers, and every face or cell has the corners that it needs.",
            WHY,
            "face: 0 1",
            "face: 0 1 2",
            check=lambda document: built(document).bad_rows,
        ),
        Rule(
            f"{family}/mesh-corner",
            "error",
            "index",
            "Every corner of the mesh that no other rule has checked names a point.",
            WHY,
            "points: 0 0, 1 0, 0 1\nface: 0 1 3",
            "points: 0 0, 1 0, 0 1\nface: 0 1 2",
            check=lambda document: built(document).bad_corners,
            shared_rule="mesh/index-range",
        ),
        *mesh_rules(family, lambda document: built(document).meshes, choices, without=without),
    ]
