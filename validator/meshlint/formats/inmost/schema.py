"""The INMOST schema and the rules that it gives rise to."""

from meshlint.formats.inmost import ROOT
from meshlint.xml.xsd.rules import schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

SCHEMA = Schema(
    shipped("inmost.xsd"),
    ROOT,
    schema_rules(
        "inmost",
        unknown_element=("INMOST refuses the file, or drops the rest of it.", "<cells>", "<Cells>"),
        unknown_attribute=(
            "INMOST prints a message and ignores it.",
            '<Connections Number="2" Type="Nodes" Ofset="0">',
            '<Connections Number="2" Type="Nodes">',
        ),
        missing_element=(
            "INMOST refuses a mesh without `Nodes` or `Cells`.",
            "<Mesh><Nodes/></Mesh>",
            "<Mesh><Nodes/><Cells/></Mesh>",
        ),
        misplaced_element=(
            "INMOST refuses the file, and ignores anything after `Data`.",
            "<Tags/><Nodes/><Cells/>",
            "<Nodes/><Cells/><Tags/>",
        ),
        missing_attribute=(
            "INMOST refuses data without a tag, and merges sets without a name.",
            '<Tag Name="HEAT" Size="1"/>',
            '<Tag Name="HEAT" Size="1" Definition="Cells"/>',
        ),
        invalid_value=(
            "INMOST silently takes an unknown type for `Real`, and a word for the number 0.",
            '<Tag Name="HEAT" Size="1" Type="Double" Definition="Cells"/>',
            '<Tag Name="HEAT" Size="1" Definition="Cells"/>',
        ),
        stray_text=(
            "INMOST refuses the file, or drops the rest of it.",
            "<Cells>4 0 1 2 3</Cells>",
            "<Cells><Connections>...</Connections></Cells>",
        ),
        lenient=("unknown-attribute",),
    ),
    ignore_attribute_case=True,
    is_shipped=True,
    namespaces="warn",
)
