"""The grammars say what a text format is: editing one changes the verdict."""

import gc
import re

import pytest

import meshlint
import samples
from meshlint.formats import registry
from meshlint.text.grammar import Grammar
from support import CORPUS, ROOT, corpus, edited

NO_PLUS = r"NUMBER.2: /[-+]?(?:0x", r"NUMBER.2: /-?(?:0x"


@pytest.fixture(scope="module")
def grammars():
    registry.rules()
    return {one.file: one for one in gc.get_objects() if type(one) is Grammar and one.package == "meshlint.grammars"}


@pytest.fixture
def edit(monkeypatch, grammars):
    def edit(format, old, new):
        grammar, read = grammars[f"{format}.lark"], Grammar.source
        assert any(old in path.read_text() for path in (ROOT / "grammars").glob("*.lark"))
        fresh = Grammar(grammar.package, grammar.file, grammar.names, grammar.start)
        monkeypatch.setattr(Grammar, "source", lambda self, name: read(self, name).replace(old, new))
        monkeypatch.setattr(grammar, "__dict__", vars(fresh))

    return edit


TIGHTER = [
    ("ndfield/valid/grid.a.ND", "values: NUMBER+", "values: NUMBER NUMBER"),
    ("ndnet/valid/square.a.NDnet", "simplex: INDEX+", "simplex: INDEX INDEX"),
    ("ndpairs/valid/two-types.ASCIIpairs", "pair: NUMBER NUMBER", "pair: INT INT"),
    ("ndskl/valid/ridge.a.NDskl", "sample: NUMBER+", "sample: INT+"),
    ("ndsurvey/valid/box.txt", "start: header", 'start: "never" header'),
    ("inmost/valid/house.xml", "real: _one_or_vector{NUMBER}", "real: _one_or_vector{INTEGER}"),
    ("vtk/valid/tetrahedra.vtk", "(points | CELLS cell_list | cell_types | field)*", "(points | field)*"),
    ("vtkseries/valid/run.vtu.series", "| STRING | NUMBER |", "| STRING |"),
    ("gmsh/valid/version-2.msh", "data_row: COUNT NUMBER+", "data_row: COUNT NUMBER NUMBER+"),
    ("stl/valid/text.stl", "vertex vertex vertex", "vertex vertex"),
    ("obj/valid/tetrahedron.obj", '"f" INDEX INDEX INDEX+', '"f" INDEX INDEX INDEX INDEX+'),
    ("ply/valid/text.ply", 'ENCODING: "ascii" | ', "ENCODING: "),
]
LOOSER = [
    ("ndfield/valid/grid.a.ND", "[3 2]", "[3 2,]", 'INT)* "]" REMARK', 'INT)* ","? "]" REMARK'),
    ("ndnet/valid/square.a.NDnet", "1 2 4", "1 2 4.0", "simplex: INDEX+", "simplex: NUMBER+"),
    ("ndpairs/valid/two-types.ASCIIpairs", "1 1", "1 1 ;", "pair: NUMBER NUMBER", 'pair: NUMBER NUMBER ";"?'),
    ("ndskl/valid/ridge.a.NDskl", "\n 1 2\n", "\n 1 2.0\n", "link: INDEX INDEX", "link: NUMBER NUMBER"),
    ("ndsurvey/valid/box.txt", "1 0 0", "1 0 0f", "NUMBER.2: /[-+]?(?:0x", "NUMBER.2: /[-+]?(?:0f|0x"),
    ("inmost/valid/house.xml", "21.5", "warm", "real: _one_or_vector{NUMBER}", 'real: _one_or_vector{NUMBER} | "warm"'),
    ("vtk/valid/tetrahedra.vtk", "# vtk DataFile", "# VTK DataFile", "Version.*/", "Version.*/i"),
    ("vtkseries/valid/run.vtu.series", '"1.0",', '"1.0";', '(member ("," member)*', '(member (("," | ";") member)*'),
    ("gmsh/valid/version-4.msh", '"inlet"', '"inlet" 7', "COUNT INDEX NAME", "COUNT INDEX NAME COUNT?"),
    ("stl/valid/text.stl", " endloop\n", "", '"endloop"i "endfacet"i', '["endloop"i] "endfacet"i'),
    ("obj/valid/tetrahedron.obj", "v 1 0 0", "v 1 0 0 ;", "NUMBER NUMBER?)?", 'NUMBER NUMBER?)? ";"?'),
    ("ply/valid/text.ply", "ascii 1.0", "ascii 2.0", "VERSION: /1", "VERSION: /[12]"),
]  # fmt: skip


def is_sound(name, data):
    return meshlint.lint(data, format=name.split("/")[0]).ok


@pytest.mark.parametrize("edits", [TIGHTER, LOOSER])
def test_every_shipped_grammar_is_edited(edits, grammars):
    assert {f"{edit[0].split('/')[0]}.lark" for edit in edits} == grammars.keys()


@pytest.mark.parametrize(("name", "old", "new"), TIGHTER)
def test_a_tighter_rule_refuses_a_sound_file(name, old, new, edit):
    assert is_sound(name, corpus(name))
    edit(name.split("/")[0], old, new)
    assert not is_sound(name, corpus(name))


@pytest.mark.parametrize(("name", "sound", "odd", "old", "new"), LOOSER)
def test_a_looser_rule_accepts_a_refused_file(name, sound, odd, old, new, edit):
    assert not is_sound(name, edited(name, sound, odd))
    edit(name.split("/")[0], old, new)
    assert is_sound(name, edited(name, sound, odd))


@pytest.mark.parametrize(
    ("format", "number", "old", "new"),
    [
        ("ndnet", rb"\n()\d+\.\d+ ", *NO_PLUS),
        ("ndnet", rb"\n()\d+ \d+ \d+(?=\n)", "INDEX.2: /[-+]?", "INDEX.2: /-?"),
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


@pytest.mark.parametrize(("old", "column"), [("\nindex: ", 35), ("\nreal: ", 37)])
def test_the_indices_and_the_entries_of_sparse_data_have_their_own_rules(old, column, edit):
    edit("inmost", old, f'{old}"never" ')
    diagnostics = meshlint.lint(edited("inmost/valid/house.xml", "8 {4,0.5,0}", "8 {4,0.5,0} 7 {1,2,3}")).diagnostics
    (sparse,) = (one for one in diagnostics if one.location.line == 35)
    assert (sparse.location.column, sparse.count) == (column, 2)
