"""The faults that only a legacy file can have. Its reader meets them on its way."""

from meshlint.core.rule import Rule

SYNTAX = Rule(
    "vtk/syntax", "error", "syntax",
    "The headers of a legacy file follow `grammars/vtk.lark`.",
    "VTK refuses the file, or stops there and loses all that follows.",
    "SCALARS wall pressure float\nLOOKUP_TABLE default", "SCALARS wall%20pressure float\nLOOKUP_TABLE default",
)  # fmt: skip
DATA_MODE = Rule(
    "vtk/data-mode", "error", "syntax",
    "The values of a legacy file are text if it says `ASCII`, and bytes if it says `BINARY`.",
    "VTK reads garbage, and then stops.",
    "BINARY\nDATASET POLYDATA\nPOINTS 1 float\n0.5 0.5 0.5", "ASCII\nDATASET POLYDATA\nPOINTS 1 float\n0.5 0.5 0.5",
)  # fmt: skip
CELL_LAYOUT = Rule(
    "vtk/cell-layout", "error", "syntax",
    "Cells are counted records in a file below version 5, and `OFFSETS` with `CONNECTIVITY` from then on.",
    "VTK goes by the version on the first line, and stops at the other layout.",
    "# vtk DataFile Version 5.1\n...\nPOLYGONS 1 4\n3 0 1 2", "# vtk DataFile Version 3.0\n...\nPOLYGONS 1 4\n3 0 1 2",
)  # fmt: skip
UNENDED_METADATA = Rule(
    "vtk/unended-metadata", "error", "syntax",
    "A `METADATA` block ends with an empty line, after one line for each component's name and a `NAME` and a "
    "`DATA` line for each key.",
    "VTK silently skips all lines up to the next empty one, and the arrays in them vanish.",
    "METADATA\nINFORMATION 0\nCELL_DATA 1", "METADATA\nINFORMATION 0\n\nCELL_DATA 1",
)  # fmt: skip
REPEATED_SECTION = Rule(
    "vtk/repeated-section", "warning", "syntax",
    "A legacy file gives its points, its grid and each list of cells once.",
    "VTK keeps only the last, without a word.",
    "POLYGONS 1 4\n3 0 1 2\nPOLYGONS 1 4\n3 1 3 2", "POLYGONS 2 8\n3 0 1 2\n3 1 3 2",
)  # fmt: skip
LOOSE_TYPE = Rule(
    "vtk/loose-type", "warning", "compat",
    "A type in a legacy file is spelt just as VTK defines it.",
    "VTK compares only the start of the word, so it takes `float64` for a 4-byte `float` and `int64` for an `int`.",
    "POINTS 1 float64", "POINTS 1 double",
)  # fmt: skip
NON_FINITE_TEXT = Rule(
    "vtk/non-finite-text", "warning", "compat",
    "The text arrays of a legacy file hold no `nan` or `inf`.",
    "VTK 9.7 reads them, but VTK 9.3 stops there and loses all that follows.",
    "LOOKUP_TABLE default\n1.5 nan", "LOOKUP_TABLE default\n1.5 0",
)  # fmt: skip
IMAGE_GEOMETRY = Rule(
    "vtk/image-geometry", "warning", "compat",
    "`STRUCTURED_POINTS` have both an `ORIGIN` and a `SPACING`.",
    "VTK warns, and takes the origin 0 or the spacing 1.",
    "DIMENSIONS 2 2 1\nORIGIN 0 0 0", "DIMENSIONS 2 2 1\nORIGIN 0 0 0\nSPACING 1 1 1",
)  # fmt: skip
UNREADABLE_NAME = Rule(
    "vtk/unreadable-name", "error", "syntax",
    "A name in a legacy file has at most 255 bytes. After another array, it does not start with `metadata`.",
    "VTK reports an error, and loses the array and its neighbours.",
    "heat 1 1 float\n5\nmetadata_id 1 1 int\n7", "heat 1 1 float\n5\nid 1 1 int\n7",
)  # fmt: skip
STRING_ROLE = Rule(
    "vtk/string-role", "warning", "compat",
    "In a legacy file, an array of strings stands in a `FIELD`, or is `PEDIGREE_IDS`.",
    "VTK silently drops strings that are given as `SCALARS`, `VECTORS` or in another role.",
    "SCALARS label string\nLOOKUP_TABLE default", "FIELD labels 1\nlabel 1 4 string",
)  # fmt: skip
