"""The array checks against xmlschema, with schemas edited as well as documents."""

import re
import subprocess
import sys
from dataclasses import replace
from functools import cache
from xml.etree import ElementTree

import pytest
import xmlschema
from hypothesis import given, settings
from hypothesis import strategies as st

import meshlint
from case_files import cases_in
from meshlint.core.format import Context
from meshlint.formats import jvx
from meshlint.formats.jvx import model as jvx_model
from meshlint.text.decoding import decode
from meshlint.xml.xsd.compiled import CompiledSchema
from support import CORPUS, ROOT, SOUND, edited, rules, run, write
from xsd_texts import root_with, xsd

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
WORDS = [
    "",
    " ",
    "0",
    "-0",
    "1",
    "+1",
    "-1",
    " 2 ",
    "5",
    "05",
    "6",
    "1.5",
    "5.0",
    "5.00000000000000000001",
    "1e3",
    ".5",
    "5.",
]
WORDS += [
    "NaN",
    "nan",
    "INF",
    "-INF",
    "x",
    "a",
    "a b",
    "1 2",
    "1 2 3",
    "1_0",
    "1,5",
    "true",
    "2024-02-30",
    "2024-02-29",
]
WORDS += ["127", "128", "9223372036854775807", "9223372036854775808", "-9223372036854775809", "show", "Nodes", "True"]


@pytest.fixture(autouse=True, scope="module")
def _plans_alone():
    """A small file would otherwise go to xmlschema too, and hide where a plan is wrong."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("meshlint.xml.xsd.schema.SMALL_FILE", 0)
        yield


def simple_root(definition):
    return xsd(f'<s:element name="r"><s:simpleType>{definition}</s:simpleType></s:element>')


def dated(facet):
    return f'<s:restriction base="s:date"><s:{facet} value="2020-01-01"/></s:restriction>'


def digits(facet):
    return f'<s:restriction base="s:decimal"><s:{facet} value="2"/></s:restriction>'


TWO_PAIRS = root_with('<s:sequence minOccurs="2" maxOccurs="2"><s:element name="a"/><s:element name="b"/></s:sequence>')
ID_OR_NUMBER = root_with(
    '<s:sequence><s:element name="e" maxOccurs="9"><s:complexType><s:attribute name="a"><s:simpleType>'
    '<s:union memberTypes="s:int s:ID"/></s:simpleType></s:attribute></s:complexType></s:element></s:sequence>'
)
OPEN = root_with(
    '<s:openContent><s:any processContents="skip"/></s:openContent><s:sequence><s:element name="e"/></s:sequence>'
)
UNIQUE_TEXT = root_with(
    '<s:sequence><s:element name="e" type="s:string" maxOccurs="9"/></s:sequence>',
    '<s:unique name="u"><s:selector xpath="e"/><s:field xpath="."/></s:unique>',
)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    @cache
    def saved(text):
        path = tmp_path_factory.mktemp("xsd") / "s.xsd"
        path.write_text(text)
        return path, xmlschema.XMLSchema(path, validation="lax")

    return saved


@cache
def validator(format):
    return xmlschema.XMLSchema(ROOT / "schemas" / f"{format}.xsd")


@pytest.mark.parametrize("path", sorted((ROOT / "schemas").glob("*.xsd")), ids=lambda path: path.name)
def test_the_stored_plan_is_that_of_the_schema(path):
    assert path.with_suffix(".plan.json").read_text("utf-8") == CompiledSchema(path, shipped=True).plan_to_store()


def test_a_sound_file_does_not_load_xmlschema():
    files = [str(path) for format in ("jvx", "xit", "inmost", "pef") for path in CORPUS.glob(f"{format}/valid/*.*")]
    code = "import meshlint, sys; assert meshlint.lint_paths(sys.argv[1:]).ok; print('xmlschema' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code, *files], text=True) == "False\n"


@pytest.mark.parametrize("name", ["jvx/valid/every-list.jvx", "xit/valid/tetrahedron.xit", "inmost/valid/house.xml"])
@given(data=st.data())
def test_the_verdict_on_an_edited_document_is_xmlschemas(name, data):
    root = ElementTree.parse(CORPUS / name).getroot()
    parent, child = data.draw(st.sampled_from([(parent, child) for parent in root.iter() for child in parent]))
    value = data.draw(st.sampled_from([word for word in WORDS if word != " "]))
    change = data.draw(st.sampled_from(["remove", "repeat", "last", "text", *child.attrib]))
    if change in ("remove", "last"):
        parent.remove(child)
    if change in ("repeat", "last"):
        parent.append(child)
    elif change == "text":
        child.text = value
    elif change != "remove":
        child.set(change, value)
    kinds = ("unknown-element", "missing-element", "misplaced-element", "invalid-value", "stray-text")
    refused = any(rule.endswith(kinds) for rule in rules(ElementTree.tostring(root)))
    assert refused != validator(name.partition("/")[0]).is_valid(root)


def restriction(base, **facets):
    inside = "".join(f'<s:{name} value="{value}"/>' for name, value in facets.items())
    return f'<s:simpleType><s:restriction base="s:{base}">{inside}</s:restriction></s:simpleType>'


SIMPLE_TYPES = [
    *map(
        restriction,
        ["byte", "long", "unsignedLong", "positiveInteger", "decimal", "float", "boolean", "date", "NCName"],
    ),
    *(
        restriction(base, **{bound: 5})
        for base in ("integer", "decimal", "double")
        for bound in ("minExclusive", "maxInclusive")
    ),
    restriction("decimal", minInclusive=0, maxExclusive=5),
    restriction("integer", minExclusive=0),
    restriction("integer", enumeration=5),
    restriction("decimal", totalDigits=1),
    restriction("double", pattern=r"[0-9]+(\.\d{1,2})?"),
    restriction("integer", pattern="[1-5]"),
    restriction("token", enumeration="a b"),
    restriction("string", pattern="[a-z]"),
    restriction("string", maxLength=1),
    f"<s:simpleType><s:list>{restriction('byte', minInclusive=1)}</s:list></s:simpleType>",
    '<s:simpleType><s:restriction><s:simpleType><s:list itemType="s:double"/></s:simpleType>'
    '<s:length value="2"/></s:restriction></s:simpleType>',
    f'<s:simpleType><s:union memberTypes="s:byte">{restriction("token", enumeration="x")}</s:union></s:simpleType>',
    '<s:simpleType><s:union memberTypes="s:byte s:boolean s:date"/></s:simpleType>',
]


@pytest.mark.parametrize("simple", SIMPLE_TYPES, ids=range(len(SIMPLE_TYPES)))
def test_each_value_gets_xmlschemas_verdict(simple, saved):
    content = f'<s:sequence><s:element name="e" minOccurs="0">{simple}</s:element></s:sequence>'
    path, peer = saved(root_with(f'{content}<s:attribute name="a">{simple}</s:attribute>'))
    # Against the standard, xmlschema drops the blanks within a decimal.
    words = [word for word in WORDS if "decimal" not in simple or " " not in word.strip()]
    for text in (pattern.format(word) for word in words for pattern in ('<r a="{}"/>', "<r><e>{}</e></r>")):
        assert meshlint.lint(text.encode(), schema=path).ok == peer.is_valid(text), text


BOUNDS = st.sampled_from([(1, 1), (1, 1), (0, 1), (0, "unbounded"), (1, "unbounded"), (2, 2), (1, 3), (0, 2147483647)])


@st.composite
def particles(draw, names):
    occurs = 'minOccurs="{}" maxOccurs="{}"'.format(*draw(BOUNDS))
    if len(names) == 1:
        extra = draw(st.sampled_from(["", "", 'default="1"', 'fixed="1"', 'nillable="true"']))
        return f'<s:element name="{names}" type="s:int" {occurs} {extra}/>'
    kind, cut = draw(st.sampled_from(["sequence", "choice"])), draw(st.integers(1, len(names) - 1))
    return f"<s:{kind} {occurs}>{draw(particles(names[:cut]))}{draw(particles(names[cut:]))}</s:{kind}>"


CHILDREN = st.tuples(
    st.sampled_from("aabbcd"), st.sampled_from([">1", ">1", ">1", ">01", ">2", ">", ' xsi:nil="true">'])
)


@settings(max_examples=30)
@given(particles("abc"), st.lists(st.lists(CHILDREN, max_size=5), min_size=12, max_size=12))
def test_each_row_of_children_gets_xmlschemas_verdict(saved, model, rows):
    path, peer = saved(root_with(model))
    for row in rows:
        text = f"<r {XSI}>" + "".join(f"<{name}{rest}</{name}>" for name, rest in row) + "</r>"
        assert meshlint.lint(text.encode(), schema=path).ok == peer.is_valid(text), text


ITEMS = (
    '<s:sequence><s:element name="e" maxOccurs="unbounded"><s:complexType>{}</s:complexType></s:element></s:sequence>'
)
TWO = ITEMS.format('<s:attribute name="id" type="s:{}"/><s:attribute name="to" type="s:{}"/>')
KEY = '<s:key name="k"><s:selector xpath="e"/><s:field xpath="@id"/></s:key>'
KEY += '<s:keyref name="kr" refer="k"><s:selector xpath="e"/><s:field xpath="@to"/></s:keyref>'
GROUP = xsd(
    '<s:element name="h" abstract="true"/><s:element name="m" type="s:int" substitutionGroup="h"/>'
    '<s:element name="r"><s:complexType><s:sequence><s:element ref="h"/></s:sequence></s:complexType></s:element>'
)
LAX = root_with(
    '<s:sequence><s:any processContents="lax" minOccurs="0"/></s:sequence>'
    '<s:anyAttribute namespace="##other" processContents="skip"/>'
)
MANY = root_with('<s:sequence><s:element name="e" maxOccurs="2001"/></s:sequence>')
ALL = root_with('<s:all><s:element name="a"/><s:element name="b" minOccurs="0"/><s:element name="c"/></s:all>')
INT = xsd('<s:element name="r" type="s:int"/>')


@pytest.mark.parametrize(
    ("schema", "valid", "invalid", "column", "message"),
    [
        (
            root_with(TWO.format("int", "int"), KEY),
            '<e id="1" to="01"/>',
            '<e id="1"/><e id="1"/>',
            22,
            "the value 1 occurs twice, but the schema's `k` wants it unique",
        ),
        (
            root_with(TWO.format("int", "int"), KEY),
            '<e id="1"/>',
            '<e id="1" to="2"/>',
            18,
            "the value 2 is none of those of the schema's key `k`",
        ),
        (
            root_with(TWO.format("ID", "string")),
            '<e id="a" to="a"/>',
            '<e id="a"/><e id=" a"/>',
            22,
            "the id `a` is given twice",
        ),
        (
            root_with(TWO.format("ID", "IDREF")),
            '<e id="a" to="a"/>',
            '<e id="a" to="b"/>',
            18,
            "no element has the id `b`",
        ),
        (
            root_with(ITEMS.format('<s:attribute name="a" use="prohibited"/>')),
            "<e/>",
            '<e a="1"/>',
            7,
            "`e` has no attribute `a`",
        ),
        (
            root_with(ITEMS.format('<s:attribute name="a" type="s:int" fixed="1"/>')),
            '<e a="+1"/>',
            '<e a="2"/>',
            10,
            "`a` must be `1`, but is `2`",
        ),
        (root_with(ITEMS.format("")), "<e></e>", "<e> </e>", 5, "`e` takes no text, but holds blanks"),
        (
            root_with(ITEMS.format("")),
            '<e xmlns=""/>',
            '<e/><e xmlns="u"/>',
            9,
            "`e` is in the namespace `u`, but must be in no namespace",
        ),
        (
            root_with(ITEMS.format("")),
            '<e xmlns:p="u"/>',
            '<e xmlns:p="u"/><e p:a=""/>',
            23,
            "the prefix of `p:a` is not declared",
        ),
        (
            root_with(ITEMS.format('<s:attribute name="a"/><s:assert test="@a"/>')),
            '<e a=""/>',
            "<e/>",
            5,
            "`e` breaks the schema: the schema asserts `@a`, which does not hold",
        ),
        (GROUP, "<m>1</m>", "<h/>", 5, "`h` is abstract, and cannot stand in a file"),
        (LAX, '<x y="1"><r xmlns:p="u" p:a=""/></x>', '<x><r a=""/></x>', 10, "`r` has no attribute `a`"),
        (MANY, "<e/>" * 2001, "<e/>" * 2002, 8009, "`e` is out of place in `r`"),
        (ALL, "<c/><a/>", "<c/>", 2, "`r` lacks `a`"),
        (INT, "1", "1<a/>", 6, "`a` is not known in `r`"),
        (OPEN, "<x/><e/>", "<x/>", 2, "`r` lacks `e`"),
        (
            UNIQUE_TEXT,
            "<e>a</e><e>b</e>",
            "<e>a</e><e>a</e>",
            15,
            "the value `a` occurs twice, but the schema's `u` wants it unique",
        ),
        (
            simple_root('<s:list itemType="s:boolean"/>'),
            "true 0",
            "true 2",
            4,
            "`r` must be a list in which each item is `true`, `false`, `1` or `0`, but is `true 2`",
        ),
        (
            simple_root(dated("minInclusive")),
            "2020-01-01",
            "2019-12-31",
            4,
            "`r` must be a date such as `2024-03-31`, at least 2020-01-01, but is `2019-12-31`",
        ),
        (
            simple_root(dated("maxExclusive")),
            "2019-12-31",
            "2020-01-01",
            4,
            "`r` must be a date such as `2024-03-31`, below 2020-01-01, but is `2020-01-01`",
        ),
        (
            simple_root(digits("totalDigits")),
            "1.5",
            "1.25",
            4,
            "`r` must be a decimal number without exponent, with at most 2 digits, but is `1.25`",
        ),
        (
            simple_root(digits("fractionDigits")),
            "1.25",
            "1.255",
            4,
            "`r` must be a decimal number without exponent, with at most 2 digits after the point, but is `1.255`",
        ),
        (TWO_PAIRS, "<a/><b/><a/><b/>", "<a/><b/>", 2, "`r` lacks another `a`"),
        (
            ID_OR_NUMBER,
            '<e a="x"/><e a="y"/>',
            '<e a="x"/><e a="x"/>',
            15,
            "`e` breaks the schema: attribute a=`x`: duplicated xs:ID value `x`",
        ),
    ],
    ids=range(24),
)
def test_what_a_schema_can_say_binds(schema, valid, invalid, column, message, tmp_path):
    write(tmp_path, {"s.xsd": schema})
    assert meshlint.lint(f"<r>{valid}</r>".encode(), schema=tmp_path / "s.xsd").diagnostics == ()
    (found,) = meshlint.lint(f"<r>{invalid}</r>".encode(), schema=tmp_path / "s.xsd").diagnostics
    assert (found.severity, found.location.column, found.message) == ("error", column, message)


def test_xsi_type_chooses_the_type(tmp_path):
    write(tmp_path, {"s.xsd": INT})
    text = f'<r {XSI} xmlns:s="http://www.w3.org/2001/XMLSchema" xsi:type="s:{{}}">{{}}</r>'
    verdicts = [
        meshlint.lint(text.format(*pair).encode(), schema=tmp_path / "s.xsd").ok
        for pair in [("byte", 1), ("byte", 999), ("string", 1)]
    ]
    assert verdicts == [True, False, False]


def test_the_command_takes_a_schema_with_an_include(tmp_path):
    write(tmp_path, {"s.xsd": xsd('<s:include schemaLocation="in/t.xsd"/>'), "in/t.xsd": INT, "notes.txt": "words"})
    write(tmp_path, {"a.xml": "<r>1</r>", "b.mesh": "<r>x</r>", "c.xml": '<r xmlns="urn:old">1</r>'})
    assert run("--schema", "s.xsd", "--output-format", "concise", cwd=tmp_path).stdout.splitlines() == [
        "b.mesh:1:4: error[xsd/invalid-value] `x` in `r` is not a whole number from -2147483648 to 2147483647",
        "c.xml:1:2: error[xsd/misplaced-element] the root element `r` is in the namespace `urn:old`, "
        "but the schema is for no namespace",
        "Checked 3 files, skipped 3: 2 errors.",
    ]
    assert "needs `--schema FILE`" in run("--format", "xsd", "a.xml", cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('\n<s:element name="r" type="nowhere"/>', r"s\.xsd:3: the schema does not compile: unknown type `nowhere`"),
        ("\n<s:element>", r"s\.xsd:4: the schema does not compile: .*mismatched tag"),
        (
            '<s:import namespace="u" schemaLocation="http://127.0.0.1:9/u.xsd"/>',
            r"s\.xsd:2: it needs http://127.0.0.1:9/u.xsd, and nothing",
        ),
    ],
)
def test_a_schema_that_does_not_compile_is_named_with_its_line(body, cause, tmp_path):
    write(tmp_path, {"s.xsd": xsd(body), "a.xml": "<r/>"})
    with pytest.raises(meshlint.ConfigError, match=cause):
        meshlint.lint(b"<r/>", schema=tmp_path / "s.xsd")
    assert run("--schema", "s.xsd", "a.xml", cwd=tmp_path).returncode == 2


def test_an_import_that_xmlschema_ships_needs_no_network(tmp_path):
    shipped = (
        '<s:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>'
    )
    write(tmp_path, {"s.xsd": root_with('<s:attribute ref="xml:lang"/>').replace("\n", shipped, 1)})
    verdicts = [meshlint.lint(b'<r xml:lang="%s"/>' % lang, schema=tmp_path / "s.xsd").ok for lang in (b"en", b"1 2")]
    assert verdicts == [True, False]


def with_edited_jvx_schema(tmp_path, monkeypatch, data, old, new):
    text = (ROOT / "schemas/jvx.xsd").read_text()
    assert old in text
    write(tmp_path, {"jvx.xsd": text.replace(old, new), "jvx.plan.json": (ROOT / "schemas/jvx.plan.json").read_bytes()})
    monkeypatch.setattr(jvx_model, "SCHEMA", replace(jvx_model.SCHEMA, path=tmp_path / "jvx.xsd"))
    context = Context(decode(data), is_shown=lambda _: False)
    jvx.FORMAT.check(context)
    return [finding.message for findings in context.found.values() for finding in findings]


def test_editing_a_shipped_schema_changes_what_is_accepted(tmp_path, monkeypatch):
    found = with_edited_jvx_schema(
        tmp_path, monkeypatch, SOUND, '<xs:minLength value="3"/>', '<xs:minLength value="4"/>'
    )
    assert found == ["`f` holds 3 numbers, but needs at least 4"]


def test_rules_see_the_default_of_an_attribute(tmp_path, monkeypatch):
    data, required = edited("jvx/valid/tent.jvx", ' dim="3"', ""), 'type="xs:positiveInteger" use="required"'
    found = with_edited_jvx_schema(tmp_path, monkeypatch, data, required, 'type="xs:positiveInteger" default="2"')
    assert found == ["`dim` is 2, but all 5 points have 3 coordinates"]


def test_a_namespace_that_the_program_ignores_is_one_warning():
    assert rules(edited("jvx/valid/tent.jvx", "<jvx-model", '<jvx-model xmlns="urn:wrong"')) == ["xml/wrong-namespace"]
    assert rules(edited("jvx/valid/tent.jvx", "<faceSet", '<faceSet xmlns="urn:wrong"')) == ["jvx/unknown-element"]


def test_xmlschema_is_spared_what_the_plan_has_judged(tmp_path, monkeypatch):
    bulk = '<s:element name="v" type="s:int" maxOccurs="unbounded"/></s:sequence>'
    write(
        tmp_path,
        {"s.xsd": root_with(TWO.format("int", "QName").replace("</s:sequence>", bulk), KEY.partition("<s:keyref")[0])},
    )
    decoded, decode = [], xmlschema.validators.XsdAtomicBuiltin.raw_decode
    meshlint.lint(b"<r/>", schema=tmp_path / "s.xsd")
    monkeypatch.setattr(
        xmlschema.validators.XsdAtomicBuiltin, "raw_decode", lambda *a, **k: decoded.append(a[1]) or decode(*a, **k)
    )
    text = b'<r xmlns:p="u"><e id="1" to="p:a"/><e id="%s" to="%s"/><v>77</v></r>'
    verdicts = [
        meshlint.lint(text % pair, schema=tmp_path / "s.xsd").ok
        for pair in [(b"2", b"a"), (b"1", b"a"), (b"2", b"q:a")]
    ]
    assert verdicts == [True, False, False]
    assert "1" in decoded and "77" not in decoded


FEATURES = ROOT / "tests/cases/schema/features.xsd"


@pytest.mark.parametrize("case", cases_in(ROOT / "tests/cases/schema.txt"), ids=lambda case: case.title)
def test_a_large_file_gets_the_rules_that_a_small_one_gets(case, saved):
    report = meshlint.lint(case.data, schema=FEATURES)
    assert [one.rule for one in report.diagnostics] == re.findall(r"(?m)^  \S+ \w+\[(.*?)\]", case.expected)
    if b'"missing"' not in case.data:  # xmlschema raises on a type that does not exist
        assert report.ok == saved(FEATURES.read_text())[1].is_valid(case.data.decode())


INTEGER_RANGES = {"positiveInteger": (1, None), "nonNegativeInteger": (0, None), "negativeInteger": (None, -1)}
INTEGER_RANGES |= {"nonPositiveInteger": (None, 0)}
for name, bits in {"Byte": 8, "Short": 16, "Int": 32, "Long": 64}.items():
    INTEGER_RANGES |= {name.lower(): (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1), f"unsigned{name}": (0, 2**bits - 1)}


@pytest.mark.parametrize("type", INTEGER_RANGES)
def test_each_built_in_integer_ends_where_it_should(type, saved):
    path, _ = saved(xsd("".join(f'<s:element name="{name}" type="s:{name}"/>' for name in INTEGER_RANGES)))
    for bound, beyond in zip(INTEGER_RANGES[type], (-1, 1), strict=True):
        values = [beyond * 10**30] if bound is None else [bound, bound + beyond]
        verdicts = [meshlint.lint(f"<{type}>{value}</{type}>".encode(), schema=path).ok for value in values]
        assert verdicts == [True, False][: len(values)]


@pytest.mark.parametrize(("children", "is_valid"), [(2000, False), (2001, True), (2002, True), (2003, False)])
def test_counts_beyond_those_of_the_plan_still_bind(children, is_valid, saved):
    path, _ = saved(root_with('<s:sequence><s:element name="e" minOccurs="2001" maxOccurs="2002"/></s:sequence>'))
    assert meshlint.lint(b"<r>" + b"<e/>" * children + b"</r>", schema=path).ok == is_valid


@pytest.mark.parametrize(
    ("content", "sound", "faulty"),
    [
        ('<s:openContent><s:any processContents="skip"/></s:openContent>{e}', "<x/><e/><x/>", "<x/>"),
        ('<s:openContent mode="suffix"><s:any processContents="skip"/></s:openContent>{e}', "<e/><x/>", "<x/><e/>"),
        ('<s:sequence><s:any notQName="x" processContents="skip"/></s:sequence>', "<y/>", "<x/>"),
        ('<s:sequence><s:any notNamespace="urn:x" processContents="skip"/></s:sequence>', "<y/>", '<y xmlns="urn:x"/>'),
        ('{e}<s:assert test="count(e/*) = 0"/>', "<e/>", "<e><f/></e>"),
        (
            '<s:sequence><s:element name="e"><s:alternative test="@a" type="s:error"/></s:element></s:sequence>',
            "<e/>",
            '<e a="1"/>',
        ),
    ],
    ids=["open content", "suffix", "notQName", "notNamespace", "assert", "alternative"],
)
def test_what_xsd_1_1_adds_binds(content, sound, faulty, tmp_path):
    write(tmp_path, {"s.xsd": root_with(content.format(e='<s:sequence><s:element name="e"/></s:sequence>'))})
    verdicts = [meshlint.lint(f"<r>{body}</r>".encode(), schema=tmp_path / "s.xsd").ok for body in (sound, faulty)]
    assert verdicts == [True, False]


@pytest.mark.parametrize(
    ("files", "where"),
    [
        ({"s.xsd": xsd('\n<s:element name="r" type="missing"/>')}, "s.xsd:3: the schema does not compile"),
        ({"s.xsd": xsd('<s:element name="a"/>\n<s:element name="r">\n<s:bad/></s:element>')}, "s.xsd:3: "),
        ({"s.xsd": xsd("\n\n<s:element")}, "s.xsd:5: the schema does not compile"),
        (
            {"s.xsd": xsd('<s:include schemaLocation="t.xsd"/>'), "t.xsd": xsd('\n\n<s:element name="r" type="x"/>')},
            "t.xsd:4: the schema does not compile",
        ),
        (
            {"s.xsd": xsd('\n<s:import namespace="urn:x" schemaLocation="http://example.invalid/x.xsd"/>')},
            "s.xsd:3: it needs http://example.invalid/x.xsd, and nothing is fetched",
        ),
    ],
    ids=range(5),
)
def test_a_fault_of_a_schema_is_placed_in_the_file_that_has_it(files, where, tmp_path):
    write(tmp_path, files)
    with pytest.raises(ValueError, match=re.escape(where)):
        meshlint.lint(b"<r/>", schema=tmp_path / "s.xsd")


@pytest.mark.parametrize(
    ("old", "new", "pointer"),
    [
        ("<f>0 1 4", "<f>0 1 9", "/jvx-model/geometries/geometry[1]/faceSet/faces/f[1]"),
        ("<f>2 3 4", "<f>2 3 9", "/jvx-model/geometries/geometry[1]/faceSet/faces/f[3]"),
        ("<geometries>", "<a/><title/><geometries>", "/jvx-model/a"),
        ("</geometries>", "</geometries><title/>", "/jvx-model/title[2]"),
        ("</title>", "</title>stray", "/jvx-model"),
    ],
)
def test_a_pointer_numbers_the_elements_that_repeat_or_may(old, new, pointer):
    assert meshlint.lint(edited("jvx/valid/tent.jvx", old, new)).diagnostics[0].location.pointer == pointer
