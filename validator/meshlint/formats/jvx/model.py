"""A JVX file as arrays."""

import numpy as np

from meshlint.arrays.indexing import is_absent, pick
from meshlint.arrays.types import Indices
from meshlint.core.format import Context
from meshlint.formats.jvx.adjacency import Neighbours
from meshlint.formats.jvx.items import UNKNOWN, IndexLists, ItemLists
from meshlint.formats.jvx.schema import SCHEMA
from meshlint.xml.xsd.document import XmlDocument

CELL_SETS = ("faceSet", "lineSet", "polygon", "tetraSet")


class JvxFile:
    def __init__(self, document: XmlDocument) -> None:
        self.document, self.tree = document, document.tree
        self.geometries = document.of_type("geometry")
        self.point_sets = self.tree.child(self.geometries, "pointSet")
        self.sets = {name: self.tree.child(self.geometries, name) for name in CELL_SETS}
        self.points = self.items(self.point_sets, "points", "p", "point")
        self.point_counts = np.where(is_absent(self.point_sets), UNKNOWN, self.counts_in(self.point_sets, self.points))
        self.faces = self._indexed("faceSet", "faces", "f", "face")
        self.lines = self._indexed("lineSet", "lines", "l", "line")
        self.tetrahedra = self._indexed("tetraSet", "tetras", "tet", "tetrahedron")
        self.edges = {name: self._indexed(name, "edges", "e", "edge") for name in ("polygon", "faceSet", "tetraSet")}
        self.members = {
            "faceSet": self.faces,
            "lineSet": self.lines,
            "polygon": self.edges["polygon"],
            "tetraSet": self.tetrahedra,
        }
        self.indexed = [self.faces, self.lines, self.tetrahedra, *self.edges.values()]
        self.neighbours = [
            Neighbours.of(self.members[name], self.items(self.sets[name], "neighbours", "nb", "neighbour row"))
            for name in ("faceSet", "tetraSet")
            if self.tree.uses_name("neighbours")
        ]

    def items(self, owners: Indices, list_name: str, tag: str, noun: str) -> ItemLists:
        return ItemLists(self.document, self.tree.child(owners, list_name), tag, noun)

    def _indexed(self, set_name: str, list_name: str, tag: str, noun: str) -> IndexLists:
        return IndexLists(
            self.document, self.tree.child(self.sets[set_name], list_name), tag, noun, self.points, self.point_counts
        )

    def counts_in(self, sets: Indices, items: ItemLists) -> Indices:
        """The items of each set; UNKNOWN where the list is missing and may stand there under a wrong name."""
        return np.where(is_absent(items.lists) & pick(self.document.bad_children, sets, False), UNKNOWN, items.counts)


def read(context: Context) -> JvxFile | None:
    document = SCHEMA.read(context)
    return JvxFile(document) if document else None
