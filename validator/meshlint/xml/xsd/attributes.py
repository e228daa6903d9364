"""Holds attributes to the XSD: which are known, which are required, and the type of each."""

from copy import copy
from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import grouped
from meshlint.arrays.indexing import flagged, is_absent
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, fold
from meshlint.core.wording import nearest, quote, series
from meshlint.xml.parse.flatten import hidden
from meshlint.xml.parse.namespaces import DECLARATION, UNDECLARED, XSI, expanded, local_of, namespace_of
from meshlint.xml.parse.tree import Attributes, Tree
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.plan import AttributeUse, ElementType, Plan
from meshlint.xml.xsd.rules import SchemaRules

_MACHINERY = {
    DECLARATION,
    *(expanded(XSI, name) for name in ("type", "nil", "schemaLocation", "noNamespaceSchemaLocation")),
}


def is_xml_machinery(name: str) -> bool:
    """Whether an attribute, named as it is written, speaks to XML tools and not to the format."""
    return name == "xmlns" or name.startswith(("xmlns:", "xsi:", "xml:")) or name.endswith("chemaLocation")


def with_schema_case(tree: Tree, types: list[ElementType]) -> Tree:
    """The tree with its attribute names spelt as in the schema, for a format that ignores their case."""
    spelling = {name.lower(): name for found in types for name in found.attributes}
    names = [spelling.get(name.lower(), name) if name.isascii() else name for name in tree.attributes.names]
    return replace(tree, attributes=replace(tree.attributes, names=names))


class AttributeCheck:
    """Reports unknown and missing attributes, and sorts the known ones by how they are declared."""

    def __init__(self, document: XmlDocument, rules: SchemaRules, used_types: list[int]) -> None:
        self.document, self._tree = document, document.tree
        self.by_use: dict[AttributeUse, list[Indices]] = {}
        self._holders: dict[tuple[int, str], list[Indices]] = {}
        self._strangers = self._sort_by_use()
        self._defaults: list[tuple[str, str, Indices]] = []
        for type in used_types:
            for name, use in document.types[type].attributes.items():
                is_needed = (use.required and rules.missing_attribute) or use.default is not None
                if is_needed and len(lacking := self._lacking(type, name)):
                    if use.required and rules.missing_attribute:
                        document.context.report(rules.missing_attribute, self._missing(lacking, local_of(name)))
                    elif use.default is not None:
                        self._defaults.append((local_of(name), use.default, lacking))
        strangers = self._strangers
        document.bad_attribute[strangers] = True
        document.context.report(
            rules.unknown_attribute, fold(strangers, self._describe_unknown, self._tree.attributes.name[strangers])
        )

    def _sort_by_use(self) -> Indices:
        """Gives the attributes that are not allowed."""
        document, (distinct, codes) = self.document, self.document.namespaces.attributes
        owners, unknown = self._tree.attributes.owner, []
        for key, members in grouped(document.type[owners].astype(np.int64) * len(distinct) + codes):
            type, name = key // len(distinct), distinct[key % len(distinct)]
            if is_absent(type) or name in _MACHINERY or namespace_of(name) == UNDECLARED:
                continue
            use = _use_of(document.compiled_schema.plan, document.types[type], name)
            if use is False:
                unknown.append(members)
            elif isinstance(use, AttributeUse):
                self.by_use.setdefault(use, []).append(members)
                self._holders.setdefault((type, name), []).append(members)
        return np.sort(joined(unknown))

    def _lacking(self, type: int, name: str) -> Indices:
        has_type, present = self.document.type == type, joined(self._holders.get((type, name), []))
        if len(present) == np.count_nonzero(has_type):
            return present[:0]
        has_type[self._tree.attributes.owner[present]] = False
        return self._tree.in_file_order(indices_of(has_type))

    def _missing(self, lacking: Indices, name: str) -> list[Finding]:
        """An unknown attribute that is just the missing one misspelt is not reported again."""
        tree, strangers = self._tree, self._strangers
        similar = np.array([nearest(other, [name]) is not None for other in tree.attributes.names], bool)
        owners = tree.attributes.owner[strangers]
        misspelt = similar[tree.attributes.name[strangers]] & flagged(len(tree), lacking)[owners]
        self._strangers = strangers[~misspelt]
        self.document.incomplete[lacking] = True

        def describe(element: int) -> Finding:
            message = f"{quote(tree.name_of(element))} needs the attribute {quote(name)}"
            for attribute in strangers[misspelt & (owners == element)]:
                other = quote(tree.attribute_name(attribute))
                return Finding(f"{message}, not {other}", tree.attribute_place(attribute), hint="correct the name")
            return Finding(message, tree.place(element), hint=f'add `{name}="..."` to the start tag')

        return list(fold(lacking, describe))

    def _describe_unknown(self, attribute: int) -> Finding:
        tree = self._tree
        name, owner = tree.attribute_name(attribute), tree.attributes.owner[attribute]
        known = [local_of(one) for one in self.document.types[self.document.type[owner]].attributes]
        message, place = f"{quote(tree.name_of(owner))} has no attribute {quote(name)}", tree.attribute_place(attribute)
        if name.rpartition(":")[2] in known:
            return Finding(f"{message} in that namespace", place, hint="add, change or remove its prefix")
        if guess := nearest(name, known):
            return Finding(f"{message}; did you mean {quote(guess)}?", place, hint="correct the name, or remove it")
        hint = f"it takes {series(map(quote, known))}" if known else "remove it, since the element takes no attributes"
        return Finding(message, place, hint=hint)

    def add_defaults(self) -> None:
        """Give the tree the attributes that the schema supplies, so that rules see them like written ones."""
        if not self._defaults:
            return
        document, written = self.document, self._tree.attributes
        text, names = copy(self._tree.text), list(written.names)
        columns: list[list[Indices]] = [[written.name], [written.owner], [written.value_start], [written.value_end]]
        values, end = [], len(text.data)
        for name, value, elements in self._defaults:
            names += [name] * (name not in names)
            values.append(b'"%s"' % hidden(value))
            fields: list[Indices | int] = [names.index(name), elements, end + 1, end + len(values[-1]) - 1]
            for column, field in zip(columns, fields, strict=True):
                column.append(np.broadcast_to(field, len(elements)).astype(np.int32))
            end += len(values[-1])
        text.data = b"".join([text.data, *values])
        codes, owners, starts, ends = map(joined, columns)
        attributes = Attributes(names, codes, owners, starts, ends, supplied=len(owners) - len(written.owner))
        document.tree = replace(self._tree, text=text, attributes=attributes)
        document.bad_attribute = np.append(document.bad_attribute, np.zeros(attributes.supplied, bool))


def _use_of(plan: Plan, type: ElementType, name: str) -> AttributeUse | bool:
    """How an attribute is declared; else whether it is allowed without being checked."""
    if name in type.attributes:
        return type.attributes[name]
    wildcard = type.any_attribute
    if not wildcard or not wildcard.matches(name):
        return False
    return wildcard.process == "skip" or plan.attributes.get(name, wildcard.process == "lax")
