"""Times the check of Jacobians beside Gmsh's own, for each type of cell, and its share of a whole check."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median
from unittest.mock import patch

import gmsh
import numpy as np

import meshlint
import samples
from meshlint.mesh.cell_types import NUMBERS
from meshlint.mesh.gmsh_types import GMSH_ORDERS
from meshlint.mesh.jacobians.elements import element_of
from meshlint.mesh.jacobians.signs import signs

CELLS = 20_000
GMSH_TYPES = {
    "quad": 3, "hexahedron": 5, "wedge": 6, "pyramid": 7, "triangle6": 9, "quad8": 16, "quad9": 10, "tetra10": 11,
    "hexahedron20": 17, "hexahedron27": 12, "wedge15": 18, "wedge18": 13,
}  # fmt: skip


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def beside_gmsh(name: str, gmsh_type: int) -> float:
    """Our time over Gmsh's, for sound cells whose nodes are moved a little."""
    gmsh.clear()
    _, dimension, order, width, reference, _ = gmsh.model.mesh.getElementProperties(gmsh_type)
    moves = np.random.default_rng(0).normal(0, 0.03 / order**2, (CELLS, width, dimension))
    cells, tags = np.reshape(reference, (width, dimension)) + moves, np.arange(CELLS) + 1
    nodes = np.arange(CELLS * width) + 1
    gmsh.model.addDiscreteEntity(dimension, 1)
    gmsh.model.mesh.addNodes(dimension, 1, nodes, np.pad(cells, ((0, 0), (0, 0), (0, 3 - dimension))).ravel())
    gmsh.model.mesh.addElementsByType(1, gmsh_type, tags, nodes)
    element = element_of(NUMBERS[name], width)
    assert element
    in_vtk_order = np.ascontiguousarray(cells[:, list(GMSH_ORDERS.get(NUMBERS[name], range(width)))].T)
    ours, theirs = (
        partial(signs, element, in_vtk_order),
        partial(gmsh.model.mesh.getElementQualities, tags, "minDetJac"),
    )
    return median(seconds(ours) / seconds(theirs) for _ in range(3))


def share_of_a_check() -> float:
    """The time for a million hexahedra in memory, over that with every Jacobian taken as valid unseen."""
    points, corners = samples.hexahedra(1_000_000)
    check, ratios = partial(meshlint.lint_mesh, points, {"hexahedron": corners}), []
    for _ in range(7):
        with patch("meshlint.mesh.cell_geometry.are_plainly_valid", lambda cells: np.ones(cells.shape[2], bool)):
            without = seconds(check)
        ratios.append(seconds(check) / without)
    return median(ratios)


if __name__ == "__main__":
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    for cell_name, number in GMSH_TYPES.items():
        print(f"{cell_name}: {beside_gmsh(cell_name, number):.2f} of Gmsh's time")
    print(f"a million hexahedra: {share_of_a_check():.2f} of the time without Jacobians")
