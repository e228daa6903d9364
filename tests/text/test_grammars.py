"""The grammars describe the rows: editing one changes the verdict, and the short cut agrees with the shipped one."""

import re
from importlib import import_module

import pytest
from hypothesis import given
from hypothesis import strategies as st

import meshlint
import samples
from meshlint.text.grammar import Grammar
from support import CORPUS, ROOT, edited

HOMES = {
    "ndnet": "disperse.network.model",
    "ndskl": "disperse.skeleton.model",
    "ndpairs": "disperse.pairs.checks",
    "ndfield": "disperse.field.model",
    "inmost": "inmost.grammar",
}
NO_PLUS = r"NUMBER.2: /[-+]?(?:0x", r"NUMBER.2: /-?(?:0x"


def grammar_of(format):
    return import_module(f"meshlint.formats.{HOMES[format]}").GRAMMAR


@pytest.fixture
def edit(monkeypatch):
    def edit(format, old, new):
        grammar, read = grammar_of(format), Grammar.source
        assert any(old in path.read_text() for path in (ROOT / "grammars").glob("*.lark"))
        fresh = Grammar(grammar.package, grammar.file, grammar.names, grammar.start, proved=grammar.proved)
        monkeypatch.setattr(Grammar, "source", lambda self, name: read(self, name).replace(old, new))
        monkeypatch.setattr(grammar, "__dict__", vars(fresh))

    return edit


@pytest.mark.parametrize("format", HOMES)
def test_the_short_cut_is_taken_for_the_shipped_grammar(format):
    assert grammar_of(format).digest == grammar_of(format).proved


@pytest.mark.parametrize(
    ("format", "number", "old", "new"),
    [
        ("ndnet", rb"\n()\d+\.\d+ ", *NO_PLUS),
        ("ndnet", rb"\n()\d+ \d+ \d+(?=\n)", "INDEX.2: /[-+]?", "INDEX.2: /-?"),
        ("ndnet", rb"\n()\d+ \d+ \d+(?=\n)", "ROWS: /(?:(?!", r"ROWS: /(?:(?!\+|"),
        ("ndfield", rb"\n()\d+\.\d+", *NO_PLUS),
        ("ndpairs", rb"\n()\d+\.\d+", *NO_PLUS),
        ("ndskl", rb"\n\d ()\d+\.\d+", *NO_PLUS),
        ("ndskl", rb"\n ()\d+ \d+(?=\n)", "INDEX.2: /[-+]?", "INDEX.2: /-?"),
        ("ndskl", rb"\n ()\d+\.\d+", *NO_PLUS),
        ("inmost", rb"\{()\d+\.\d+,", "NUMBER: /[-+]?", "NUMBER: /-?"),
        ("inmost", rb"\n4 ()\d", "INTEGER: /[-+]?", "INTEGER: /-?"),
    ],
)
def test_an_edit_changes_the_verdict_in_the_middle_of_a_long_file(format, number, old, new, edit):
    sound = bytes(getattr(samples, format)(300, 1).data)
    places = [match.start(1) for match in re.finditer(number, sound)]
    at = places[len(places) // 2]
    signed = sound[:at] + b"+" + sound[at:]
    assert meshlint.lint(signed).diagnostics == ()
    edit(format, old, new)
    assert meshlint.lint(sound).diagnostics == ()
    (diagnostic,) = meshlint.lint(signed).diagnostics
    assert (diagnostic.severity, diagnostic.location.line) == ("error", sound.count(b"\n", 0, at) + 1)


def test_a_row_rule_says_how_many_values_a_row_has(edit):
    edit("ndnet", "vertex: NUMBER+", "vertex: NUMBER NUMBER NUMBER")
    (diagnostic,) = meshlint.lint(b"ANDNET\n2\n1\n0 0\n").diagnostics
    assert diagnostic.message == "expected a number in this vertex, but found the end of the row"


@pytest.mark.parametrize("format", HOMES)
@given(data=st.data())
def test_what_the_scanner_accepts_the_shipped_grammar_accepts(format, data):
    text = data.draw(st.sampled_from([path.read_bytes() for path in sorted(CORPUS.glob(f"{format}/valid/*.*"))]))
    start, end = data.draw(st.sampled_from([match.span() for match in re.finditer(rb"\b\d[\d.]*", text)]))
    word = data.draw(st.sampled_from([b"+1", b"-0", b"1.", b".5", b"1e0", b"1E+0", b"01", b"nan", b"0x1", b"1 1", b""]))
    changed, grammar = text[:start] + word + text[end:], grammar_of(format)
    by_scanner = meshlint.lint(changed).ok
    try:
        grammar.is_edited = True
        assert meshlint.lint(changed).ok == by_scanner
    finally:
        grammar.is_edited = False


@pytest.mark.parametrize(
    ("name", "rule", "line", "found"),
    [
        ("ndskl/valid/ridge.a.NDskl", "critical_point", 7, "2"),
        ("ndskl/valid/ridge.a.NDskl", "link", 9, "3"),
        ("ndskl/valid/ridge.a.NDskl", "filament", 27, "3"),
        ("ndskl/valid/ridge.a.NDskl", "sample", 28, "2"),
        ("ndskl/valid/ridge.a.NDskl", "data_row", 45, "1.797693e+308"),
        ("ndnet/valid/square.a.NDnet", "block_head", 11, "2"),
        ("ndnet/valid/square.a.NDnet", "simplex", 12, "0"),
        ("ndnet/valid/square.a.NDnet", "field_values", 19, "0.5"),
        ("ndpairs/valid/two-types.ASCIIpairs", "block_head", 3, "2"),
        ("ndpairs/valid/two-types.ASCIIpairs", "pair", 4, "0.25"),
    ],
)
def test_each_kind_of_row_is_put_to_its_own_rule(name, rule, line, found, edit):
    edit(name.split("/")[0], f"\n{rule}: ", f'\n{rule}: "never" ')
    first = meshlint.lint(CORPUS / name).diagnostics[0]
    assert (first.location.line, first.excerpt.text[first.excerpt.start : first.excerpt.end]) == (line, found)


@pytest.mark.parametrize(
    "path", [path for name in HOMES for path in sorted(CORPUS.glob(f"{name}/valid/*.*"))], ids=lambda path: path.name
)
def test_every_row_of_a_valid_file_fits_its_rule(path, monkeypatch):
    monkeypatch.setattr(grammar_of(path.parts[-3]), "is_edited", True)
    assert meshlint.lint(path).diagnostics == ()


@pytest.mark.parametrize(("old", "column"), [("\nindex: ", 35), ("\nreal: ", 37)])
def test_the_indices_and_the_entries_of_sparse_data_have_their_own_rules(old, column, edit):
    edit("inmost", old, f'{old}"never" ')
    diagnostics = meshlint.lint(edited("inmost/valid/house.xml", "8 {4,0.5,0}", "8 {4,0.5,0} 7 {1,2,3}")).diagnostics
    (sparse,) = (one for one in diagnostics if one.location.line == 35)
    assert (sparse.location.column, sparse.count) == (column, 2)
