"""What VTK and meshio write is clean in every encoding, and no damage to it crashes meshlint."""

import random

import meshio
import numpy as np
import pytest

import meshlint
from meshes import grid
from support import only, rules
from vtk_files import KINDS, LEGACY_ENCODINGS, XML_ENCODINGS, write_legacy, write_xml


@pytest.mark.parametrize("encoding", XML_ENCODINGS, ids=str)
def test_every_xml_encoding_is_clean(tmp_path, encoding):
    report = meshlint.lint(write_xml(tmp_path / "mesh.vtu", *encoding))
    assert (report.format, report.diagnostics) == ("vtkxml", ())


@pytest.mark.parametrize("extension", KINDS)
def test_every_kind_is_clean(tmp_path, extension):
    for encoding in XML_ENCODINGS[::12]:
        assert rules(write_xml(tmp_path / f"mesh.{extension}", *encoding)) == []
    for encoding in LEGACY_ENCODINGS:
        report = meshlint.lint(write_legacy(tmp_path / "mesh.vtk", extension, *encoding))
        assert (report.format, report.diagnostics) == ("vtk", ())


@pytest.mark.parametrize(
    ("name", "write", "options"),
    [
        *(("m.vtu", meshio.vtu.write, {"compression": method}) for method in (None, "zlib", "lzma")),
        ("m.vtu", meshio.vtu.write, {"binary": False}),
        *(("m.vtk", meshio.vtk.write, {"binary": b, "fmt_version": v}) for b in (True, False) for v in ("4.2", "5.1")),
    ],
)
def test_an_index_is_found_in_each_of_meshios_encodings(tmp_path, name, write, options):
    sample = grid("hexahedra")
    cells = np.array(sample.cells)
    write(tmp_path / name, meshio.Mesh(sample.points, [("hexahedron", cells)]), **options)
    assert rules(tmp_path / name) == []
    cells[5, 2] = 27
    write(tmp_path / name, meshio.Mesh(sample.points, [("hexahedron", cells)]), **options)
    assert only(tmp_path / name).message.startswith("cell 5 names point 27, but the points are numbered 0 to 26")


def test_a_fault_in_binary_data_names_the_item_and_points_at_the_header(tmp_path):
    sample = grid("tetrahedra", 1)
    meshio.vtu.write(tmp_path / "m.vtu", meshio.Mesh(sample.points, [("tetra", [[0, 1, 2, 6], [0, 1, 2, 8]])]))
    diagnostic = only(tmp_path / "m.vtu")
    assert diagnostic.message.endswith("(item 7 of `connectivity`)")
    assert 'Name="connectivity"' in diagnostic.excerpt.text


@pytest.mark.parametrize("seed", range(6))
def test_no_cut_or_changed_byte_crashes(tmp_path, seed):
    chance = random.Random(seed)
    if seed % 2:
        sound = write_xml(tmp_path / "m.vtu", *chance.choice(XML_ENCODINGS)).read_bytes()
    else:
        sound = write_legacy(tmp_path / "m.vtk", "vtu", *chance.choice(LEGACY_ENCODINGS)).read_bytes()
    for _ in range(25):
        at = chance.randrange(len(sound))
        assert "internal/error" not in rules(sound[:at] + bytes([chance.randrange(256)]) + sound[at + 1 :])
        assert "internal/error" not in rules(sound[:at])
