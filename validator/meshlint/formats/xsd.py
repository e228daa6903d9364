"""Any XML file, against an XSD that the user names."""

from pathlib import Path

from meshlint.core.format import FileOption, Format, Reading
from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.parse.prolog import find_root
from meshlint.xml.xsd.authority import authority_for
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.rules import general_schema_rules
from meshlint.xml.xsd.schema import Schema

_RULES = general_schema_rules("xsd")


def _is_meant(schema: Path, name: str, head: bytes) -> bool:
    """In a folder, the schema is for the `.xml` files, and for others whose root it declares."""
    root, roots = find_root(head), authority_for(schema).plan.elements
    has_known_root = root is not None and root[1].decode(errors="replace") in map(local_of, roots)
    return has_known_root or name.lower().endswith(".xml")


OPTION = FileOption(
    "schema",
    "Check the files against this XSD, whatever their format.",
    lambda path: authority_for(path).plan,
    _is_meant,
)


def read(reading: Reading) -> XmlDocument | None:
    return Schema(reading.options[OPTION.name], None, _RULES).read(reading)


FORMAT = Format(
    name="xsd",
    title="Any XML file, under --schema",
    detect=lambda _: False,
    read=read,
    rules=Schema(Path(), None, _RULES).rules,
    options=(OPTION,),
)
