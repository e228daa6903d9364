"""VTK's cell types, its kinds of data, and the files that name files."""

import re

import numpy as np
import pytest
from vtkmodules.vtkCommonDataModel import vtkGenericCell

import meshlint
from meshes import FACES, Sample, grid, legacy_vtk, vtk_array, vtu
from meshlint.data.dataset import cells_in
from meshlint.formats.vtk.grids import Extent
from meshlint.mesh.cell_types import BY_FACES, CELL_TYPES, FIRST_FOREIGN
from support import corpus, edited, only, rules, write

FIXED = [number for number, type in CELL_TYPES.items() if type.is_fixed and 0 < number < FIRST_FOREIGN]
LEAST_NODES = {2: 1, 4: 2, 6: 3, 7: 3, 36: 6, 41: 4}
LEAST_NODES |= {first + step: nodes for first in (68, 75) for step, nodes in enumerate((2, 3, 4, 4, 8, 6))}
SET = "vtkxml/valid/set.pvtu"
PIECE = corpus("vtkxml/valid/tetrahedra.vtu")


def reference_cell(number):
    """One cell with VTK's own nodes, at their parametric positions."""
    cell = vtkGenericCell()
    cell.SetCellType(number)
    count = cell.GetNumberOfPoints()
    points = np.reshape(cell.GetRepresentativeCell().GetParametricCoords()[: 3 * count], (count, 3))
    return Sample("cell", points, [list(range(count))])


@pytest.mark.parametrize("number", FIXED)
def test_each_fixed_type_has_vtks_nodes_and_corners(number):
    sample = reference_cell(number)
    assert rules(vtu(sample, number).encode()) == []
    for nodes in sample.cells[0][:-1], [*sample.cells[0], 0]:
        assert rules(legacy_vtk(sample.with_cell(0, nodes), number).encode()) == ["vtk/node-count"]


@pytest.mark.parametrize(
    "number", sorted(LEAST_NODES.keys() | {one for one in CELL_TYPES if one < FIRST_FOREIGN} - {*FIXED, 0, BY_FACES})
)
def test_each_other_type_has_a_least_number_of_nodes(number):
    least, points = LEAST_NODES[number], np.random.default_rng(0).random((8, 3))
    enough, fewer = (rules(vtu(Sample("", points, [range(count)]), number).encode()) for count in (least, least - 1))
    assert not {"vtk/node-count", "vtk/too-few-nodes"} & set(enough)
    assert fewer == ["vtk/too-few-nodes" if number in (2, 4, 6, 7) else "vtk/node-count"]


@pytest.mark.parametrize("number", [-1, 17, 43, 51, 74, 81, 82])
def test_a_type_that_vtk_cannot_build(number):
    assert rules(vtu(reference_cell(10), number).encode()) == ["vtk/cell-type"]


@pytest.mark.parametrize(("number", "found"), [(24, ["vtk/inverted-cell"]), (11, ["vtk/inverted-cell"]), (13, [])])
def test_a_mirrored_solid_is_inside_out_unless_it_is_a_wedge(number, found):
    sample = reference_cell(number)
    assert rules(vtu(Sample("", sample.points * [1, 1, -1], sample.cells), number).encode()) == found


def test_a_structured_grid_gets_the_mesh_rules():
    head = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 3 2 1\nPOINTS 6 float\n"
    assert rules(f"{head}0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0".encode()) == []
    assert rules(f"{head}0 0 0 3 0 0 2 0 0 0 1 0 3 1 0 2 1 0".encode()) == ["vtk/folded-cell"]


def test_a_strip_is_judged_by_its_triangles():
    head = "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 1 1 0\n"
    assert rules(f"{head}TRIANGLE_STRIPS 1 6\n5 0 1 2 3 3".encode()) == []
    assert rules(f"{head}POLYGONS 1 4\n3 1 3 2\nTRIANGLE_STRIPS 1 5\n4 0 1 2 3".encode()) == ["vtk/duplicate-face"]


@pytest.mark.parametrize(
    ("name", "content", "is_skipped"),
    [
        ("a.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET TABLE\n", True),
        ("a.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET MESH\n", False),
        ("a.vtt", '<VTKFile type="Table"><Table/></VTKFile>', True),
        ("a.vtu", '<VTKFile type="Mesh"><Mesh/></VTKFile>', False),
    ],
)
def test_only_a_kind_that_vtk_defines_is_skipped(tmp_path, name, content, is_skipped):
    write(tmp_path, {name: content})
    report = meshlint.lint(tmp_path / name)
    assert (report.format is None, report.ok) == (is_skipped, is_skipped)


@pytest.mark.parametrize("source", ["../out.vtu", "link.vtu", "{outside}"])
def test_no_file_outside_the_folder_is_opened(tmp_path, source):
    source = source.format(outside=tmp_path / "out.vtu")
    write(tmp_path, {"out.vtu": "no VTK file", "run/set.pvtu": edited(SET, "tetrahedra.vtu", source)})
    (tmp_path / "run/meshlint.toml").touch()
    (tmp_path / "run/link.vtu").symlink_to(tmp_path / "out.vtu")
    assert rules(tmp_path / "run/set.pvtu") == ["vtk/unchecked-piece"]


def test_bytes_say_that_their_pieces_were_not_checked():
    assert "was not checked, because the file that names it was not given as a path" in only(corpus(SET)).message


@pytest.mark.parametrize(
    ("piece", "found"),
    [
        (PIECE, []),
        (PIECE.replace(b'Name="heat"', b'Name="cold"'), ["vtk/piece-difference", "vtk/piece-mismatch"]),
        (re.sub(rb"(?s)<Cells>.*</CellData>", b"", PIECE).replace(b'Cells="2"', b'Cells="0"'), []),
        (PIECE[:400], ["vtk/missing-piece"]),
        (PIECE.replace(b"2 3 4<", b"2 3 5<"), ["set/broken-member"]),
        (corpus("vtkxml/valid/graded.vtr"), ["vtk/missing-piece"]),
    ],
    ids=["sound", "another array", "no cells", "cut", "wrong index", "another kind"],
)
def test_a_piece_is_held_to_its_set(tmp_path, piece, found):
    write(tmp_path, {"set.pvtu": edited(SET, "tetrahedra", "parts/0"), "parts/0.vtu": piece})
    assert rules(tmp_path / "set.pvtu") == found


@pytest.mark.parametrize(("version", "found"), [("2.2", []), ("2.3", ["vtk/version"])])
def test_the_version_decides_which_form_of_faces_vtk_reads(version, found):
    assert rules(edited("vtkxml/valid/polyhedron.vtu", 'Grid"', f'Grid" version="{version}"')) == found


@pytest.mark.parametrize(("version", "found"), [("5.1", []), ("5.2", ["vtk/version"]), ("4.2", ["vtk/cell-layout"])])
def test_the_legacy_version_decides_the_layout(version, found):
    assert rules(edited("vtk/valid/offsets.vtk", "5.1", version)) == found


def test_the_cell_types_are_those_of_vtk():
    for number in range(1, 38):
        cell = vtkGenericCell()
        if 17 <= number <= 20:
            assert number not in CELL_TYPES
            continue
        cell.SetCellType(number)
        if CELL_TYPES[number].is_fixed:
            assert CELL_TYPES[number].nodes == cell.GetNumberOfPoints()
        if cell.GetCellDimension() == 3:
            assert len(CELL_TYPES[number].shape.faces) == cell.GetNumberOfFaces()


@pytest.mark.parametrize(("source", "rule"), [("", "vtk/missing-attribute"), (' Source=""', "vtk/missing-piece")])
def test_a_piece_needs_a_source(source, rule):
    assert rules(edited("vtkxml/valid/set.pvtu", ' Source="tetrahedra.vtu"', source)) == [rule]


@pytest.mark.parametrize(
    ("role", "allowed"),
    [
        ("Vectors", [3]),
        ("Tangents", [3]),
        ("Tensors", [6, 9]),
        ("TCoords", [1, 2, 3]),
        ("GlobalIds", [1]),
        ("PedigreeIds", [1]),
    ],
)
def test_a_role_takes_only_its_numbers_of_components(role, allowed):
    def is_refused(components):
        array = f' NumberOfComponents="{components}">' + "1 " * 2 * components
        data = edited("vtkxml/valid/tetrahedra.vtu", "<CellData Scalars", f"<CellData {role}", ">20.5 21", array)
        return "vtk/role-components" in rules(data)

    assert [components for components in range(1, 11) if not is_refused(components)] == allowed


@pytest.mark.parametrize(("extent", "found"), [("0 2 0 1 0 0", []), ("0 1 0 1 0 0", ["vtk/piece-mismatch"])])
def test_a_piece_holds_the_extent_that_its_set_gives_it(tmp_path, extent, found):
    image = (
        '<VTKFile type="{0}ImageData"><{0}ImageData WholeExtent="{1}"><Piece Extent="{1}"{2}/></{0}ImageData></VTKFile>'
    )
    write(
        tmp_path, {"a.vti": image.format("", extent, ""), "a.pvti": image.format("P", "0 2 0 1 0 0", ' Source="a.vti"')}
    )
    assert rules(tmp_path / "a.pvti") == found


def test_polygons_without_their_count_are_dropped():
    text = vtu(grid("triangles", 1)).replace("UnstructuredGrid", "PolyData").replace("Cells", "Polys")
    text = text.replace(vtk_array("types", [[5, 5]]), "")
    assert rules(text.encode()) == []
    found = only(text.replace(' NumberOfPolys="2"', "").encode())
    assert found.message == "the piece has no `NumberOfPolys`, so VTK drops its 2 polygons"
    assert found.hint == 'add `NumberOfPolys="2"`'


@pytest.mark.parametrize(("last", "found"), [(3, []), (4, ["cell 0 names face 4, but the faces are numbered 0 to 3"])])
def test_a_polyhedron_names_only_listed_faces(last, found):
    arrays = {"face_connectivity": FACES[4], "face_offsets": [[3, 6, 9, 12]]}
    arrays |= {"polyhedron_to_faces": [[0, 1, 2, last]], "polyhedron_offsets": [[4]]}
    cell = Sample("tetrahedra", np.vstack([[0, 0, 0], np.eye(3)]), [[0, 1, 2, 3]])
    text = vtu(cell, 42, "".join(vtk_array(*pair) for pair in arrays.items()))
    report = meshlint.lint(text.replace("<VTKFile", '<VTKFile version="2.3"').encode())
    assert [one.message for one in report.diagnostics] == found


def test_offsets_that_all_go_astray_are_one_fault():
    arrays = "".join(
        f'<DataArray type="Float32" Name="a{at}" format="appended" offset="{at}"/>' for at in (0, 13, 25, 37)
    )
    sound_offsets = arrays.replace('"13"', '"12"').replace('"25"', '"24"').replace('"37"', '"36"')

    def file(headers):
        text = edited("vtkxml/valid/tetrahedra.vtu", "</CellData>", f"{headers}</CellData>", "</VTKFile>", "")
        block = np.array([8], "<u4").tobytes() + np.array([20.1, 21.1], "<f4").tobytes()
        return text + b'<AppendedData encoding="raw">_' + block * 4 + b"\n</AppendedData></VTKFile>"

    assert rules(file(sound_offsets)) == []
    assert only(file(arrays)).message.startswith("the offsets of 3 arrays, from this one on, do not lead to a header")


@pytest.mark.parametrize("number", [51, 56, 60, 67, 74, 81])
def test_a_type_that_vtk_only_names_is_told_apart_from_an_unknown_one(number):
    unknown, named = (only(vtu(reference_cell(10), one).encode()).message for one in (59, number))
    assert named.replace(str(number), "59") != unknown


@pytest.mark.parametrize("count", [1, 2])
def test_a_set_declares_one_array_of_points(tmp_path, count):
    array = '<PDataArray type="Float32" NumberOfComponents="3"/>'
    write(tmp_path, {"set.pvtu": edited(SET, array, array * count), "tetrahedra.vtu": PIECE})
    assert rules(tmp_path / "set.pvtu") == ["vtk/missing-part"] * (count != 1)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_a_rectilinear_set_declares_three_axes(tmp_path, count):
    piece = corpus("vtkxml/valid/graded.vtr")
    extent, axes = re.search(rb'WholeExtent="(.*?)"', piece)[1].decode(), '<PDataArray type="Float32"/>' * count
    text = (
        f'<VTKFile type="PRectilinearGrid"><PRectilinearGrid WholeExtent="{extent}">'
        f'<PCoordinates>{axes}</PCoordinates><Piece Extent="{extent}" Source="a.vtr"/></PRectilinearGrid></VTKFile>'
    )
    write(tmp_path, {"set.pvtr": text, "a.vtr": piece})
    found = [(one.message, one.hint) for one in meshlint.lint(tmp_path / "set.pvtr").diagnostics]
    hint = "write one `PDataArray` for each of x, y and z, and no other"
    assert found == [(f"`PCoordinates` declares {count} arrays, but VTK needs exactly 3", hint)] * (count != 3)


@pytest.mark.parametrize(
    ("name", "holder", "wanted"), [("tetrahedra.vtu", "Points", 1), ("graded.vtr", "Coordinates", 3)]
)
def test_a_piece_has_no_surplus_array_of_positions(name, holder, wanted):
    def with_array(attributes):
        array = f'<DataArray type="Float32"{attributes}>0</DataArray>'
        return edited(f"vtkxml/valid/{name}", f"</{holder}>", f"{array}</{holder}>")

    assert only(with_array("")).message == f"`{holder}` holds {wanted + 1} arrays, but VTK needs exactly {wanted}"
    assert rules(with_array(' TimeStep="1"')) == []


@pytest.mark.parametrize(("size", "cells"), [((3, 2, 1), 2), ((1, 1, 1), 1), ((4, 3, 5), 24), ((3, 0, 2), 0)])
def test_the_cells_of_a_grid(size, cells):
    assert cells_in(size) == cells


def test_an_extent_that_runs_backwards_is_empty_and_has_no_gap():
    empty = Extent((0, 3, 0), (2, 0, 0))
    assert (empty.size, empty.gap([])) == ((3, 0, 1), None)


@pytest.mark.parametrize(
    ("most", "pieces", "gap"), [(2, 1, (1, 0, 0)), (1, 1, None), (2, 99, (1, 0, 0)), (2, 100, None)]
)
def test_the_search_for_a_gap_is_capped(most, pieces, gap, monkeypatch):
    monkeypatch.setattr("meshlint.formats.vtk.grids._MOST_BOXES", most)
    assert Extent((0, 0, 0), (2, 1, 1)).gap([Extent((0, 0, 0), (1, 1, 1))] * pieces) == gap


def messages_of_set(folder, pieces, *changes):
    """Of the corpus's set, where it names these pieces in place of its own."""
    named = "".join(f'<Piece Source="{name}"/>' for name in pieces)
    files = {name: content for name, content in pieces.items() if content}
    write(folder, {"set.pvtu": edited(SET, '<Piece Source="tetrahedra.vtu"/>', named, *changes), **files})
    return [one.message for one in meshlint.lint(folder / "set.pvtu").diagnostics]


def test_each_piece_is_judged_though_an_earlier_one_is_missing(tmp_path):
    pieces = {"a.vtu": None, "b.vtu": PIECE[:-40], "c.vtu": corpus("vtkxml/valid/graded.vtr"), "d.vtu": b"text"}
    messages = messages_of_set(tmp_path, pieces)
    assert [re.search(r"`(\w\.vtu)`", message)[1] for message in messages] == list(pieces)


def test_a_piece_has_the_components_that_its_set_declares(tmp_path):
    piece = PIECE.replace(b'"heat">20.5 21', b'"heat" NumberOfComponents="2">1 2 3 4')
    (message,) = messages_of_set(tmp_path, {"a.vtu": piece})
    assert "but has 2 in" in message


def test_a_set_whose_pieces_have_no_points_need_not_declare_them(tmp_path):
    piece = re.sub(rb"(?s)<Piece.*</Piece>", b'<Piece NumberOfPoints="0" NumberOfCells="0"/>', PIECE)
    assert messages_of_set(tmp_path, {"a.vtu": piece}, re.search("<PPoints>.*", corpus(SET).decode())[0], "") == []


def test_a_collection_names_files_that_exist(tmp_path):
    write(tmp_path, {"series.pvd": corpus("vtkxml/valid/series.pvd")})
    assert "`tetrahedra.vtu`" in only(tmp_path / "series.pvd").message


def test_an_image_of_two_pieces_is_not_held_to_the_extent_of_its_first(tmp_path):
    piece = '<Piece Extent="0 4 0 1 0 0" Source="a.vti"/>'
    text = f'<VTKFile type="PImageData"><PImageData WholeExtent="0 4 0 1 0 0">{piece}</PImageData></VTKFile>'
    write(tmp_path, {"a.pvti": text, "a.vti": corpus("vtkxml/valid/two-pieces.vti")})
    assert rules(tmp_path / "a.pvti") == []
