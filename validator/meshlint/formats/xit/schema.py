"""The xit schema, the rules that it gives rise to, and those of `format.toml`."""

from meshlint.declared.rules import built_in_rules
from meshlint.formats.xit import ROOT
from meshlint.xml.xsd.rules import schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

DECLARED = built_in_rules(__file__)
SCHEMA = Schema(
    shipped("xit.xsd"),
    ROOT,
    schema_rules(
        "xit",
        unknown_element=(
            "IJK skips it, so a misspelt item is lost.",
            "<created> 2024-03-31 </created>",
            "<creationDate> 2024-03-31 </creationDate>",
        ),
        unknown_attribute=(
            "The format has no attributes, and IJK ignores them.",
            '<table name="tetrahedron">',
            "<table>",
        ),
        missing_element=(
            "IJK runs to the end of the file in search of it.",
            "<edges><v> 0 1 </v>",
            "<edges><numEdges> 1 </numEdges><v> 0 1 </v>",
        ),
        misplaced_element=(
            "IJK only ever skips ahead, so it misses what comes too early.",
            "<w><L> 0 </L><inE> 1 </inE></w>",
            "<w><inE> 1 </inE><L> 0 </L></w>",
        ),
        missing_attribute=None,
        invalid_value=(
            "IJK turns the index -1 into 255, and drops an unknown word without a message.",
            "<creationDate> 2024-04-31 </creationDate>",
            "<creationDate> 2024-03-31 </creationDate>",
        ),
        stray_text=(
            "IJK skips it, so numbers outside an item are lost.",
            "<s> 0 </s> 1 0 2 1",
            "<s> 0 </s> <s> 1 0 2 1 </s>",
        ),
    ),
    is_shipped=True,
    namespaces="warn",
)
