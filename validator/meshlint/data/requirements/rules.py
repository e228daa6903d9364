"""The rules of the requirements."""

from meshlint.core.rule import Category, Rule


def _requirement(name: str, category: Category, summary: str, why: str, line: str, bad: str, good: str) -> Rule:
    table = f"[[require]]\n{line}\n"
    return Rule(f"require/{name}", "error", category, summary, why, table + bad, table + good)


CELL_TYPES = _requirement(
    "cell-types", "schema", "The cells of the highest dimension are of the types that the project allows.",
    "A solver refuses a type that it lacks, or silently drops those cells.",
    'cell-types = ["tetra"]', "# tetrahedra and pyramids", "# tetrahedra",
)  # fmt: skip
GROUPS = _requirement(
    "groups", "reference", "Each named region is there and is not empty: a physical group, a set, a block or a solid.",
    "A boundary condition on a group that is absent is never applied.",
    'groups = ["inlet"]', "# the group Inlet", "# the group inlet",
)  # fmt: skip
CONNECTED = _requirement(
    "connected", "topology", "All cells are joined through faces, or on a surface through edges.",
    "An island has no boundary condition, so the system is singular. A cell that hangs by a point is an island too.",
    "connected = true", "# two blocks", "# one block",
)  # fmt: skip
CONFORMING = _requirement(
    "conforming", "topology", "Cells that touch share the face at which they do, and curved ones their middle nodes.",
    "Nothing flows through an interface with hanging or unmerged nodes.",
    "conforming = true", "# one cell against four", "# one cell against one",
)  # fmt: skip
WATERTIGHT = _requirement(
    "watertight", "topology", "Every edge of the surface, or of the boundary of solids, has exactly two faces.",
    "A mesher makes no cells within a surface that has a hole, and a printer's slicer guesses.",
    "watertight = true", "# a box without its lid", "# a box",
)  # fmt: skip
OUTWARD = _requirement(
    "outward", "geometry", "Each closed shell faces away from the material, so that of a cavity faces inwards.",
    "A mesher fills the wrong side, and volumes and fluxes get the wrong sign.",
    "outward = true", "# a box wound inwards", "# a box wound outwards",
)  # fmt: skip
INTERSECTION_FREE = _requirement(
    "intersection-free", "geometry", "No faces cross, and no solids interpenetrate. Touching passes.",
    "A mesher fails at the crossing, mostly after a long time.",
    "intersection-free = true", "# two balls that overlap", "# their union",
)  # fmt: skip
QUALITY = _requirement(
    "quality", "geometry", "Each cell of the highest dimension is within the bounds on a measure of its quality.",
    "One sliver can stop a solver, or dictate its time step.",
    "quality.scaled-jacobian = { min = 0.1 }", "# a sliver with 0.01", "# no cell below 0.1",
)  # fmt: skip
POINT_DATA = _requirement(
    "point-data", "value", "A field is on the points, is finite, and has the components and the range that are asked.",
    "A negative pressure or a lost field shows only when the next job reads it.",
    "point-data.pressure = { min = 0 }", "# pressure: 1 -2 3", "# pressure: 1 2 3",
)  # fmt: skip
CELL_DATA = _requirement(
    "cell-data", "value", "A field is on the cells, is finite, and has the components and the range that are asked.",
    "A stress of nine components in place of six is silently misread.",
    "cell-data.stress = { components = 6 }", "# 9 components", "# 6 components",
)  # fmt: skip
UNCHECKED = Rule(
    "require/unchecked", "warning", "limit",
    "Each requirement can be checked on the files that it applies to.",
    "Otherwise it would pass unseen. The file may be of a kind that is skipped, or have cells that lack the measure.",
    "[[require]]\nquality.min-angle = { min = 10 }\n# hexahedra",
    "[[require]]\nquality.scaled-jacobian = { min = 0.2 }\n# hexahedra",
)  # fmt: skip
