"""What the readers of both versions gather, and how it becomes a data set."""

from dataclasses import dataclass, field

from meshlint.arrays.types import Integers
from meshlint.core.finding import Finding
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place
from meshlint.data.array import Array
from meshlint.data.dataset import CellList, Dataset, NodeRows
from meshlint.data.rules import SHARED_RULES
from meshlint.data.sizes import Count
from meshlint.mesh.cell_types import CELL_TYPES, OF_GMSH
from meshlint.mesh.gmsh_types import GMSH_ORDERS

Entity = tuple[int, int]
"""A dimension and a tag. Physical groups are named so too."""
ENTITY_NOUNS = ("point", "curve", "surface", "volume")


@dataclass
class GmshFile:
    datasets: list[Dataset] = field(default_factory=list)
    """One for each `$Nodes`."""
    names: dict[Entity, str] = field(default_factory=dict)
    groups_of: dict[Entity, list[int]] = field(default_factory=dict)
    """The physical tags of each entity that the file defines."""
    group_sizes: dict[Entity, int] = field(default_factory=dict)
    element_tags: Array | None = None
    elements_place: Place | None = None
    has_data: bool = False

    def set_nodes(self, tags: Array, positions: Array, declared: Place) -> None:
        count = Count(tags.size, "node", "`$Nodes`", declared)
        self.datasets.append(Dataset(count, positions, point_ids=tags, from_solver=True, has_boundary_cells=True))

    def set_elements(self, tags: Array, types: Integers, nodes: NodeRows, entities: Integers) -> Dataset:
        """types: (elements,) keys of `CELL_TYPES`. entities: (elements,) their tags."""
        dataset, self.element_tags = self.datasets[-1], tags
        dataset.cell_lists = [CellList("element", nodes, types, ids=tags.word, node_orders=GMSH_ORDERS)]
        dataset.regions = entities
        return dataset

    def count_in(self, group: Entity, elements: int) -> None:
        self.group_sizes[group] = self.group_sizes.get(group, 0) + elements


def cell_type(number: int, place: Place) -> int:
    """The key in `CELL_TYPES` for one of Gmsh's types. Raises `Unreadable`."""
    if number not in OF_GMSH:
        hint = "write one of Gmsh's numbers, such as 2 for a triangle, 3 for a quadrangle or 4 for a tetrahedron"
        finding = Finding(f"Gmsh defines no element type {number}", place, hint=hint)
        raise Unreadable(SHARED_RULES["cell-type"], finding)
    return OF_GMSH[number]


def dimension_of(type: int) -> int:
    return CELL_TYPES[type].shape.dimension
