"""What a format plug-in builds on. The tutorial is `docs/plugins.md`."""

from meshlint.arrays.ragged import Ragged
from meshlint.constraints.counts import count_mismatch
from meshlint.constraints.indices import index_range
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Format, Reading
from meshlint.core.place import Place
from meshlint.core.rule import Rule, rule
from meshlint.mesh import shapes
from meshlint.mesh.catalogue import Choice, mesh_rules
from meshlint.mesh.model import Cells, Mesh, MeshPoints
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.lines import Lines
from meshlint.text.origin import Text
from meshlint.text.tokens import Tokens

__all__ = [
    "Cells",
    "Choice",
    "Finding",
    "Findings",
    "Format",
    "Grammar",
    "Lines",
    "Mesh",
    "MeshPoints",
    "Place",
    "Ragged",
    "Reading",
    "Refused",
    "Rule",
    "Text",
    "Tokens",
    "count_mismatch",
    "fold",
    "index_range",
    "mesh_rules",
    "rule",
    "shapes",
]
