"""The short cuts for small input, and the blocks and threads for large input, against each other and plain Python."""

import random
import re
import struct
import subprocess
import sys
from xml.parsers import expat

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import meshlint
from large_ways import treat_as_large
from meshlint.core.format import Context
from meshlint.core.limits import Limits
from meshlint.text import decimals
from meshlint.text.decoding import decode
from meshlint.text.scanner import EXPONENT, scan
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import flatten, revealed
from support import CORPUS, whole


@pytest.mark.parametrize("folder", sorted(path.name for path in CORPUS.iterdir() if path.is_dir()))
@pytest.mark.slow
def test_the_corpus_gets_the_same_report_by_the_ways_for_large_files(folder, monkeypatch):
    as_small = meshlint.lint_paths([CORPUS / folder]).model_dump()
    treat_as_large(monkeypatch)
    assert meshlint.lint_paths([CORPUS / folder]).model_dump() == as_small


@given(st.lists(st.text("019+-.eEx, \n", max_size=12), max_size=6), st.sampled_from([b" \n", b" \n,"]))
def test_both_scanners_find_the_same_tokens(rows, separators):
    data = "".join(rows).encode()
    ends = np.cumsum([len(row) for row in rows], dtype=np.int32)
    spans = ends - np.array([len(row) for row in rows], np.int32), ends
    by_pattern = [column.tolist() for column in scan(data, *spans, separators)]
    with pytest.MonkeyPatch.context() as patch:
        treat_as_large(patch)
        assert [column.tolist() for column in scan(data, *spans, separators)] == by_pattern


def numerals(count):
    chance = random.Random(1)

    def digits(most):
        return "".join(chance.choices("0123456789", k=chance.randint(0, most)))

    for _ in range(count):
        exponent = chance.choice(["", "", f"e{chance.randint(-30, 30)}", f"E{chance.randint(-330, 330):+05}"])
        mantissa = chance.choice([f"{digits(9)}.{digits(22)}", f"{digits(2)}.{digits(17)}", digits(20)])
        yield chance.choice(["", "-", "+"]) + (mantissa if mantissa.strip(".") else "0") + exponent
        yield repr(chance.uniform(-1, 1) * 10 ** chance.randint(-8, 8))
    # Just beside half-way between two doubles, where rounding twice goes wrong.
    yield from (f"{(2 * chance.randrange(1 << 52, 1 << 53) + 1) * 5**23 // 10**20}e-3" for _ in range(count))
    yield from ("9007199.254740993e9", "-0", "-0.0", "1e22", "1e23", "12345678", "123456789", "1234567.", ".5")


@pytest.mark.parametrize("long_doubles", [False, decimals._HAS_LONG_DOUBLES])
def test_numerals_become_the_very_doubles_that_python_makes(long_doubles, monkeypatch):
    monkeypatch.setattr(decimals, "_HAS_LONG_DOUBLES", long_doubles)
    texts = list(numerals(20_000))
    data = " ".join(texts).encode()
    tokens = Tokens.scan(Text(data), *whole(data), Limits())
    assert tokens.reals().tobytes() == struct.pack(f"{len(texts)}d", *map(float, texts))
    is_converted = decimals.convert(data, tokens.starts, tokens.lengths, tokens.kinds == EXPONENT)[1]
    is_everyday = [bool(re.fullmatch(r"[-+]?\d{1,6}\.\d{0,8}(e-?\d)?", text)) for text in texts]
    assert sum(is_everyday) > 500 and is_converted[is_everyday].all()


PIECES = ["<!--a-->", "<!---->", "<!-->-->", "<!-- <!-->", "<!-- <!x <a> -->", "<!--&?-->", "<![CDATA[<!--c-->]]>"]
PIECES += ["<?p <!--i--> ?>", "&lt;", "t!", "-->", " "]


@given(st.lists(st.sampled_from(PIECES), max_size=20))
def test_comments_are_taken_out_in_bulk_as_expat_finds_them(pieces):
    data = f"<r>{''.join(pieces)}</r>".encode()
    parser, comments, characters = expat.ParserCreate(), [], []
    parser.CommentHandler, parser.CharacterDataHandler = comments.append, characters.append
    parser.Parse(data, True)
    with pytest.MonkeyPatch.context() as patch:
        treat_as_large(patch)
        flat, non_elements = flatten(Text(data), Context(decode(data)))
    assert [data[start + 4 : end - 3].decode() for start, end in non_elements.comments] == comments
    assert revealed(flat.data) == f"<r>{''.join(characters)}</r>"
    plain = [at for at, byte in enumerate(flat.data) if byte in b"tr-"]
    assert [data[flat.place(at).start] for at in plain] == [flat.data[at] for at in plain]


def test_only_the_format_at_hand_is_imported():
    program = (
        "import sys, meshlint; assert meshlint.lint(sys.argv[1]).format == 'xit';"
        "print(*(name for name in sys.modules if name.endswith('.checks') or name in ('xmlschema', 'lark')))"
    )
    table = min((CORPUS / "xit/valid").iterdir())
    done = subprocess.run([sys.executable, "-c", program, table], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["meshlint.formats.xit.checks"]
