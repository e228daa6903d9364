"""Holds attributes to the XSD: which are known, which are required, and the type of each."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import grouped
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, fold
from meshlint.core.wording import nearest, quote, series
from meshlint.xml.parse.tree import Tree
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.outline import ElementType
from meshlint.xml.xsd.rules import SchemaRules

_SCHEMA_HINTS = (":schemaLocation", ":noNamespaceSchemaLocation")


def is_xml_machinery(name: str) -> bool:
    return name == "xmlns" or name.startswith(("xmlns:", "xsi:", "xml:")) or name.endswith(_SCHEMA_HINTS)


def with_schema_case(tree: Tree, types: list[ElementType]) -> Tree:
    """The tree with its attribute names spelt as in the schema, for a format that ignores their case."""
    spelling = {name.lower(): name for found in types for name in found.attributes}
    names = [spelling.get(name.lower(), name) if name.isascii() else name for name in tree.attributes.names]
    return replace(tree, attributes=replace(tree.attributes, names=names))


def check_attribute_names(document: XmlDocument, rules: SchemaRules) -> dict[str, Indices]:
    """Report unknown and missing attributes. Gives the known ones by the name of their simple type."""
    tree, attributes = document.tree, document.tree.attributes
    by_type: dict[str, list[Indices]] = {}
    unknown: list[Indices] = []
    keys = document.type[attributes.owner].astype(np.int64) * len(attributes.names) + attributes.name
    for key, members in grouped(keys):
        name = attributes.names[key % len(attributes.names)]
        if key < 0 or is_xml_machinery(name):
            continue
        found = document.types[key // len(attributes.names)]
        if name in found.attributes:
            by_type.setdefault(found.attributes[name], []).append(members)
        elif not found.any_attribute:
            unknown.append(members)
    strangers = np.sort(joined(unknown))
    if rules.missing_attribute:
        for found in document.types:
            for name in found.required:
                findings, strangers = _missing(document, document.of_type(found.name), name, strangers)
                document.reading.report(rules.missing_attribute, findings)

    def describe(attribute: int) -> Finding:
        name, owner = tree.attribute_name(attribute), attributes.owner[attribute]
        known = document.types[document.type[owner]].attributes
        message = f"{quote(tree.name_of(owner))} has no attribute {quote(name)}"
        if guess := nearest(name, known):
            return Finding(f"{message}; did you mean {quote(guess)}?", tree.attribute_place(attribute))
        hint = f"it takes {series(map(quote, known))}" if known else "it takes no attributes"
        return Finding(message, tree.attribute_place(attribute), hint=hint)

    document.reading.report(rules.unknown_attribute, fold(strangers, describe, attributes.name[strangers]))
    return {name: np.sort(joined(parts)) for name, parts in by_type.items()}


def _missing(document: XmlDocument, elements: Indices, name: str, strangers: Indices) -> tuple[list[Finding], Indices]:
    """Findings for the elements that lack `name`, and the unknown attributes that are not just it misspelt."""
    tree = document.tree
    lacking = elements[tree.attribute(elements, name) < 0]
    if not len(lacking):
        return [], strangers
    similar = np.array([nearest(other, [name]) is not None for other in tree.attributes.names], bool)
    misspelt = similar[tree.attributes.name[strangers]] & np.isin(tree.attributes.owner[strangers], lacking)

    def describe(element: int) -> Finding:
        message = f"{quote(tree.name_of(element))} needs the attribute {quote(name)}"
        for attribute in strangers[misspelt & (tree.attributes.owner[strangers] == element)]:
            return Finding(f"{message}, not {quote(tree.attribute_name(attribute))}", tree.attribute_place(attribute))
        return Finding(message, tree.place(element))

    return list(fold(lacking, describe)), strangers[~misspelt]
