"""The JVX schema, the rules that it gives rise to, and those of `format.toml`."""

from meshlint.declared.rules import built_in_rules
from meshlint.formats.jvx import ROOT
from meshlint.xml.xsd.rules import schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

DECLARED = built_in_rules(__file__, ("face-index-range", "line-index-range", "tetra-index-range"))
SCHEMA = Schema(
    shipped("jvx.xsd"),
    ROOT,
    schema_rules(
        "jvx",
        unknown_element=(
            "JavaView skips it, so a misspelt name loses all that it holds.",
            "<faceset>",
            "<faceSet>",
        ),
        unknown_attribute=(
            "JavaView skips it, so it has no effect.",
            '<faceSet colour="show">',
            '<faceSet color="show">',
        ),
        missing_element=("Without a geometry JavaView loads nothing.", "<geometries/>", "<geometries><geometry>..."),
        misplaced_element=(
            "JavaView uses one and drops the other; with a wrong root it loads nothing.",
            "<faceSet><faces/><faces/></faceSet>",
            "<faceSet><faces/></faceSet>",
        ),
        missing_attribute=("Without `dim` JavaView loads nothing.", "<pointSet>", '<pointSet dim="3">'),
        invalid_value=(
            "JavaView silently reads a bad number as 0 and a bad flag as `hide`, drops all faces if one index is not "
            "an integer, and takes no face of over 300 corners.",
            "<p>1 1 1,5</p>",
            "<p>1 1 1.5</p>",
        ),
        stray_text=(
            "JavaView skips it, so numbers outside an item are lost.",
            "<points>0 0 0</points>",
            "<points><p>0 0 0</p></points>",
        ),
        lenient=("unknown-element", "unknown-attribute"),
    ),
    is_shipped=True,
    namespaces="warn",
)
