"""Decoded, edited and abridged texts, and the way from each back to the file."""

import codecs
import random

import numpy as np
import pytest

from meshlint.core.place import Edit
from meshlint.text.abridge import Abridged
from meshlint.text.decoding import decode, decode_start
from meshlint.text.encoding_checks import carriage_returns, marked_or_wide_encoding
from meshlint.text.grammar import Grammar
from meshlint.text.lines import Lines
from meshlint.text.source_map import Text

pytestmark = pytest.mark.usefixtures("both_ways")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_a_mark_shows_in_its_first_eight_characters(encoding):
    for text in "ANDFIELD", "ANDFIELD€":
        source = decode(text.encode(encoding))
        assert (source.data.decode(), source.encoding, source.misdeclared) == (text, encoding, False)
    for text in "ANDFIEL", "ANDFIEL€", "A€DFIELD", "€NDFIELD":
        assert decode(text.encode(encoding)).encoding != encoding


@pytest.mark.parametrize(
    ("raw", "text", "encoding", "is_misdeclared"),
    [
        (b"caf\xc3\xa9", "café", "utf-8", False),
        (b"caf\xc3", "cafÃ", "cp1252", True),
        (b"\x81", "\x81", "latin-1", True),
        (codecs.BOM_UTF8 + b"caf\xe9", "café", "cp1252", True),
        (b'<?xml encoding="latin-1"?>\xc3\xa9', "Ã©", "iso8859-1", False),
        (b'<?xml encoding="utf-7"?>', "?>", "utf-8", True),
        (b'<?xml encoding="utf-16"?>a', "?>a", "utf-8", True),
    ],
)
def test_decoding(raw, text, encoding, is_misdeclared):
    source = decode(raw)
    assert (source.data.decode().endswith(text), source.encoding, source.misdeclared) == (
        True,
        encoding,
        is_misdeclared,
    )


def test_a_character_may_straddle_the_end_of_a_block_or_of_the_first_bytes():
    assert decode(b"caf\xc3", partial=True).encoding == "utf-8"
    for before in 2**20 - 2, 2**20 - 1:
        assert decode(b"a" * before + "é".encode()).encoding == "utf-8"
    assert decode(b"a" * (2**20 - 1) + b"\xc3").encoding == "cp1252"


@pytest.mark.parametrize(
    ("raw", "data"),
    [
        (b"a\r\nb", b"a\r\nb"),
        (b"a\rb", b"a\nb"),
        (b"a\r", b"a\n"),
        (b"a\r\tb\r\n", b"a\n\tb\r\n"),
        (b"\r\r\n", b"\r\r\n"),
    ],
)
@pytest.mark.parametrize("before", [0, 2**18 - 2])
def test_a_return_by_itself_ends_a_line(raw, data, before):
    source = decode(b"x" * before + raw)
    assert (source.data[before:], source.stored[before:]) == (data, raw)


@pytest.mark.parametrize(
    ("head", "decoded"), [(b"ab", b"ab"), (codecs.BOM_UTF8 + b"ab", b"ab"), (b"\xe9", b"\xc3\xa9")]
)
def test_binary_data_after_the_text_is_left_as_it_is(head, decoded):
    source = decode_start(head + b"\xff\r\0", len(head))
    assert (source.data, source.stored, source.binary_length) == (decoded + b"\xff\r\0", decoded + b"\xff\r\0", 3)


@pytest.mark.parametrize(
    ("text", "is_fixable"),
    [("<a>é", True), ('<?xml encoding="latin-1"?>a', True), ('<?xml encoding="latin-1"?>é', False)],
)
def test_a_mark_is_removed_only_if_no_character_changes(text, is_fixable):
    (finding,) = marked_or_wide_encoding(decode(text.encode("utf-8-sig")), "it")
    assert bool(finding.fix) is is_fixable


def test_a_return_may_be_the_first_byte():
    assert [finding.message for finding in carriage_returns(decode(b"\ra"), "bad")] == ["the lines end in CR: bad"]


@pytest.mark.parametrize(
    ("count", "gap", "share"), [(1, 3, 1), (9, 2, 0.5), (200, 3, 0), (200, 300, 0), (200, 3, 0.1), (9000, 2, 0)]
)
def test_each_byte_of_an_edited_text_leads_back(count, gap, share):
    """`share` of the changes put `##` in place of their bytes, and the others only remove theirs."""
    chance, changes, origins, end = random.Random(count), [], [], 0
    for _ in range(count):
        start = end + chance.randrange(gap)
        origins += [(at, at + 1) for at in range(end, start)]
        end = start + chance.randint(1, 4)
        changes.append(Edit(start, end, b"##" * (chance.random() < share)))
        origins += [(start, end)] * len(changes[-1][2])
    origins.append((end, end + 1))
    data = bytes(65 + at % 26 for at in range(end + 1))
    removed = np.array([one[:2] for one in changes if not one[2]], np.int32).reshape(-1, 2)
    text = Text(data).edited([one for one in changes if one[2]], removed)
    replaced = {one[:2] for one in changes if one[2]}
    assert text.data == b"".join(b"#" if span in replaced else data[slice(*span)] for span in origins)
    for at in chance.sample(range(len(origins)), min(len(origins), 200)):
        assert (text.place(at, at + 1)[:2], text.original_end(at + 1)) == (origins[at], origins[at][1])
    kept = [(span[0], at) for at, span in enumerate(origins) if span not in replaced]
    assert text.moved(np.array([old for old, _ in kept])).tolist() == [new for _, new in kept]


def test_a_text_without_edits_keeps_its_offsets_and_pointers():
    original = Text(b"abc")
    original.pointer_at = "/{}".format
    text = original.edited([])
    assert (text.moved(np.array([2])).tolist(), text.place(1, 2)[:3]) == ([2], (1, 2, "/1"))
    text.pointer_at = lambda _: "/own"
    assert text.place(1).pointer == "/own"


def test_lines_are_cut_at_the_first_marker_of_each():
    lines, cut = Lines.of(Text(b"a#b#\nc\n#d")).cut_at(b"#")
    assert ([lines.raw(line) for line in range(3)], cut.tolist()) == ([b"a", b"c", b""], [0, 2])


@pytest.mark.parametrize("indent", [0, 1, 32, 33, 100])
def test_an_abridged_text_keeps_three_rows_of_a_run_and_the_last_line(indent):
    rows = [b"head", *(b"%d" % row for row in range(5)), b"", b"tail \xff", *(b"-%d" % row for row in range(6))]
    lines = Lines.of(Text(b"\n".join(b" " * indent + row for row in rows)))
    text = Abridged(lines)
    assert text.data == b"head\n0\n1\n2\ntail \xff\n-0\n-1\n-2\n-5\n"

    at = text.data.index(b"tail")
    assert lines.text.data[slice(*text.place(at, at + 99)[:2])] == b"tail \xff"
    assert text.place(len(text.data) + 1).start >= len(lines.text.data)


def test_the_tail_of_a_long_line_is_left_out():
    assert Abridged(Lines.of(Text(b"\xff" * 5000))).data == b"\xff" * 4096 + b"\n"


def test_a_grammar_gives_the_spans_of_its_named_terminals(monkeypatch):
    monkeypatch.setattr(Grammar, "source", lambda *_: 'start: WORD "," WORD\nWORD: /[a-z]+/\n')
    assert Grammar("any", "any.lark", {}).spans(b"ab,cde") == [(0, 2), (3, 6)]


def test_a_last_line_may_end_in_a_tab():
    assert Lines.of(Text(b"a\nb\t")).ends.tolist() == [1, 4]
