"""The array parser against a plain one."""

from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from meshlint.core.format import Reading
from meshlint.text.decoding import decode
from meshlint.text.origin import Text
from meshlint.xml.parse.reading import parse_xml
from meshlint.xml.parse.wellformed import first_fault

TEXTS = st.lists(
    st.sampled_from(
        ["1 2", " ", "\n", ">", "'\"", "é", "&lt;", "&#65;", "&e;", "<!-- <a> -->", "<![CDATA[<b>&]] ]]>", "<?pi > ?>"]
    ),
    max_size=3,
).map("".join)

ATTRIBUTES = st.lists(
    st.sampled_from([' x="1"', "\ny = '>\"'", ' z="&quot;\'/"', ' w="&e;"', ' v=""']), unique=True
).map("".join)

ELEMENTS = st.recursive(
    TEXTS,
    lambda inner: st.builds(
        lambda name, attributes, children: (
            f"<{name}{attributes}>{''.join(children)}</{name} >" if children else f"<{name}{attributes}/>"
        ),
        st.sampled_from(["p", "pp", "f", "a-much-longer-name"]),
        ATTRIBUTES,
        st.lists(inner, max_size=4),
    ),
)


@given(st.lists(ELEMENTS, max_size=4).map("".join))
def test_the_element_arrays_agree_with_a_plain_parser(content):
    data = f'<!DOCTYPE r [<!ENTITY e "7 8">]><!-- > --><r>{content}</r>'.encode()
    tree, _ = parse_xml(Text(data), Reading(decode(data)))

    def ours(element):
        children = tree.children(np.array([element]))
        attributes = {
            tree.attribute_name(one): tree.value_of(one) for one in np.flatnonzero(tree.attributes.owner == element)
        }
        return tree.name_of(element), attributes, [ours(child) for child in children] or tree.text_of(element)

    def plain(element):
        return element.tag, element.attrib, [plain(child) for child in element] or (element.text or "").strip()

    assert ours(0) == plain(ElementTree.fromstring(data))


@given(st.integers(0, 700_000), st.sampled_from([b"\x01", b"\xff", b"]]><", b"]]>", b"]", "é".encode()]))
def test_skipping_plain_cdata_finds_the_same_fault(at, insert):
    content = b"1.5 2.5\n" * 90_000
    data = b"<a><![CDATA[" + content[:at] + insert + content[at:] + b"]]></a>"
    assert first_fault(data, expat.ParserCreate(), skipping=True) == first_fault(data, expat.ParserCreate())
