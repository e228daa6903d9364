"""What a format plug-in builds on. The tutorial is `docs/plugins.md`."""

from meshlint.arrays.ragged import Ragged
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Context, Format, Match, Sample
from meshlint.core.place import Place
from meshlint.core.raw import RawBytes
from meshlint.core.rule import Rule, rule
from meshlint.data.array import Array, ArrayType, Header, MemoryArray
from meshlint.data.binary_array import BinaryArray
from meshlint.data.counts import count_mismatch
from meshlint.data.dataset import CellList, Dataset, Field, Group, NodeRows
from meshlint.data.indices import index_range
from meshlint.data.rules import RuleOverride, dataset_rules, mesh_rules
from meshlint.data.sizes import Count
from meshlint.data.text_array import TextArray
from meshlint.mesh import shapes
from meshlint.mesh.model import Cells, Mesh, MeshPoints
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.lines import Lines
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

# Their names in earlier releases.
Choice = RuleOverride
Reading = Context

__all__ = [
    "Array",
    "ArrayType",
    "BinaryArray",
    "CellList",
    "Cells",
    "Choice",
    "Context",
    "Count",
    "Dataset",
    "Field",
    "Finding",
    "Findings",
    "Format",
    "Grammar",
    "Group",
    "Header",
    "Lines",
    "Match",
    "MemoryArray",
    "Mesh",
    "MeshPoints",
    "NodeRows",
    "Place",
    "Ragged",
    "RawBytes",
    "Reading",
    "Refused",
    "Rule",
    "RuleOverride",
    "Sample",
    "Text",
    "TextArray",
    "Tokens",
    "count_mismatch",
    "dataset_rules",
    "fold",
    "index_range",
    "mesh_rules",
    "rule",
    "shapes",
]
