"""The vectorised scanner against the plain way."""

import re

from hypothesis import given
from hypothesis import strategies as st

from meshlint.core.limits import Limits
from meshlint.formats.disperse.network.model import GRAMMAR as NETWORK
from meshlint.text.scanner import EXPONENT, SIGNED
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens
from support import whole

WORDS = (
    st.text("0123456789+-.eEx", min_size=1, max_size=7)
    | st.integers(-(10**17), 10**17).map(str)
    | st.floats().map(repr)
)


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
