"""The outline of an XSD: which type each element and attribute has.

It lets a large file be boiled down to its few distinct questions. The answers come from `authority`.
"""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from meshlint.text.scanner import DECIMAL, EXPONENT, SIGNED

XS = "{http://www.w3.org/2001/XMLSchema}"
WILDCARD_TYPE = "{urn:meshlint}type"
"""On an `xs:any`: the type that meshlint holds the matching elements to, which XSD itself cannot say."""

_INFINITY = float("inf")
_BUILT_IN_NUMBERS = {
    "integer": (SIGNED, -_INFINITY, _INFINITY),
    "nonNegativeInteger": (SIGNED, 0, _INFINITY),
    "positiveInteger": (SIGNED, 1, _INFINITY),
    "decimal": (DECIMAL, -_INFINITY, _INFINITY),
    "double": (EXPONENT, -_INFINITY, _INFINITY),
}


@dataclass(frozen=True)
class Numbers:
    """A simple type that the number scanner can judge: how many tokens, of which kind, in which range."""

    kind: int
    low: float
    high: float
    is_list: bool = False
    fewest: float = 1
    most: float = 1
    item_type: str = ""


@dataclass(frozen=True)
class SimpleType:
    name: str
    any_text: bool = False
    numbers: Numbers | None = None
    choices: tuple[str, ...] = ()
    description: str = ""


@dataclass
class ElementType:
    name: str
    children: dict[str, str] = field(default_factory=dict)
    repeatable: set[str] = field(default_factory=set)
    attributes: dict[str, str] = field(default_factory=dict)
    required: list[str] = field(default_factory=list)
    value: str | None = None
    mixed: bool = False
    any_attribute: bool = False
    any_child: bool = False
    wildcard_type: str | None = None


class Outline:
    """Reads a one-file schema. Names every anonymous type in it on the way."""

    def __init__(self, schema: Element) -> None:
        self.schema = schema
        _name_anonymous_types(schema)
        self._named = {(node.tag.removeprefix(XS), node.get("name")): node for node in schema}
        self._simple: dict[str, SimpleType] = {}
        self.roots = {node.attrib["name"]: _type_of(node) for node in schema.findall(f"{XS}element")}
        names = [*map(_type_of, schema.iterfind(f".//{XS}element[@name]"))]
        names += [name for kind, name in self._named if kind == "complexType" and name]
        self.types = {name: self._element_type(name) for name in names}
        bounds = (node.get(bound, "1") for node in schema.iter() for bound in ("minOccurs", "maxOccurs"))
        self.longest_run = max(int(bound) for bound in bounds if bound.isdigit()) + 2
        """More like children in a row than this tell a content model nothing new."""

    def _element_type(self, name: str) -> ElementType:
        if name == "xs:anyType":
            return ElementType(name, mixed=True, any_attribute=True, any_child=True)
        node = self._named.get(("complexType", name))
        if node is None:
            return ElementType(name, value=name)
        found = ElementType(name, mixed=node.get("mixed") == "true")
        self._collect(node, found)
        return found

    def _collect(self, node: Element, found: ElementType) -> None:
        for child in node:
            kind = child.tag.removeprefix(XS)
            declared = self._named.get((kind, _reference(child.get("ref", ""))), child)
            name = declared.get("name", "")
            if kind == "element":
                found.children[name] = _type_of(declared)
                if child.get("maxOccurs", "1") != "1":
                    found.repeatable.add(name)
            elif kind == "attribute":
                found.attributes[name] = _type_of(declared, "xs:string")
                if child.get("use") == "required":
                    found.required.append(name)
            elif kind == "any":
                found.any_child, found.wildcard_type = True, child.get(WILDCARD_TYPE)
            elif kind == "anyAttribute":
                found.any_attribute = True
            elif kind != "annotation":
                if kind == "extension":
                    base = _reference(child.attrib["base"])
                    if ("complexType", base) in self._named:
                        self._collect(self._named["complexType", base], found)
                    else:
                        found.value = base
                self._collect(declared, found)

    def simple(self, name: str) -> SimpleType:
        if name not in self._simple:
            self._simple[name] = self._simple_type(name)
        return self._simple[name]

    def _simple_type(self, name: str) -> SimpleType:
        node = self._named.get(("simpleType", name))
        if node is None:
            built_in = _BUILT_IN_NUMBERS.get(name.removeprefix("xs:"))
            numbers = Numbers(*built_in, item_type=name) if built_in else None
            return SimpleType(name, name in ("xs:string", "xs:token"), numbers)
        body = node[-1]
        if body.tag == f"{XS}list":
            item = self.simple(_reference(body.attrib["itemType"]))
            numbers = item.numbers and replace(item.numbers, is_list=True, fewest=0, most=_INFINITY)
            found = replace(item, numbers=numbers)
        elif body.tag == f"{XS}union":
            first, *others = (self.simple(_reference(member)) for member in body.attrib["memberTypes"].split())
            words = [word for other in others for word in other.choices]
            only_words = all(other.choices for other in others) and not any(map(str.isdigit, "".join(words)))
            numbers = replace(first.numbers, item_type=name) if first.numbers and only_words else None
            found = SimpleType(name, numbers=numbers, choices=first.choices or tuple(words))
        else:
            found = _restricted(self.simple(_reference(body.attrib["base"])), body)
        description = " ".join(node.findtext(f"{XS}annotation/{XS}documentation", "").split())
        return replace(found, name=name, description=description or found.description)


def _restricted(base: SimpleType, restriction: Element) -> SimpleType:
    facets = [(facet.tag.removeprefix(XS), facet.attrib["value"]) for facet in restriction if "value" in facet.attrib]
    fields = {"minInclusive": ["low"], "maxInclusive": ["high"], "minLength": ["fewest"], "maxLength": ["most"]}
    fields["length"] = ["fewest", "most"]
    numbers = None
    if base.numbers and all(facet in fields for facet, _ in facets):
        bounds: dict[str, Any] = {name: float(value) for facet, value in facets for name in fields[facet]}
        numbers = replace(base.numbers, **bounds)
    choices = tuple(value for facet, value in facets if facet == "enumeration") or base.choices
    return replace(base, any_text=base.any_text and not facets, numbers=numbers, choices=choices)


def _reference(name: str) -> str:
    """Built-in types keep the prefix `xs:`; the schema's own have none."""
    prefix, _, bare = name.rpartition(":")
    return f"xs:{bare}" if prefix in ("xs", "xsd") else bare


def _type_of(declaration: Element, default: str = "xs:anyType") -> str:
    return _reference(declaration.get("type", default))


def _name_anonymous_types(schema: Element) -> None:
    slots = {"element": "type", "attribute": "type", "list": "itemType", "restriction": "base", "union": "memberTypes"}
    numbers = count()
    for owner in reversed([*schema.iter()][1:]):
        for inline in [child for child in owner if child.tag in (f"{XS}simpleType", f"{XS}complexType")]:
            name, slot = f"anonymous.{next(numbers)}", slots[owner.tag.removeprefix(XS)]
            owner.set(slot, f"{owner.get(slot, '')} {name}".strip())
            owner.remove(inline)
            SubElement(schema, inline.tag, inline.attrib, name=name).extend(inline)
