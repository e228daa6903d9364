"""The faults that both readers of VTK meet on their way."""

from meshlint.core.finding import Finding
from meshlint.core.rule import Rule
from meshlint.data.array import Array
from meshlint.data.faults import FaultLog

ENCODING = Rule(
    "vtk/encoding", "warning", "compat",
    "The file is not saved as UTF-16. A legacy file has no byte order mark, and its lines do not end in CR alone, nor "
    "in CRLF if it has an array of strings.",
    "VTK reads the bytes as they are, and refuses the file or loads other strings.",
    "<byte order mark># vtk DataFile Version 3.0", "# vtk DataFile Version 3.0", fixable=True,
)  # fmt: skip
VERSION = Rule(
    "vtk/version", "warning", "compat",
    "The file's version is one that VTK knows: up to 2.x for XML, and up to 5.1 for a legacy file. In XML, polyhedra "
    "have `faces` below version 2.3, and `face_connectivity` from then on.",
    "The number is that of the format, not of VTK. VTK warns of a higher one, and ignores faces of the other form.",
    "# vtk DataFile Version 9.3", "# vtk DataFile Version 5.1",
)  # fmt: skip
BAD_NUMBER = Rule(
    "vtk/bad-number", "error", "value",
    "Every value of a text array is a number of the array's type, spelt as VTK reads it.",
    "VTK stops at it and says only that the array may be too short. In the last value it silently drops the odd part, "
    "and it reads `1.0-100` as two numbers.",
    "1.25D+01 7,5", "1.25E+01 7.5",
    shared_rule="mesh/bad-number",
)  # fmt: skip
VALUE_RANGE = Rule(
    "vtk/value-range", "error", "value",
    "Every value of a text array fits the array's type. A colour's components run from 0 to 1.",
    "VTK refuses the array, or silently wraps the value around: 300 as an 8-bit integer becomes 44.",
    '<DataArray type="UInt8" Name="id">300</DataArray>', '<DataArray type="Int32" Name="id">300</DataArray>',
    shared_rule="mesh/value-range",
)  # fmt: skip
COUNT_MISMATCH = Rule(
    "vtk/count-mismatch", "error", "count",
    "Every array holds the values that its counts call for, and counts of the same thing agree.",
    "VTK refuses the file, loses all that follows, or uses memory that was never set.",
    "POINTS 3 float\n0 0 0 1 0 0", "POINTS 2 float\n0 0 0 1 0 0",
    shared_rule="mesh/count-mismatch",
)  # fmt: skip
SURPLUS_VALUES = Rule(
    "vtk/surplus-values", "warning", "count",
    "No array holds more values than its counts call for.",
    "VTK drops the rest. If the count is what is wrong, cells vanish or values land on other points.",
    '<DataArray type="Int32" Name="t" NumberOfTuples="1">4 5</DataArray>',
    '<DataArray type="Int32" Name="t" NumberOfTuples="2">4 5</DataArray>',
    shared_rule="mesh/surplus-values",
)  # fmt: skip
MISSING_PART = Rule(
    "vtk/missing-part", "error", "schema",
    "A data set has every array and section that its points and cells need.",
    "VTK refuses the file, or silently loads it without its cells.",
    "CELLS 1 4\n3 0 1 2", "CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n5",
    shared_rule="mesh/missing-part",
)  # fmt: skip
OFFSETS = Rule(
    "vtk/offsets", "error", "index",
    "Offsets never decrease, and end at the length of their list. In XML each is the end of a cell, with no leading "
    "0. In a legacy file they start with 0.",
    "VTK refuses the file, or loads cells with the wrong points, and a later filter crashes.",
    '<DataArray type="Int32" Name="offsets">0 3 6</DataArray>',
    '<DataArray type="Int32" Name="offsets">3 6</DataArray>',
    shared_rule="mesh/offsets",
)  # fmt: skip
POLYHEDRON_FACES = Rule(
    "vtk/polyhedron-faces", "error", "count",
    "Every polyhedron has faces, and their counts agree with what is listed.",
    "VTK refuses the file, or silently loads a cell that has no faces or wrong ones.",
    "17  5  3 0 2 1  3 0 1 3  3 1 2 3  3 0 3 2", "17  4  3 0 2 1  3 0 1 3  3 1 2 3  3 0 3 2",
    shared_rule="mesh/polyhedron-faces",
)  # fmt: skip
BYTE_ORDER = Rule(
    "vtk/byte-order", "error", "value",
    "Binary cell lists are in the file's byte order, which in a legacy file is always big-endian.",
    "VTK takes 8 for 134,217,728, and crashes.",
    "cells.astype('<i4').tofile(legacy_file)", "cells.astype('>i4').tofile(legacy_file)",
    shared_rule="mesh/byte-order",
)  # fmt: skip
SWAPPED_VALUES = Rule(
    "vtk/swapped-values", "warning", "value",
    "Binary values do not look as if their bytes were in the wrong order: absurd as they are, and ordinary if swapped.",
    "VTK silently loads garbage, such as 4.6e-41 for 1.",
    "points.astype('<f4').tofile(legacy_file)", "points.astype('>f4').tofile(legacy_file)",
    shared_rule="mesh/swapped-values",
)  # fmt: skip
INFORMATION_KEY = Rule(
    "vtk/information-key", "warning", "count",
    "An `InformationKey` has a `name` and a `location`. One with a `length` has a `Value` for each index below it. "
    "The same holds for a key in a legacy file's `METADATA`.",
    "VTK reports an error, and drops the key. The array itself is read.",
    '<InformationKey name="K" location="L" length="2"><Value index="0">1</Value></InformationKey>',
    '<InformationKey name="K" location="L" length="1"><Value index="0">1</Value></InformationKey>',
)  # fmt: skip
MIXED_INDEX_TYPES = Rule(
    "vtk/mixed-index-types", "note", "compat",
    "The offsets and the connectivity of a list of cells have the same type.",
    "Today's VTK reads any types, but VTK 9.0 and ParaView 5.8 refuse the file.",
    'type="Int32" Name="connectivity" ... type="Int64" Name="offsets"',
    'type="Int64" Name="connectivity" ... type="Int64" Name="offsets"',
)  # fmt: skip


def note_mixed_types(faults: FaultLog, offsets: Array, members: Array) -> None:
    if offsets.header.type.code != members.header.type.code:
        types = f"`{offsets.header.type.name}`, but {members.title} has `{members.header.type.name}`"
        finding = Finding(f"{offsets.title} has the type {types}", offsets.header.place, hint="give both one type")
        faults.add(MIXED_INDEX_TYPES, finding)


MISSING_PIECE = Rule(
    "vtk/missing-piece", "error", "reference",
    "Each file that a set or a time series names exists. A piece is of the set's kind.",
    "VTK refuses the whole set. Paths are relative to the file that names them, not to where the solver ran.",
    'out/all.pvtu: <Piece Source="out/0.vtu"/>', 'out/all.pvtu: <Piece Source="0.vtu"/>',
)  # fmt: skip
UNCHECKED_PIECE = Rule(
    "vtk/unchecked-piece", "warning", "reference",
    "The files that a set names lie below its own folder, the configuration's, or for the command the current one.",
    "meshlint opens no other file, and none for standard input, so it cannot tell whether those are sound.",
    '<Piece Source="../run/0.vtu"/>', '<Piece Source="run/0.vtu"/>',
)  # fmt: skip
MEMBER_KIND = Rule(
    "vtk/member-kind", "error", "reference",
    "Each member is of a kind that its set can hold, and all steps of a run are of one kind.",
    "VTK leaves the block or the step empty. A .vtm holds only serial XML files, and a .pvd no legacy ones.",
    '<DataSet index="0" file="wall.vtk"/>', '<DataSet index="0" file="wall.vtp"/>',
)  # fmt: skip
