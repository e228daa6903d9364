"""The faults that only a VTK XML file can have. Its reader meets them on its way."""

from meshlint.core.rule import Rule

WRONG_KIND = Rule(
    "vtk/wrong-kind", "error", "schema",
    "The `type` of `VTKFile` is the name of its child.",
    "ParaView asks each reader whether a file is of its type, and finds none for this one.",
    '<VTKFile type="PolyData"><UnstructuredGrid>', '<VTKFile type="UnstructuredGrid"><UnstructuredGrid>',
)  # fmt: skip
MISSING_KIND = Rule(
    "vtk/missing-kind", "warning", "compat",
    "`VTKFile` has a `type`.",
    "VTK's reader for any kind of XML file goes by it, and refuses the file. Only a reader for one kind loads it.",
    "<VTKFile version", '<VTKFile type="UnstructuredGrid" version',
)  # fmt: skip
EXTENSION = Rule(
    "vtk/extension", "warning", "compat",
    "The file's extension is that of its kind of data set.",
    "ParaView chooses its reader by the extension, and that reader refuses the file.",
    '$ head -1 mesh.vtu\n<VTKFile type="PolyData">', '$ head -1 mesh.vtp\n<VTKFile type="PolyData">',
)  # fmt: skip
NOT_AN_ARRAY = Rule(
    "vtk/not-an-array", "error", "schema",
    "`PointData`, `CellData`, `Points` and `Coordinates` hold nothing but arrays.",
    "VTK refuses the file.",
    '<PointData><Dataarray type="Float32" Name="p">', '<PointData><DataArray type="Float32" Name="p">',
)  # fmt: skip
POINT_COMPONENTS = Rule(
    "vtk/components", "error", "count",
    "The array of `Points` has three components, and each array of cells or of `Coordinates` has one.",
    "VTK refuses the file. A plane mesh needs a z of 0.",
    '<DataArray type="Float32">0 0 0  1 0 0  0 1 0  0 0 1  1 1 1</DataArray>',
    '<DataArray type="Float32" NumberOfComponents="3">0 0 0  1 0 0  0 1 0  0 0 1  1 1 1</DataArray>',
)  # fmt: skip
INTERRUPTED_VALUES = Rule(
    "vtk/interrupted-values", "error", "syntax",
    "An array's values follow its start tag at once, with no comment, CDATA or element before or among them.",
    "VTK reads the values from the file's raw bytes, from the first `>` of the tag to the first other markup.",
    '<DataArray type="Float32" Name="heat">20.5 <!-- wall --> 21</DataArray>',
    '<DataArray type="Float32" Name="heat">20.5 21</DataArray>',
)  # fmt: skip
BAD_BASE64 = Rule(
    "vtk/bad-base64", "error", "syntax",
    "Base64 has no blank, line break or foreign character in it, and padding only after its header and at its end. "
    "The header of compressed data is encoded by itself.",
    "VTK stops decoding there, and silently fills the array with garbage.",
    "CAAAAAAA\ngD8AAABA", "CAAAAAAAgD8AAABA",
)  # fmt: skip
PACKING = Rule(
    "vtk/packing", "error", "value",
    "Binary arrays have the `header_type`, `byte_order`, `compressor` and `encoding` that the file declares.",
    "VTK refuses the file, or silently loads garbage: with undeclared 8-byte headers every value is shifted.",
    '<VTKFile header_type="UInt32"> ... BAAAAAAAAAAAAIA/', '<VTKFile header_type="UInt64"> ... BAAAAAAAAAAAAIA/',
)  # fmt: skip
DAMAGED_BLOCK = Rule(
    "vtk/damaged-block", "error", "value",
    "Compressed data has the blocks that its header lists, and each unpacks to its stated size.",
    "VTK refuses the file.",
    "header = [1, size, size, size]", "header = [1, size, size, len(packed)]",
)  # fmt: skip
APPENDED_DATA = Rule(
    "vtk/appended-data", "error", "index",
    "Appended data starts with `_`, and each `offset` leads to an array's header in it.",
    "VTK refuses the file, or silently loads another array's values. In base64 an offset counts encoded characters.",
    '<AppendedData encoding="base64">BAAAAAAAgD8=', '<AppendedData encoding="base64">_BAAAAAAAgD8=',
)  # fmt: skip
SHARED_OFFSET = Rule(
    "vtk/shared-offset", "warning", "index",
    "No two arrays of different names have the same `offset`.",
    "VTK silently loads the same values for both.",
    '<DataArray Name="p" offset="0"/><DataArray Name="t" offset="0"/>',
    '<DataArray Name="p" offset="0"/><DataArray Name="t" offset="12"/>',
)  # fmt: skip
EMPTY_AXIS = Rule(
    "vtk/empty-axis", "warning", "count",
    "A flat axis of a rectilinear grid still has its one coordinate.",
    "VTK takes the coordinate from memory that was never set.",
    '<DataArray type="Float32" Name="z"></DataArray>', '<DataArray type="Float32" Name="z">0</DataArray>',
)  # fmt: skip
EXTENT = Rule(
    "vtk/extent", "error", "index",
    "The `Extent` of each piece lies within the `WholeExtent`.",
    "VTK silently crops the piece.",
    '<ImageData WholeExtent="0 3 0 3 0 0"><Piece Extent="1 4 1 4 0 0">',
    '<ImageData WholeExtent="1 4 1 4 0 0"><Piece Extent="1 4 1 4 0 0">',
)  # fmt: skip
EXTENT_GAP = Rule(
    "vtk/extent-gap", "warning", "index",
    "Several pieces together fill the `WholeExtent`. Neighbours share their last and first points.",
    "VTK refuses the set, or leaves the rest as memory that was never set.",
    '<Piece Extent="0 3 0 1 0 0"/><Piece Extent="4 7 0 1 0 0"/>',
    '<Piece Extent="0 4 0 1 0 0"/><Piece Extent="4 7 0 1 0 0"/>',
)  # fmt: skip
PARTIAL_EXTENT = Rule(
    "vtk/partial-extent", "note", "index",
    "A single piece fills the `WholeExtent`.",
    "Each file of a parallel set fills only a part. If it is read alone, the rest is memory that was never set.",
    '<ImageData WholeExtent="0 7 0 1 0 0"><Piece Extent="0 3 0 1 0 0">',
    '<ImageData WholeExtent="0 3 0 1 0 0"><Piece Extent="0 3 0 1 0 0">',
)  # fmt: skip
PIECE_MISMATCH = Rule(
    "vtk/piece-mismatch", "error", "reference",
    "Each piece of a parallel set has every array that the set declares, with as many components, and the extent.",
    "VTK fills what is missing with memory that was never set.",
    '<PDataArray type="Float32" Name="velocity"/>',
    '<PDataArray type="Float32" Name="velocity" NumberOfComponents="3"/>',
)  # fmt: skip
PIECE_DIFFERENCE = Rule(
    "vtk/piece-difference", "warning", "reference",
    "A set declares every array of its pieces, with its type, and has their origin and spacing or their boxes.",
    "VTK silently drops an array that is not declared, converts one of another type, and uses the set's geometry.",
    '<PDataArray type="Int32" Name="heat"/>\n<!-- the pieces have Float32 -->',
    '<PDataArray type="Float32" Name="heat"/>\n<!-- the pieces have Float32 -->',
)  # fmt: skip
BLOCK_TREE = Rule(
    "vtk/block-tree", "warning", "index",
    "The blocks of one parent have different indices, and a .vtm is of version 1.0.",
    "VTK silently loses blocks that share an index, and takes an older version for another layout.",
    '<DataSet index="0" file="a.vtu"/><DataSet index="0" file="b.vtu"/>',
    '<DataSet index="0" file="a.vtu"/><DataSet index="1" file="b.vtu"/>',
)  # fmt: skip
