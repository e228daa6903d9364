"""What declared rules and meshes say, and where they keep silent because something else is to blame."""

import numpy as np
import pytest

import meshlint
from declaring import ANY, HEAD, diagnosed, rule, table
from meshlint.core.format import Context
from meshlint.formats.declared import load_format
from meshlint.text.decoding import decode
from support import write

COUNT = rule("count", within="a", declared="@n", items="p")
INDEX = rule("index", within="a", values="f", items="p")
WIDTH = rule("width", within="a", rows="p", width="@d")
BLAMING = rule("width", within="a", rows="p", width="@d", **{"blame-width": True})
PAIRS = rule("one-to-one", within="a", items="c", owners="p")
UNIQUE = rule("unique", values="//@id | u")
REFERENCE = rule("reference", within="a", values="u", keys="p/@id")
TYPED = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:simpleType name="list"><xs:list itemType="xs:double"/></xs:simpleType>
<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="a" maxOccurs="unbounded">
<xs:complexType><xs:sequence>
<xs:element name="p" minOccurs="0" maxOccurs="unbounded"><xs:complexType><xs:simpleContent><xs:extension base="list">
<xs:attribute name="id" type="xs:int"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>
<xs:element name="f" type="list" minOccurs="0" maxOccurs="unbounded"/>
<xs:element name="u" type="list" minOccurs="0" maxOccurs="unbounded"/>
</xs:sequence><xs:attribute name="n" type="xs:int"/><xs:attribute name="d" type="xs:int"/>
</xs:complexType></xs:element></xs:sequence></xs:complexType></xs:element></xs:schema>"""
THREE = "<p>0 0</p><p>1 0</p><p>0 1</p>"
MESH = table("mesh", within="a", points="p", faces="f")
NAMED = table("mesh", within="a", points="p", ids="@id", faces="f")
FLAT = table("mesh", within="a", points="v", coordinates=2, faces="f", corners="n")
SQUARE = "<v>0 0 1 0 1 1 0 1</v>"
GATHERED = table("mesh", points="p", coordinates=["@x", "@y"], faces="f", corners=["@a", "@b", "@c"])
XY = '<p x="0" y="0"/><p x="1" y="0"/><p x="0" y="1"/>'


def told(folder, declarations, body, schema=ANY):
    """For each diagnostic: what it and its related places mark, its message, and its hint."""
    found, marked = diagnosed(folder, declarations, body, schema)
    return [
        f"{' & '.join(marked(part.location) for part in (one, *one.related))}: {one.message}; {one.hint}"
        for one in found
    ]


@pytest.mark.parametrize(
    ("declared", "body", "wanted"),
    [
        (COUNT + PAIRS, '<a n="2"><p/><c/><c/></a>', ["2 & </a>: 2 `p` elements are declared, but 1 is listed"]),
        (COUNT + PAIRS, '<a n="3"><p/><c/><c/></a>', ["2 `c` elements for 1 `p` element", "3 & </a>: 3 `p`"]),
        (COUNT + INDEX, '<a n="2"><f>0 1</f></a>', ["2 `p` elements are declared, but 0 are listed"]),
        (COUNT + INDEX, '<a n="2"><p/><f>1</f></a><a n="1"><p/><f>1</f></a>', ["are declared", "the only `p` element"]),
        (COUNT, '<a n="1,0"><p/></a><a n="y"/>', ["1,0 & y: `1,0` in `n` is not a whole number; this looks like a"]),
        (COUNT, '<a n="y"/><a n=""><p/></a>', ["y: `y` in `n` is not a whole number; write the number in digits"]),
        (rule("count", declared="n", values="v", offsets="o"), "<n>2</n><o>-5</o><v>1 2</v>", []),
        (INDEX, "<a><p/><p/><p/><f>1 2 3</f></a>", ["; the indices run from 1 to 3; they must start at 0"]),
        (INDEX, "<a><p/><p/><p/><f>-1 0 1</f></a>", ["; the indices run from -1 to 1; they must start at 0"]),
        (INDEX, "<a><p/><p/><f>1 2</f></a>", ["; the indices run from 1 to 2"]),
        (INDEX, "<a><p/><f>1</f></a>", ["the last one is number 0, not 1"]),
        (INDEX, "<a><p/><f>-1</f></a>", ["; correct the index, or restore any `p` elements that were lost"]),
        (INDEX, "<a><p/><p/><p/><f>1 2 5</f></a>", ["; correct the index, or restore any"]),
        (INDEX, "<a><f/></a><a><p/><f>x</f></a>", ["x: `x` in `f` is not a whole number; write the index in digits"]),
        (INDEX, f"<a><p/><f>{'9' * 25}</f></a>", [f"names `p` element {'9' * 23}…, but"]),
        (rule("index", values="f", size=3, first=1), "<f>4</f>", ["the last one is number 3, not 4"]),
        (rule("index", values="f", size=3, first=1), "<f>2 3 4</f>", ["run from 2 to 4; they must start at 1"]),
        (rule("index", values="f", size=3, first=3), "<f>2 3 4</f>", ["run from 2 to 4; they must start at 3"]),
        (rule("index", values="f", size=2, none="null"), "<f>null 1 nul</f>", ["nul: `nul` in `f`"]),
        (
            rule("index", values="f", size=2, offsets="o", offset=1),
            "<o>1</o><f>9 0 9</f><f>2</f>",
            ["2: `f` names item 2"],
        ),
        (rule("index", values="f", size=2, offsets="o", offset=0), "<o>1</o><f>0 9 2 9</f>", ["2: `f` names item 2"]),
        (rule("index", values="a/@at", size=1, row="link"), '<a at="0"/><b/><a at="1"/>', ["link 1 names item 1"]),
        (WIDTH, '<a d="2"><p>1</p><p>1</p></a><a><p/></a>', ["1 & 2 & 1: this `p` has 1 value, but needs 2"]),
        (BLAMING, '<a d="2"><p>1</p><p>1</p></a>', ["2 & 1: `d` is 2, but all 2 `p` elements have 1 value; write 1"]),
        (BLAMING, '<a d="2"><p>1</p></a>', ["this `p` has 1 value, but needs 2"]),
        (BLAMING, '<a d="2"><p>1</p><p>1 2</p></a><a d="0"><p>7</p></a>', ["needs 2", "7 & 0: this `p` has 1 value"]),
        (
            WIDTH + rule("count", within="a", declared="@d", items="q"),
            '<a d="2"><p>1</p><p>1</p></a><a d="3"><p>1</p><p>1 2 3</p></a><a d="1"><p>1 2</p></a>',
            ["needs 2", "3 `q` elements are declared", "needs 3", "1 `q` element is declared", "needs 1"],
        ),
        (rule("width", rows="p", width=2, **{"blame-width": True}), "<p>1</p><p>1</p>", ["this `p` has 1 value"]),
        (
            UNIQUE,
            '<a id=" x y  "/><a id="x y"/><a id="x"/><a id="x z"/>',
            ["x y &  x y  : the value `x y` of `id` is given"],
        ),
        (UNIQUE, '<a id="x&#9;"/><a id=" "/><u>x</u>', ["the value `x` of `u` is given twice"]),
        (UNIQUE, f"<u>{'9' * 30} {'9' * 29}8 -{'9' * 30} +0{'9' * 30}</u>", [f"+0{'9' * 30} & {'9' * 30}: "]),
        (UNIQUE + rule("index", values="u", size=2), "<u>5 5 1</u>", ["5: `u` names item 5", "5 & 5: the value"]),
        (REFERENCE, '<a><p id="roof"/><u>rooff</u></a>', ["which is not among the keys `p/@id`; did you mean `roof`?"]),
        (REFERENCE, '<a><p id="1234"/><u>12345</u></a>', ["; correct the value, or add what it names"]),
        (
            rule("unique", values="x", hint="the first hint") + rule("unique", values="u"),
            "<u>1 1</u>",
            ["; the first hint"],
        ),
        (MESH, f"<a>{THREE}<p/><f>0 1 2</f></a>", ["p: point 3 has no coordinates"]),
        (MESH, f"<a>{THREE}<p>5 x</p><f>0 1 2</f></a>", ["x: the coordinate `x` is not a number"]),
        (MESH, f"<a>{THREE}<f>0 1 -1</f></a>", ["-1: face 0 names point -1"]),
        (MESH, f"<a>{THREE}<f>0 1 3</f></a>", ["3: face 0 names point 3"]),
        (MESH, f"<a>{THREE}<f>x 1 2</f></a>", ["x: face 0 names `x`, which is no point"]),
        (MESH, f"<a>{THREE}<f>0 1 2</f><f/></a>", ["f: face 1 has no corners"]),
        (COUNT + MESH, '<a n="3"><f>0 1 2</f></a>', ["3 `p` elements are declared"]),
        (COUNT + MESH, '<a n="0"><p>0 0</p><f>0 1 2</f></a>', ["no `p` elements are declared"]),
        (
            table("mesh", points="p", tetrahedra="f"),
            f"{THREE}<f>0 1 2</f>",
            ["tetrahedron 0 has 3 corners, but needs 4"],
        ),
        (
            NAMED,
            '<a><p id="a">0 0</p><p>7 x</p><p id="b">1 0</p><p id="c">0 1</p><p/><f>a b c</f></a>',
            ["x & p: the coordinate `x` is not a number"],
        ),
        (FLAT, f"<a>{SQUARE}<n>3</n><f>0 1 2 3</f></a>", ["3: 4 values cannot be cut into rows of 3"]),
        (FLAT, f"<a>{SQUARE}<n>3</n><f/></a><a>{SQUARE}<n>3</n><f>1</f></a>", ["1: 1 value cannot be cut"]),
        (FLAT, f"<a>{SQUARE}<n>3</n><f>0 1 2</f></a><a>{SQUARE}<n>3</n><f>1 3</f></a>", ["3: 2 values cannot be cut"]),
        (MESH, "<a><p>0 x</p><p>1 0</p><p>0 1</p></a>", ["x: the coordinate `x` is not a number"]),
        (UNIQUE, f"<u>{' '.join(str(10**30 + number) for number in range(300))}</u>", []),
        (FLAT, f"<a>{SQUARE}<n>5 -1</n><f>0 1 2 3</f></a>", ["4 values cannot be cut into the rows"]),
        (FLAT, f"<a>{SQUARE}<n>4 0</n><f>0 1 2 3</f></a>", ["face 1 has no corners"]),
        (FLAT, f"<a>{SQUARE}<n>3 3</n><f/></a>", []),
        (FLAT, f"<a>{SQUARE}<n>0</n><f>2</f></a>", ["face 0 has no corners"]),
        (
            FLAT,
            f"<a>{SQUARE}<n>4</n><f>0 1 2 3</f></a>" * 2 + f"<a>{SQUARE}<n>3</n><f>0 1</f></a>",
            ["1: 2 values cannot"],
        ),
        (MESH, f"<a>{THREE}<f>0 1 2</f></a><a>{THREE}<f>0 1 4</f></a>", ["4: face 0 names point 4"]),
        (MESH, f"<a>{THREE}<f>0 1 4</f></a>", ["4: face 0 names point 4"]),
        (GATHERED, XY + '<f b="1" a="0"/>', ['1" a="0: face 0 has 2 corners']),
        (rule("index", values="f", size=2, offsets="o", offset=1), "<o>0</o><f>9 9</f>", []),
        (
            rule("index", within="a", values="f", items="@s/#/p"),
            '<b id="x"><p/></b><a s="#x"><f>1</f></a>',
            ["the only"],
        ),
        (rule("index", within="a", values="f", items="@s/#/p"), '<a s="#y"><f>1</f></a>', []),
        (rule("index", within="a", values="f", items="/r/p"), "<a><f>1</f></a>", ["but there are no `p` elements"]),
        (rule("one-to-one", items="a/@v", owners="p"), '<p/><a v="1"/><a v="2"/>', ["a & <r>: 2 "]),
        (rule("width", rows=".", width=1), "1 2", ["1 2: this `r` has 2 values"]),
        (rule("unique", values=". | @v", row="root"), "1 1", ["1 & 1: the value `1` of `r`"]),
        (UNIQUE, f'<a id=" {"x" * 5000}"/><a id="{"x" * 5000}"/>', ["is given twice"]),
        (COUNT + PAIRS, '<a n="1"><p/><p/><c/></a>', ["1 `p` element is declared, but 2 are listed"]),
        (FLAT, f"<a>{SQUARE}<n>1</n><f>2</f></a>", ["2: face 0 has 1 corner"]),
        (
            FLAT,
            f"<a>{SQUARE}<n>4</n><f>0 1 2 3</f></a><a>{SQUARE}<n>3 2</n><f>0 1 2 3 1</f></a>",
            ["3 1: face 1 has 2"],
        ),
        (GATHERED, XY + '<f a="0" b="1" c="2"/><f b="1" a="0"/><f a="1"/>', ['1" a="0 & 1: face 1 has 2 corners']),
        (
            rule("index", values="f/@a", size=1) + GATHERED,
            XY + '<f a="7" b="1" c="1"/>',
            ["7: `a` names item 7"],
        ),
        (MESH, f"<a>{THREE}<p>1 1</p><f>0 1 2</f><f>1 3 3</f></a>", ["3: face 1 names point 3 twice"]),
        (MESH, f"<a>{THREE}<f>0 1 2</f></a><a>{THREE}<f>0 1 -1</f></a>", ["-1: face 0 names point -1"]),
        (MESH, f"<a>{THREE}<f>0 1 2.0</f></a><a>{THREE}<f>0 1 2</f></a>", ["2.0: face 0 names `2.0`"]),
        (table("mesh", points="p", faces="f", first=1), f"{THREE}<f>0 1 2</f>", ["0: face 1 names point 0"]),
        (
            FLAT,
            f"<a>{SQUARE}<n>3</n><f>0 1 2 0 2 3</f></a><a>{SQUARE}<n>3 3 2</n><f>0 1 2 0 2 3 1 3</f></a>"
            f"<a>{SQUARE}<n>4</n><f>0 1 2 3</f></a>",
            ["1 3: face 2 has 2 corners"],
        ),
        (rule("index", values="f", size=2, none=7), "<f>7 3</f>", ["3: `f` names item 3"]),
        (rule("index", values="f", size=2, none=-1), "<f>-1 -2</f>", ["-2: `f` names item -2"]),
        (rule("index", values="f", size=2, none=5), "<f>5 1</f>", []),
        (rule("index", values="f", size=2, none="no"), "<f>no a b c d e f g h</f>", ["a & b & c & d: `a` in `f`"]),
        (rule("index", values="f", size=2, first=1), "<f>1 2 3</f>", ["3: `f` names item 3"]),
        (rule("index", values="f", size=3, first=1), "<f>2 3 4</f><f>3</f>", ["run from 2 to 4"]),
        (rule("index", values="f", size=2, first=2), "<f>3 4</f>", ["run from 3 to 4; they must start at 2"]),
        (rule("index", values="f", size=1, first=1), "<f>0</f>", ["; correct the index, or restore any"]),
        (rule("index", values="f", size=4), "<f>1 2 -5</f>", ["; correct the index, or restore any"]),
        (
            rule("index", within="a", values="f", size=2, offsets="o", offset=1),
            "<a><o>1</o><f>9 0 9</f></a><a><o>1</o><f>9 1 9 7</f></a>",
            ["7: `f` names item 7"],
        ),
        (
            rule("one-to-one", items="//c", owners="p"),
            "<p/><a><c/></a><b><c/></b>",
            ["a & <r>: 2 `c` elements for 1 `p` element"],
        ),
        (rule("one-to-one", items=".", owners="p"), "", ["r & <r>: 1 item"]),
        (rule("unique", values=". | @v | a/@v", row="root"), '<a v="1"/><a v="1"/>', ["1 & 1: the value `1` of `v`"]),
        (rule("index", values="@v | .", size=1, row="root"), "4", ["4: root 0 names item 4"]),
        (rule("width", rows="a/@v", width=1), f'<a v="{"x" * 5000}"/>', []),
        (
            rule("index", values="p", size=1) + BLAMING,
            '<a d="2"><p>1</p><p>1</p></a><a><p>1 2 3</p></a>',
            ["`d` is 2, but all 2"],
        ),
        (
            WIDTH + rule("count", within="a", declared="@d", items="q"),
            '<a d="2"><p>1 2</p><p>1 2</p></a><a d="1"><p>1 2</p><q/></a>',
            ["2 `q` elements are declared", "needs 1"],
        ),
        (UNIQUE, "<u>1 -2 -1 0 18446744073709551615</u>", []),
    ],
    ids=lambda value: "" if isinstance(value, list) else value[-50:] if value.startswith("<") else "",
)
def test_what_is_told(declared, body, wanted, tmp_path):
    found = told(tmp_path, declared, body)
    assert len(found) == len(wanted) and all(part in text for part, text in zip(wanted, found, strict=True)), found


@pytest.mark.parametrize(
    ("declared", "body", "wanted"),
    [
        (COUNT, '<a n="x"><p/></a><a n="2"><p/></a>', ["invalid-value", "count"]),
        (COUNT, '<a n="2"><p/><P/></a>', ["unknown-element"]),
        (COUNT, '<a n="2"><p/><other><p/></other></a>', ["unknown-element"]),
        (COUNT, '<a n="2"><p/><other/></a>', ["count", "unknown-element"]),
        (INDEX, "<a><p/><f>x 7</f><f>8</f></a>", ["invalid-value", "index"]),
        (INDEX, "<a><p/><f>8</f><ff/></a>", ["index", "unknown-element"]),
        (INDEX, "<a><p/><pp/><f>1</f></a><a><p/><f>1</f></a>", ["unknown-element", "index"]),
        (rule("count", within="a", declared="@n", values="f"), '<a n="3"><f>x</f><f>8</f></a>', ["invalid-value"]),
        (
            rule("index", within="a", values="f", size=1, offsets="@d"),
            '<a d="0"><f>x</f><f>8</f></a>',
            ["invalid-value"],
        ),
        (WIDTH, '<a d="2"><p>x</p><p>1</p></a>', ["invalid-value", "width"]),
        (WIDTH, '<a d="2"><p>1</p><pp/></a>', ["width", "unknown-element"]),
        (rule("unique", values="a/u"), "<a><u>1 1</u><uu/></a>", ["unique", "unknown-element"]),
        (UNIQUE, '<a><p id="x"/><p id="x"/></a>', ["invalid-value"]),
        (REFERENCE, '<a><p id="1"/><u>2</u><uu/></a>', ["reference", "unknown-element"]),
        (REFERENCE, '<a><p id="1"/><pp/><u>2</u></a>', ["unknown-element"]),
        (rule("count", within="a", declared="@n", items="u|p"), '<a n="2"><p/><pp/></a>', ["unknown-element"]),
        (
            rule("count", within="a/u", declared=".", items="../p"),
            "<a><p/><pp/><u>2</u><u>2</u></a><a><p/><u>1</u><u>2</u></a>",
            ["unknown-element", "count"],
        ),
        (MESH, f"<a>{THREE}<f>0 1 1</f><f>x</f><ff/></a>", ["repeated-vertex", "invalid-value", "unknown-element"]),
        (rule("index", within="a", values="f", size="@n"), '<a N="1"><f>8</f></a>', ["unknown-attribute"]),
        (rule("index", within="a", values="f", items="u/#"), '<a><p id="1"/><f>8</f><u>1 x</u></a>', ["invalid-value"]),
        (rule("unique", within="a", values="u"), "<a><u>1 1</u><U/></a>", ["unique", "unknown-element"]),
        (
            table("mesh", within="a", points="p", faces="f", corners=["."]),
            f"<a>{THREE}<f>0 1 1</f><ff/></a>",
            ["repeated-vertex", "unknown-element"],
        ),
        (MESH, "<a><p>0 0</p><pp/><f>0 1 2</f></a>", ["unknown-element"]),
        (NAMED, '<a><p id="1">0 0</p></a><a><p id="x">0 0</p><f>1 2 3</f></a>', ["invalid-value"]),
        (NAMED, '<a><p id="x">0 0</p><p id="1">1 0</p><f>1 2 3</f></a>', ["invalid-value"]),
        (rule("unique", within="a", values="u"), "<a><uu/></a><a><u>1 1</u></a>", ["unknown-element", "unique"]),
        (rule("count", declared="a/@n", items="a/p"), '<a n="2"><p/><pp/></a>', ["unknown-element"]),
        (rule("count", declared="a/@n", values="a/p/@id"), '<a n="2"><p id="1"/><pp/></a>', ["unknown-element"]),
        (
            rule("count", within="a/u", declared=".", items="../p/../p"),
            "<a><p/><pp/><u>2</u><u>2</u></a><a><p/><u>2</u></a>",
            ["unknown-element", "count"],
        ),
        (
            table("mesh", within="a", points="p", faces=".", corners=["f", "u"]),
            f"<a>{THREE}<f>0 1</f><uu>2</uu></a>",
            ["unknown-element"],
        ),
        (
            rule("index", values="a/@n", size=1) + rule("count", within="a", declared="@n", items="p"),
            '<a n="5"/><a n="x"/><a n="0"><p/></a>',
            ["index", "invalid-value", "count"],
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("<") else "",
)
def test_what_the_schema_has_blamed_is_passed_over(declared, body, wanted, tmp_path):
    assert [one.rule[2:] for one in diagnosed(tmp_path, declared, body, TYPED)[0]] == wanted


@pytest.mark.parametrize(("key", "sound", "faulty"), [("size", 0, -1), ("size", 2**60 - 1, 2**60)])
def test_the_bounds_of_a_declared_number(key, sound, faulty, tmp_path):
    assert told(tmp_path, rule("index", values="f", **{key: sound}), "") == []
    with pytest.raises(ValueError, match=key):
        told(tmp_path, rule("index", values="f", **{key: faulty}), "")


def test_a_row_has_one_value_or_more(tmp_path):
    assert told(tmp_path, table("mesh", points="p", faces="f", coordinates=1), "") == []
    with pytest.raises(ValueError, match="must be 1 or more"):
        told(tmp_path, table("mesh", points="p", faces="f", coordinates=0), "")


def test_a_rule_is_explained_by_its_own_texts_or_else_by_those_of_its_check(tmp_path):
    own = rule("unique", values="u", bad="1 1", good="1 2", summary="All\n differ.")
    told(tmp_path, COUNT + own + MESH + 'severity = { unused-point = "warning", flat-cell = "off" }', "")
    rules = {one.id[2:]: one for one in load_format(tmp_path / "t.toml").rules}
    assert (rules["unique"].summary, rules["unique"].bad, rules["unique"].good) == ("All differ.", "1 1", "1 2")
    assert "`@n`" in rules["count"].summary and "None" not in rules["count"].summary
    assert rules["count"].bad and rules["count"].good
    assert rules["unused-point"].severity == "warning" and "flat-cell" not in rules


GRAMMAR = """start: group+
group: "group" N NL rows "end" NL
rows: row*
row: "row" N+ NL | "none" NL -> blank
N: /[0-9]+/
NL: /\\n/
%ignore " "
""".replace("NL", "_NL")


@pytest.mark.parametrize(
    ("declared", "text", "wanted"),
    [
        (
            rule("count", within="group", declared=".", items="rows/row"),
            "group 1\nrow 1\nend\ngroup 2\nrow 1\nend\ngroup 1\nend\n",
            [("4:7-4:8 5:6-5:6", "/start/group"), ("7:7-7:8 8:4-8:4", "/start/group")],
        ),
        (
            rule("index", within="group", values="rows/row", items="rows/blank", row="row"),
            "group 1\nnone\nrow 0\nrow 0 1\nend\n",
            [("4:7-4:8 2:1-2:1", "/start/group/rows/row")],
        ),
        (rule("width", rows="//rows", width=1), "group 0\nend\n", [("1:1-1:1", "/start/group")]),
        (
            rule("width", rows="//blank", width=1),
            "group 0\nrow 1\nrow 2 3\nnone\nend\n",
            [("4:1-4:5", "/start/group/rows/blank")],
        ),
        (
            rule("width", rows="group", width=2),
            "group 0\nrow 1\nend\n",
            [("1:1-3:4", "/start/group")],
        ),
    ],
    ids=["count", "index", "an empty rule", "a rule without values", "a rule of several lines"],
)
def test_places_in_a_parse_tree(declared, text, wanted, tmp_path):
    write(tmp_path, {"g.lark": GRAMMAR, "g.toml": f'name = "g"\ngrammar = "g.lark"\n{declared}'})
    found = meshlint.lint(text.encode(), format="g", config=meshlint.Config(formats=[tmp_path / "g.toml"])).diagnostics

    def spans(one):
        return " ".join(
            "{line}:{column}-{end_line}:{end_column}".format(**vars(part.location)) for part in (one, *one.related)
        )

    assert [(spans(one), one.location.pointer) for one in found] == wanted
    assert all("row 1 names" in one.message for one in found if one.rule == "g/index")


@pytest.mark.parametrize("children", ["<c/>", "<c/><c/>"])
def test_the_markup_of_children_is_not_taken_for_values(children, tmp_path):
    found, _ = diagnosed(tmp_path, UNIQUE, f"<u>{children}</u><u>{children}</u>")
    assert list(found) == []


def test_an_empty_rule_is_put_where_the_one_before_it_ends(tmp_path):
    grammar = 'start: a b c\na: N\nb: N\nc: N*\nN: /[0-9]+/\n%ignore " "\n'
    declared = 'name = "g"\ngrammar = "g.lark"\n' + rule("width", rows="c", width=1)
    write(tmp_path, {"g.lark": grammar, "g.toml": declared})
    (found,) = meshlint.lint(b"1 234", format="g", config=meshlint.Config(formats=[tmp_path / "g.toml"])).diagnostics
    assert (found.location.column, found.location.end_column) == (6, 6)


def parse_tree_of(grammar, text, folder):
    write(folder, {"g.lark": grammar, "g.toml": 'name = "g"\ngrammar = "g.lark"\n'})
    return load_format(folder / "g.toml").read(Context(decode(text)))


def test_a_parse_tree_is_numbered_level_by_level(tmp_path):
    grammar = 'start: a a\na: N b c d\nb: W\nc: N "!"\nd: W*\nN: /[0-9]+/\nW: /[a-z]+/\n%ignore " "\n'
    document = parse_tree_of(grammar, b"1 x 2! 3 " + b"y" * 5000 + b" 4!", tmp_path)
    tree = document.tree
    assert (tree.parent.tolist(), tree.levels.tolist()) == ([-1, 0, 0, 1, 1, 1, 2, 2, 2], [0, 1, 3, 9])
    assert (tree.start[5], tree.end[5]) == (6, 6)
    assert document.tokens(np.array([6])).lengths.tolist() == [5000]
    assert [document.may_repeat(element) for element in (0, 1, 3)] == [False, True, False]


@pytest.mark.parametrize(
    ("text", "starts"), [(b"", [0, 0, 0, 0]), (b" 1", [1, 1, 2, 2]), (b" 1 x", [1, 1, 3, 4])], ids=repr
)
def test_an_empty_rule_starts_with_its_parent_or_after_its_sibling(text, starts, tmp_path):
    grammar = 'start: a b c\na: N?\nb: W?\nc: "!"?\nN: /[0-9]+/\nW: /[a-z]+/\n%ignore " "\n'
    document = parse_tree_of(grammar, text, tmp_path)
    assert document.tree.start.tolist() == starts
    assert not any(map(document.may_repeat, range(4)))


def test_a_format_of_a_grammar_claims_no_file_by_its_content_and_words_a_refusal(tmp_path):
    write(tmp_path, {"g.lark": 'start: "go" _NL "end"\n_NL: "\\n"', "g.toml": 'name = "g"\ngrammar = "g.lark"\n'})
    config = meshlint.Config(formats=[tmp_path / "g.toml"])
    assert meshlint.lint(b"go\nend", config=config).format is None
    hints = [
        meshlint.lint(text, format="g", config=config).diagnostics[0].hint for text in (b"go\nened", b"go!", b"go\n")
    ]
    assert hints == ["did you mean `end`?", *["correct the file here; g.lark says what the format allows"] * 2]
    assert load_format(tmp_path / "g.toml").title == "g"


def test_the_namespace_of_a_declared_format_is_that_of_its_schemas_root(tmp_path):
    schema = ANY.replace("<xs:schema ", f'<!--{" " * 100_000}--><xs:schema targetNamespace="urn:t" ')
    write(tmp_path, {"t.xsd": schema, "t.toml": HEAD})
    format = load_format(tmp_path / "t.toml")
    assert format.detect(b'<r xmlns="urn:t"/>') and format.near_miss(b"<other/>") is None
    assert format.near_miss(b"<r/>") == "its root `r` is in no namespace, but the format t is in the namespace `urn:t`"


@pytest.mark.parametrize(
    ("schema", "head", "says"),
    [("<broken", HEAD, "t.toml: `schema`: "), (ANY, HEAD.replace('"r"', '"z"'), "t.toml: `root`: ")],
    ids=["schema", "root"],
)
def test_a_fault_that_shows_with_the_schema_names_its_key(schema, head, says, tmp_path):
    write(tmp_path, {"t.xsd": schema, "t.toml": head})
    with pytest.raises(meshlint.ConfigError, match=says):
        meshlint.lint(b"<r/>", format="t", config=meshlint.Config(formats=[tmp_path / "t.toml"]))
