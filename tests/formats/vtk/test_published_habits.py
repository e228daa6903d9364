"""What published VTK files hold: the harmless is quiet, the harmful is found, and hints name the cause."""

import numpy as np
import pytest

import meshlint
from support import only, rules

NOTES = meshlint.Config(show_notes=True)
ROD = "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n0 0 0 1 0 0\n"
LINE = "LINES 1 3\n2 0 1\n"


def words(values):
    return " ".join(map(str, np.ravel(values)))


def legacy(points, cells, type, order="C", cell_order="C"):
    head = f"# vtk DataFile Version 5.1\nt\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {len(points)} double\n"
    count, width = np.shape(cells)
    return (
        f"{head}{words(np.ravel(points, order))}\nCELLS {count + 1} {count * width}\n"
        f"OFFSETS int\n{words(np.arange(count + 1) * width)}\nCONNECTIVITY int\n{words(np.ravel(cells, cell_order))}\n"
        f"CELL_TYPES {count}\n{words([type] * count)}\n"
    ).encode()


def lattice(size):
    return np.indices(size[::-1]).reshape(3, -1)[::-1].T.astype(float)


def hexahedra(size=(4, 3, 3)):
    number = np.arange(np.prod(size)).reshape(size[::-1])
    base = np.array([0, 1, size[0] + 1, size[0]])
    return lattice(size), number[:-1, :-1, :-1].reshape(-1, 1) + np.append(base, base + size[0] * size[1])


def structured(size, points, rest=""):
    head = f"# vtk DataFile Version 3.0\nt\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS {words(size)}\n"
    return f"{head}POINTS {len(points)} float\n{words(points)}\n{rest}".encode()


def severities(data, rule):
    return [one.severity for one in meshlint.lint(data, config=NOTES).diagnostics if one.rule == f"vtk/{rule}"]


def strip_of_triangles(count, height=0):
    points = [(k // 2, k % 2, height * k * k) for k in range(count + 2)]
    return points, [(k, k + 1, k + 2) for k in range(count)]


@pytest.mark.parametrize(("count", "wanted"), [(3, ["warning"]), (4, [])])
def test_sorted_triangles_have_no_winding(count, wanted):
    assert severities(legacy(*strip_of_triangles(count), 5), "inconsistent-winding") == wanted


@pytest.mark.parametrize(("height", "wanted"), [(0, "warning"), (0.1, "note")])
def test_faults_of_a_surface_in_space_are_notes(height, wanted):
    points, cells = strip_of_triangles(3, height)
    assert severities(legacy(points, cells, 5), "inconsistent-winding") == [wanted]
    assert severities(legacy(points, [*cells, cells[0]], 5), "duplicate-face") == [wanted]
    assert severities(legacy(points, [*cells, (0, 0, 1)], 5), "repeated-vertex") == [wanted]


def test_such_a_note_takes_a_severity_that_is_set_for_its_rule():
    config = meshlint.Config(severity={"vtk/inconsistent-winding": "error"})
    assert only(legacy(*strip_of_triangles(3, 0.1), 5), config=config).severity == "error"


def test_sorted_tetrahedra_get_a_note():
    cells = [(0, 1, 3, 7), (0, 1, 5, 7), (0, 2, 3, 7), (0, 2, 6, 7), (0, 4, 5, 7), (0, 4, 6, 7)]
    assert severities(legacy(lattice((2, 2, 2)), cells, 10), "inverted-cell") == ["note"]


def test_the_order_that_fits_inverted_cells_is_named():
    points, cells = hexahedra()
    inverted = cells[:, [4, 5, 6, 7, 0, 1, 2, 3]]
    order = only(legacy(points, inverted, 12)).hint.partition("all 12 hexahedra are inside out")[2].split()[-8:]
    assert rules(legacy(points, inverted[:, list(map(int, order))], 12)) == []


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (legacy(*hexahedra(), 12, order="F"), "points are written by column"),
        (legacy(*hexahedra(), 12, cell_order="F"), "connectivity is written by column"),
        (legacy(*hexahedra(), 11), "give these cells the type 12"),
        (structured((2, 3, 5), lattice((5, 3, 2))), "fit the sizes 5 3 2"),
    ],
)
def test_a_systematic_mistake_is_named(data, cause):
    diagnostics = meshlint.lint(data).diagnostics
    assert diagnostics and all(cause in one.hint for one in diagnostics)


@pytest.mark.parametrize(("ghost", "is_reported"), [(1, True), (2, False)])
def test_a_grid_with_ghosts_is_checked_but_for_what_is_hidden(ghost, is_reported):
    points = lattice((3, 3, 1))
    points[8] = (0.2, 1.1, 0)
    ghosts = f"POINT_DATA 9\nFIELD f 1\nvtkGhostType 1 9 unsigned_char\n0 0 0 0 0 0 0 0 {ghost}\n"
    assert bool(rules(structured((3, 3, 1), points, ghosts))) == is_reported


@pytest.mark.parametrize(
    ("type", "sound", "unsound"),
    [(69, [3, 6, 7, 10], [4, 8]), (70, [4, 9], [8]), (71, [10, 15], [11]), (73, [18, 21], [15])],
)
def test_a_lagrange_cell_has_the_nodes_of_an_order(type, sound, unsound):
    for nodes in (*sound, *unsound):
        data = legacy(np.random.default_rng(0).random((nodes, 3)), [range(nodes)], type)
        assert ("vtk/node-count" in rules(data)) == (nodes in unsound)


@pytest.mark.parametrize(
    ("rest", "wanted"),
    [
        ("FIELD f 2\nlatitude 1 2 float\n1 2\nlongitude 1 2 float\n3 4\n", []),
        ("FIELD f 2\nid 1 3 int\n1 2 3\nIntegrationTime 1 1 double\n3\n", []),
        ("FIELD f 1\nmetadata_id 1 1 int\n1\n", []),
        (f"FIELD f 1\n{'a' * 255} 1 1 int\n1\n", []),
        (f"FIELD f 1\n{'a' * 256} 1 1 int\n1\n", ["vtk/unreadable-name"]),
        ("POINT_DATA 2SCALARS a float\nLOOKUP_TABLE default\n1 2\n", []),
        (f"METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 1\n\n{LINE}", []),
        (
            f"METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 3 0 1\n\n{LINE}",
            ["vtk/unended-metadata"],
        ),
        (f"METADATA\nINFORMATION 1\n\n{LINE}", ["vtk/unended-metadata"]),
        (f"METADATA\nINFORMATION 0\n \n{LINE}", ["vtk/unended-metadata"]),
        ("METADATA\nCOMPONENT_NAMES\nx\n", ["vtk/unended-metadata"]),
        (f"METADATA\nINFORMATION x\n\n{LINE}", ["vtk/information-key"]),
    ],
)
def test_legacy_sections_are_read_as_vtk_reads_them(rest, wanted):
    assert rules((ROD + rest).encode()) == wanted


def test_vtks_own_empty_rectilinear_grid_is_sound():
    axes = "".join(f"{axis}_COORDINATES 1 double\n0\n" for axis in "XYZ")
    assert (
        rules(f"# vtk DataFile Version 5.1\nt\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS 0 0 0\n{axes}".encode())
        == []
    )


def test_cell_values_among_the_point_data_are_named():
    assert (
        "make it cell data"
        in only(f"{ROD}{LINE}POINT_DATA 2\nSCALARS p float\nLOOKUP_TABLE default\n1\n".encode()).hint
    )


def appended(arrays, data):
    tags = "".join(f'<DataArray type="Int32" format="appended" {one}/>' for one in arrays)
    image = f'<ImageData WholeExtent="0 5 0 0 0 0"><Piece Extent="0 5 0 0 0 0"><PointData>{tags}</PointData></Piece></ImageData>'
    head = f'<VTKFile type="ImageData" byte_order="LittleEndian">{image}<AppendedData encoding="raw">_'
    return head.encode() + data + b"</AppendedData></VTKFile>"


VALUES = np.arange(1, 7, dtype="<i4").tobytes()
COUNTED = (24).to_bytes(4, "little") + VALUES


@pytest.mark.parametrize(
    ("arrays", "data", "says"),
    [
        (['Name="a" offset="0"', 'Name="b" offset="24"'], VALUES * 2, "no byte count"),
        (['Name="a" offset="0"', 'Name="b" offset="28"'], b"\n" + COUNTED * 2, "a line end follows"),
        (['Name="a" offset="0" NumberOfComponents="3"', 'Name="b" offset="0"'], COUNTED, "never written"),
        (['Name="a" offset="0"', 'Name="b" offset="0"'], COUNTED, "the same bytes for both"),
    ],
)
def test_a_mistake_in_appended_data_is_one_diagnostic(arrays, data, says):
    assert says in only(appended(arrays, data)).message


@pytest.mark.parametrize(
    ("attribute", "wanted"), [('NumberofComponents="1"', "note"), ('NumberofComponents="3"', "warning")]
)
def test_a_misspelt_attribute_is_a_warning_only_if_it_matters(attribute, wanted):
    assert severities(appended([f'Name="a" offset="0" {attribute}'], COUNTED), "unknown-attribute") == [wanted]


def test_fortrans_record_marks_are_named(tmp_path):
    line = b"# vtk DataFile Version 3.0\n"
    mark = len(line).to_bytes(4, "little")
    (tmp_path / "a.vtk").write_bytes(mark + line + mark)
    assert "access='stream'" in only(tmp_path / "a.vtk").hint


@pytest.mark.parametrize("count", [2**31, 2**62, 10**30])
def test_huge_counts_are_errors_and_no_crashes(count):
    binary = f"# vtk DataFile Version 3.0\nt\nBINARY\nDATASET POLYDATA\nPOINTS {count} double\n" + "\0" * 24
    lines = '<Lines><DataArray type="Int32" Name="connectivity">0 1</DataArray><DataArray type="Int32" Name="offsets">2</DataArray></Lines>'
    points = '<Points><DataArray type="Int32" NumberOfComponents="3">0 0 0 1 0 0</DataArray></Points>'
    piece = f'<Piece NumberOfPoints="2" NumberOfVerts="{count}" NumberOfLines="1">{points}{lines}</Piece>'
    assert rules(binary.encode()) == ["vtk/count-mismatch"]
    assert rules(f'<VTKFile type="PolyData"><PolyData>{piece}</PolyData></VTKFile>'.encode()) == ["vtk/missing-part"]
