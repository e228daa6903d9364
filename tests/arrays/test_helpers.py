"""The helpers for spans and keys against plain Python, at sizes on each side of their short cuts."""

import numpy as np
import pytest

from meshlint.arrays import grouping, indexing, spans
from meshlint.arrays.blocks import BLOCK, FEW, indices_of
from meshlint.arrays.ragged import Ragged

SIZES = [0, 1, 2, FEW, FEW + 1, 1000, BLOCK + 1]


def pieces(size, longest=40):
    """Texts that are mostly blank, the bytes that hold them with gaps, and where each starts and ends there."""
    chance = np.random.default_rng(size)
    texts = [b" " * chance.integers(longest) + b"ab"[: chance.integers(3)] for _ in range(min(size, 2000))]
    lengths = np.array(list(map(len, texts)), np.int32)
    ends = np.cumsum(lengths + 2, dtype=np.int32) - 2
    return texts, b"||".join(texts), ends - lengths, ends


@pytest.mark.parametrize("longest", [9, 40, 300])
@pytest.mark.parametrize("size", SIZES)
def test_spans_are_judged_numbered_and_gathered(size, longest):
    texts, data, starts, ends = pieces(size, longest)
    assert spans.has_text(data, starts, ends).tolist() == [bool(text.strip()) for text in texts]
    codes, distinct = spans.intern(data, starts, ends)
    assert [distinct[code] for code in codes] == texts and len(distinct) == len(set(texts))
    for step in (1, 20, -1):
        buffer, stops = spans.gather(data, starts[::step], ends[::step], ord(";"))
        assert buffer.tobytes() == b"".join(text + b";" for text in texts[::step])
        assert stops.tolist() == [at for at, byte in enumerate(buffer) if byte == ord(";")]
    assert spans.find_all(data, b"ab", 3).tolist() == [at for at in range(3, len(data)) if data[at] in b"ab"]
    assert spans.visible_end(data) == len(data.rstrip())


@pytest.mark.parametrize("kinds", [1, 5, 3000, 1 << 40])
@pytest.mark.parametrize("size", SIZES)
def test_equal_keys_are_found(size, kinds):
    keys = np.random.default_rng(size).integers(-1, kinds, size)
    members = {}
    for index, key in enumerate(keys.tolist()):
        members.setdefault(key, []).append(index)
    codes, firsts = grouping.factorize(keys)
    assert firsts.tolist() == [members[key][0] for key in sorted(members)]
    assert (keys[firsts[codes]] == keys).all()
    assert grouping.distinct(keys).tolist() == sorted(members)
    if len(members) < 5000:
        assert [(key, found.tolist()) for key, found in grouping.grouped(keys)] == sorted(members.items())
    repeats = sorted((later, found[0]) for found in members.values() for later in found[1:])
    assert list(zip(*grouping.duplicates_in(keys), strict=True)) == repeats
    assert grouping.resolve(np.array([0, -2]), keys).tolist() == [members.get(0, [-1])[0], -1]
    assert grouping.is_among(np.array([0, -2]), np.sort(keys)).tolist() == [0 in members, False]


@pytest.mark.parametrize("fewest", [0, 3])
@pytest.mark.parametrize("size", SIZES)
def test_ragged_rows_agree_with_lists(size, fewest):
    chance = np.random.default_rng(size)
    widths = chance.integers(fewest, 4, size)
    rows = Ragged.of_widths(chance.integers(0, 99, widths.sum()), widths)
    lists = [rows.values[start:end].tolist() for start, end in zip(rows.offsets, rows.offsets[1:], strict=False)]
    assert rows.widths.tolist() == list(map(len, lists))
    assert rows.reduce(np.maximum, rows.values).tolist() == [max(one, default=0) for one in lists]
    assert rows.rows_with(rows.values == 7).tolist() == [7 in one for one in lists]
    chosen = indices_of(widths + np.arange(size) % 2 == 3)
    assert rows.take(chosen).values.tolist() == [value for row in chosen for value in lists[row]]
    assert rows.blanked(~indexing.flagged(size, chosen)).values.tolist() == rows.take(chosen).values.tolist()
    by_row = {
        row: one for numbers, matrix in rows.matrices() for row, one in zip(numbers, matrix.tolist(), strict=True)
    }
    assert by_row == {row: one for row, one in enumerate(lists) if one}
