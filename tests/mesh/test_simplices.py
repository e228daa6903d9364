"""Simplex algebra against the plain way."""

from itertools import combinations
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from meshlint.mesh import simplices as mesh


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


@pytest.mark.parametrize("size", range(7))
def test_lapack_is_left_only_the_sizes_at_which_it_is_faster(size, monkeypatch):
    monkeypatch.setattr(np.linalg, "det", lapack := Mock(wraps=np.linalg.det))
    assert mesh.determinants(np.eye(size)[:, :, None]).tolist() == [1]
    assert lapack.called == (size in (0, 6))


@pytest.mark.parametrize("highest", [2**29 - 1, 2**30 - 1, 2**31 - 1])
def test_ridges_keep_their_order_where_their_keys_fill_64_bits(highest):
    found = mesh.ridges(np.array([[highest - 1, highest, 0]], np.int32), np.array([0]))
    assert found.vertices.tolist() == [[0, highest - 1], [0, highest], [highest - 1, highest]]
