"""An XML document as arrays.

Elements are numbered level by level, so the children of one element are adjacent. Wherever elements or attributes
are given or returned in step with another array, -1 stands for one that is absent.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.indexing import ABSENT, absent, flagged, is_present, offsets_of, pick, ranges, steps
from meshlint.arrays.spans import intern
from meshlint.arrays.types import NOTHING, Indices, Integers, Mask
from meshlint.core.place import Place
from meshlint.text.source_map import Text
from meshlint.xml.parse.flatten import revealed

ROOT: Indices = np.zeros(1, np.int32)


def local(name: str) -> str:
    return name.rpartition(":")[2]


@dataclass(frozen=True, eq=False, repr=False)
class Attributes:
    """All attributes of a document, in file order. Each array has the shape (attributes,)."""

    names: list[str]
    name: Integers
    """An index into `names`."""
    owner: Indices
    """The element that has the attribute."""
    value_start: Indices
    value_end: Indices
    supplied: int = 0
    """This many at the end are defaults of the schema. Their values follow the document in the text."""


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """The elements of a document. Each array but `levels` has the shape (elements,), and offsets are in `text`."""

    text: Text
    names: list[str]
    """The distinct element names as written, with any prefix."""
    name: Integers
    """An index into `names`."""
    parent: Indices
    start: Indices
    """The offset of the start tag's `<`."""
    content_start: Indices
    content_end: Indices
    end: Indices
    """The offset after the end tag's `>`."""
    levels: Indices
    """The first element of each level, and the number of elements."""
    attributes: Attributes

    def __len__(self) -> int:
        return len(self.name)

    @cached_property
    def first_child(self) -> Indices:
        heads = run_starts(self.parent)[1:]
        counts = np.zeros(len(self), np.int32)
        counts[self.parent[heads]] = steps(heads, len(self))
        return offsets_of(counts) + np.int32(1)

    def child_counts(self, elements: Indices) -> Integers:
        first_child = self.first_child
        return (first_child[1:][elements] - first_child[:-1][elements]) * is_present(elements)

    @cached_property
    def _codes(self) -> dict[str, list[int]]:
        codes: dict[str, list[int]] = {}
        for code, name in enumerate(self.names):
            codes.setdefault(local(name), []).append(code)
        return codes

    def uses_name(self, name: str) -> bool:
        return name in self._codes

    def has_name(self, elements: Indices | slice, *names: str) -> Mask:
        wanted = [code for name in names for code in self._codes.get(name, ())]
        codes = self.name[elements]
        found: Mask = codes == wanted[0] if len(wanted) == 1 else flagged(len(self.names), np.array(wanted, int))[codes]
        return found

    def children(self, parents: Indices, *names: str) -> Indices:
        """The children of these parents that have one of the names, or all of them."""
        if names and self._codes.keys().isdisjoint(names):
            return NOTHING
        if len(parents) == 1 and is_present(parents[0]):
            found: Indices = np.arange(self.first_child[parents[0]], self.first_child[parents[0] + 1], dtype=np.int32)
        else:
            found = ranges(self.first_child[parents], self.child_counts(parents))
        return found[self.has_name(found, *names)] if names else found

    def child(self, parents: Indices, *names: str) -> Indices:
        """For each parent, its first child with one of the names, or its first child of all."""
        if names and self._codes.keys().isdisjoint(names):
            return absent(len(parents))
        if len(parents) == 1:
            found = self.children(parents, *names)
            return found[:1].copy() if len(found) else absent(1)
        counts = self.child_counts(parents)
        found = ranges(self.first_child[parents], counts)
        asker = np.repeat(np.arange(len(parents), dtype=np.int32), counts)
        if names:
            matching = self.has_name(found, *names)
            found, asker = found[matching], asker[matching]
        result = np.full(len(parents), ABSENT, np.int32)
        firsts = run_starts(asker)
        result[asker[firsts]] = found[firsts]
        return result

    def find(self, *path: str) -> int:
        """The first element at this path below the root."""
        elements = ROOT
        for name in path:
            elements = self.child(elements, name)
        return int(elements[0])

    def attribute(self, elements: Indices, name: str) -> Indices:
        """For each element, its attribute of this name."""
        if name not in self.attributes.names:
            return absent(len(elements))
        matching = np.array([known == name for known in self.attributes.names], bool)[self.attributes.name].nonzero()[0]
        if not len(matching):
            return absent(len(elements))
        owners = self.attributes.owner[matching]
        order = owners.argsort(kind="stable")
        nearest = order[np.minimum(owners[order].searchsorted(elements), len(order) - 1)]
        return np.where(owners[nearest] == elements, matching[nearest], ABSENT)

    def name_of(self, element: int) -> str:
        return local(self.names[self.name[element]])

    def text_of(self, element: int) -> str:
        return revealed(self.text.data[self.content_start[element] : self.content_end[element]]).strip(" \t\r\n")

    def attribute_name(self, attribute: int) -> str:
        return self.attributes.names[int(self.attributes.name[attribute])]

    def value_of(self, attribute: int) -> str:
        return revealed(self.text.data[self.attributes.value_start[attribute] : self.attributes.value_end[attribute]])

    def distinct_texts(self, elements: Indices) -> tuple[Indices, list[str]]:
        """Number the elements' texts, blanks included; an absent element gets -1."""
        return self._distinct(elements, self.content_start, self.content_end)

    def distinct_values(self, attributes: Indices) -> tuple[Integers, list[str]]:
        return self._distinct(attributes, self.attributes.value_start, self.attributes.value_end)

    def _distinct(self, items: Indices, starts: Indices, ends: Indices) -> tuple[Indices, list[str]]:
        present = is_present(items)
        codes = np.full(len(items), ABSENT, np.int32)
        codes[present], texts = intern(self.text.data, starts[items[present]], ends[items[present]])
        return codes, [revealed(text) for text in texts]

    def parents(self, elements: Indices) -> Indices:
        return pick(self.parent, elements)

    def sibling_keys(self, elements: Indices) -> Integers:
        """A key that elements share if they have the same parent and the same name."""
        keys: Integers = self.parent[elements].astype(np.int64) * len(self.names) + self.name[elements]
        return keys

    def ranks(self, elements: Indices) -> tuple[Integers, Integers]:
        """Keys that sort elements in file order, and for each the key before which all that it holds sorts."""
        depths = self.levels.searchsorted(elements, "right")
        starts = self.start[elements].astype(np.int64) << 16 | depths
        return starts, np.maximum(self.end[elements].astype(np.int64) << 16, starts + 1)

    def in_file_order(self, elements: Indices) -> Indices:
        return elements[self.start[elements].argsort(kind="stable")] if len(elements) > 1 else elements

    def place(self, element: int) -> Place:
        """The name in the start tag."""
        start = int(self.start[element]) + 1
        return self.text.place(start, start + len(self.names[self.name[element]].encode()))

    def end_place(self, element: int) -> Place:
        """The end tag, or the name of an element that has none."""
        if self.is_self_closed(element):
            return self.place(element)
        return self.text.place(self.content_end[element], self.end[element])

    def is_self_closed(self, element: int) -> bool:
        return bool(self.end[element] == self.content_start[element])

    def text_place(self, element: int) -> Place:
        """The text without the blanks around it, or the name of an element that has none."""
        return self.trimmed(self.content_start[element], self.content_end[element]) or self.place(element)

    def trimmed(self, start: int, end: int) -> Place | None:
        content = self.text.data[start:end]
        first, last = len(content) - len(content.lstrip()), len(content.rstrip())
        return self.text.place(start + first, start + last) if last else None

    def is_written(self, attribute: int) -> bool:
        return attribute < len(self.attributes.owner) - self.attributes.supplied

    def value_place(self, attribute: int) -> Place:
        if not self.is_written(attribute):
            remark = f"{self.attribute_name(attribute)} is the schema's default"
            return self.place(self.attributes.owner[attribute])._replace(remark=remark)
        start, end = self.attributes.value_start[attribute], self.attributes.value_end[attribute]
        return self._of_attribute(attribute, self.text.place(start, end))

    def attribute_span(self, attribute: int) -> tuple[int, int]:
        """The bytes of the attribute's name."""
        tag_start = int(self.start[self.attributes.owner[attribute]])
        before = self.text.data[tag_start : self.attributes.value_start[attribute] - 1].rstrip(b" \t\r\n=")
        return tag_start + len(before) - len(self.attribute_name(attribute).encode()), tag_start + len(before)

    def attribute_place(self, attribute: int) -> Place:
        if not self.is_written(attribute):
            return self.value_place(attribute)
        return self._of_attribute(attribute, self.text.place(*self.attribute_span(attribute)))

    def _of_attribute(self, attribute: int, place: Place) -> Place:
        return place._replace(pointer=f"{place.pointer}/@{self.attribute_name(attribute)}")

    def path_to(self, offset: int) -> list[int]:
        """The elements that enclose an offset, from the root inwards."""
        path = [0]
        while True:
            first, last = self.first_child[path[-1] : path[-1] + 2]
            child = first + int(self.start[first:last].searchsorted(np.int32(offset), side="right")) - 1
            if child < first or offset >= self.end[child]:
                return path
            path.append(int(child))
