"""The words that messages are made of, and how hits become findings."""

import numpy as np
import pytest

from meshlint.core.finding import Finding, fold
from meshlint.core.limits import NESTING, LimitExceeded, Limits
from meshlint.core.place import Place
from meshlint.core.rule import rule
from meshlint.core.wording import amount, impossible_day, quote, series, shorten


def test_a_text_is_cut_to_forty_characters():
    assert [shorten("a" * length) for length in (40, 41)] == ["a" * 40, "a" * 39 + "…"]


def test_blanks_that_do_not_break_are_spelt_out():
    assert quote("1\xa02\u202f3") == r"`1\xa02\u202f3`"


def test_amounts():
    found = [amount(count, "vertex") for count in (0, 1, 12_000, 10**18 - 1, 10**18)]
    assert found == ["no vertices", "1 vertex", "12,000 vertices", f"{10**18 - 1:,} vertices", "over 10^18 vertices"]


def test_a_series_has_eight_words_at_most():
    assert [series(range(count)) for count in (0, 1, 2)] == ["", "0", "0 and 1"]
    assert [series(range(count))[-12:] for count in (8, 9)] == [", 5, 6 and 7", "6 and 2 more"]


@pytest.mark.parametrize(
    ("date", "problem"),
    [("2024-02-29", None), ("0000-02-29", None), ("2024-04-01", None), ("2024-04-00", "April 2024 has 30 days")],
)
def test_impossible_days(date, problem):
    assert impossible_day(date) == problem


def described(hit):
    return Finding(str(hit), Place(hit, hit))


def test_three_further_hits_are_shown():
    (finding,) = fold(range(10), described)
    assert (finding.count, [message for message, _ in finding.more_hits]) == (10, ["1", "2", "3"])


def test_nineteen_lists_have_a_finding_each_and_the_rest_share_one():
    assert [one.count for one in fold(range(30), described, np.arange(30))] == [1] * 19 + [11]


def test_a_rule_takes_its_texts_from_its_docstring():
    @rule("my/check", "error", "value", bad="0", good="1")
    def check(_document):
        """What is
        checked.

        Why it matters.
        """

    assert (check.family, check.summary, check.why, check.fixable) == (
        "my",
        "What is checked.",
        "Why it matters.",
        False,
    )


def test_a_limit_keeps_offsets_within_32_bits():
    assert Limits(file_size=2**31 - 2**16).file_size == 2**31 - 2**16
    with pytest.raises(ValueError, match="file_size"):
        Limits(file_size=2**31 - 2**16 + 1)


def test_a_limit_without_a_place_is_at_the_start():
    assert LimitExceeded(NESTING, "deep").finding.place == Place(0, 0)
