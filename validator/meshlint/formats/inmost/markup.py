"""Attributes of the few elements that give a mesh its structure."""

from functools import cached_property

import numpy as np

from meshlint.arrays.indexing import ABSENT, is_absent, is_present
from meshlint.arrays.types import Indices
from meshlint.core.place import Place
from meshlint.formats.inmost.schema import SCHEMA
from meshlint.text.numbers import parse_int
from meshlint.xml.xsd.document import XmlDocument

KINDS = SCHEMA.choices("kind")
NOUNS = {kind: kind.lower().removesuffix("s") for kind in KINDS}


class Markup:
    def __init__(self, document: XmlDocument) -> None:
        self.document, self.tree, self.report = document, document.tree, document.context.report

    @cached_property
    def _attributes(self) -> dict[tuple[int, str], int]:
        attributes = self.tree.attributes
        names = (attributes.names[name] for name in attributes.name.tolist())
        return {key: number for number, key in enumerate(zip(attributes.owner.tolist(), names, strict=True))}

    def children(self, element: int, *names: str) -> list[int]:
        found: list[int] = self.tree.children(np.array([element]), *names).tolist()
        return found

    def attribute(self, element: int, name: str) -> int:
        return self._attributes.get((element, name), ABSENT)

    def value(self, element: int, name: str, default: str = "") -> str | None:
        """An attribute's value; None if the schema has refused it."""
        attribute = self.attribute(element, name)
        return (
            default
            if is_absent(attribute)
            else None
            if self.document.bad_attribute[attribute]
            else self.tree.value_of(attribute)
        )

    def word(self, element: int, name: str, default: str = "") -> str | None:
        value = self.value(element, name, default)
        return value and value.strip()

    def is_true(self, element: int, name: str) -> bool:
        return self.word(element, name) in SCHEMA.choices("true")

    def integer(self, element: int, name: str, default: int | None = None) -> int | None:
        value = self.word(element, name)
        return None if value is None else parse_int(value) if value else default

    def place(self, element: int, name: str) -> Place:
        """The attribute's value, or the element if it has none."""
        attribute = self.attribute(element, name)
        return self.tree.value_place(attribute) if is_present(attribute) else self.tree.place(element)

    def is_unsure(self, element: int) -> bool:
        """Whether some of the element's content is broken or was not read."""
        return bool(self.document.bad_children[element])

    def spans(self, elements: Indices | list[int]) -> tuple[Indices, Indices]:
        """The elements' content; nothing for one that is unsure."""
        starts = self.tree.content_start[elements]
        return starts, np.where(self.document.bad_children[elements], starts, self.tree.content_end[elements])
