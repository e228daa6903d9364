"""Puts single questions to the XSD: is this a valid value, is this a valid row of children?

xmlschema is the authority. It takes 0.4 s to load, so lxml answers first and xmlschema is asked only about what lxml
refuses. Both are given the same copy of the schema, in which every type can be probed by itself.
"""

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element, SubElement, tostring

from lxml import etree

from meshlint.xml.xsd.outline import XS, Outline

if TYPE_CHECKING:
    from xmlschema import XMLSchema

ANY_NAME = "any.name"


@dataclass(frozen=True)
class Objection:
    """Where a row of children stops fitting, and what could have stood there."""

    index: int
    expected: list[str]


def _probe_name(type_name: str) -> str:
    return "probe." + type_name.replace(":", ".")


def _probe_schema(outline: Outline) -> bytes:
    """The schema without a namespace, attributes or the types of children, and with an element for each type."""
    schema = deepcopy(outline.schema)
    schema.attrib.clear()
    for node in schema.iter():
        for slot in {"type", "base", "itemType", "memberTypes", "ref"} & node.attrib.keys():
            names = (name.rpartition(":") for name in node.attrib[slot].split())
            node.set(slot, " ".join(f"xs:{bare}" if prefix in ("xs", "xsd") else bare for prefix, _, bare in names))
        if node.tag == f"{XS}element":
            node.attrib.pop("type", None)
        elif node.tag == f"{XS}attribute":
            node.attrib.pop("use", None)
        elif node.tag == f"{XS}any":
            node.attrib.pop("namespace", None)
    used = {name for found in outline.types.values() for name in (found.name, found.value, *found.attributes.values())}
    used |= {node.get("name") for node in schema.findall(f"{XS}simpleType")}
    used |= {"xs:integer", "xs:nonNegativeInteger", "xs:positiveInteger", "xs:decimal", "xs:double"}
    for name in sorted(filter(None, used)):
        SubElement(schema, f"{XS}element", name=_probe_name(name), type=name)
    return tostring(schema)


class Authority:
    def __init__(self, outline: Outline) -> None:
        self._source = _probe_schema(outline)
        self._quick = etree.XMLSchema(etree.fromstring(self._source))
        self._lock = Lock()  # neither validator may be shared between threads

    @cached_property
    def _final(self) -> "XMLSchema":
        from xmlschema import XMLSchema

        return XMLSchema(self._source.decode(), allow="none", defuse="always")

    def quickly_accepts(self, type_name: str, text: str) -> bool:
        probe = etree.Element(_probe_name(type_name))
        probe.text = text
        with self._lock:
            return bool(self._quick.validate(probe))

    def finally_accepts(self, type_name: str, text: str) -> bool:
        probe = Element(_probe_name(type_name))
        probe.text = text
        with self._lock, suppress(OverflowError):  # xmlschema lets it out for a year of many digits
            return bool(self._final.is_valid(probe))
        return False

    def accepts_children(self, type_name: str, children: Sequence[str]) -> bool:
        probe = etree.Element(_probe_name(type_name))
        for child in children:
            etree.SubElement(probe, child)
        with self._lock:
            return bool(self._quick.validate(probe))

    def objection(self, type_name: str, children: Sequence[str]) -> Objection | None:
        if self.accepts_children(type_name, children):
            return None
        probe = Element(_probe_name(type_name))
        probe.extend([Element(child) for child in children])
        with self._lock:
            for error in self._final.iter_errors(probe):
                expected = (
                    getattr(particle, "name", None) or ANY_NAME for particle in getattr(error, "expected", None) or ()
                )
                return Objection(getattr(error, "index", 0), list(dict.fromkeys(expected)))
        return None
