"""The values of VTK's arrays: their spellings, ranges, sizes and packing, and the causes that hints name."""

import base64
import struct
import zlib

import numpy as np
import pytest

import meshlint
from support import corpus, edited, only, rules

XML, LEGACY = "vtkxml/valid/tetrahedra.vtu", "vtk/valid/tetrahedra.vtk"
HEAT = 'type="Float32" Name="heat">20.5 21'
DATA = struct.pack("<2f", 20.5, 21)
RANGE = ["vtk/value-range"]
ZLIB = 'compressor="vtkZLibDataCompressor"'


def with_text(type, values):
    return edited(XML, HEAT, f'type="{type}" Name="heat">{values}\n')


def with_base64(*runs, root="", type="Float32"):
    text = "".join(base64.b64encode(run).decode() for run in runs)
    return edited(XML, HEAT, f'type="{type}" Name="heat" format="binary">{text}', " byte_order", f" {root} byte_order")


def words(*numbers):
    return struct.pack(f"<{len(numbers)}I", *numbers)


def binary_legacy(header, data):
    return b"# vtk DataFile Version 3.0\n\nBINARY\nFIELD f 2\n%s\n%s\nlast 1 1 int\n\0\0\0\1\n" % (
        header.encode(),
        data,
    )


@pytest.mark.parametrize("type", "Int8 UInt8 Int16 UInt16 Int32 UInt32 Int64 UInt64".split())  # noqa: SIM905
def test_each_integer_type_ends_where_it_should(type):
    low, high = np.iinfo(type.lower()).min, np.iinfo(type.lower()).max
    assert rules(with_text(type, f"{low} {high}")) == []
    assert rules(with_text(type, f"{low - 1} 0")) == rules(with_text(type, f"0 {high + 1}")) == ["vtk/value-range"]


@pytest.mark.parametrize(
    ("type", "sound", "faulty"),
    [("Float32", "3.4028235e38", "3.403e38"), ("Float64", "1.79e308", "1.8e308"), ("Bit", "1", "2")],
)
def test_the_other_types_end_where_they_should(type, sound, faulty):
    assert rules(with_text(type, f"0 {sound}")) == []
    assert rules(with_text(type, f"0 {faulty}")) == ["vtk/value-range"]


@pytest.mark.parametrize(("values", "found"), [("-128 255", []), ("-129 0", RANGE), ("0 256", RANGE)])
def test_a_char_may_have_a_sign_or_none(values, found):
    assert rules(edited(LEGACY, "unsigned_char\n1 2", f"char\n{values}")) == found


@pytest.mark.parametrize(("value", "found"), [("1.0009", []), ("-0.0009", []), ("1.002", ["vtk/value-range"])])
def test_a_colour_runs_from_0_to_1(value, found):
    assert rules(corpus(LEGACY) + f"COLOR_SCALARS c 1\n0 {value}\n".encode()) == found


@pytest.mark.parametrize("word", ["+1.5", ".5", "5.", "1.0E+001", "008", "1e-60", "nan", "-NaN", "inf"])
def test_a_spelling_that_vtk_reads(word):
    assert rules(with_text("Float32", f"1 {word}")) == []


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("1.0-100", "leaves out the E"),
        ("1.5-2.5", "two numbers touch"),
        ("*****", "asterisks"),
        ("3*7", "repeat count"),
        ("1D3", "Fortran exponent"),
        ("1,5", "decimal comma"),
        ("Infinity", "write `inf`"),
        ("1.#INF", "write `nan` or `inf`"),
    ],
)
def test_a_spelling_that_vtk_misreads_gets_its_cause(word, cause):
    diagnostic = only(with_text("Float32", f"1 {word}"))
    assert diagnostic.rule == "vtk/bad-number"
    assert cause in diagnostic.hint


def test_nan_must_not_touch_the_end_tag():
    assert rules(edited(XML, "20.5 21", "20.5 nan")) == ["vtk/bad-number"]


@pytest.mark.parametrize(
    ("source", "rule", "cause"),
    [
        (with_base64(words(16) + DATA * 2), "count-mismatch", "8-byte doubles"),
        (with_base64(words(8) + DATA, type="Float64"), "count-mismatch", "4-byte floats"),
        (with_base64(words(2) + DATA), "count-mismatch", "that of the values"),
        (with_base64(DATA), "count-mismatch", "no byte count"),
        (with_base64(words(12) + DATA), "surplus-values", "write 8"),
        (with_base64(words(8, 0) + DATA), "packing", 'header_type="UInt64"'),
        (with_base64(struct.pack(">I2f", 8, 1, 2)), "packing", 'byte_order="BigEndian"'),
        (with_base64(words(8) + DATA, root=ZLIB), "packing", "remove `compressor`"),
        (with_base64(words(8), DATA[:4], DATA[4:]), "bad-base64", "in one call"),
        (with_base64(words(8) + DATA[:4], DATA[4:]), "bad-base64", "in one call"),
        (with_base64(words(1, 8, 8, 16) + zlib.compress(DATA), root=ZLIB), "bad-base64", "header by itself"),
        (with_base64(words(1, 9, 9, 16), zlib.compress(DATA), root=ZLIB), "damaged-block", "packed size"),
        (with_base64(words(1 << 31, 8, 8, 16), zlib.compress(DATA), root=ZLIB), "damaged-block", "packed size"),
        (with_base64(words(1, 1 << 31, 0, 16), zlib.compress(DATA), root=ZLIB), "damaged-block", "packed size"),
        (edited(XML, ">4 8", ">0 4"), "offsets", "starts"),
        (edited(XML, ">4 8", ">4 4"), "offsets", "sizes"),
        (edited(XML, ">4 8", ">0 4 8"), "offsets", "leading 0"),
        (edited(XML, "0 1 2 3  1 2 3 4", "1 2 3 4  2 3 4 5"), "point-index-range", "must start at 0"),
        (edited(XML, 'Name="heat"', 'Name="a>b"'), "interrupted-values", "&gt;"),
        (edited(LEGACY, "CELLS 2 10", "CELLS 2 8"), "count-mismatch", "leaves out the count"),
        (edited(LEGACY, "4 1 2 3 4", "3 1 2 3 4"), "count-mismatch", "correct the count"),
        (edited(LEGACY, "LOOKUP_TABLE default\n", ""), "syntax", "LOOKUP_TABLE default"),
        (edited(LEGACY, "Two tetrahedra on one face\n", ""), "syntax", "title"),
        (edited(LEGACY, "CELLS", "# cells\nCELLS"), "syntax", "no comments"),
        (binary_legacy("a 1 2 float", words(8) + DATA + words(8)), "count-mismatch", "access='stream'"),
        (binary_legacy("a 1 2 double", struct.pack(">2f", 1, 2)), "count-mismatch", "4-byte floats"),
        (binary_legacy("a 1 2 float", DATA), "swapped-values", "big-endian"),
        (binary_legacy("a 1 2 int", words(1, 2)), "swapped-values", "big-endian"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_hint_names_the_cause(source, rule, cause):
    diagnostic = only(source, config=meshlint.Config(select=("ALL", "vtk/surplus-values")))
    assert diagnostic.rule == f"vtk/{rule}"
    assert cause in diagnostic.hint


@pytest.mark.parametrize(("count", "found"), [(3, []), (4, ["vtk/swapped-values"])])
def test_swapped_doubles_need_enough_witnesses(count, found):
    values = np.array([1.1, 2.2, 3.3, 0.7][:count], "<f8")
    assert rules(binary_legacy(f"a 1 {count} double", values.tobytes())) == found


def test_tiny_values_and_a_fill_value_are_not_taken_for_swapped():
    for values in np.exp(-np.linspace(0, 80, 50)), np.full(50, 9.96921e36), np.full(50, 1e-30):
        assert rules(binary_legacy("a 1 50 float", values.astype(">f4").tobytes())) == []


@pytest.mark.parametrize(("limit", "found"), [(4000, ["vtk/surplus-values"]), (3999, ["limit/unpacked-size"])])
def test_inflating_is_held_to_the_limit(limit, found):
    packed = zlib.compress(bytes(4000))
    source = with_base64(words(1, 4000, 0, len(packed)), packed, root=ZLIB)
    assert rules(source, config=meshlint.Config(limits={"unpacked-size": limit})) == found


def test_a_huge_count_allocates_nothing():
    assert rules(edited(XML, 'Points="5"', f'Points="{10**15}"')) == ["vtk/count-mismatch"]
    assert rules(binary_legacy(f"a 3 {10**15} double", bytes(8))) == ["vtk/count-mismatch"]


def test_long_values_are_read_as_short_ones_are():
    padding = " " * 5000
    assert rules(edited(XML, "20.5 21", f"20.5{padding}21")) == []
    diagnostic = only(edited(XML, "20.5 21", f"20.5{padding}\n\x01{padding}21"))
    assert (diagnostic.rule, diagnostic.location.line) == ("vtk/bad-number", 15)


def test_unrelated_faults_are_all_reported():
    source = edited(LEGACY, "4 1 2 3 4", "4 1 2 3 9", "heat", "wall heat", "char\n1 2", "char\n1 300")
    assert rules(source) == ["vtk/point-index-range", "vtk/syntax", "vtk/value-range"]


@pytest.mark.parametrize(("mode", "string"), [(b"ASCII", b"a\n"), (b"BINARY", b"\xc1a")])
def test_many_strings_end_after_their_number(mode, string):
    def data(listed):
        head = b"# vtk DataFile Version 3.0\n\n%s\nDATASET POLYDATA\nFIELD f 1\nnames 1 300 string\n" % mode
        return head + string * listed + b"\nPOINTS 0 float\n"

    assert "vtk/count-mismatch" not in rules(data(300))
    assert "vtk/count-mismatch" in rules(data(290))
    assert rules(data(290).removesuffix(b"\nPOINTS 0 float\n"))[0] == "vtk/count-mismatch"
    assert only(data(300).replace(b"POINTS 0", b"POINTS 1")).message.startswith("`POINTS`")


@pytest.mark.parametrize(("first", "last", "found"), [("1", "2", []), ("x", "2", ["`x`"]), ("1", "x", ["`x`"])])
def test_both_ends_of_a_long_run_of_values_are_read(first, last, found):
    diagnostics = meshlint.lint(edited(XML, "20.5 21", f"{first}{' ' * 5000}{last}")).diagnostics
    assert [one.message[:3] for one in diagnostics] == found


def test_the_cells_of_a_large_structured_grid_are_judged():
    points = [f"{x} {y} 0" for y in range(20) for x in range(20)]
    head = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_GRID\nDIMENSIONS 20 20 1\nPOINTS 400 float\n"
    assert rules((head + "\n".join(points) + "\n").encode()) == []
    points[:2] = points[1::-1]
    assert rules((head + "\n".join(points) + "\n").encode()) == ["vtk/self-crossing-face"]
