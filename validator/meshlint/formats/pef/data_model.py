"""Reads a user's Epicentre model: an XSD that declares entities as the specification shows.

It is read for its names and not compiled, so it needs no copy of the PEF types, and nothing is ever fetched.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, parse

from meshlint.core.format import FileOption
from meshlint.formats.pef.rules.envelope import NAMESPACE
from meshlint.formats.pef.schema import SCHEMA
from meshlint.xml.parse.tree import local
from meshlint.xml.xsd.outline import XS


@dataclass(frozen=True)
class AttributeType:
    datatypes: frozenset[str]
    """Empty where the model leaves the type open."""
    is_aggregate: bool = True


DataModel = dict[str, dict[str, AttributeType]]
Declarations = dict[tuple[str, str], Element]


def load(path: Path) -> DataModel:
    """Raises ValueError."""
    try:
        return _load(path, path.stat().st_mtime_ns)
    except OSError as error:
        raise ValueError(f"{error.filename or path} cannot be read: {error.strerror}") from None
    except RecursionError:
        raise ValueError(f"{path} has a type that is derived from itself") from None


OPTION = FileOption("pef-model", "Check PEF entities and attributes against this XSD of the data model.", load)


@lru_cache(4)
def _load(path: Path, _modified: int) -> DataModel:
    declarations: Declarations = {}
    _collect(path, declarations, set())
    entities = {
        name: {
            local(node.get("name") or node.get("ref", "")): _attribute_type(node, declarations)
            for node in _elements(element, declarations)
        }
        for (kind, name), element in declarations.items()
        if kind == "element" and _is_entity(element, declarations) and element.get("abstract") != "true"
    }
    if not entities:
        raise ValueError(f'{path} declares no entity: no element has `substitutionGroup="pef:ENTITY"`')
    return entities


def _collect(path: Path, declarations: Declarations, seen: set[Path]) -> None:
    seen.add(path.resolve())
    try:
        schema = parse(path).getroot()
    except (ParseError, LookupError) as error:
        raise ValueError(f"{path} is not well-formed XML: {error}") from None
    if schema.tag != f"{XS}schema":
        raise ValueError(f"{path} is not an XSD")
    for node in schema:
        if name := node.get("name"):
            declarations.setdefault((node.tag.removeprefix(XS), name), node)
        elif location := node.get("schemaLocation"):
            is_remote, other = "://" in location, path.parent / unquote(location)
            is_built_in = node.get("namespace") == NAMESPACE or Path(location).name.lower() in (
                "pef.xsd",
                "peftypes.xsd",
            )
            if is_remote and not is_built_in:
                raise ValueError(f"{path} names {location}, but a model loads from local files only")
            if not is_remote and other.resolve() not in seen and (other.is_file() or not is_built_in):
                _collect(other, declarations, seen)


def _is_entity(element: Element, declarations: Declarations) -> bool:
    head = local(element.get("substitutionGroup", ""))
    return head == "ENTITY" or (
        ("element", head) in declarations and _is_entity(declarations["element", head], declarations)
    )


def _parts(node: Element, declarations: Declarations) -> Iterator[Element]:
    """All that makes up an element's type, through named types, bases and groups, down to its child elements."""
    for slot, kind in (
        ("type", "complexType"),
        ("base", "complexType"),
        ("ref", "group" if node.tag == f"{XS}group" else "element"),
    ):
        if (named := declarations.get((kind, local(node.get(slot, ""))))) is not None:
            yield from _parts(named, declarations)
    for child in node:
        yield child
        if child.tag != f"{XS}element":
            yield from _parts(child, declarations)


def _elements(node: Element, declarations: Declarations) -> list[Element]:
    return [part for part in _parts(node, declarations) if part.tag == f"{XS}element"]


def _attribute_type(node: Element, declarations: Declarations) -> AttributeType:
    node = declarations.get(("element", local(node.get("ref", ""))), node)
    name = local(node.get("type", ""))
    if name and name != "anyType" and ("complexType", name) not in declarations:
        if not name.endswith("Element") or name not in SCHEMA.outline.types:
            raise ValueError(
                f"the attribute `{node.get('name')}` has the type `{name}`, which is neither PEF's nor the model's"
            )
        return AttributeType(frozenset(SCHEMA.outline.types[name].children), is_aggregate=False)
    names = frozenset(local(child.get("name") or child.get("ref", "")) for child in _elements(node, declarations))
    return AttributeType(
        names, not names or any(part.get("maxOccurs", "1") != "1" for part in _parts(node, declarations))
    )
