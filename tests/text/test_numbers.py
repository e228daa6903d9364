"""Tokens and their values, against Python's own `int` and `float`."""

import re
from itertools import product

import numpy as np
import pytest

from meshlint.core.limits import Limits
from meshlint.text import decimals, numbers
from meshlint.text.scanner import DECIMAL, DIGITS, EXPONENT, OTHER, SIGNED, scan
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

pytestmark = pytest.mark.usefixtures("both_ways")


def tokens_of(*rows):
    data = "|".join(rows).encode()
    ends = np.cumsum([len(row) + 1 for row in rows], dtype=np.int32) - 1
    return Tokens.scan(Text(data), ends - np.array(list(map(len, rows)), np.int32), ends, Limits())


def kind_of(word):
    patterns = {DIGITS: r"\d+", SIGNED: r"[-+]\d+", DECIMAL: r"[-+]?(\d+\.?\d*|\.\d+)"}
    patterns[EXPONENT] = patterns[DECIMAL] + r"e[-+]?\d+"
    return next((kind for kind, pattern in patterns.items() if re.fullmatch(pattern, word)), OTHER)


def test_every_short_word_gets_its_kind(monkeypatch):
    monkeypatch.setattr("meshlint.text.scanner.LONG_BLOCK", 4096)
    words = ["".join(letters) for length in range(1, 7) for letters in product("1-.e", repeat=length)]
    words += ["9:9", "/", "x-1.5e-5", "--1.5e-5", "-1.5e-5", "1-1.5e-5"]
    assert tokens_of(" ".join(words)).kinds.tolist() == list(map(kind_of, words))


@pytest.mark.parametrize("length", [127, 128, 255, 256, 300])
def test_a_long_token_keeps_its_length(length):
    tokens = tokens_of("1 2 3", "", "7" * length + " 4", "5")
    assert (tokens.lengths.tolist(), tokens.widths.tolist()) == ([1, 1, 1, length, 1, 1], [3, 0, 2, 1])


def test_a_token_beyond_any_limit_is_cut():
    data = b"1 " + b"7" * 400_000 + b" 2"
    starts, lengths, _, offsets = scan(data, np.array([0], np.int32), np.array([len(data)], np.int32))
    assert (starts.tolist(), lengths.tolist(), offsets.tolist()) == ([0, 2, 400_003], [1, 65_535, 1], [0, 3])


@pytest.mark.parametrize("digits", range(1, 21))
@pytest.mark.parametrize("sign", ["", "-", "+"])
def test_integers_of_every_length_are_exact_or_clamped(digits, sign):
    word = sign + "98765432123456789123"[:digits]
    wanted = int(word) if digits <= 18 else int(f"{sign}{2**61}")
    assert numbers.parse_int(word) == numbers.parse_int(f" {sign}000{word.lstrip('+-')} ".encode()) == wanted
    assert tokens_of(f"{word} 7").integers.tolist() == [wanted, 7]
    assert tokens_of(f"1.5 {word} x 123456789.5").integers.tolist() == [0, wanted, 0, 0]


def test_integers_of_up_to_nine_bytes_take_half_the_memory():
    assert [tokens_of(f"{word} 0.123456789").integers.itemsize for word in ("999999999", "1000000000")] == [4, 8]


def test_words_have_the_values_that_c_gives_them():
    values = tokens_of("1 0x1p-2 -inf 1D2 2.5 word nan 1e-320 1234567890.123456789012").reals()
    assert values[:5].tolist() == [1, 0.25, -np.inf, 100, 2.5] and np.isnan(values[5:7]).all()
    assert values[7:].tolist() == [1e-320, 1234567890.123456789012]


@pytest.mark.parametrize(
    ("word", "in_doubles", "in_long_doubles"),
    [
        *((word, True, True) for word in ("1e22", "1e-22", "+1.5E+007", "12345678", "1234567.5", "-.5", "0e-1")),
        ("9007199.254740992", True, True),
        ("0.0000000000000000001", True, True),
        *(
            (word, False, True)
            for word in ("7e23", "1e24", "1e27", "1e-27", "9007199.254740993", "1.234567890123456789")
        ),
        *((word, False, False) for word in ("1e28", "1e-28", "123456789", "12345678.5", "1e+0005")),
        *((word, False, False) for word in ("1.2345678901234567891", "9007199.254740993e9")),
    ],
)
def test_which_numerals_are_converted_in_bulk(word, in_doubles, in_long_doubles, monkeypatch):
    tokens = tokens_of(f"1 {word}")
    for has_long_doubles in {False, np.finfo(np.longdouble).nmant == 63}:
        assert has_long_doubles <= decimals._HAS_LONG_DOUBLES
        with monkeypatch.context() as patch:
            patch.setattr(decimals, "_HAS_LONG_DOUBLES", has_long_doubles)
            values, is_right = decimals.convert(
                tokens.text.data, tokens.starts, tokens.lengths, tokens.kinds == EXPONENT
            )
        assert is_right.tolist() == [True, in_long_doubles if has_long_doubles else in_doubles]
        assert not is_right[1] or values[1] == float(word)


@pytest.mark.parametrize(
    ("word", "is_suspect"),
    [
        *(
            (word, False)
            for word in (
                "1",
                "1e9",
                "1e+9",
                "1e09",
                "1E+09",
                "1e-99",
                "1e0",
                "1e00",
                "9" * 27,
                "9" * 25 + "e9",
            )
        ),
        *(
            (word, True)
            for word in (
                "1e10",
                "1e+90",
                "1e100",
                "1e109",
                "1e909",
                "1e90",
                "1e99",
                "1e009",
                "x",
                "nan",
                "9" * 28,
                "9" * 26 + "e9",
            )
        ),
    ],
)
def test_only_numerals_that_may_be_huge_are_converted_to_find_out(word, is_suspect):
    tokens = tokens_of(f"12.5 {word} 3")
    assert (
        numbers.possibly_huge(tokens.text.data, tokens.starts, tokens.lengths, tokens.kinds).tolist()
        == [1] * is_suspect
    )


def test_what_lies_beyond_a_bound():
    tokens = tokens_of("1e38 1.1e38 -1e39 nan word 0x1p200 0x1 1x1 -Infinity")
    assert tokens.beyond(1e38).tolist() == [1, 2, 3, 5, 8]
    assert np.flatnonzero(tokens.words()).tolist() == [4, 7]


def test_tokens_differ_only_beyond_six_digits():
    mine, theirs = tokens_of("1.5 100000 100000 0 7.25"), tokens_of("1.50 100000.9 100001.1 1e-9 7.26")
    assert mine.differ(np.arange(5), theirs, np.arange(5)).tolist() == [False, False, True, True, True]


def test_a_digit_may_have_a_plus():
    assert tokens_of("7 +7 -7 77 +77 x 7.").are_digits(np.arange(7)).tolist() == [True, True, *[False] * 5]


def test_a_selection_has_whole_rows_and_its_own_values():
    tokens = tokens_of("1 2 3 4 5")
    assert tokens.integers.tolist() == [1, 2, 3, 4, 5]
    parts = tokens.select(slice(1, None), 2), tokens.select(slice(4), 1), tokens.select(np.array([4, 0]))
    assert [part.offsets.tolist() for part in parts] == [[0, 2, 4], [0, 1, 2, 3, 4], [0, 2]]
    assert [part.integers.tolist() for part in parts] == [[2, 3, 4, 5], [1, 2, 3, 4], [5, 1]]


def test_the_token_at_an_offset():
    tokens = tokens_of(" 10 20 30")
    assert [tokens.item_at(offset) for offset in (0, 1, 3, 4, 8)] == [-1, 0, 0, 1, 2]
    assert [tokens.item_at(offset, 2) for offset in (0, 4, 7)] == [-1, 0, 1]


def test_the_rows_with_a_byte_between_their_tokens():
    assert tokens_of("\n1 2\n", "3\n4", "5 6", "7\n8").rows_spanning(b"\n").tolist() == [1, 3]


def test_a_pattern_has_every_digit_made_0_but_for_one_before_an_x():
    patterns = []
    tokens_of("19:/ 0x9 1X8 2y").by_pattern(np.arange(4), lambda pattern: patterns.append(pattern) or 0)
    assert sorted(patterns) == [b"00:/", b"0x0", b"0y", b"1X0"]


def test_a_token_is_accepted_by_its_pattern_and_by_itself():
    assert tokens_of("10 17 x 20").accepted(np.arange(4), lambda word: word.endswith(b"0")).tolist() == [1, 0, 0, 1]


@pytest.mark.parametrize(("longest", "size"), [(127, 1), (128, 2)])
def test_the_lengths_of_very_many_short_tokens_take_one_byte(longest, size, monkeypatch):
    monkeypatch.setattr("meshlint.text.scanner.BLOCK", 3)
    assert tokens_of("1 " * 300 + "7" * longest).lengths.itemsize == size


def test_a_slice_of_converted_tokens_is_not_converted_again():
    tokens = tokens_of("1 2 3")
    assert np.shares_memory(tokens.integers, tokens.select(slice(1, 3)).integers)
