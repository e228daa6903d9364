"""A PEF file: its entities and units, and the way from a reference to its target."""

from functools import cached_property

import numpy as np

from meshlint.arrays.grouping import resolve
from meshlint.arrays.indexing import ABSENT, is_absent, is_present, pick
from meshlint.arrays.spans import as_array, hashes
from meshlint.arrays.types import Indices, Integers, Keys, Mask
from meshlint.core.finding import Findings
from meshlint.core.format import Context
from meshlint.core.wording import quote
from meshlint.data.unique import unique
from meshlint.formats.pef.schema import SCHEMA
from meshlint.xml.parse.tree import ROOT
from meshlint.xml.xsd.document import XmlDocument

UNIT_NAMES = ("uomReference", "UnitOfMeasure")


class Exchange:
    def __init__(self, document: XmlDocument) -> None:
        self.document, self.tree = document, document.tree
        self.entities, self.attributes = document.of_type("anyEntity"), document.of_type("anyAttribute")
        self.headers = self.tree.children(self.tree.child(ROOT, "PEFObjects"))
        self.units = self.tree.children(self.tree.child(ROOT, "UomBlock"), *UNIT_NAMES)
        self.unit_ids = self.either(self.units, "uid", "id")
        ids = self.either(np.concatenate([self.headers, self.entities]), "id", "ID")
        self.ids = ids[is_present(ids)]
        """The id attributes of the header objects and the entities."""

    def either(self, elements: Indices, name: str, other: str) -> Indices:
        attributes = self.tree.attribute(elements, name)
        return np.where(is_present(attributes), attributes, self.tree.attribute(elements, other))

    def keys(self, attributes: Indices, skip: Indices | int = 0) -> Keys:
        """A key for the value of each attribute, after its first `skip` bytes; 0 for an absent one."""
        keys, present = np.zeros(len(attributes), np.uint64), is_present(attributes)
        starts = (pick(self.tree.attributes.value_start, attributes) + skip)[present]
        keys[present] = hashes(self.tree.text.data, starts, self.tree.attributes.value_end[attributes[present]])
        return keys

    def columns(self, attributes: Indices) -> Indices:
        """A key that Epicentre attributes share if they and their entities have the same names."""
        tree = self.tree
        keys: Integers = tree.name[tree.parent[attributes]].astype(np.int64) * len(tree.names) + tree.name[attributes]
        return keys

    def repeated_values(self, attributes: Indices, message: str, scopes: Keys | int = 0) -> Findings:
        """The attributes that have an earlier one's value and scope. `{}` in the message is the value."""
        return unique(
            self.keys(attributes) + scopes,
            lambda later, _: message.format(quote(self.tree.value_of(attributes[later]))),
            lambda one: self.tree.value_place(attributes[one]),
        )

    def starts_with_hash(self, attributes: Indices) -> Mask:
        starts = pick(self.tree.attributes.value_start, attributes, 0)
        found: Mask = as_array(self.tree.text.data)[starts] == ord("#")
        return found

    @cached_property
    def _targets(self) -> Indices:
        """For every element, the entity that its `refTo` names, with or without a leading `#`, or -1."""
        references = self.document.of_type("entityReference", "reference")
        attributes, known = self.tree.attribute(references, "refTo"), self.keys(self.ids)
        found = resolve(self.keys(attributes), known)
        if (again := is_absent(found) & self.starts_with_hash(attributes)).any():
            found[again] = resolve(self.keys(attributes[again], 1), known)
        targets = np.full(len(self.tree) + 1, ABSENT, np.int32)
        targets[references] = np.where(
            is_present(attributes), pick(self.tree.attributes.owner[self.ids], found), ABSENT
        )
        return targets

    @cached_property
    def unit_references(self) -> Indices:
        """The attributes that name a unit, in file order."""
        quantities = self.tree.attribute(self.document.of_type("quantityType"), "uom")
        others = self.either(self.document.of_type("unitref", "sampleUnitReference"), "refTo", "uom")
        attributes = np.sort(np.concatenate([quantities, others]))
        found: Indices = attributes[is_present(attributes)]
        return found

    def target(self, references: Indices) -> Indices:
        found: Indices = self._targets[references]
        return found

    def sound(self, *types: str) -> Indices:
        """The elements of these XSD types whose children fit the schema."""
        elements = self.document.of_type(*types)
        found: Indices = elements[~self.document.bad_children[elements]]
        return found

    def part(self, parents: Indices, *path: str) -> Indices:
        for name in path:
            parents = self.tree.child(parents, name)
        return parents


def read(context: Context) -> Exchange | None:
    document = SCHEMA.read(context)
    return Exchange(document) if document else None
