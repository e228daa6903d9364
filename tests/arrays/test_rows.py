"""Vectorised set operations against Python sets."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from meshlint.arrays.grouping import unpaired
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import duplicate_rows, repeated_members


@given(st.lists(st.lists(st.integers(0, 4), min_size=1, max_size=10), max_size=12))
def test_repeats_and_duplicates_agree_with_python_sets(rows):
    ragged = Ragged.of_widths(
        np.array([value for row in rows for value in row], int), np.array([len(row) for row in rows], int)
    )
    assert repeated_members(ragged).tolist() == [len(set(row)) < len(row) for row in rows]
    ordered = [sorted(row) for row in rows]
    twins = [(number, ordered.index(row)) for number, row in enumerate(ordered) if ordered.index(row) < number]
    assert list(zip(*duplicate_rows(ragged), strict=True)) == twins


@given(st.lists(st.integers(0, 7), max_size=12))
def test_unpaired_keys_agree_with_counting(keys):
    odd = [item for item, key in enumerate(keys) if keys.count(key) % 2]
    assert unpaired(np.array(keys, np.uint64)).tolist() == odd
