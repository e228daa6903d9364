"""Formats that are declared in TOML."""

import io
import json
import re
import shutil
import zipfile
from concurrent.futures import ProcessPoolExecutor

import pytest

import meshlint
from declaring import ANY, HEAD, diagnosed, rule, table
from support import ROOT, run, write

ROOF = (ROOT / "examples/surface/roof.surf").read_bytes()


@pytest.fixture
def check(tmp_path):
    def check(declarations, body):
        """Each diagnostic's rule, the text that it marks, and its message."""
        found, marked = diagnosed(tmp_path, declarations, body)
        return [(one.rule[2:], marked(one.location), one.message) for one in found]

    return check


@pytest.fixture
def surface(tmp_path):
    shutil.copytree(ROOT / "examples/surface", tmp_path, dirs_exist_ok=True)
    return tmp_path


COUNT = rule("count", within="a", declared="@n", items="p")
INDEX = rule("index", within="a", values="f", items="p")
COLUMN = {"within": "a", "values": "f", "offsets": "i/@o"}
REFERENCE = rule("reference", values="//@to | u", keys="//@id")


@pytest.mark.parametrize(
    ("declared", "sound", "faulty", "marked", "message"),
    [
        (
            COUNT,
            '<a n="1"><p/></a><a><p/></a><a n="0"/>',
            '<a n="1"><p/></a><a n="2"><p/></a>',
            "2",
            "2 `p` elements are declared, but 1 is listed",
        ),
        (COUNT, '<a n="+01"><p/></a>', '<a n="x"><p/></a>', "x", "`x` in `n` is not a whole number"),
        (
            rule("count", declared="n", values="v", times="k"),
            "<n>1 1</n><k>2</k><v>1</v><v>2 3 4</v>",
            "<n>1 1</n><k>2</k><v>1 2 3</v>",
            "1 1",
            "2 times 2 makes 4 values, but 3 are listed",
        ),
        (
            rule("count", declared="@n", **COLUMN),
            '<a n="2"><i o="0"/><i o="1"/><f>1 2 3 4</f></a>',
            '<a n="2"><i o="2"/><f>1 2 3 4</f></a>',
            "2",
            "2 times 3 makes 6 values, but 4 are listed",
        ),
        (
            rule("width", rows="p", width=2),
            "<p>1 2</p>",
            "<p>1 2</p><p>3</p>",
            "3",
            "this `p` has 1 value, but needs 2",
        ),
        (
            rule("width", within="a", rows="p/@v", width="@d"),
            '<a><p v="1"/></a>',
            '<a d="1"><p v="1 2"/></a>',
            "1 2",
            "this `v` has 2 values, but needs 1",
        ),
        (
            INDEX,
            "<a><p/><p/><f>0 1</f></a>",
            "<a><p/><p/><p/><f>2</f></a><a><p/><p/><f>0 2</f></a>",
            "2",
            "`f` names `p` element 2, but the `p` elements are numbered 0 to 1",
        ),
        (INDEX, "<a><p/><f>-0</f></a>", "<a><p/><f>0.0</f></a>", "0.0", "`0.0` in `f` is not a whole number"),
        (
            rule("index", values="f", size=2, first=1, none=-1, noun="node"),
            "<f>1 2 -1</f>",
            "<f>0</f>",
            "0",
            "`f` names node 0, but the nodes are numbered 1 to 2",
        ),
        (
            rule("index", values="f", size=1, none="none"),
            "<f>none 0</f>",
            "<f>none 1</f>",
            "1",
            "`f` names item 1, but the only item is number 0",
        ),
        (
            rule("index", size=2, offset="i[@s='V']/@o", **COLUMN),
            '<a><i o="0"/><i s="V" o="1"/><f>9 1</f><f>9 0</f></a>',
            '<a><i s="V" o="1"/><f>9 1 9 7</f></a>',
            "7",
            "`f` names item 7, but the items are numbered 0 to 1",
        ),
        (
            rule("index", within="t", values="@a|@b", items="@g/#/c"),
            '<g id="1"><c/></g><t g="#01" a="0"/><t g="2" a="5"/>',
            '<g id="1"><c/></g><t g="1" a="0"/><t g="1" a="0" b="3"/>',
            "3",
            "`b` names `c` element 3, but the only `c` element is number 0",
        ),
        (
            rule("one-to-one", within="n", items="*", owners="../p"),
            "<p/><n><v/></n>",
            "<p/><p/><n><v/></n>",
            "n",
            "1 item for 2 `p` elements; there must be one for each",
        ),
        (
            rule("one-to-one", within="a", items="n/v", owners="p"),
            "<a/>",
            "<a><p/></a>",
            "a",
            "no `v` elements for 1 `p` element; there must be one for each",
        ),
        (
            rule("unique", within="a", values="v | @k"),
            '<a k="1 2"><v>1 2</v></a><a><v>1</v></a>',
            '<a k=" 7 "><v>+07</v></a>',
            "+07",
            "the value `+07` of `v` is given twice",
        ),
        (
            rule("unique", values="v"),
            f"<v>{2**64} {2**64 + 1} -{2**64}</v>",
            f"<v>{2**64} 0{2**64}</v>",
            f"0{2**64}",
            f"the value `0{2**64}` of `v` is given twice",
        ),
        (
            REFERENCE,
            '<a id="x y" to="x y"/><b id="1"/><u>1 01</u>',
            '<a id="x"/><u>x y</u>',
            "y",
            "`u` names `y`, which is not among the keys `//@id`",
        ),
        (
            rule("reference", values="a/@to", keys="a/@id", prefix="#", noun="part"),
            '<a id="x" to="#x"/><a to="other.xml"/>',
            '<a id="x" to="#z"/>',
            "#z",
            "there is no part `#z`",
        ),
        (
            rule("reference", within="a//b[not(@far)]", values="@to", keys="/r/k"),
            '<k>1</k><a><c><b to="1"/><b far="" to="2"/></c></a>',
            '<k>1</k><a><b to="2"/></a>',
            "2",
            "`to` names `2`, which is not among the keys `/r/k`",
        ),
    ],
    ids=range(19),
)
def test_each_check(check, declared, sound, faulty, marked, message):
    assert check(declared, sound) == []
    assert [found[1:] for found in check(declared, faulty)] == [(marked, message)]


def test_one_fault_is_one_message_across_rules(check):
    both = COUNT + INDEX + table("mesh", within="a", points="p", faces="f")
    points = "<p>0 0</p><p>1 0</p>"
    assert [one[0] for one in check(both, f'<a n="3">{points}<f>0 1 2</f></a>')] == ["count"]
    assert [one[0] for one in check(both, f'<a n="3">{points}<f>0 1 3</f></a>')] == ["count", "index"]
    assert [one[0] for one in check(both, f'<a n="2">{points}<f>0 1 2</f></a>')] == ["index"]
    twice = rule("unique", values="//@id") + REFERENCE
    assert [one[0] for one in check(twice, '<a id="x"/><a id="x"/><u>y</u>')] == ["unique"]
    assert [one[0] for one in check(twice, '<a id="x"/><a id="x"/><u>y z</u>')] == ["unique", "reference"]


GATHERED = table("mesh", points="p", coordinates=["@x", "y"], faces="f", corners=["@a", "@b", "@c", "@d"], first=1)
XY = "".join(f'<p x="{x}"><y>{y}</y></p>' for x, y in [(0, 0), (1, 0), (0, 1), (1, 1)])
FLAT = table("mesh", within="m", points="../v", coordinates=2, faces="f", corners="n", offsets="o", offset=1)
V = "<v>0 0 1 0 0 1 1 1</v><m><o>1</o>"
NAMED = table("mesh", points="p", ids="@id", faces="f")
NAMES = '<p id="a">0 0</p><p id="7">1 0</p><p id="c">0 1</p>'


@pytest.mark.parametrize(
    ("declared", "body", "wanted"),
    [
        (GATHERED, XY + '<f a="1" b="2" c="3"/><f c="3" b="4" a="2"/>', None),
        (GATHERED, XY + '<f a="1" b="2" c="3" d="4"/>', ("self-crossing-face", "face 1 crosses itself")),
        (GATHERED, XY + '<f a="1" b="2"/>', ("mesh-row", "face 1 has 2 corners, but needs at least 3")),
        (
            GATHERED,
            XY + '<f a="1" b="2" c="5"/>',
            ("mesh-corner", "face 1 names point 5, but the points are numbered 1 to 4"),
        ),
        (
            GATHERED,
            XY.replace("1", "one", 1) + '<f a="1" b="2" c="3"/>',
            ("mesh-row", "the coordinate `one` is not a number"),
        ),
        (FLAT, V + "<n>3</n><f>9 0 9 1 9 2 9 1 9 3 9 2</f></m><m><o>1</o><n>3</n><f>9 0 9 1 9 2</f></m>", None),
        (
            FLAT,
            V + "<n>3 3</n><f>9 0 9 1 9 2 9 1 9 2 9 3</f></m>",
            ("inconsistent-winding", "face 1 is wound against its neighbours"),
        ),
        (
            FLAT,
            V + "<n>3 4</n><f>9 0 9 1 9 2 9 1 9 3 9 2</f></m>",
            ("mesh-row", "6 values cannot be cut into the rows, which need 7"),
        ),
        (NAMED, NAMES + "<f>a 07 c</f>", None),
        (NAMED, NAMES + "<f>a 7 7</f>", ("repeated-vertex", "face 0 names point 7 twice")),
        (NAMED, NAMES + "<f>a 7 1</f>", ("mesh-corner", "face 0 names `1`, which is no point")),
        (NAMED + 'severity = { repeated-vertex = "off" }', NAMES + "<f>a 7 7</f>", None),
        (
            table("mesh", points="p", tetrahedra="t"),
            "<p>0 0 0</p><p>0 1 0</p><p>1 0 0</p><p>0 0 1</p><t>0 1 2 3</t>",
            None,
        ),
    ],
    ids=range(13),
)
def test_each_layout_of_a_mesh(check, declared, body, wanted):
    assert [one[::2] for one in check(declared, body)] == [wanted] * bool(wanted)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("within =", "withn =", "`rules[vertex-count].withn`: there is no such key; did you mean `within`?"),
        ('"index"', '"indx"', "`rules[vertex-index].check`: `indx` is not known; did you mean `index`?"),
        ('items = "v"', "", "`rules[vertex-count].items`: give exactly one of `items` and `values`"),
        ('items = "v"', 'keys = "v"', "`rules[vertex-count].keys`: the check `count` has no such key"),
        ("first = 1", 'first = "1"', "`rules[vertex-index].first`: must be a whole number, but is `1`"),
        ('"faces/f"', '"faces/f[1]"', "in the path `faces/f[1]`, expected a name"),
        (
            '"faces/f"',
            '"face/f"',
            "can match nothing, so it would check nothing: there is no element `face` there; did you mean `faces`?",
        ),
        ('"@count"', '"@cuont"', "there is no attribute `cuont` there; did you mean `count`?"),
        (
            'points = "vertices/v"',
            'points = "vertices/v"\nids = "@id"',
            "`mesh[1].ids`: the path `@id` can match nothing",
        ),
        ('points = "vertices/v"', 'points = "v"\nseverity = { folded-cel = "off" }', "did you mean `folded-cell`?"),
        ('"surface.xsd"', '"surfac.xsd"', "did you mean `surface.xsd`?"),
        (
            'root = "surfaces"',
            'root = "surface"',
            "`root`: the schema declares no global element `surface`; did you mean `surfaces`?",
        ),
        ('name = "surface"', 'name = "jvx"', "`name`: `jvx` is taken already"),
        ('"vertex-count"', '"duplicate-face"', "brings a rule of this name"),
        ("[mesh]", "[mesh", "not valid TOML"),
        ("[mesh]", "[[rules]]\ncheck = 1\n[mesh]", "`rules[3].check`: "),
        ('items = "v"', 'items = "v"\nvalues = "v"', "give exactly one of `items` and `values`"),
        ("first = 1", f"first = {1 << 60}", "`rules[vertex-index].first`: is too large"),
        ('"vertex-count"', '"Vertex_count"', "must be lower-case words joined by `-`"),
        ('".surf"', '"*.surf"', "`*.surf` must start with a dot, as in `.surf`"),
        ('declared = "@count"', "", "`rules[vertex-count].declared`: is missing; the check `count` needs it"),
        ("first = 1", "offset = 1", "`rules[vertex-index].offsets`: is missing"),
        ('name = "surface"', "", "`name`: is missing; add it"),
        ('schema = "surface.xsd"', 'grammar = "surface.xsd"', "`root`: is only for an XML format"),
        ('"faces/f"', '"faces/f[@a=b]"', "expected a value in quotes"),
        ('"faces/f"', '"faces/f f"', "expected `/`, `|` or the end"),
        ('"faces/f"', '"../../../f"', "it leads out of the document"),
    ],
)
def test_a_wrong_format_file_names_the_key(surface, old, new, complaint):
    path = surface / "surface.toml"
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(meshlint.ConfigError) as error:
        meshlint.lint(surface / "roof.surf")
    assert complaint in str(error.value) and "surface.toml" in str(error.value)


def test_a_schema_is_compiled_only_when_a_file_needs_it(surface):
    (surface / "surface.xsd").write_text("<broken")
    assert run("--skip-unknown", "meshlint.toml", cwd=surface).returncode == 0
    done = run(".", cwd=surface)
    assert done.returncode == 2 and "surface.xsd:1: the schema does not compile" in done.stderr


def test_a_declared_rule_is_a_rule_like_any_other(surface):
    write(surface, {"roof.surf": ROOF.replace(b"2 4 3", b"2 5 3")})
    shown = run(".", cwd=surface).stdout
    assert shown.startswith((ROOT / "docs/declaring.md").read_text().split("```text\n")[1].partition("```")[0])
    assert "surface/duplicate-face" in run("rules", "surface", cwd=surface).stdout
    assert "Every value of `faces/f`" in run("explain", "surface/vertex-index", cwd=surface).stdout
    assert run("--ignore", "surface/vertex-index", cwd=surface).returncode == 0
    assert "did you mean `surface/vertex-index`?" in run("--ignore", "surface/vertex-indx", cwd=surface).stderr
    (described,) = json.loads(run("--output-format", "sarif", cwd=surface).stdout)["runs"][0]["tool"]["driver"]["rules"]
    assert "faces/f" in described["shortDescription"]["text"]
    run("--write-baseline", "known.json", cwd=surface)
    assert run("--baseline", "known.json", cwd=surface).returncode == 0
    assert run("-o", "roof.surf", "meshlint.toml", cwd=surface).returncode == 2


def test_workers_know_declared_and_assigned_formats(surface):
    write(surface, {"a.txt": ROOF.replace(b"2 4 3", b"2 3 4"), "b.txt": "words"})
    write(surface, {"meshlint.toml": 'formats = ["surface.toml"]\n[per-file-formats]\n"b.*" = "surface"'})
    with ProcessPoolExecutor(1) as pool:
        files = meshlint.lint_paths([surface / "a.txt", surface / "b.txt"], executor=pool).files
    assert [[one.rule for one in file.diagnostics] for file in files] == [
        ["surface/inconsistent-winding"],
        ["xml/not-well-formed"],
    ]


def test_the_right_root_in_another_namespace_is_told_so(surface):
    other = ROOF.replace(b"<surfaces", b'<surfaces xmlns="urn:v2"')
    write(surface, {"a.surf": other, "b.xml": other})
    for name in ("a.surf", "b.xml"):
        (found,) = meshlint.lint(surface / name).diagnostics
        assert found.severity == "error" and "is in the namespace `urn:v2`" in found.message
    (walked,) = [file for file in meshlint.lint_paths(surface).files if file.path.endswith("b.xml")]
    assert walked.skipped and "urn:v2" in walked.diagnostics[0].message


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def test_each_member_of_a_zip_is_judged_by_itself(surface):
    path = surface / "surface.toml"
    path.write_text('member = "*.surf"\n' + path.read_text())
    data = zipped(**{"a.surf": ROOF, "readme.txt": "<", "in/B.SURF": ROOF.replace(b"2 4 3", b"2 5 3")})
    config = meshlint.Config(formats=[path])
    (found,) = meshlint.lint(data, config=config).diagnostics
    assert (found.location.member, found.location.line) == ("in/B.SURF", 11) and found.message.endswith(
        "(in in/B.SURF)"
    )
    for size, wanted in ((2 * len(ROOF), "surface/vertex-index"), (2 * len(ROOF) - 1, "limit/unpacked-size")):
        tight = meshlint.Config(formats=[path], limits={"unpacked-size": size})
        assert [one.rule for one in meshlint.lint(data, config=tight).diagnostics] == [wanted]
    (empty,) = meshlint.lint(zipped(a="1", b="2"), config=config, format="surface").diagnostics
    assert "no member of the archive matches `*.surf`" in empty.message
    damaged = data[:60] + b"\xff" * 8 + data[68:]
    assert [one.rule for one in meshlint.lint(damaged, config=config, format="surface").diagnostics] == [
        "file/damaged-archive"
    ]


@pytest.mark.parametrize(
    ("old", "new", "wanted"),
    [
        ("", "", []),
        ("nodes 4", "nodes 5", [("tets/node-count", 1, 7)]),
        ("node 30", "node 20", [("tets/duplicate-node", 4, 6)]),
        ("30 40\n", "30 41\n", [("tets/unknown-node", 6, 14)]),
        ("40 0 0 1", "40 1 1 0", [("tets/flat-cell", 6, 5)]),
        ("40 0 0 1", "40 0 0", [("tets/syntax", 5, 12)]),
    ],
)
def test_the_grammar_example(old, new, wanted):
    folder = ROOT / "examples/tets"
    data = (folder / "corner.tets").read_text().replace(old, new).encode()
    found = meshlint.lint(data, format="tets", config=meshlint.Config.load(folder / "meshlint.toml")).diagnostics
    assert [(one.rule, one.location.line, one.location.column) for one in found] == wanted


@pytest.mark.parametrize(
    ("file", "old", "new", "complaint"),
    [
        ("tets.toml", '"node/id"', '"tet/id"', "can match nothing"),
        ("tets.lark", "id: INT", "id: WHOLE", "does not compile"),
    ],
)
def test_a_wrong_grammar_format(tmp_path, file, old, new, complaint):
    shutil.copytree(ROOT / "examples/tets", tmp_path, dirs_exist_ok=True)
    (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    with pytest.raises(meshlint.ConfigError, match=complaint):
        meshlint.lint(tmp_path / "corner.tets")


def test_a_grammar_that_is_edited_between_two_checks_is_read_again(tmp_path):
    shutil.copytree(ROOT / "examples/tets", tmp_path, dirs_exist_ok=True)
    grammar, path = tmp_path / "tets.lark", tmp_path / "corner.tets"
    assert meshlint.lint(path).diagnostics == ()
    grammar.write_text(grammar.read_text().replace('"tet"', '"cell"'))
    assert [one.rule for one in meshlint.lint(path).diagnostics] == ["tets/syntax"]


@pytest.mark.parametrize(
    ("old", "new", "rule", "line", "hint"),
    [
        ("30 40\n", "30 40", "tets/syntax", 6, "end the file with a newline"),
        ("40 0 0 1", "40 1 1 0", "tets/flat-cell", 6, None),
        ("nodes 4", "nodes 5", "tets/node-count", 1, None),
        ("nodes 4\n", "nodes 5\nnode 40 7 7 7\n", "tets/duplicate-node", 6, None),
    ],
)
def test_a_format_of_a_grammar_points_at_the_line(old, new, rule, line, hint, tmp_path):
    shutil.copytree(ROOT / "examples/tets", tmp_path, dirs_exist_ok=True)
    path = tmp_path / "corner.tets"
    path.write_text(path.read_text().replace(old, new))
    (found,) = meshlint.lint(path).diagnostics
    assert (found.rule, found.location.line) == (rule, line)
    assert hint in (None, found.hint)


def test_indices_that_count_from_zero_are_told_the_first(surface):
    faces = re.sub(rb"<f>.*</f>", lambda row: re.sub(rb"\d+", lambda one: b"%d" % (int(one[0]) - 1), row[0]), ROOF)
    write(surface, {"roof.surf": faces})
    (found,) = meshlint.lint(surface / "roof.surf").diagnostics
    assert found.hint == "the indices run from 0 to 3; they must start at 1"


def test_a_count_of_values_shows_where_its_own_list_ends(tmp_path):
    write(tmp_path, {"t.xsd": ANY, "t.toml": HEAD + rule("count", within="a", declared="@n", values="v")})
    text = b'<r><a n="1"><v>1</v></a>\n<a n="3"><v>1\n2</v></a></r>'
    (found,) = meshlint.lint(text, config=meshlint.Config(formats=[tmp_path / "t.toml"])).diagnostics
    assert [(one.location.line, one.location.column) for one in found.related] == [(3, 1)]
