"""Any XML file, against an XSD that the user names."""

from pathlib import Path

from meshlint.core.format import Context, FileOption, Format
from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.parse.prolog import find_root
from meshlint.xml.xsd.compiled import compiled_schema_for
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.rules import general_schema_rules
from meshlint.xml.xsd.schema import Schema

_RULES = general_schema_rules("xsd")


def _is_meant(schema: Path, name: str, head: bytes) -> bool:
    """In a folder, the schema is for the `.xml` files, and for others whose root it declares."""
    root, roots = find_root(head), compiled_schema_for(schema).plan.elements
    has_known_root = root is not None and root[1].decode(errors="replace") in map(local_of, roots)
    return has_known_root or name.lower().endswith(".xml")


OPTION = FileOption(
    "schema",
    "Check the files against this XSD, whatever their format.",
    lambda path: compiled_schema_for(path).plan,
    _is_meant,
)


def read(context: Context) -> XmlDocument | None:
    return Schema(context.options[OPTION.name], None, _RULES).read(context)


FORMAT = Format(
    name="xsd",
    title="Any XML file, under --schema",
    detect=lambda _: False,
    read=read,
    rules=Schema(Path(), None, _RULES).rules,
    options=(OPTION,),
)
