"""Binary arrays piece by piece: the signs of swapped bytes, headers, base64 and compressed blocks."""

import base64
import lzma
import struct
import zlib

import lz4.block
import numpy as np
import pytest

import meshlint
from meshlint.core.gaps import GappedBytes
from meshlint.core.place import Place
from meshlint.core.raw import RawBytes
from meshlint.data.array import HUGE, ArrayType, CountedArray, Header, whole_numbers
from meshlint.formats.vtk.xml.cutting import cut
from meshlint.formats.vtk.xml.inflating import LZ4, LZMA, ZLIB, InflatedBytes, PackedBlocks, inflate
from meshlint.formats.vtk.xml.payloads import Packing, Payload, decode_base64
from support import edited, only, rules

PLAIN, ZIPPED = Packing(4, "<", ""), Packing(4, "<", ZLIB)
COMPRESS = {ZLIB: zlib.compress, LZMA: lzma.compress, LZ4: lambda data: lz4.block.compress(data, store_size=False)}
DATA = struct.pack("<2f", 20.5, 21)
SWAPPED = ["vtk/swapped-values"]


def words(*numbers):
    return struct.pack(f"<{len(numbers)}I", *numbers)


def raw(data, slack=0):
    return Payload(RawBytes(data), slack=slack)


def encoded(*runs):
    return "".join(base64.b64encode(run).decode() for run in runs)


def legacy(type, values):
    head = f"# vtk DataFile Version 3.0\n\nBINARY\nFIELD f 1\na 1 {len(values)} {type}\n"
    return head.encode() + values.tobytes() + b"\n"


def inline(text, root="", type="Float32", tuples=2):
    array = f'<DataArray type="{type}" Name="a" NumberOfTuples="{tuples}" format="binary">{text}</DataArray>'
    return f'<VTKFile type="PolyData" {root}><PolyData><FieldData>{array}</FieldData><Piece NumberOfPoints="0"/></PolyData></VTKFile>'.encode()


def appended(data, offsets, encoding="raw", root="", ending=b"\n</AppendedData></VTKFile>"):
    arrays = "\n".join(
        f'<DataArray type="Float32" Name="a{number}" NumberOfTuples="2" format="appended" offset="{offset}"/>'
        for number, offset in enumerate(offsets)
    )
    head = f'<VTKFile type="PolyData" {root}><PolyData><FieldData>\n{arrays}\n</FieldData><Piece NumberOfPoints="0"/></PolyData>'
    return f'{head}<AppendedData encoding="{encoding}">_'.encode() + data + ending


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ([1, 2], SWAPPED),
        ([0, 1, 0, 65535], SWAPPED),
        ([1, 65536], []),
        ([0, 1, 1], []),
        ([1, -2], []),
        ([1, 2, 3 << 8], SWAPPED),
        ([1 << 8, 2 << 8], []),
        ([1 << 8, 255 << 8], []),
        ([0, 1 << 8, 2 << 8], []),
    ],
)
def test_little_endian_integers_need_two_small_values_that_vtk_reads_as_huge(values, found):
    assert rules(legacy("int", np.array(values, "<i4"))) == found


def test_short_integers_are_never_taken_for_swapped():
    assert rules(legacy("short", np.array([1, 2, 128], "<i2"))) == []


def reals_with_absurd_swaps(count):
    """Different floats near 1 whose bytes, read in the other order, are huge."""
    return np.array([0x3F80007E + (step << 8) for step in range(count)], "<u4").view("<f4")


@pytest.mark.parametrize(("count", "found"), [(15, []), (16, SWAPPED), (17, SWAPPED), (5000, SWAPPED)])
def test_swapped_floats_need_sixteen_witnesses(count, found):
    assert rules(legacy("float", reals_with_absurd_swaps(count))) == found


@pytest.mark.parametrize(("ordinary", "zeros", "found"), [(3, 0, SWAPPED), (4, 0, []), (3, 9, SWAPPED)])
def test_a_quarter_of_the_values_that_are_not_zero_must_be_absurd(ordinary, zeros, found):
    same_both_ways = np.frombuffer(b"\x40\x01\x01\x40", "<f4")[0]
    assert rules(legacy("float", np.array([1, *[same_both_ways] * ordinary, *[0] * zeros], "<f4"))) == found


@pytest.mark.parametrize(("code", "width"), [("i1", 4), ("u2", 4), (">i2", 4), ("u4", 8), (">i4", 4), ("u8", 8)])
def test_integers_of_any_type_become_signed_native_ones(code, width):
    numbers = whole_numbers(np.array([0, 7, np.iinfo(code).max], code))
    assert numbers.dtype == np.dtype(f"i{width}")
    assert numbers.tolist() == [0, 7, min(np.iinfo(code).max, HUGE)]


def test_a_real_that_is_no_index_becomes_minus_one():
    assert whole_numbers(np.array([2.0, -3.0, 2.5, np.nan, 1e300])).tolist() == [2, -3, -1, -1, -1]


def test_bits_fill_whole_bytes():
    assert [ArrayType("bit", "u1", "bit").bytes_for(bits) for bits in (0, 1, 8, 9, 56, 57)] == [0, 1, 1, 2, 7, 8]


@pytest.mark.parametrize(
    ("bits", "found"), [(8, ["vtk/surplus-values"]), (9, []), (16, []), (17, ["vtk/count-mismatch"])]
)
def test_two_bytes_hold_nine_to_sixteen_bits(bits, found):
    assert rules(inline(encoded(words(2) + b"\1\0"), type="Bit", tuples=bits)) == found


@pytest.mark.parametrize(("strings", "found"), [(1, ["vtk/surplus-values"]), (2, []), (3, ["vtk/count-mismatch"])])
def test_each_string_ends_in_a_zero_byte(strings, found):
    assert rules(inline(encoded(words(5) + b"ab\0\1\0"), type="String", tuples=strings)) == found


@pytest.mark.parametrize(("stated", "fits"), [(6, False), (7, True), (8, True), (10, True), (11, False)])
def test_blanks_before_the_closing_tag_may_or_may_not_be_data(stated, fits):
    assert raw(words(stated) + b"1234567\n  ", slack=3).fits(PLAIN) is fits


@pytest.mark.parametrize(
    ("data", "fits"),
    [(words(8) + DATA + words(8), True), (words(8) + DATA + words(9), False), (words(0, 0), False), (words(0), True)],
)
def test_fortrans_record_mark_may_follow_the_data(data, fits):
    assert raw(data).fits(PLAIN) is fits


@pytest.mark.parametrize(("surplus", "is_plausible"), [(-1, False), (0, True), (1, True), (64, True), (65, False)])
def test_a_plausible_header_describes_nearly_all_bytes(surplus, is_plausible):
    body = bytes(range(1, 101 + surplus))
    assert raw(words(100) + body).is_plausible(PLAIN) is is_plausible
    assert Payload(RawBytes(words(100)), RawBytes(body)).is_plausible(PLAIN) is is_plausible
    assert raw(words(2, 500, 0, 60, 40) + body).is_plausible(ZIPPED) is is_plausible


def test_zeros_and_stumps_are_no_plausible_header():
    assert not raw(bytes(8) + b"\1").is_plausible(PLAIN)
    assert not raw(b"\1\0").is_plausible(PLAIN)


def test_a_header_of_no_blocks_describes_nothing():
    empty = raw(words(0, 32768, 0))
    assert (empty.blocks(ZIPPED).total, empty.claimed_size(ZIPPED), empty.fits(ZIPPED)) == (0, 12, True)
    assert raw(words(0)).blocks(ZIPPED).total == 0


@pytest.mark.parametrize("used", COMPRESS)
def test_a_block_shows_its_compressor(used):
    block = COMPRESS[used](DATA)
    payload = raw(words(1, 8, 0, len(block)) + block)
    assert [one for one in COMPRESS if payload.fits(Packing(4, "<", one))] == [used]


@pytest.mark.parametrize("start", [b"\x78\x02", b"\x00\x1f"])
def test_half_of_zlibs_signature_is_not_zlib(start):
    assert raw(words(1, 8, 0, 2) + start).fits(Packing(4, "<", LZ4))


@pytest.mark.parametrize("compressor", COMPRESS)
def test_inflating_stops_one_byte_after_the_stated_size(compressor):
    block = memoryview(COMPRESS[compressor](bytes(100_000)))
    assert [len(inflate(compressor, block, size)) for size in (99_999, 100_000, 100_001)] == [100_000] * 3
    assert inflate(compressor, block, 11) == (None if compressor == LZ4 else bytes(12))
    assert inflate(compressor, block[:-9], 100_000) is None


@pytest.mark.parametrize(
    ("text", "first", "second", "stops"),
    [
        (b"QUJD", b"ABC", b"", (4, 4)),
        (b"QQ==QkM=RA==", b"A", b"BC", (4, 8)),
        (b"QUJD QUJD", b"ABC", b"", (4, 4)),
        (b"QUJDQU", b"ABC", b"", (6, 6)),
        (b"=QUJ", b"", b"", (0, 0)),
    ],
)
def test_base64_is_decoded_up_to_a_foreign_character_or_the_second_padding(text, first, second, stops):
    payload = decode_base64(GappedBytes(text), 0, len(text))
    assert (payload.first.head(9), payload.second.head(9), payload.stops) == (first, second, stops)


ZIP, BLOCK = f'compressor="{ZLIB}"', zlib.compress(DATA)
TWO_BLOCKS = BLOCK + zlib.compress(b"")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (inline(encoded(words(8), DATA).rstrip("=")), "at its last characters, which are no group of four"),
        (inline(encoded(words(1, 8, 8, 16), BLOCK).rstrip("="), ZIP), "at its last characters"),
        (inline(encoded(words(8) + DATA[:5])), "holds 1 value, but 2 values are needed"),
        (inline(encoded(words(8), DATA[:7])), "holds 1 value, but 2 values are needed"),
        (inline(encoded(words(8) + DATA[:6])), "holds 1 value, but 2 values are needed"),
        (inline("CAAAAAAA_EEAAKhB"), "at the character `_`"),
        (inline("CAAAAAAA*EEAAKhB"), "at the character `*`"),
        (inline("CAAAAAAA=EEAAKhB"), "at padding in the middle"),
        (inline(encoded(words(8) + DATA[:4], DATA[4:])), "at padding in the middle"),
        (inline("AQAAAAgAAAAIAAAAEA*AAA==" + encoded(BLOCK), ZIP), "at the character `*`"),
        (inline(encoded(words(2, 8, 8, 16)) + "*", ZIP), "lists more blocks than its header has room for"),
        (inline(encoded(words(1, 8, 8)), ZIP), "lists more blocks than its header has room for"),
        (appended(words(1, 8), [0], root=ZIP), "lists more blocks than its header has room for"),
        (inline(encoded(words(1, 8, 8, 20), BLOCK), ZIP), "lists 20 bytes of blocks, but only 16 follow"),
        (inline(encoded(words(1, 7, 7, 16), BLOCK), ZIP), "number 1 unpacks to more, where its header gives 7"),
        (inline(encoded(words(1, 9, 9, 16), BLOCK), ZIP), "number 1 unpacks to 8 bytes, where its header gives 9"),
        (inline(encoded(words(2, 8, 1 << 31, 16, 8), TWO_BLOCKS), ZIP), "number 2 unpacks to no bytes"),
        (inline(encoded(words(2, 1 << 31, 8, 16, 8), TWO_BLOCKS), ZIP), "number 1 unpacks to 8 bytes"),
        (inline(encoded(words(2, 1 << 31, 0, 16, 8), TWO_BLOCKS), ZIP), "number 1 unpacks to 8 bytes"),
        (inline(encoded(words(8, 0) + DATA)), "have 8-byte headers, but `VTKFile` tells VTK that they have 4-byte"),
        (inline(encoded(words(8) + DATA), 'header_type="UInt64"'), "they have 8-byte headers"),
        (inline(encoded(words(8) + DATA), 'byte_order="BigEndian"'), "are little-endian, but `VTKFile` tells VTK that"),
        (appended(encoded(words(8) + DATA).encode(), [0]), "the appended data is base64, but"),
        (appended(words(8) + DATA, [0], "base64"), "the appended data is raw, but"),
        (appended(b"CAA*AAAApEEAAKhB", [0], "base64"), "at the character `*`"),
        (appended(encoded(*[words(8) + DATA] * 2).encode(), [0, 12], "base64"), "offset 12 counts decoded bytes"),
        (appended(encoded(*[words(8) + DATA] * 3).encode(), [16, 28], "base64"), "offset 28 counts decoded bytes"),
        (appended(encoded(*[words(8) + DATA] * 3).encode(), [0, 14, 28], "base64"), "offset 14 counts decoded"),
        (appended((words(8) + DATA) * 2, [0, 0]), "`a1` has the same offset as `a0`"),
        (appended((words(8) + DATA) * 2, [12, 12]), "`a1` has the same offset as `a0`"),
        (appended(encoded(*[words(8), DATA] * 2).encode(), [0, 0], "base64"), "`a1` has the same offset as `a0`"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_message_says_where_the_packing_fails(source, message):
    assert message in only(source).message


@pytest.mark.parametrize(
    "source",
    [
        inline(encoded(words(8) + DATA)),
        inline("", tuples=0),
        inline(encoded(words(0)), tuples=0),
        inline(encoded(words(0, 32768, 0)), ZIP, tuples=0),
        appended(words(8) + DATA, [0], ending=b""),
        appended(words(8) + DATA, [0], ending=b"\n</AppendedData>"),
        appended(words(8) + DATA, [0], ending=b"\n</AppendedData></VTKFile><!-- the end -->"),
        appended(encoded(words(8) + DATA).encode(), [0], "base64", ending=b" " * 60 + b"</AppendedData></VTKFile>"),
    ],
    ids=range(8),
)
def test_a_packing_that_vtk_reads(source):
    assert rules(source) == []


def test_the_first_attribute_that_is_wrong_is_marked():
    source = inline(encoded(words(8) + DATA), 'byte_order="BigEndian" header_type="UInt64"')
    excerpt = only(source).excerpt
    assert "UInt64" in excerpt.text[excerpt.start : excerpt.end]


def test_offsets_that_go_astray_are_marked_at_the_first_of_them():
    data = words(8) + DATA + b"\xff" + (words(8) + DATA) * 3
    diagnostic = meshlint.lint(appended(data, [36, 24, 0, 12])).diagnostics[-1]
    assert (diagnostic.rule, diagnostic.location.line) == ("vtk/appended-data", 5)


def test_markup_after_the_appended_data_is_parsed():
    source = appended(words(8) + DATA, [0], ending=b"\n</AppendedData></VTKFile><more/>")
    assert rules(source) == ["xml/not-well-formed"]


@pytest.mark.parametrize(("length", "found"), [(50, []), (51, ["limit/token-length"])])
def test_a_long_value_is_held_to_the_limit(length, found):
    source = edited("vtk/valid/tetrahedra.vtk", "22 23", "22.".ljust(length, "0") + " 23")
    diagnostics = meshlint.lint(source, config=meshlint.Config(limits={"token-length": 50})).diagnostics
    assert [(one.rule, one.location.column) for one in diagnostics] == [(rule, 9) for rule in found]


@pytest.mark.parametrize(("highest", "rule"), [(2**24 - 1, "vtk/byte-order"), (2**24, "vtk/cell-type")])
def test_swapped_types_of_cells_are_below_two_to_the_24(highest, rule):
    types = encoded(words(8) + struct.pack(">2i", 10, highest))
    source = edited(
        "vtkxml/valid/tetrahedra.vtu", '"UInt8" Name="types">10 10', f'"Int32" Name="types" format="binary">{types}'
    )
    assert ("vtk/byte-order" in rules(source)) == (rule == "vtk/byte-order")


def test_a_large_block_that_lacks_its_last_byte_is_told_so():
    data = bytes(400)
    assert (
        "the byte count is right, but the data is shorter"
        in only(inline(encoded(words(400) + data[:396]), tuples=100)).hint
    )


def test_raw_data_may_hold_what_looks_like_its_closing_tag():
    data = DATA + b"</AppendedData></VTKFile>" + bytes(5000)
    source = appended(words(len(data)) + data, [0], ending=b"").replace(b"Float32", b"UInt8")
    assert rules(source.replace(b'Tuples="2"', b'Tuples="%d"' % len(data))) == []


def test_the_values_of_a_long_run_are_cut_from_the_xml_but_for_the_first_and_last_byte():
    def xml_of(values):
        return cut(b"<Array >" + values + b"</Array>")[0].data.removeprefix(b"<Array >").removesuffix(b"</Array>")

    run = b"12" + b" " * 4092 + b"34"
    assert [xml_of(values) for values in (run, run + b"5", run + b">5")] == [run, b"15", run + b">5"]
    assert cut(b"<Array >" + run + b"5")[0].data == b"<Array >15"


@pytest.mark.parametrize(("blanks", "is_closed"), [(4070, True), (4071, False)])
def test_the_closing_tags_are_looked_for_near_the_end_of_the_file(blanks, is_closed):
    source = appended(DATA, [0], ending=b"</AppendedData></VTKFile>" + b" " * blanks)
    assert cut(source)[1].end == (source.index(b"</AppendedData>") if is_closed else len(source))


def test_a_header_of_no_blocks_is_three_words_long():
    blocks = raw(words(0, 32768, 0) + DATA).blocks(ZIPPED)
    assert (blocks.stored.tolist(), blocks.full, blocks.last, blocks.body.head(99)) == ([], 0, 0, DATA)


def test_the_stored_size_of_a_block_counts_up_to_two_gigabytes():
    assert raw(words(2, 8, 8, 2**31, 2**31 + 1)).blocks(ZIPPED).stored.tolist() == [2**31, 2**31]


def test_a_record_mark_may_follow_a_single_byte():
    assert raw(words(1) + b"x" + words(1)).fits(PLAIN)


def test_a_header_that_is_cut_short_has_no_body():
    assert Payload(RawBytes(b"\1\0"), RawBytes(DATA)).body(4).size == 0


@pytest.mark.parametrize(("megabytes", "is_unpacked"), [(192, True), (256, False)])
def test_lzma_may_ask_for_up_to_256_megabytes(megabytes, is_unpacked):
    block = bytearray(lzma.compress(DATA))
    # The block header has the size of the dictionary in one byte, and then its checksum.
    block[16] = {192: 31, 256: 32}[megabytes]
    block[20:24] = words(zlib.crc32(block[12:20]))
    assert (inflate(LZMA, memoryview(block), 8) == DATA) == is_unpacked


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (inline(encoded(words(8) + DATA), 'byte_order="BigEndian"'), "tells VTK that they are big-endian"),
        (inline("AQAAAAgA*AAIAAAAEAAAAA==" + encoded(BLOCK), ZIP), "at the character `*`"),
        (inline(encoded(words(1, 8, 8)) + "EA", ZIP), "lists more blocks than its header has room for"),
        (appended(encoded(*[words(8) + DATA] * 2).encode(), [0, 15], "base64"), "offset 15 counts decoded bytes"),
        (appended(b"CAAAAA*A\0", [0], "base64"), "at the character `*`"),
    ],
    ids=range(5),
)
def test_more_faults_of_packing(source, message):
    assert message in only(source).message


@pytest.mark.parametrize(("gap", "is_told"), [(51, False), (52, True), (56, True), (57, False)])
def test_an_offset_counts_decoded_bytes_with_up_to_four_of_padding(gap, is_told):
    source = appended(encoded(*[words(48) + DATA * 6] * 2).encode(), [0, gap], "base64")
    assert any("counts decoded bytes" in one.message for one in meshlint.lint(source).diagnostics) == is_told


@pytest.mark.parametrize("blanks", range(1, 8))
def test_blanks_after_appended_base64_are_no_part_of_it(blanks):
    source = appended(encoded(words(8), DATA).encode()[:-1], [0], "base64", ending=b" " * blanks + b"</AppendedData>")
    assert "no group of four" in only(source).message


@pytest.mark.parametrize(("stated", "hint"), [(1, "is 1; write 8"), (2, "that of the values"), (3, "is 3; write 8")])
def test_a_byte_count_that_is_too_low(stated, hint):
    assert hint in only(inline(encoded(words(stated) + DATA))).hint


def points(stated):
    """Two points of which one is not finite, after this byte count."""
    text = encoded(words(stated) + struct.pack("<6f", 0, 0, 0, 1, np.nan, 0))
    array = f'<DataArray type="Float32" NumberOfComponents="3" format="binary">{text}</DataArray>'
    piece = f'<Piece NumberOfPoints="2"><Points>{array}</Points></Piece>'
    return f'<VTKFile type="PolyData"><PolyData>{piece}</PolyData></VTKFile>'.encode()


@pytest.mark.parametrize(("stated", "is_judged"), [(20, False), (24, True), (28, True)])
def test_values_are_judged_if_their_byte_count_covers_them(stated, is_judged):
    assert ("vtk/non-finite-coordinate" in rules(points(stated))) == is_judged


@pytest.mark.parametrize("values", [[0, 0, 0, -1.0], [-2.0, -3.0]], ids=str)
def test_swapped_floats_may_be_negative_or_mostly_zero(values):
    assert rules(legacy("float", np.array(values, "<f4"))) == SWAPPED


def test_negative_integers_that_are_small_when_swapped_are_swapped():
    assert rules(legacy("int", np.array([128, 129], "<i4"))) == SWAPPED


def legacy_strings(data, count):
    return f"# vtk DataFile Version 3.0\n\nBINARY\nFIELD f 2\na 1 {count} string\n".encode() + data


@pytest.mark.parametrize("width", [1, 2, 4, 8])
def test_the_length_of_a_binary_string_has_one_of_four_widths(width):
    length = ((4 - width.bit_length()) << 8 * width - 2 | 3).to_bytes(width)
    assert rules(legacy_strings((length + b"abc") * 2 + b"\nb 1 1 char\nx\n", 2)) == []


@pytest.mark.parametrize(("width", "size"), [(1, 63), (2, 64), (2, 16383), (4, 16384)])
def test_the_length_of_a_binary_string_uses_all_bits_but_the_highest_two(width, size):
    length = ((4 - width.bit_length()) << 8 * width - 2 | size).to_bytes(width)
    assert rules(legacy_strings((length + b"a" * size) * 2 + b"\nb 1 1 char\nx\n", 2)) == []


def test_a_swapped_real_that_reads_as_one_counts_against_swapping():
    swapped_twos = np.array([2, 2, 2], "<f4").view(">f4")
    assert rules(legacy("float", swapped_twos)) == ["vtk/swapped-values"]
    assert rules(legacy("float", np.append(swapped_twos, 1).astype(">f4"))) == []


def test_bytes_that_are_surplus_at_the_end_of_the_file_are_not_called_cut_short():
    assert "cut short" not in only(legacy("int", np.array([1, 2], ">i4")).replace(b"1 2 int", b"1 1 int")[:-1]).hint


def test_an_empty_binary_array_of_bits_or_of_blanks_has_no_values():
    assert rules(inline(encoded(words(0)), type="Bit", tuples=0)) == []
    assert rules(inline(" ", tuples=0)) == []


def test_what_cannot_be_an_index_is_none():
    header = Header("a", Place(0, 0), ArrayType("bit", "u1", "bit"))
    assert CountedArray(header, 2).integers().tolist() == [-1, -1]


def test_an_array_never_gets_the_cached_blocks_of_one_that_was_freed():
    recent = {}

    def first_byte(value):
        block = COMPRESS[ZLIB](bytes([value]) * 8)
        packed = PackedBlocks(np.array([len(block)]), 8, 8, RawBytes(block))
        return InflatedBytes(ZLIB, packed, recent).read(0, 1)[0]

    assert [first_byte(value) for value in range(20)] == list(range(20))
