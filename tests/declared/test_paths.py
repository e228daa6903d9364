"""The paths of declared rules: what they find, against lxml's XPath, and which ones can find nothing."""

import random
import re

import numpy as np
import pytest
from lxml import etree

import meshlint
from declaring import ANY, HEAD, diagnosed, rule, table
from meshlint.core.format import Context
from meshlint.declared.nodes import nodes_of
from meshlint.declared.paths import parse_path
from meshlint.declared.selecting import select
from meshlint.formats.declared import load_format
from meshlint.text.decoding import decode
from support import write

PATHS = """
    a  a/b  a/*  *  .  ..  ../b  ../..  a/..  a/b/..  z  a/z/b  @n  a/@n  @n/..  a/@*  @n/a
    .//a  a//b  .//a//b  .//*  //b  //r  //*  //@n  a//@n  .//@m/..  //a/..  /r  /r/a  /a  /*/b  //a[@n]  //b[not(*)]
    a[b]  a[not(b)]  a[@n='1']  a[@n='']  a[b[not(*)]='1']  a[not(@n='1')]  a[b][@m]
    a[b/@n]/b  *[.//c]  *[../@n]  a[@n|@m]
    ./@n/a  .//a/..//b  a/..//a  *//*  */*/..  */*/../*
    a|b  b|a|a/b  @n|a  a/@n|@m|.  ..|//c  //a|../b  ../a|../../b|c
""".split()  # noqa: SIM905


def random_element(chance, name, depth):
    attributes = "".join(f' {key}="{chance.choice(["1", "2", ""])}"' for key in "nm" if chance.random() < 0.5)
    children = [
        random_element(chance, chance.choice("aabc"), depth - 1) for _ in range(chance.randint(depth // 2, depth))
    ]
    return f"<{name}{attributes}>{''.join(children) or chance.choice('12')}</{name}>"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paths")
    write(folder, {"t.xsd": ANY, "t.toml": HEAD})
    return lambda text: nodes_of(load_format(folder / "t.toml").read(Context(decode(text.encode()))))


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(("seed", "depth"), [(0, 4), (1, 4), (2, 3), (5, 2)])
def test_a_path_finds_what_xpath_finds(path, seed, depth, read):
    text = random_element(random.Random(seed), "r", depth)
    nodes, elements = read(text), list(etree.fromstring(text).iter())
    numbers = np.argsort(nodes.tree.start).astype(np.int32)
    element_of = dict(zip(numbers.tolist(), elements, strict=True))

    def ours(node):
        owner = nodes.elements_of(np.array([node, 0]))[0]
        return element_of[owner], nodes.name(node).strip("`")

    def theirs(node):
        return (node.getparent(), node.attrname) if isinstance(node, str) else (node, node.tag)

    for scopes in numbers, numbers[:1], numbers[1:2], numbers[:0:-3]:
        is_asked = np.arange(len(scopes)) != 2
        found = select(nodes, scopes, parse_path(path)).by_scope(is_asked)
        for row, scope in enumerate(scopes.tolist()):
            wanted = [theirs(node) for node in element_of[scope].xpath(path)] * int(is_asked[row])
            assert [ours(node) for node in found.row(row).tolist()] == wanted


def test_an_id_is_followed_with_or_without_a_hash_unless_it_is_ambiguous(read):
    uses = "<u>#x</u><u> 07 </u><u>twice</u><u/><u>#</u><u>x y</u><u>#x</u><u><a/></u>"
    nodes = read(f'<r><a id="x"/><a id=" 7 "/><a id="twice"/><a id="twice"/>{uses}</r>')
    selection = select(nodes, np.arange(5, 13, dtype=np.int32), parse_path("#"))
    assert selection.firsts.tolist() == [1, 2, 0, 0, 0, 0, 1, 0]
    assert len(selection.found) == 3  # scopes that come to one element share its row


SCHEMA = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:complexType name="base"><xs:attribute name="n"/></xs:complexType>
<xs:complexType name="derived"><xs:complexContent><xs:extension base="base">
<xs:sequence><xs:element name="extra" type="xs:string"/></xs:sequence></xs:extension>
</xs:complexContent></xs:complexType>
<xs:element name="r"><xs:complexType><xs:sequence>
<xs:element name="a" minOccurs="0"><xs:complexType><xs:sequence><xs:element name="b" type="base"/></xs:sequence>
<xs:attribute name="id"/></xs:complexType></xs:element>
<xs:element name="c" type="xs:string" minOccurs="0"/>
</xs:sequence></xs:complexType></xs:element></xs:schema>"""


@pytest.mark.parametrize(
    "path",
    "a/b/extra //extra //r /r/c a//@id a/b/@n/.. a/b/../@id c/#/b a[b/@n] a[not(z)] z|c . a//. .//b/../../c".split(),  # noqa: SIM905
)
def test_a_path_that_the_schema_allows(path, tmp_path):
    assert diagnosed(tmp_path, rule("unique", values=path), "", SCHEMA)[0] == ()


@pytest.mark.parametrize(
    ("path", "complaint"),
    [
        ("b", "there is no element `b` there; there can be `a` or `c`"),
        ("/a", "there is no element `a` there; there can be `r`"),
        ("a//a", "there is no element `a` there; there can be `b` or `extra`"),
        ("c/b", "there is no element `b` there; there can be none"),
        ("a/./c", "there is no element `c` there; there can be `b`"),
        ("a[z]", "there is no element `z` there"),
        ("y/b|z", "there is no element `y` there"),
        ("c/#/c", "there is no element `c` there"),
        ("a/x:b", "but found `:`; write local names, without a prefix"),
        ("a/", "but found its end"),
        ("a[@id=x']", "expected a value in quotes, but found `x`"),
        ("y/b/c", "there is no element `y` there"),
        ("a[@id=']", "expected a value in quotes, but found `'`"),
    ],
)
def test_a_path_that_is_refused(path, complaint, tmp_path):
    with pytest.raises(ValueError, match=re.escape(complaint)) as error:
        diagnosed(tmp_path, rule("unique", values=path), "", SCHEMA)
    assert ("without a prefix" in str(error.value)) == (":" in path)


@pytest.mark.parametrize("cells", ["faces", "tetrahedra"])
def test_gathered_paths_start_at_the_point_or_the_cell(cells, tmp_path):
    def mesh(coordinate, corner):
        return table("mesh", points="a", coordinates=[coordinate], corners=[corner], **{cells: "a/b"})

    assert diagnosed(tmp_path, mesh("@id", "@n"), "", SCHEMA)[0] == ()
    for wrong, key in (mesh("@n", "@n"), "coordinates"), (mesh("@id", "@id"), "corners"):
        with pytest.raises(meshlint.ConfigError, match=rf"mesh\[1\].{key}"):
            diagnosed(tmp_path, wrong, "", SCHEMA)


def test_only_a_hash_is_left_off_an_id(read):
    nodes = read('<r><a id="x"/><u>!x</u><u>#x</u></r>')
    assert select(nodes, np.array([2, 3], np.int32), parse_path("#")).counts.tolist() == [0, 1]


def test_the_text_of_the_root_is_a_value_too(read):
    starts, ends = read("<r>abc</r>").spans(np.array([0], np.int32))
    assert (starts.tolist(), ends.tolist()) == ([3], [6])


def test_elements_and_attributes_may_be_mixed_among_nodes(read):
    nodes = read('<r a="x">1<e id="x"/><e b="x"/></r>')
    mixed = np.array([0, ~0, 2, ~2], np.int32)
    assert nodes.elements_of(mixed).tolist() == [0, 0, 2, 2]
    nodes.document.bad_attribute[0] = True
    nodes.blame(mixed[2:3])
    assert nodes.is_blamed(mixed).tolist() == [False, True, True, False]


def test_an_id_is_not_followed_from_a_value_that_is_blamed(read):
    nodes = read('<r><e id="x"/><u>x</u><u>x</u><u>x</u></r>')
    uses = np.array([2, 3, 4], np.int32)
    nodes.blame(uses[:1])
    nodes.blame_at(nodes.spans(uses[:2]).starts)
    assert nodes.targets(uses).tolist() == [-1, -1, 1]


def test_what_two_nested_elements_both_hold_is_found_once(read):
    nodes = read("<r><a><a><b/></a></a></r>")
    assert select(nodes, np.array([0], np.int32), parse_path(".//a//b")).counts.tolist() == [1]
