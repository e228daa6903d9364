"""Schemas that cannot be used, and documents that are too much for xmlschema."""

import pytest

import meshlint
from support import write

NESTED = """<s:element name="r"><s:complexType><s:sequence><s:element ref="r" minOccurs="0"/></s:sequence>
<s:assert test="true()"/></s:complexType></s:element>"""
REFUSING = """<s:element name="r"><s:complexType><s:sequence><s:element name="e" maxOccurs="unbounded"><s:complexType>
<s:assert test="false()"/></s:complexType></s:element></s:sequence></s:complexType></s:element>"""


@pytest.fixture
def lint(tmp_path):
    def lint(declarations, document, **settings):
        if declarations is not None:
            schema = f'<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema">\n{declarations}\n</s:schema>'
            write(tmp_path, {"s.xsd": schema})
        config = meshlint.Config(options={"schema": tmp_path / "s.xsd"}, **settings)
        return meshlint.lint(document.encode(), format="xsd", config=config).diagnostics

    return lint


@pytest.mark.parametrize(
    ("declarations", "says"),
    [
        (None, "s.xsd cannot be read"),
        ('\n<s:element name="r" minOccurs="many"/>', "s.xsd:3: the schema does not compile"),
        (
            '<s:element name="r"><s:complexType>'
            + "<s:sequence>" * 900
            + "</s:sequence>" * 900
            + "</s:complexType></s:element>",
            "nested too deeply",
        ),
    ],
    ids=["absent", "wrong value", "deep"],
)
def test_a_schema_that_cannot_be_used_is_named(lint, declarations, says):
    with pytest.raises(meshlint.ConfigError, match=says):
        lint(declarations, "<r/>")


@pytest.mark.parametrize(("count", "endings"), [(1999, []), (2000, ["after 2,000 objections of xmlschema"])])
def test_the_objections_of_xmlschema_are_not_cut_off_in_silence(lint, count, endings):
    first, *others = lint(REFUSING, "<r>" + "<e/>\n" * count + "</r>")
    assert (first.rule, first.count) == ("xml/schema-constraint", count)
    assert [one.location.line for one in others] == [count] * len(endings)
    assert all(ending in one.message for ending, one in zip(endings, others, strict=True))


def test_a_document_that_is_too_deep_for_xmlschema_is_not_passed(lint):
    (diagnostic,) = lint(NESTED, "<r>" * 900 + "</r>" * 900, limits={"nesting": 1000})
    assert (diagnostic.rule, diagnostic.message) == ("limit/nesting", "elements are nested too deeply for xmlschema")


def root(content):
    return f'<s:element name="r"><s:complexType>{content}</s:complexType></s:element>'


OPEN = root(
    '<s:openContent mode="suffix"><s:any namespace="##other" processContents="skip"/></s:openContent>'
    '<s:sequence><s:element name="a"/><s:element name="b"/></s:sequence>'
)


@pytest.mark.parametrize(
    ("declarations", "document", "rule", "message", "hint"),
    [
        (OPEN, "<r><a/></r>", "xsd/missing-element", "`r` lacks `b`", "add what is missing"),
        (OPEN, "<r><b/><a/></r>", "xsd/misplaced-element", "`b` is out of place in `r`", "expected `a`"),
        (OPEN, "<r><a/><b/><b/></r>", "xsd/misplaced-element", "`b` is out of place in `r`", "move or remove it"),
    ],
)
def test_content_that_only_xmlschema_judges_is_worded_like_any_other(lint, declarations, document, rule, message, hint):
    assert [(one.rule, one.message, one.hint) for one in lint(declarations, document)] == [(rule, message, hint)]
