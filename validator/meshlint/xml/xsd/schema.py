"""Reads an XML file against an XSD."""

import re
from dataclasses import dataclass
from functools import cached_property, partial
from importlib.resources import files
from xml.etree.ElementTree import fromstring

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.format import Reading
from meshlint.core.place import Place
from meshlint.core.rule import Rule, rules_in
from meshlint.core.wording import quote
from meshlint.text.origin import Text
from meshlint.xml.parse import rules as xml_rules
from meshlint.xml.parse.entities import expand_entities
from meshlint.xml.parse.flatten import Asides, flatten
from meshlint.xml.parse.prolog import find_root
from meshlint.xml.parse.scan import build_tree
from meshlint.xml.parse.tree import Tree, local
from meshlint.xml.parse.wellformed import well_formed
from meshlint.xml.xsd import structure
from meshlint.xml.xsd.attributes import check_attribute_names, with_schema_case
from meshlint.xml.xsd.authority import Authority
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.outline import Outline
from meshlint.xml.xsd.rules import SchemaRules
from meshlint.xml.xsd.values import ValueCheck

_SILENCER = re.compile(rb"<!--\s*meshlint:\s*ignore[\s=:\[]+(.*)-->", re.DOTALL)


def parse_xml(text: Text, reading: Reading) -> tuple[Tree, Asides] | None:
    sound = well_formed(expand_entities(text, reading.limits), reading)
    if sound is None:
        return None
    flat, asides = flatten(sound, reading)
    for start, end in asides.comments:
        if silencer := _SILENCER.fullmatch(sound.data, start, end):
            reading.silencers.append((silencer[1].decode(), partial(_place_within, sound, silencer.start(1))))
    return build_tree(flat, reading.limits), asides


def _place_within(text: Text, origin: int, start: int, end: int) -> Place:
    return text.place(origin + start, origin + end)._replace(pointer=None)


@dataclass(frozen=True)
class Schema:
    """An XSD in a package, loaded on first use. Elements are matched by their local names."""

    package: str
    file: str
    root: str
    own_rules: SchemaRules
    ignore_attribute_case: bool = False

    @property
    def rules(self) -> tuple[Rule, ...]:
        return rules_in(xml_rules, self.own_rules)

    @cached_property
    def outline(self) -> Outline:
        return Outline(fromstring(files(self.package).joinpath(self.file).read_bytes()))

    @cached_property
    def authority(self) -> Authority:
        return Authority(self.outline)

    def detect(self, head: bytes) -> bool:
        root = find_root(head)
        return root is not None and root[1] == self.root.encode()

    def read(self, reading: Reading) -> XmlDocument | None:
        parsed = self.parse(reading)
        return parsed and self.validate(*parsed, reading)

    def parse(self, reading: Reading) -> tuple[Tree, Asides] | None:
        source = reading.source
        if source.misdeclared and not source.bom:
            name = {"cp1252": "Windows-1252", "latin-1": "ISO-8859-1"}.get(source.encoding, "UTF-8")
            message = f"the file is not in the encoding that it declares or implies; it was read as {name}"
            reading.report(xml_rules.ENCODING, Finding(message, Place(0, 0), hint=f'declare `encoding="{name}"`'))
        if source.marks > 1:
            message = f"the file starts with {source.marks} byte order marks, and XML allows one"
            hint = "save it as UTF-8 without a byte order mark"
            reading.report(xml_rules.NOT_WELL_FORMED, Finding(message, Place(0, 0), hint=hint))
        return parse_xml(Text(source.data), reading)

    def validate(self, tree: Tree, asides: Asides, reading: Reading) -> XmlDocument | None:
        if local(tree.names[tree.name[0]]) != self.root:
            # Always an error, also where other unknown elements are not: nothing of the file can be read.
            message = f"the root element is {quote(tree.name_of(0))}, but must be {quote(self.root)}"
            reading.report(self.own_rules.misplaced_element, Finding(message, tree.place(0)))
            return None
        types = list(self.outline.types.values())
        if self.ignore_attribute_case:
            tree = with_schema_case(tree, types)
        assigned = structure.assign_types(tree, types, self.outline.roots[self.root])
        unknown = np.flatnonzero(assigned == structure.UNKNOWN)
        assigned[unknown] = structure.UNCHECKED
        bad_value, bad_attribute, bad_children = (np.zeros(len(of), bool) for of in (tree, tree.attributes.name, tree))
        document = XmlDocument(reading, tree, asides, types, assigned, bad_value, bad_attribute, bad_children)
        tree.text.pointer_at = document.pointer_at

        structure.check_unknown_elements(document, unknown, self.own_rules.unknown_element)
        structure.check_stray_text(document, self.own_rules.stray_text)
        structure.check_content_models(document, unknown, self.authority, self.own_rules, self.outline.longest_run)
        values = ValueCheck(document, self.outline, self.authority, self.own_rules.invalid_value)
        for type_name, attributes in check_attribute_names(document, self.own_rules).items():
            values.check_attributes(type_name, attributes)
        values.check_texts()
        return document
