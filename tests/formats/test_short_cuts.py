"""The short cuts of the formats against the plain way."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from meshlint.core.format import Context
from meshlint.formats.inmost.grammar import GRAMMAR as DATA_LANGUAGE
from meshlint.formats.inmost.language import read_items
from meshlint.text.decoding import decode
from meshlint.text.grammar import Refused
from meshlint.text.source_map import Text
from support import corpus, rules, whole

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
        read = read_items(Context(decode(data)), Text(data + b"<"), whole(data), type, np.array([7.0]))
        assert read.broken[0] != all(parses(value) for value, _ in chosen)
        assert read.broken[0] or read.multipliers.tolist() == [repeats for _, (_, repeats) in chosen]


@given(st.data())
def test_a_network_may_be_laid_out_freely(data):
    head, body, fields = re.split(r"(?<=\n0 0\n)|(?=\[ADD)", corpus("ndnet/valid/square.a.NDnet").decode())
    gaps = st.sampled_from([" ", "\t", "\n", "\n\n  "])
    vertices, simplices = ("".join(word + data.draw(gaps) for word in part.split()) for part in body.split("2 4\n", 1))
    assert rules(f"{head}{vertices}\n2 4\n{simplices}\n{fields}".encode()) == []
