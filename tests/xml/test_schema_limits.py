"""Schemas that cannot be used, and documents that are too much for xmlschema."""

import pytest

import meshlint
from support import write
from xsd_texts import root_with, xsd

NESTED = root_with('<s:sequence><s:element ref="r" minOccurs="0"/></s:sequence><s:assert test="true()"/>')
REFUSING = root_with(
    '<s:sequence><s:element name="e" maxOccurs="unbounded">'
    '<s:complexType><s:assert test="false()"/></s:complexType></s:element></s:sequence>'
)


@pytest.fixture
def lint(tmp_path):
    def lint(schema, document, **settings):
        if schema is not None:
            write(tmp_path, {"s.xsd": schema})
        config = meshlint.Config(options={"schema": tmp_path / "s.xsd"}, **settings)
        return meshlint.lint(document.encode(), format="xsd", config=config).diagnostics

    return lint


@pytest.mark.parametrize(
    ("schema", "says"),
    [
        (None, "s.xsd cannot be read"),
        (xsd('\n<s:element name="r" minOccurs="many"/>'), "s.xsd:3: the schema does not compile"),
        (root_with("<s:sequence>" * 900 + "</s:sequence>" * 900), "nested too deeply"),
    ],
    ids=["absent", "wrong value", "deep"],
)
def test_a_schema_that_cannot_be_used_is_named(lint, schema, says):
    with pytest.raises(meshlint.ConfigError, match=says):
        lint(schema, "<r/>")


@pytest.mark.parametrize(("count", "endings"), [(1999, []), (2000, ["after 2,000 objections of xmlschema"])])
def test_the_objections_of_xmlschema_are_not_cut_off_in_silence(lint, count, endings):
    first, *others = lint(REFUSING, "<r>" + "<e/>\n" * count + "</r>")
    assert (first.rule, first.count) == ("xml/schema-constraint", count)
    assert [one.location.line for one in others] == [count] * len(endings)
    assert all(ending in one.message for ending, one in zip(endings, others, strict=True))


def test_a_document_that_is_too_deep_for_xmlschema_is_not_passed(lint):
    (diagnostic,) = lint(NESTED, "<r>" * 900 + "</r>" * 900, limits={"nesting": 1000})
    assert (diagnostic.rule, diagnostic.message) == ("limit/nesting", "elements are nested too deeply for xmlschema")


OPEN = root_with(
    '<s:openContent mode="suffix"><s:any namespace="##other" processContents="skip"/></s:openContent>'
    '<s:sequence><s:element name="a"/><s:element name="b"/></s:sequence>'
)


@pytest.mark.parametrize(
    ("document", "rule", "message", "hint"),
    [
        ("<r><a/></r>", "xsd/missing-element", "`r` lacks `b`", "add what is missing"),
        ("<r><b/><a/></r>", "xsd/misplaced-element", "`b` is out of place in `r`", "expected `a`"),
        ("<r><a/><b/><b/></r>", "xsd/misplaced-element", "`b` is out of place in `r`", "move or remove it"),
    ],
)
def test_content_that_only_xmlschema_judges_is_worded_like_any_other(lint, document, rule, message, hint):
    assert [(one.rule, one.message, one.hint) for one in lint(OPEN, document)] == [(rule, message, hint)]
