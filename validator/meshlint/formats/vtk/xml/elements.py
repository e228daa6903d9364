"""One element of a VTK file at a time. Such a file has few elements, and each means something else."""

import re
from functools import cached_property

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.core.place import Place
from meshlint.data.sizes import Count
from meshlint.formats.vtk.grids import Extent
from meshlint.text.numbers import parse_int, parse_real
from meshlint.xml.xsd.document import XmlDocument

ARRAYS = ("DataArray", "Array")


class Element:
    def __init__(self, document: XmlDocument, index: int, attributes: dict[int, range]) -> None:
        self.document, self._tree, self.index, self._all_attributes = document, document.tree, index, attributes
        self.name = self._tree.name_of(index)
        self.attributes = {self._tree.attribute_name(one): one for one in attributes.get(index, ())}

    @staticmethod
    def root_of(document: XmlDocument) -> "Element":
        owners = document.tree.attributes.owner
        heads = run_starts(owners).tolist()
        return Element(
            document, 0, dict(zip(owners[heads].tolist(), map(range, heads, [*heads[1:], len(owners)]), strict=False))
        )

    @cached_property
    def _children(self) -> list["Element"]:
        first, last = self._tree.first_child[self.index : self.index + 2].tolist()
        return [Element(self.document, index, self._all_attributes) for index in range(first, last)]

    def children(self, *names: str) -> list["Element"]:
        """Those with one of the names that the schema allows here; without names, all."""
        return [one for one in self._children if not names or (one.name in names and one.is_known)]

    def child(self, *names: str) -> "Element | None":
        return next(iter(self.children(*names)), None)

    @property
    def is_known(self) -> bool:
        return not self.document.is_unknown(np.array([self.index]))[0]

    @cached_property
    def place(self) -> Place:
        return self._tree.place(self.index)

    def is_refused(self, name: str) -> bool:
        return name in self.attributes and bool(self.document.bad_attribute[self.attributes[name]])

    def get(self, name: str) -> str | None:
        """An attribute's value, unless it is absent or the schema has refused it."""
        return (
            self._tree.value_of(self.attributes[name])
            if name in self.attributes and not self.is_refused(name)
            else None
        )

    def place_of(self, name: str) -> Place:
        """An attribute's value, or the element's name if it has no such attribute."""
        return self._tree.value_place(self.attributes[name]) if name in self.attributes else self.place

    def count(self, name: str, noun: str) -> Count | None:
        value = self.get(name)
        return None if value is None else Count(parse_int(value), noun, f"`{name}`", self.place_of(name))

    def reals(self, name: str) -> list[float]:
        return [parse_real(word.encode()) for word in (self.get(name) or "").split()]

    def extent(self, name: str) -> Extent | None:
        bounds = tuple(map(parse_int, (self.get(name) or "").split()))
        return Extent(bounds[::2], bounds[1::2]) if bounds else None

    @property
    def version(self) -> tuple[int, int]:
        """Of the root: the version of the format."""
        numbers = re.match(r"\s*([0-9]*)(?:\.([0-9]*))?", self.get("version") or "")
        return (parse_int(numbers[1]), parse_int(numbers[2] or "")) if numbers else (0, 0)

    @property
    def components(self) -> int:
        return max(parse_int(self.get("NumberOfComponents") or "1"), 1)

    @property
    def tag_span(self) -> tuple[int, int]:
        """Where the start tag stands in the file itself."""
        place = self._tree.text.place(self._tree.start[self.index], self._tree.content_start[self.index])
        return place.start, place.end
