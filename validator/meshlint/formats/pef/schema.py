"""The PEF schema, the rules that it gives rise to, and those of `format.toml`."""

from meshlint.constraints.adopting import built_in_rules
from meshlint.formats.pef import ROOT
from meshlint.xml.xsd.rules import schema_rules
from meshlint.xml.xsd.schema import Schema, shipped

DECLARED = built_in_rules(__file__)
SCHEMA = Schema(
    shipped("pef.xsd"),
    ROOT,
    schema_rules(
        "pef",
        unknown_element=(
            "An importer cannot map it to a datatype. Entities and their attributes may have any name.",
            "<depth><float>1.5</float></depth>",
            "<depth><real>1.5</real></depth>",
        ),
        unknown_attribute=(
            "It has no meaning in this version of the format.",
            '<quantity unit="#m">',
            '<quantity uom="#m">',
        ),
        missing_element=(
            "The value is incomplete. An edge, face or cell has two members or more.",
            "<rational><numerator>1</numerator></rational>",
            "<rational><numerator>1</numerator><denominator>2</denominator></rational>",
        ),
        misplaced_element=(
            "An importer that reads the parts in order gets them wrong.",
            "<date><month>4</month><year>1992</year></date>",
            "<date><year>1992</year><month>4</month></date>",
        ),
        missing_attribute=(
            "The reference or descriptor is incomplete.",
            '<instance-ref refto="w1"/>',
            '<instance-ref refTo="w1"/>',
        ),
        invalid_value=("An importer cannot store it.", "<integer>212.5</integer>", "<real>212.5</real>"),
        stray_text=(
            "A value needs its datatype element.",
            "<identifier>01A</identifier>",
            "<identifier><string>01A</string></identifier>",
        ),
    ),
    is_shipped=True,
    namespaces="ignore",
)
