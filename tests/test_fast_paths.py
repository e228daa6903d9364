"""Each vectorised short cut against the plain way of doing the same."""

import re
from functools import cache
from itertools import combinations
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import pytest
import xmlschema
from hypothesis import given
from hypothesis import strategies as st

from meshlint import registry
from meshlint.engine import mesh
from meshlint.engine.format import Reading
from meshlint.engine.grammar import Refused
from meshlint.engine.limits import Limits
from meshlint.engine.ragged import Ragged
from meshlint.engine.scanner import EXPONENT, SIGNED
from meshlint.engine.source import decode
from meshlint.engine.text import Text
from meshlint.engine.tokens import Tokens
from meshlint.engine.xml.schema import parse_xml
from meshlint.engine.xml.wellformed import first_fault
from meshlint.formats.disperse.network.model import GRAMMAR as NETWORK
from meshlint.formats.inmost.grammar import GRAMMAR as DATA_LANGUAGE
from meshlint.formats.inmost.language import read_items
from support import CORPUS, ROOT, corpus, rules

WORDS = (
    st.text("0123456789+-.eEx", min_size=1, max_size=7)
    | st.integers(-(10**17), 10**17).map(str)
    | st.floats().map(repr)
)


def whole(data):
    return np.array([0], np.int32), np.array([len(data)], np.int32)


@given(st.lists(WORDS, max_size=30), st.sampled_from([" ", "\n", " \r\n\t"]))
def test_the_scanner_agrees_with_the_grammar_and_with_python(words, separator):
    data = separator.join(words).encode()
    tokens = Tokens.scan(Text(data), *whole(data), Limits())
    assert [tokens.word(item) for item in range(tokens.size)] == words
    for word, kind, integer, real in zip(words, tokens.kinds, tokens.integers, tokens.reals(), strict=True):
        assert (kind <= EXPONENT) == (NETWORK.matcher("number")(word.encode()) and not set(word) & set("xn"))
        assert (kind <= SIGNED) == bool(re.fullmatch(r"[-+]?\d+", word))
        assert kind > SIGNED or integer == int(word)
        assert kind > EXPONENT or real == float(word)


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


PIECES = [
    "1",
    "-2",
    "0.5",
    "1e-3",
    "nan",
    "x",
    "Cell:3",
    "None",
    "0A",
    "FF",
    '"a b"',
    "(1.5;0)",
    "(1;1;.5;4)",
    "Box:Node:1",
    "",
]
VALUES = st.sampled_from(PIECES[:-1]) | st.lists(st.sampled_from(PIECES), max_size=4).map(
    lambda parts: "{" + ", ".join(parts) + "}"
)


@pytest.mark.parametrize("type", ["real", "integer", "bulk", "variable", "reference", "remotereference"])
@given(
    st.lists(
        st.tuples(VALUES, st.sampled_from([("", 1), ("*3", 3), ("* SetSize", 7), ("*( SetSize / 2 )", 3)])), max_size=4
    )
)
def test_shapes_agree_with_parsing_each_value(type, items):
    def parses(value):
        try:
            return bool(DATA_LANGUAGE.parse(value.encode(), type))
        except Refused:
            return False

    for chosen in (items, [item for item in items if parses(item[0])]):
        data = "".join(f" {value}{count}\n" for value, (count, _) in chosen).encode()
        read = read_items(Reading(decode(data)), Text(data + b"<"), whole(data), type, np.array([7.0]))
        assert read.broken[0] != all(parses(value) for value, _ in chosen)
        assert read.broken[0] or read.repeats.tolist() == [repeats for _, (_, repeats) in chosen]


@given(st.lists(st.lists(st.integers(0, 4), min_size=1, max_size=10), max_size=12))
def test_repeats_and_duplicates_agree_with_python_sets(rows):
    ragged = Ragged.of_widths(
        np.array([value for row in rows for value in row], int), np.array([len(row) for row in rows], int)
    )
    assert mesh.repeated_members(ragged).tolist() == [len(set(row)) < len(row) for row in rows]
    ordered = [sorted(row) for row in rows]
    twins = [(number, ordered.index(row)) for number, row in enumerate(ordered) if ordered.index(row) < number]
    assert list(zip(*mesh.duplicate_rows(ragged), strict=True)) == twins


@given(st.lists(st.integers(0, 7), max_size=12))
def test_unpaired_keys_agree_with_counting(keys):
    odd = [item for item, key in enumerate(keys) if keys.count(key) % 2]
    assert mesh.unpaired(np.array(keys, np.uint64)).tolist() == odd


@given(st.integers(1, 7), st.sampled_from([1, 10**8]), st.data())
def test_ridges_agree_with_a_python_dictionary(width, scale, data):
    simplex = st.lists(st.integers(0, width + 1), min_size=width, max_size=width, unique=True)
    rows = data.draw(st.lists(st.tuples(st.integers(0, 2), simplex), max_size=12))
    wanted = {}
    for number, (group, corners) in enumerate(rows):
        for dropped in range(width):
            rest = [corner * scale for corner in corners[:dropped] + corners[dropped + 1 :]]
            swaps = dropped + sum(a > b for a, b in combinations(rest, 2))
            _, degree, sign = wanted.get((group, *sorted(rest)), (0, 0, 0))
            wanted[group, *sorted(rest)] = number, degree + 1, sign + (-1) ** swaps
    simplices = np.array([corners for _, corners in rows], np.int32).reshape(-1, width) * scale
    found = mesh.ridges(simplices, np.array([group for group, _ in rows], int))
    assert found.vertices.tolist() == [list(key[1:]) for key in sorted(wanted)]
    assert list(zip(found.simplex, found.degree, found.sign, strict=True)) == [wanted[key] for key in sorted(wanted)]


@given(st.integers(1, 7), st.integers(0, 100))
def test_determinants_agree_with_lapack(size, seed):
    matrices = np.random.default_rng(seed).normal(size=(5, size, size))
    assert np.allclose(mesh.determinants(matrices.transpose(1, 2, 0)), np.linalg.det(matrices))


@given(st.data())
def test_a_network_may_be_laid_out_freely(data):
    head, body, fields = re.split(r"(?<=\n0 0\n)|(?=\[ADD)", corpus("ndnet/valid/square.a.NDnet").decode())
    gaps = st.sampled_from([" ", "\t", "\n", "\n\n  "])
    vertices, simplices = ("".join(word + data.draw(gaps) for word in part.split()) for part in body.split("2 4\n", 1))
    assert rules(f"{head}{vertices}\n2 4\n{simplices}\n{fields}".encode()) == []
