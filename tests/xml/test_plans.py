"""What a plan takes on itself, what it leaves to xmlschema, and how it words a type."""

import pytest

import meshlint
from declaring import HEAD, diagnosed, rule
from meshlint.core.format import Context
from meshlint.formats.declared import load_format
from meshlint.formats.inmost.schema import SCHEMA as INMOST
from meshlint.formats.jvx.schema import SCHEMA as JVX
from meshlint.text.decoding import decode
from meshlint.xml.xsd import fallback
from meshlint.xml.xsd.compiled import CompiledSchema
from meshlint.xml.xsd.compiling import _line_of, plain_words
from meshlint.xml.xsd.plan import Plan
from meshlint.xml.xsd.schema import SMALL_FILE
from support import ROOT, SOUND, corpus, write
from xsd_texts import root_with, xsd

XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:s="http://www.w3.org/2001/XMLSchema"'
A, B = '<s:element name="a"/>', '<s:element name="b"/>'


@pytest.fixture
def judge(tmp_path, monkeypatch):
    """Gives the diagnostics of a document that counts as large, and whether xmlschema was asked about it."""
    monkeypatch.setattr("meshlint.xml.xsd.schema.SMALL_FILE", 0)
    asked, ask = [], fallback.ask_xmlschema
    monkeypatch.setattr(fallback, "ask_xmlschema", lambda *given, **named: asked.append(1) or ask(*given, **named))

    def judge(schema, document):
        write(tmp_path, {"s.xsd": schema})
        return meshlint.lint(document.encode(), schema=tmp_path / "s.xsd").diagnostics, bool(asked)

    return judge


def sequence(*parts, occurs=""):
    return f"<s:sequence {occurs}>{''.join(parts)}</s:sequence>"


def counted(element, fewest, most):
    return element.replace("/>", f' minOccurs="{fewest}" maxOccurs="{most}"/>', 1)


def anything(namespace="##any"):
    return f'<s:any namespace="{namespace}" processContents="skip" minOccurs="0"/>'


def simple(definition):
    return xsd(f'<s:element name="r"><s:simpleType>{definition}</s:simpleType></s:element>')


def restricted(base, **facets):
    inside = "".join(f'<s:{name} value="{value}"/>' for name, value in facets.items())
    return f'<s:restriction base="s:{base}">{inside}</s:restriction>'


def byte_or(definition):
    return f'<s:union memberTypes="s:byte"><s:simpleType>{definition}</s:simpleType></s:union>'


def with_substitute(head="", member='type="s:int"'):
    elements = f'<s:element name="h" type="s:integer" {head}/><s:element name="m" {member} substitutionGroup="h"/>'
    return root_with(sequence('<s:element ref="h"/>')).replace("\n", elements, 1)


OPEN = '<s:openContent><s:any namespace="u"/></s:openContent>'
UNBOUNDED = 'minOccurs="0" maxOccurs="unbounded"'
PLANNED = {
    "a count": (root_with(sequence(counted(A, 2, 3))), "<r><a/><a/></r>"),
    "the largest count": (root_with(sequence(counted(A, 2000, 2000))), f"<r>{'<a/>' * 2000}</r>"),
    "a count that is not reached": (root_with(sequence(counted(A, 0, 2001))), f"<r>{'<a/>' * 2001}</r>"),
    "a repeated group": (root_with(sequence(A, counted(B, 0, 1), occurs=UNBOUNDED)), "<r><a/><b/><a/></r>"),
    "a count in an optional group": (root_with(sequence(counted(A, 2, 2), occurs='minOccurs="0"')), "<r/>"),
    "a choice": (root_with(f"<s:choice>{A}{B}</s:choice>"), "<r><b/></r>"),
    "a wildcard": (root_with(sequence(A, anything("##other"))), '<r><a/><x xmlns="u"/></r>'),
    "a substitute": (with_substitute(), "<r><m>1</m></r>"),
    "a block without substitutes": (root_with(sequence('<s:element name="a" block="#all"/>')), "<r><a/></r>"),
    "a fixed number": (root_with(sequence('<s:element name="a" type="s:int" fixed="1"/>')), "<r><a>1</a></r>"),
    "mixed content": (root_with(sequence(A)).replace("Type>", 'Type mixed="true">', 1), "<r>x<a/></r>"),
    "text beside a lone wildcard": (root_with(sequence(anything())), "<r>x</r>"),
    "a default": (root_with(sequence('<s:element name="a" type="s:int" default="1"/>')), "<r><a/></r>"),
    "prohibited but fixed": (
        root_with('<s:attribute name="a" use="prohibited" fixed="1"/>'),
        '<r a="1"/>',
    ),
    "ids": (root_with('<s:attribute name="id" type="s:ID"/>'), '<r id="a"/>'),
    "a qualified name": (xsd('<s:element name="r" type="s:QName"/>'), '<r xmlns:p="u">p:a</r>'),
}
DEFERRED = {
    "a count that is too large": (root_with(sequence(counted(A, 2001, "unbounded"))), f"<r>{'<a/>' * 2001}</r>"),
    "a count in a repeated group": (root_with(sequence(counted(A, 2, 2), occurs=UNBOUNDED)), "<r/>"),
    "a count deep in a repeated group": (root_with(sequence(sequence(counted(A, 0, 2)), occurs=UNBOUNDED)), "<r/>"),
    "a counted group": (root_with(sequence(A, occurs='minOccurs="0" maxOccurs="2"')), "<r/>"),
    "an empty choice": (root_with('<s:choice minOccurs="0"/>'), "<r/>"),
    "two wildcards": (root_with(sequence(anything("u"), anything("v"))), "<r/>"),
    "a wildcard that fits a child": (root_with(sequence(A, anything())), "<r><a/></r>"),
    "a blocked substitute": (with_substitute('block="extension"', 'type="s:integer"'), "<r><m>1</m></r>"),
    "fixed mixed content": (root_with(sequence('<s:element name="a" fixed="x"/>')), "<r><a>x</a></r>"),
    "a list of ids": (simple('<s:list itemType="s:ID"/>'), "<r>a b</r>"),
    "a list of qualified names": (simple('<s:list itemType="s:QName"/>'), "<r>a b</r>"),
    "a reference": (
        root_with('<s:attribute name="id" type="s:ID"/><s:attribute name="to" type="s:IDREF"/>'),
        '<r id="a" to="a"/>',
    ),
    "open content": (
        root_with(OPEN + sequence(A)),
        "<r><a/></r>",
    ),
    "a nil": (xsd('<s:element name="r" type="s:int" nillable="true"/>'), f'<r {XSI} xsi:nil="true"/>'),
    "an element of XSD": (root_with(sequence(anything())), f"<r {XSI}><s:a/></r>"),
}


@pytest.mark.parametrize("name", [*PLANNED, *DEFERRED])
def test_xmlschema_is_asked_only_about_what_a_plan_cannot_say(name, judge):
    assert judge(*(PLANNED | DEFERRED)[name]) == ((), name in DEFERRED)


@pytest.mark.parametrize(("size", "is_asked"), [(50_000, True), (50_001, False)])
def test_a_small_file_under_a_schema_of_the_users_goes_to_xmlschema_too(size, is_asked, judge, monkeypatch):
    monkeypatch.setattr("meshlint.xml.xsd.schema.SMALL_FILE", SMALL_FILE)
    assert judge(root_with(sequence(A)), "<r><a/></r>".ljust(size)) == ((), is_asked)


def test_a_document_that_xmlschema_cannot_parse_is_not_put_to_it(judge):
    schema = root_with(sequence(anything("u"), anything("v")))
    found, is_asked = judge(schema, '<!DOCTYPE r SYSTEM "r.dtd"><r>&e;</r>')
    assert ([one.rule for one in found], is_asked) == (["xml/unread-entity"], False)


def test_where_a_plan_is_stricter_than_xmlschema_that_has_the_last_word(judge):
    schema = root_with(sequence('<s:element name="a" type="s:decimal"/>') + '<s:assert test="true()"/>')
    assert judge(schema, "<r><a>1 2</a></r>") == ((), True)


@pytest.mark.parametrize(
    ("definition", "text", "wanted"),
    [
        (restricted("integer", maxInclusive=5), "6", "a whole number of 5 or less"),
        (restricted("integer", maxExclusive=5), "5", "a whole number below 5"),
        (restricted("integer", minInclusive=0, maxExclusive=5), "5", "a whole number of 0 or more and below 5"),
        (restricted("integer", minExclusive=0, maxInclusive=5), "6", "a whole number above 0 and of 5 or less"),
        (restricted("integer", whiteSpace="collapse"), "x", "a whole number"),
        (restricted("integer", minInclusive=1), "0", "a whole number of 1 or more"),
        (restricted("integer", minInclusive=2**62), str(2**62 - 1), f"a whole number of {2**62} or more"),
        (restricted("decimal", maxInclusive=1), "1.0000000000000001", "a decimal number without exponent of 1 or less"),
        (restricted("decimal", maxInclusive=9), "9.00000000000001", "a decimal number without exponent of 9 or less"),
    ],
    ids=range(9),
)
def test_a_number_outside_its_type_is_told_the_bounds(definition, text, wanted, judge):
    (found,), _ = judge(simple(definition), f"<r>{text}</r>")
    assert found.message == f"`{text}` in `r` is not {wanted}"


@pytest.mark.parametrize(
    ("definition", "sound", "faulty"),
    [
        (restricted("token", enumeration="a b"), "a  b", "ab"),
        (restricted("string", enumeration="a b"), "a b", "a  b"),
        (restricted("date"), "2024-02-29", "2024-02-30"),
        (restricted("date"), "2024-02-29", "20240229"),
        (restricted("integer", enumeration=5), "05", "6"),
        (restricted("integer", totalDigits=1), "9", "10"),
        (restricted("integer", minInclusive=-1), "-1", "-2"),
        (restricted("integer"), "١٢", "é"),
        ('<s:union memberTypes="s:byte s:date"/>', "2024-02-29", "128"),
        (byte_or(restricted("token", enumeration="1.5")), "1.5", "2.5"),
        (byte_or(restricted("int", enumeration="200")), "200", "201"),
    ],
    ids=range(11),
)
def test_a_plan_takes_the_values_that_its_type_takes(definition, sound, faulty, judge):
    assert [len(judge(simple(definition), f"<r>{text}</r>")[0]) for text in (sound, faulty)] == [0, 1]


@pytest.mark.parametrize(
    ("model", "children", "message"),
    [
        (sequence(counted(A, 0, 1), B), "", "`r` lacks `b`"),
        (sequence(f"<s:choice>{counted(A, 0, 1)}{B}</s:choice>", '<s:element name="c"/>'), "", "`r` lacks `c`"),
        (sequence(sequence(counted(A, 0, 1), occurs='maxOccurs="unbounded"'), B), "", "`r` lacks `b`"),
        (sequence(counted(A, 1, 1), counted(B, 0, 1)), "<a/><b/><b/>", "`r` has one `b` too many"),
        (sequence(A, '<s:any namespace="u" processContents="skip"/>'), "<a/>", "`r` lacks an element"),
        (sequence(anything("u")), '<x xmlns="v"/>', "`x` is not known in `r`"),
        (sequence(anything("u"), A), "text<a/>", "`r` takes no text, but holds `text`"),
    ],
    ids=range(7),
)
def test_a_plan_names_only_what_is_needed(model, children, message, judge):
    (found,), _ = judge(root_with(model), f"<r>{children}</r>")
    assert found.message == message


def test_rows_of_children_that_differ_only_in_order_or_number_are_judged_apart(judge, both_ways):
    model = sequence(counted(A, 1, 2), B)
    item = f'<s:element name="e" maxOccurs="unbounded"><s:complexType>{model}</s:complexType></s:element>'
    rows = ["<a/><b/>", "<b/><a/>", "<a/><a/><b/>", "<a/><b/><b/>", "<a/><a/><a/><b/>", "<a/><b/>"]
    found, _ = judge(root_with(sequence(item)), "<r>" + "".join(f"<e>{row}</e>\n" for row in rows) + "</r>")
    assert [one.location.line for one in found] == [2, 4, 5]


@pytest.mark.parametrize("path", [ROOT / "tests/cases/schema/features.xsd", ROOT / "schemas/pef.xsd"], ids=["a", "b"])
def test_a_plan_comes_back_from_its_text_unless_the_schema_has_changed(path):
    plan = CompiledSchema(path).plan
    text = plan.as_json("b")
    stored = Plan.from_json(text, "b")
    assert stored.as_json("b") == text and Plan.from_json(text, "a") is Plan.from_json(text, "c") is None
    assert [one.wildcards for one in stored.types] == [one.wildcards for one in plan.types]
    assert [type(one.any_attribute) for one in stored.types] == [type(one.any_attribute) for one in plan.types]
    assert [type(one.numbers) for one in stored.values] == [type(one.numbers) for one in plan.values]


def test_only_a_shipped_schema_has_a_stored_plan():
    assert JVX.compiled_schema.stored_plan is not None and CompiledSchema(JVX.path).stored_plan is None


def test_xmlschema_sees_a_shipped_format_as_leniently_as_the_plan(tmp_path):
    """INMOST takes attribute names in any case, and no program minds blanks in an empty element."""
    text = (
        corpus("inmost/valid/house.xml").replace(b"<Tag Name", b"<Tag NAME").replace(b'"Cells"/>', b'"Cells"> </Tag>')
    )
    document = INMOST.read(Context(decode(text)))
    verdicts = [
        fallback.ask_xmlschema(document, INMOST.own_rules, is_lenient=lenient, whole=True) for lenient in (True, False)
    ]
    assert verdicts == [True, False]


def test_an_id_that_is_given_twice_is_not_built_on(tmp_path):
    schema = root_with(
        sequence('<s:element name="e" type="s:ID" maxOccurs="9"/>') + '<s:attribute name="id" type="s:ID"/>'
    )
    write(tmp_path, {"t.xsd": schema, "t.toml": HEAD})
    document = load_format(tmp_path / "t.toml").read(Context(decode(b'<r id="a"><e>b</e><e>a</e></r>')))
    assert (document.bad_attribute.tolist(), document.bad_value.tolist()) == ([False], [False, False, True])


def test_an_empty_element_with_a_default_holds_no_value_for_a_rule(tmp_path):
    schema = root_with(sequence('<s:element name="e" type="s:int" default="1" maxOccurs="9"/>'))
    assert diagnosed(tmp_path, rule("width", rows="e", width=1), "<e/><e>2</e>", schema)[0] == ()


def test_two_defaults_of_attributes_are_both_seen_by_rules(tmp_path):
    attributes = '<s:attribute name="n" default="300"/><s:attribute name="m" default="4 5"/>'
    write(tmp_path, {"t.xsd": root_with(attributes), "t.toml": HEAD})
    tree = load_format(tmp_path / "t.toml").read(Context(decode(b"<r></r>"))).tree
    assert [(tree.value_of(one), tree.is_written(one)) for one in (0, 1)] == [("300", False), ("4 5", False)]


def test_xmlschemas_names_for_types_become_words():
    assert plain_words("XsdAtomicRestriction(primitive_type='int') refuses it") == "the atomic restriction refuses it"


@pytest.mark.parametrize(
    ("files", "where"),
    [
        (
            {
                "s.xsd": xsd('<s:include schemaLocation="t.xsd"/>'),
                "t.xsd": xsd('<s:import namespace="u" schemaLocation="ftp:u.xsd"/>'),
            },
            "s.xsd: it needs ftp:u.xsd",
        ),
        (
            {
                "s.xsd": xsd(
                    '<s:import namespace="u" schemaLocation="http://example.invalid/u"/><s:element name="r" type="x"/>'
                )
            },
            "s.xsd:2: it needs http://example.invalid/u",
        ),
        ({"s.xsd": "\n\n<notes/>"}, "s.xsd:3: the schema does not compile"),
    ],
    ids=range(3),
)
def test_a_schema_that_cannot_be_compiled_is_placed(files, where, tmp_path):
    write(tmp_path, files)
    with pytest.raises(ValueError, match=where):
        meshlint.lint(b"<r/>", schema=tmp_path / "s.xsd")


def test_a_sound_file_is_scanned_once(monkeypatch):
    document = JVX.read(Context(decode(SOUND)))
    faces = document.tree.children(document.tree.children(document.of_type("faceSet")))
    monkeypatch.setattr("meshlint.xml.xsd.document.Tokens", None)
    assert document.tokens(faces[1:3]).integers.tolist() == [1, 2, 4, 2, 3, 4]


def test_only_the_abstract_element_is_called_so(judge):
    schema = with_substitute('abstract="true"').replace("</s:sequence>", anything("u") + "</s:sequence>")
    found, _ = judge(schema, '<r><h>1</h><z><y/></z><x xmlns="u"> <y/> </x></r>')
    assert [(one.rule, one.count) for one in found] == [("xsd/misplaced-element", 1), ("xsd/unknown-element", 1)]


def test_of_several_attributes_with_a_repeated_value_the_last_is_marked(judge):
    item = '<s:element name="e" maxOccurs="9"><s:complexType><s:attribute name="a"/><s:attribute name="id"/>'
    key = '<s:unique name="u"><s:selector xpath="e"/><s:field xpath="@id"/></s:unique>'
    schema = root_with(sequence(f"{item}</s:complexType></s:element>"), key)
    (found,), _ = judge(schema, '<r><e id="1"/><e a="1" id="1"/></r>')
    assert found.location.column == 28


@pytest.mark.parametrize(("check", "is_blamed"), [('<s:assert test="false()"/>', False), ("", True)])
def test_rules_pass_over_content_that_xmlschema_refuses_but_not_over_a_broken_assertion(check, is_blamed, tmp_path):
    write(tmp_path, {"t.xsd": root_with(OPEN + sequence(A) + check), "t.toml": HEAD})
    document = load_format(tmp_path / "t.toml").read(Context(decode(b"<r><a/></r>" if check else b"<r/>")))
    assert document.context.found and document.bad_value[0] == document.bad_children[0] == is_blamed


@pytest.mark.parametrize("content", [None, "<a><b>", '<?xml version="1.0" encoding="shift_jis"?><a/>'])
def test_a_schema_whose_lines_cannot_be_told_is_placed_at_its_first(content, tmp_path):
    write(tmp_path, {"s.xsd": content.replace("<", "\n<").lstrip()} if content else {})
    assert _line_of(tmp_path / "s.xsd", 1) == 1


def test_a_walk_under_a_schema_takes_files_by_their_root_or_their_extension(tmp_path):
    files = {"a.dat": "<r/>", "b.xml": "<q/>", "c.dat": "<q/>", "d.dat": "words"}
    write(tmp_path, {"s.xsd": root_with(""), **{f"in/{name}": text for name, text in files.items()}})
    report = meshlint.lint_paths([tmp_path / "in"], config=meshlint.Config(options={"schema": tmp_path / "s.xsd"}))
    assert [file.skipped for file in report.files] == [False, False, True, True]


def test_the_cap_on_bad_values_is_for_the_whole_file_and_is_placed_at_their_first(judge, monkeypatch):
    monkeypatch.setattr("meshlint.xml.xsd.values._MOST_REFUSED", 2)
    elements = '<s:element name="a" type="s:date" maxOccurs="9"/>', '<s:element name="b" type="s:boolean"/>'
    found, _ = judge(root_with(sequence(*elements)), "<r>\n<a>w</a>\n<a>x</a><a>y</a><a>z</a>\n<b>2</b></r>")
    assert [(one.rule, one.location.line) for one in found] == [
        ("limit/check-ended", 2),
        ("xsd/invalid-value", 2),
    ]
