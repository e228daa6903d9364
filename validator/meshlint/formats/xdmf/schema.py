"""The XDMF schema, the rules that it gives rise to, and the faults that only XDMF has."""

import re

from meshlint.core.place import Edit
from meshlint.core.rule import Rule
from meshlint.formats.xdmf import ROOT
from meshlint.text.source_map import Text
from meshlint.xml.xsd.rules import general_schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

SCHEMA = Schema(
    shipped("xdmf.xsd"),
    ROOT,
    general_schema_rules("xdmf", lenient=("unknown-element", "unknown-attribute", "stray-text")),
    is_shipped=True,
    namespaces="ignore",
)
_WORDS = (
    *("gridKind", "collectionKind", "topologyKind", "geometryKind", "attributeKind", "center", "timeKind"),
    *("itemKind", "numberKind", "storage", "endian"),
)
_WORD = re.compile(rb"""(?:Type|Center|Format|Endian)\s*=\s*["'](\w+)["']""")

MISSING_DATA = Rule(
    "xdmf/missing-data", "error", "reference",
    "Each file and each HDF5 dataset that an item names is there.",
    "ParaView's XDMF 3 reader aborts, and the older one loses the mesh or the array.",
    '<DataItem Format="HDF">output/run.h5:/points</DataItem>', '<DataItem Format="HDF">run.h5:/points</DataItem>',
)  # fmt: skip
UNCHECKED_FILE = Rule(
    "xdmf/unchecked-file", "warning", "reference",
    "Named files lie below the file's own folder, the configuration's, or for the command the current one.",
    "meshlint opens no other file, and none for standard input, so it cannot tell whether those are sound.",
    '<DataItem Format="HDF">/scratch/run.h5:/points</DataItem>', '<DataItem Format="HDF">run.h5:/points</DataItem>',
)  # fmt: skip
BROKEN_REFERENCE = Rule(
    "xdmf/broken-reference", "error", "reference",
    "Each `Reference` and each `xpointer` selects something, and none leads back to itself.",
    "Both of ParaView's readers crash or abort.",
    """<DataItem Reference="/Xdmf/Domain/DataItem[@Name='nodes']"/>""",
    """<DataItem Reference="/Xdmf/Domain/DataItem[@Name='xyz']"/>""",
)  # fmt: skip
SHAPE = Rule(
    "xdmf/shape", "error", "count",
    "`Dimensions` is the shape of the data, slowest axis first, and fits the cell type, the geometry and the grid.",
    "The readers crash, or silently regroup the values.",
    '<DataItem Dimensions="3 7">', '<DataItem Dimensions="7 3">',
)  # fmt: skip
HYPERSLAB = Rule(
    "xdmf/hyperslab", "error", "index",
    "A hyperslab has a start, a stride and a count for each axis of its source, and stays within it.",
    "The array is lost, or silently wrong.",
    "0 2  1 1  7 1", "0 1  1 1  7 1",
)  # fmt: skip
READER = Rule(
    "xdmf/reader", "warning", "compat",
    "The file uses nothing valid that one of ParaView's two readers aborts on or misreads.",
    'The XDMF 3 reader aborts on `Reference="XML"`, on a collection without `CollectionType` and on `Information` '
    "without `Value`, drops a hyperslab, and ignores `BaseOffset`. The XDMF 2 reader needs the number of cells.",
    '<Grid GridType="Collection">', '<Grid GridType="Collection" CollectionType="Spatial">',
)  # fmt: skip
NOT_EVALUATED = Rule(
    "xdmf/not-evaluated", "note", "compat",
    "Says which valid parts meshlint does not work out, such as a `Function`.",
    "What they name is checked, but not the values that they give.",
    '<DataItem ItemType="Function" Function="$0 + $1">', '<DataItem Format="HDF">',
)  # fmt: skip


def with_schema_spelling(data: bytes) -> Text:
    """The file with each word that an attribute chooses in the schema's letter case."""
    spelling = {word.lower().encode(): word.encode() for name in _WORDS for word in SCHEMA.choices(name)}
    words = ((found, spelling.get(found[1].lower(), found[1])) for found in _WORD.finditer(data))
    return Text(data).edited([Edit(*found.span(1), word) for found, word in words if word != found[1]])
