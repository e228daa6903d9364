"""An open file's bytes, and positions in it as each kind of editor counts them."""

import pytest
from lsprotocol import types

from meshlint.models import Location
from meshlint.server.buffers import Buffer
from meshlint.text.decoding import decode


def buffer(text, units="utf-16"):
    return Buffer("file:///a", 1, text.encode(), units)


def ends(span):
    return span.start.line, span.start.character, span.end.line, span.end.character


@pytest.mark.parametrize(("units", "column"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
def test_a_column_is_counted_in_the_editors_units(units, column):
    text = buffer("a\r\né𝄞xy\rb", units)
    assert ends(text.range_of(Location(line=2, column=3, end_line=3, end_column=2))) == (1, column, 2, 1)
    span = types.Range(types.Position(1, column), types.Position(1, column + 1))
    assert text.changed(types.TextDocumentContentChangePartial(span, "Z"), 2).data.decode() == "a\r\né𝄞Zy\rb"


@pytest.mark.parametrize(
    ("text", "line", "column", "span"),
    [
        ("abc\n", 1, 2, (0, 1, 0, 2)),
        ("abc\n", 1, 4, (0, 3, 0, 3)),
        ("abc\n", 9, 1, (1, 0, 1, 0)),
        ("\ufeffabc", 1, 1, (0, 1, 0, 2)),
        ("a\r\r\nb\r\r\nc", 3, 1, (4, 0, 4, 1)),
    ],
)
def test_a_place_between_characters_is_widened_within_its_line(text, line, column, span):
    assert ends(buffer(text).range_of(Location(line=line, column=column))) == span


@pytest.mark.parametrize(
    ("old", "new", "span", "replacement"),
    [
        ("a\nbb\nc\nd\n", "a\nbX\nc\nd\n", (1, 0, 2, 0), "bX\n"),
        ("a\nb\nc", "a\nb\nc\n", (2, 0, 2, 1), "c\n"),
        ("\ufeffa\nb\n", "\ufeffa\nX\n", (1, 0, 2, 0), "X\n"),
        ("\ufeffa\nb\n", "a\nb\n", (0, 0, 1, 0), "a\n"),
    ],
)
def test_an_edit_replaces_only_the_lines_that_differ(old, new, span, replacement):
    edit = buffer(old).edit_to(decode(new.encode()))
    assert (ends(edit.range), edit.new_text) == (span, replacement)


@pytest.mark.parametrize(
    ("declared", "character", "saved_as"),
    [("utf-8", "é", "utf-8"), ("latin-1", "é", "latin-1"), ("latin-1", "€", "utf-8"), ("UTF-16", "é", "utf-16")],
)
def test_a_buffer_is_judged_in_the_encoding_that_it_declares_if_that_can_hold_it(declared, character, saved_as):
    text = f'<?xml version="1.0" encoding="{declared}"?>{" " * 300}<a>{character}</a>'
    assert buffer(text).as_saved() == text.encode(saved_as)
