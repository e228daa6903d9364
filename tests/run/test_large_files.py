"""Bulk data is read on demand. That changes no verdict and no place, and needs little memory."""

import os
import pty
import signal
import struct
import subprocess
import tracemalloc
import zlib
from concurrent.futures import Future
from threading import Timer

import numpy as np
import pytest
import pyvista
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

import meshlint
from disperse_files import field_header
from meshes import CUBE
from meshlint.core.raw import on_read
from meshlint.run.memory import MemoryQueue
from support import COMMAND, only, rules

SIDE = 1100
"""An image of so many points each way has 5.3 GB of floats."""
IMAGE_START = (
    '<VTKFile type="ImageData" header_type="UInt64"{packing}>\n<ImageData WholeExtent="{extent}"><Piece Extent="{extent}">\n'
    '<PointData><DataArray type="Float32" Name="heat" format="appended" offset="0"/></PointData>\n'
    '</Piece></ImageData>\n<AppendedData encoding="raw">_'
)
IMAGE_END = b"\n</AppendedData></VTKFile>\n"


def with_hole(path, start, length, end):
    """A sparse file, whose middle is zeros that take no room."""
    with open(path, "wb") as file:
        file.write(start)
        file.truncate(len(start) + length)
        file.seek(0, os.SEEK_END)
        file.write(end)
    return path


def raw_image(path, side=SIDE, missing=0):
    start = IMAGE_START.format(packing="", extent=f"1 {side} " * 3).encode() + struct.pack("<Q", 4 * side**3)
    return with_hole(path, start, 4 * side**3 - missing, IMAGE_END)


def packed_image(path, side, block=1 << 16, damaged=None):
    count, packed = 4 * side**3 // block, zlib.compress(bytes(block), 1)
    start = IMAGE_START.format(packing=' compressor="vtkZLibDataCompressor"', extent=f"1 {side} " * 3).encode()
    blocks = (packed[:-1] + b"?" if number == damaged else packed for number in range(count))
    path.write_bytes(
        start + np.array([count, block, 0, *[len(packed)] * count], "<u8").tobytes() + b"".join(blocks) + IMAGE_END
    )
    return path


def legacy_image(path, side):
    start = f"# vtk DataFile Version 3.0\n\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS {side} {side} {side}\n"
    start += f"ORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA {side**3}\nSCALARS heat float\nLOOKUP_TABLE default\n"
    return with_hole(path, start.encode(), 4 * side**3, b"\n")


def binary_field(path, side):
    marker = struct.pack("<I", 4 * side**3 % (1 << 32))
    return with_hole(path, field_header([side] * 3).data + marker, 4 * side**3, marker)


@pytest.mark.parametrize(
    ("make", "name", "side"),
    [
        (raw_image, "a.vti", SIDE),
        (binary_field, "a.ND", SIDE),
        (packed_image, "a.vti", 320),
        (legacy_image, "a.vtk", 320),
    ],
)
def test_a_large_field_is_checked_without_being_held(make, name, side, tmp_path):
    meshlint.lint(make(tmp_path / name, 32))  # so that the imports do not count
    path = make(tmp_path / name, side)
    tracemalloc.start()
    try:
        report, peak = meshlint.lint(path), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert report.format and report.diagnostics == () and peak < 30e6


def test_a_cut_beyond_four_gigabytes_is_found(tmp_path):
    diagnostic = only(raw_image(tmp_path / "a.vti", missing=400))
    assert diagnostic.rule == "vtk/count-mismatch" and f"{SIDE**3:,}" in diagnostic.message


def test_every_block_of_a_field_is_unpacked(tmp_path):
    assert "number 500 cannot be unpacked" in only(packed_image(tmp_path / "a.vti", 256, damaged=499)).message


@pytest.mark.parametrize(("key", "rule"), [("unpacked-size", "limit/unpacked-size"), ("data-size", "limit/data-size")])
def test_a_limit_that_is_set_counts_what_the_arrays_unpack_to(key, rule, tmp_path):
    path = packed_image(tmp_path / "a.vti", 64)
    assert rules(path, config=meshlint.Config(limits={key: 4 * 64**3})) == []
    assert rules(path, config=meshlint.Config(limits={key: 4 * 64**3 - 1})) == [rule]


def test_a_file_size_that_is_set_counts_the_whole_file(tmp_path):
    path = raw_image(tmp_path / "a.vti", 100)
    assert rules(path, config=meshlint.Config(limits={"file-size": path.stat().st_size})) == []
    assert rules(path, config=meshlint.Config(limits={"file-size": path.stat().st_size - 1})) == ["limit/file-size"]
    hint = only(raw_image(path), config=meshlint.Config(limits={"file-size": 1000})).hint
    assert hint.startswith("remove `limits.file-size`")


def test_too_many_indices_are_refused_before_they_are_read(tmp_path):
    start = (
        '<VTKFile type="PolyData" header_type="UInt64"><PolyData><Piece NumberOfPoints="0" NumberOfPolys="1"><Polys>\n'
        f'<DataArray type="Int64" Name="offsets">{1 << 31}</DataArray><DataArray type="Int8" Name="connectivity" offset="0"/>'
        '</Polys></Piece></PolyData><AppendedData encoding="raw">_'
    )
    path = with_hole(tmp_path / "a.vtp", start.encode() + struct.pack("<Q", 1 << 31), 1 << 31, IMAGE_END)
    assert (only(path).rule, only(path).hint) == ("limit/cells", "write the mesh in several pieces")


@pytest.mark.parametrize("change", [lambda path: os.truncate(path, 100_000), lambda path: os.utime(path, (0, 0))])
def test_a_file_that_changes_while_it_is_read_gets_one_diagnostic(change, tmp_path):
    path = raw_image(tmp_path / "a.vti", 100)
    token = on_read.set(lambda _: change(path))
    try:
        assert rules(path) == ["file/changed"]
    finally:
        on_read.reset(token)


@pytest.mark.parametrize("encoding", ["legacy", "inline", "base64", "raw", "inline zlib", "base64 zlib", "raw zlib"])
def test_a_file_on_disk_gets_the_same_report_as_its_bytes(encoding, tmp_path):
    random, path = np.random.default_rng(0), tmp_path / ("a.vtk" if encoding == "legacy" else "a.vtu")
    grid = pyvista.UnstructuredGrid([8, 4, 5, 6, 7, 0, 1, 2, 3], [12], np.array(CUBE, float))
    for name in "first", "second":
        grid.field_data[name] = random.normal(size=110_000)
    if encoding == "legacy":
        grid.save(path)
    else:
        writer = vtkXMLUnstructuredGridWriter()
        writer.SetInputData(grid)
        writer.SetFileName(str(path))
        writer.SetDataMode(1 if "inline" in encoding else 2)
        writer.SetEncodeAppendedData("raw" not in encoding)
        writer.SetCompressorType(int("zlib" in encoding))
        writer.Write()
    sound = path.read_bytes()
    assert rules(path) == ["vtk/inverted-cell"]
    for at in random.integers(len(sound), size=4).tolist():
        for data in sound, sound[:at], sound[:at] + sound[at + 1 :], sound[:at] + b"\n" + sound[at + 1 :]:
            path.write_bytes(data)
            assert meshlint.lint(path).diagnostics == meshlint.lint(data).diagnostics


@pytest.mark.parametrize(("cells", "is_ended"), [(3, False), (300, True)])
def test_polyhedra_that_all_name_one_large_face_end_the_check(cells, is_ended):
    def array(name, values):
        return f'<DataArray type="Int32" Name="{name}">{" ".join(map(str, values))}</DataArray>'

    corners, ends = 3000, range(1, cells + 1)
    arrays = dict(connectivity=[0] * cells, offsets=ends, types=[42] * cells, face_connectivity=range(corners))  # noqa: C408
    arrays |= {"face_offsets": [corners], "polyhedron_to_faces": [0] * cells, "polyhedron_offsets": ends}
    text = (
        f'<VTKFile type="UnstructuredGrid" version="2.3"><UnstructuredGrid><Piece NumberOfPoints="{corners}" NumberOfCells="{cells}">'
        f'<Points><DataArray type="Float32" NumberOfComponents="3">{"0 0 0 " * corners}</DataArray></Points>'
        f"<Cells>{''.join(map(array, arrays, arrays.values()))}</Cells></Piece></UnstructuredGrid></VTKFile>"
    )
    assert ("limit/check-ended" in rules(text.encode())) == is_ended


@pytest.mark.parametrize(("second_file", "waits"), [(40, False), (41, True), (1000, True)])
def test_a_large_file_waits_until_it_fits_beside_the_others(second_file, waits):
    queue, first = MemoryQueue(workers=2, memory=800), Future()
    queue.started(first, 60)
    timer = Timer(0.3, first.set_result, [None])
    timer.start()
    queue.wait_for_room(second_file)
    assert first.done() == waits
    timer.cancel()


@pytest.mark.slow
def test_one_large_file_shows_progress_on_a_terminal_and_ctrl_c_ends_it(tmp_path):
    screen, terminal = pty.openpty()
    with subprocess.Popen([COMMAND, packed_image(tmp_path / "a.vti", 1536, 1 << 22)], stderr=terminal) as process:
        os.close(terminal)
        assert b" MB read" in os.read(screen, 100)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130
    os.close(screen)
