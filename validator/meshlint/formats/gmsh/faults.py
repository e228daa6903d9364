"""The faults that only a Gmsh file can have."""

from meshlint.core.rule import Rule

SYNTAX = Rule(
    "gmsh/syntax", "error", "syntax",
    "Each section is closed, and has the rows that the file's version lays down.",
    "Gmsh never says where. Without an `$End` line it silently loads an empty mesh.",
    "$Nodes\n1\n1 0 0 0\n$Elements", "$Nodes\n1\n1 0 0 0\n$EndNodes\n$Elements",
)  # fmt: skip
UNKNOWN_ENTITY = Rule(
    "gmsh/unknown-entity", "error", "reference",
    "A block of elements names an entity that `$Entities` or `$Nodes` has.",
    "Gmsh and meshio refuse the file.",
    "2 58 2 14", "2 1 2 14",
)  # fmt: skip
NO_CELLS = Rule(
    "gmsh/boundary-only", "warning", "reference",
    "A mesh with physical groups has cells of its geometry's dimension. For a surface around a volume this is a note.",
    "Once there is a group, Gmsh saves only the elements of groups. A surface mesh may be meant.",
    "Physical Surface(1) = {1:6};", "Physical Surface(1) = {1:6};\nPhysical Volume(2) = {1};",
)  # fmt: skip
PARTIAL_GROUPS = Rule(
    "gmsh/partial-groups", "note", "reference",
    "Either all elements are in a physical group, or none is.",
    "meshio refuses such a file, and a solver gives the others no material. `Mesh.SaveAll` writes them so.",
    "Mesh.SaveAll = 1;\nPhysical Surface(1) = {1};", "Physical Surface(1) = {1, 2};",
)  # fmt: skip
