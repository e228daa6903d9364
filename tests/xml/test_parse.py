"""The array parser against a plain one."""

from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from meshlint.core.format import Context
from meshlint.core.limits import LimitExceeded, Limits
from meshlint.text.decoding import decode
from meshlint.text.source_map import Text
from meshlint.xml.parse.comments import comments_from
from meshlint.xml.parse.entities import expand_entities
from meshlint.xml.parse.files import parse_xml
from meshlint.xml.parse.namespaces import resolve_namespaces
from meshlint.xml.parse.prolog import root_namespace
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
    tree, _ = parse_xml(Text(data), Context(decode(data)))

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


@pytest.mark.parametrize(
    ("data", "found"),
    [
        (b"<!--a--> ! <b/> -> <!---->", [[0, 8], [19, 26]]),
        (b"<!--> --><!--a-> a>b->-->", [[0, 9], [9, 25]]),
        (b"<!--a--><![CDATA[-->]]><!--b-->", [[0, 8]]),
        (b"<!--a--><!-- <!--b-->", [[0, 8], [8, 21]]),
        (b"<!--a--><!--b", [[0, 8]]),
        (b"<!--a", []),
    ],
)
def test_comments_are_found_in_bulk_until_something_else_starts_like_one(data, found):
    assert (comments_from(b"xyz" + data, 3, 3 + len(data)) - 3).tolist() == found


@pytest.mark.parametrize("byte", [b"\x1f", b"\x0b", b"\x0c", b"\x08", b"\xff"])
def test_a_bad_byte_is_found_deep_in_plain_cdata(byte):
    content = b"1.5 2.5\t\r\n" * 40_000
    data = b"<a><![CDATA[" + content + byte + content + b"]]></a>"
    assert first_fault(data, expat.ParserCreate(), skipping=True)[1] == 12 + len(content)


def test_expat_is_spared_most_of_plain_cdata():
    parser, seen = expat.ParserCreate(), []
    parser.CharacterDataHandler = seen.append
    assert first_fault(b"<a><![CDATA[" + b"1.5 2.5\t\r\n" * 200_000 + b"]]></a>", parser, skipping=True) is None
    assert len("".join(seen)) < 400_000


def entity_chain(depth):
    links = "".join(f'<!ENTITY e{number} "&e{number - 1};">' for number in range(1, depth))
    return Text(f'<!DOCTYPE r [<!ENTITY e0 "end">{links}]><r>&e{depth - 1};</r>'.encode())


def test_entities_may_be_nested_forty_deep():
    assert expand_entities(entity_chain(40), Limits()).data.endswith(b"<r>end</r>")
    with pytest.raises(LimitExceeded):
        expand_entities(entity_chain(41), Limits())


def test_entities_may_use_up_their_limit():
    assert expand_entities(entity_chain(1), Limits(entity_expansion=3)).data.endswith(b"<r>end</r>")
    with pytest.raises(LimitExceeded):
        expand_entities(entity_chain(1), Limits(entity_expansion=2))


@pytest.mark.parametrize(
    ("data", "namespace"),
    [(b'<p:r xmlns="urn:a" xmlns:p="urn:p"/>', "urn:p"), (b"<r a='1' xmlns='urn:a'/>", "urn:a"), (b"<r a='1'/>", "")],
)
def test_the_namespace_of_the_root(data, namespace):
    assert root_namespace(data) == namespace


def test_children_and_attributes_are_found_by_their_names():
    data = b'<r><a z="1" y="2"><b/><c/><b/></a><a y="3"><c/></a><a/></r>'
    tree, _ = parse_xml(Text(data), Context(decode(data)))
    three = np.array([1, 2, 3])
    assert [tree.child(three, *names).tolist() for names in ((), ("c",), ("c", "b"), ("z",))] == [
        [4, 7, -1],
        [5, 7, -1],
        [4, 7, -1],
        [-1, -1, -1],
    ]
    assert [tree.child(three[at : at + 1], "b").tolist() for at in range(3)] == [[4], [-1], [-1]]
    assert (tree.attribute(three, "y").tolist(), tree.attribute(three, "z").tolist()) == ([1, 2, -1], [0, -1, -1])
    assert tree.in_file_order(np.array([2, 6])).tolist() == [6, 2]


@pytest.mark.parametrize("depth", [255, 256, 257])
def test_a_deep_tree_keeps_its_levels(depth):
    data = b"<a>" * depth + b"<b/>" + b"</a>" * depth
    tree, _ = parse_xml(Text(data), Context(decode(data), limits=Limits(nesting=300)))
    assert tree.parent.tolist() == list(range(-1, depth))


def parsed(data):
    context = Context(decode(data))
    return (*parse_xml(Text(data), context), context)


def test_a_word_is_looked_for_in_comments_alone():
    data = b"<!--word--><r>word<!--a word, word-->word<!--other--></r><!--word-->"
    found = parsed(data)[1].comments_with(b"word")
    assert [data[start:end] for start, end in found] == [b"<!--word-->", b"<!--a word, word-->", b"<!--word-->"]


def test_comments_before_the_root_stay_in_the_flat_text():
    assert parsed(b"<!--a--><!--b--><r><!--c--></r>")[1].flat.data == b"<!--a--><!--b--><r></r>"


def test_what_follows_a_cdata_section_at_once_is_read():
    tree, non_elements, _ = parsed(b"<r><![CDATA[<]]>&lt;<?p?><![CDATA[]]><!--a--></r>")
    assert (tree.text_of(0), non_elements.instructions, len(non_elements.comments)) == ("<<", [(20, 25)], 1)


def test_a_selector_in_a_comment_is_placed_in_the_file():
    data = b"<r> <!-- meshlint: ignore count --></r>"
    ((text, locate),) = parsed(data)[2].silencers
    places = (locate(start, len(text)) for start in range(len(text)))
    assert [data[place.start : place.end].decode() for place in places] == [text[at:] for at in range(len(text))]


def test_only_a_file_with_entities_has_their_uses_noted():
    with_entity = b'<!DOCTYPE r [<!ENTITY e "1">]><r>&e;</r>'
    assert [len(parsed(data)[1].entities) for data in (with_entity, b"<r>a & b</r>")] == [1, 0]


def test_quotes_of_both_kinds_may_stand_in_one_tag_and_in_the_next():
    tree = parsed(b"""<r a='1' b='"' c="2"><e d='"'/><e d="'"/></r>""")[0]
    assert [tree.value_of(one) for one in range(5)] == ["1", '"', "2", '"', "'"]


def test_an_empty_element_sorts_before_what_follows_it():
    tree = parsed(b"<r><a/><b><c/></b></r>")[0]
    starts, ends = tree.ranks(np.arange(4))
    assert starts[0] < starts[1] < ends[1] <= starts[2] < starts[3] < ends[3] <= ends[2] <= ends[0]


def test_prefixes_that_only_the_root_declares_hold_for_attributes():
    names = resolve_namespaces(parsed(b'<r xmlns:p="u"><e p:a="1"/></r>')[0])
    assert "{u}a" in names.attributes.distinct


@pytest.mark.parametrize("before", range(1, 5))
def test_the_end_of_a_cdata_section_is_seen_across_the_start_of_a_stretch(before):
    """After it a `<` is markup again, and a bare `&` is a fault."""
    head = b"<a><![CDATA[".ljust(5 + (1 << 17) - before, b"1")
    data = head + b"]]>" + b"1" * 200_000 + b"&" + b"1" * 200_000 + b"</a>"
    assert first_fault(data, expat.ParserCreate(), skipping=True) == first_fault(data, expat.ParserCreate()) is not None
