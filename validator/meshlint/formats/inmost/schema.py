"""The INMOST schema and the rules that it gives rise to."""

from meshlint.formats.inmost import ROOT
from meshlint.xml.xsd.rules import schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

SCHEMA = Schema(
    shipped("inmost.xsd"),
    ROOT,
    schema_rules(
        "inmost",
        unknown_element=("The reader refuses the file, or drops the rest of it.", "<cells>", "<Cells>"),
        unknown_attribute=(
            "The reader prints a message and ignores it.",
            '<Connections Ofset="1">',
            '<Connections Offset="1">',
        ),
        missing_element=(
            "The reader refuses a mesh without `Nodes` or `Cells`.",
            "<Mesh><Nodes/></Mesh>",
            "<Mesh><Nodes/><Cells/></Mesh>",
        ),
        misplaced_element=(
            "The reader refuses the file, and ignores anything after `Data`.",
            "<Tags/><Nodes/><Cells/>",
            "<Nodes/><Cells/><Tags/>",
        ),
        missing_attribute=(
            "The reader refuses data without a tag, and merges sets without a name.",
            '<Tag Name="P"/>',
            '<Tag Name="P" Definition="Cells"/>',
        ),
        invalid_value=(
            "The reader silently takes an unknown type for `Real`, and a word for the number 0.",
            '<Tag Type="Int">',
            '<Tag Type="Integer">',
        ),
        stray_text=(
            "The reader refuses the file, or drops the rest of it.",
            "<Cells>4 0 1 2 3</Cells>",
            "<Cells><Connections>...</Connections></Cells>",
        ),
        lenient=("unknown-attribute",),
    ),
    ignore_attribute_case=True,
    is_shipped=True,
    namespaces="warn",
)
