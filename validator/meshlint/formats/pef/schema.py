"""The PEF schema, the rules that it gives rise to, and those of `format.toml`."""

from meshlint.declared.rules import built_in_rules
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
            "<float>1.5</float>",
            "<real>1.5E3</real>",
        ),
        unknown_attribute=(
            "It has no meaning in this version of the format.",
            '<quantity unit="#m">820</quantity>',
            "<real>1.5E3</real>",
        ),
        missing_element=(
            "The value is incomplete. An edge, face or cell has two members or more.",
            "<rational><numerator>1</numerator></rational>",
            "<real>1.5E3</real>",
        ),
        misplaced_element=(
            "An importer that reads the parts in order gets them wrong.",
            "<date><month>2</month><year>2004</year><day>29</day></date>",
            "<real>1.5E3</real>",
        ),
        missing_attribute=(
            "The reference or descriptor is incomplete.",
            '<descriptor storageOrder="2"/>',
            '<descriptor storageOrder="2" count="2"/>',
        ),
        invalid_value=("An importer cannot store it.", "<real>1.5D3</real>", "<real>1.5E3</real>"),
        stray_text=(
            "A value needs its datatype element.",
            "<identifier>01A</identifier>",
            "<identifier><string>01A</string></identifier>",
        ),
    ),
    is_shipped=True,
    namespaces="ignore",
)
