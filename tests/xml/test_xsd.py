"""The fast schema check against xmlschema."""

import re
from functools import cache
from xml.etree import ElementTree

import pytest
import xmlschema
from hypothesis import given
from hypothesis import strategies as st

from meshlint.formats import registry
from support import CORPUS, ROOT, rules


@cache
def validator(format):
    return xmlschema.XMLSchema(ROOT / "schemas" / f"{format}.xsd")


@pytest.mark.parametrize("format", ["jvx", "xit", "inmost"])
@given(data=st.data())
def test_the_schema_verdict_is_xmlschemas(format, data):
    root = ElementTree.parse(
        CORPUS
        / {"jvx": "jvx/valid/every-list.jvx", "xit": "xit/valid/tetrahedron.xit", "inmost": "inmost/valid/house.xml"}[
            format
        ]
    ).getroot()
    parent, child = data.draw(st.sampled_from([(parent, child) for parent in root.iter() for child in parent]))
    value = data.draw(
        st.sampled_from(
            ["", "0", "-1", " 2 ", "1.5", "1e3", "NaN", "nan", "x", "1 2", "1 2 3", "show", "True", "Nodes"]
        )
    )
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
    assert refused != validator(format).is_valid(root)


@pytest.mark.parametrize("format", ["jvx", "xit", "inmost", "pef"])
def test_lxml_accepts_no_value_that_xmlschema_refuses(format):
    schema = registry.formats()[format].detect.__self__
    types = {
        name for found in schema.outline.types.values() for name in (found.value, *found.attributes.values()) if name
    }
    words = {
        word
        for path in CORPUS.glob(f"{format}/*valid/*.[jx]*[xlt]")
        for word in re.findall(r'[">]([^<>"]{0,12})[<"]', path.read_text("latin-1"))
        if word.isprintable()
    }
    accepted = [(name, word) for name in types for word in words if schema.authority.quickly_accepts(name, word)]
    assert len(accepted) > 100
    assert [pair for pair in accepted if not schema.authority.finally_accepts(*pair)] == []
