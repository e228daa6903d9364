"""An xit file's lists as arrays, before anything is known about their meaning."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.indexing import ABSENT, pick
from meshlint.arrays.types import Indices, Mask
from meshlint.core.place import Place
from meshlint.text.numbers import parse_int
from meshlint.text.tokens import Tokens
from meshlint.xml.xsd.document import XmlDocument


@dataclass(frozen=True, eq=False, repr=False)
class Listing:
    """An element that holds a count and then its items."""

    document: XmlDocument
    element: int
    count_tag: str
    item_tag: str
    noun: str

    @cached_property
    def items(self) -> Indices:
        return self.document.tree.children(np.array([self.element]), self.item_tag)

    @cached_property
    def count_element(self) -> int:
        return int(self.document.tree.child(np.array([self.element]), self.count_tag)[0])

    @cached_property
    def declared(self) -> int | None:
        """The declared count; None where the schema has refused it or the list."""
        if not self.document.usable(np.array([self.count_element]))[0] or self.document.bad_children[self.element]:
            return None
        return parse_int(self.document.tree.text_of(self.count_element))

    @property
    def is_whole(self) -> bool:
        """Whether the items can be numbered with confidence."""
        return self.declared == len(self.items)

    @cached_property
    def tokens(self) -> Tokens:
        return self.document.tokens(self.items)

    @cached_property
    def valid(self) -> Mask:
        return self.document.usable(self.items)

    @property
    def count_place(self) -> Place:
        return self.document.tree.text_place(self.count_element)

    def name(self, row: int) -> str:
        return f"{self.noun} {row}"

    def place(self, row: int) -> Place:
        tree, item = self.document.tree, self.items[row]
        return tree.place(item) if self.item_tag == "w" else tree.text_place(item)

    def counted(self, stride: int) -> Mask:
        """A mask of the valid rows whose first number, times `stride`, is the number of those that follow."""
        counts = pick(self.tokens.integers, np.where(self.valid, self.tokens.offsets[:-1], ABSENT), 0)
        fits: Mask = self.valid & (counts * float(stride) == self.tokens.widths - 1)
        return fits


class IsoTable:
    def __init__(self, document: XmlDocument) -> None:
        self.document, self.tree = document, document.tree
        find = self.tree.find
        self.vertices = Listing(document, find("poly", "vertices"), "numVertices", "c", "vertex")
        self.edges = Listing(document, find("poly", "edges"), "numEdges", "v", "edge")
        self.facets = Listing(document, find("poly", "facets"), "numFacets", "f", "facet")
        self.isovertices = Listing(document, find("isoVertices"), "numVertices", "w", "isovertex")
        self.entries = Listing(document, find("table"), "numEntries", "s", "entry")
        self.listings = (self.vertices, self.edges, self.facets, self.isovertices, self.entries)
        self.dimensions = document.tokens(np.array([find("dimension")])) if self.word("dimension") else None
        self.dimension, self.simplex_dimension = map(int, self.dimensions.integers) if self.dimensions else (-1, -1)
        self.locations = self.tree.child(self.isovertices.items, "inV", "inE", "inF", "c")
        self.labels = self.tree.child(self.isovertices.items, "L")

    def word(self, *path: str) -> str:
        """The valid text at this path, in lower case, or ""."""
        element = self.tree.find(*path)
        return self.tree.text_of(element).lower() if self.document.usable(np.array([element]))[0] else ""

    def place(self, *path: str) -> Place:
        return self.tree.text_place(self.tree.find(*path))

    def claim(self, name: str) -> str:
        return self.word("table", "tableProperties", name)

    def claim_place(self, name: str) -> Place:
        return self.place("table", "tableProperties", name)

    def located(self, tag: str) -> tuple[Indices, Tokens]:
        """The isovertices that validly lie in a vertex, edge or facet, or at a point, and their numbers."""
        rows = np.flatnonzero(self.document.usable(self.locations) & self.tree.has_name(self.locations, tag))
        return rows, self.document.tokens(self.locations[rows])

    @property
    def base(self) -> int:
        """The number of states of a vertex, or 0 for a custom encoding."""
        return {"binary": 2, "base3": 3}.get(self.word("table", "encoding"), 0)

    def has_all_cases(self, base: int) -> bool:
        count = len(self.vertices.items)
        return base > 0 and count < 32 and len(self.entries.items) == base**count
