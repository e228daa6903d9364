"""One mesh in every format: each defect is found in each, and the sound twin gets nothing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meshlint
from meshes import ALL, DEFECTS, WRITERS, disguised, grid

NOTES = meshlint.Config(show_notes=True)
PAIRS = [(writer, kind) for writer, (_, kinds, _) in WRITERS.items() for kind in kinds]


def shape_faults(text, config=NOTES):
    diagnostics = meshlint.lint(text.encode(), config=config).diagnostics
    return [one for one in diagnostics if one.category != "compat"]


@pytest.mark.parametrize(("writer", "kind"), PAIRS)
@settings(max_examples=6)
@given(seed=st.integers(0, 10_000), size=st.integers(1, 3))
def test_a_sound_mesh_gets_nothing(writer, kind, seed, size):
    assert shape_faults(writer(disguised(grid(kind, size), seed))) == []


@pytest.mark.parametrize(
    ("defect", "writer", "kind"),
    [(defect, *pair) for defect in DEFECTS for pair in PAIRS if pair[1] in DEFECTS[defect][0]],
)
def test_each_defect_is_found_however_the_mesh_is_placed(defect, writer, kind):
    (_, spoil), (prefix, _, names) = DEFECTS[defect], WRITERS[writer]
    name = names.get(defect, defect)
    spoilt = spoil(grid(kind))
    for sample in [spoilt, *(disguised(spoilt, seed) for seed in range(4))]:
        found = shape_faults(writer(sample))
        assert (f"{prefix}/{name}" in [one.rule for one in found]) if name else not found
        assert {one.rule for one in found if one.severity != "note"} <= {f"{prefix}/{name}"}


@pytest.mark.parametrize(("writer", "kind"), [pair for pair in PAIRS if WRITERS[pair[0]][0] != "ndnet"])
@settings(max_examples=8)
@given(seed=st.integers(0, 10_000))
def test_a_moved_point_is_one_message(writer, kind, seed):
    sound, random = grid(kind, 4), np.random.default_rng(seed)
    step = random.normal(size=3) * [1, 1, sound.is_solid]
    middle = len(sound.points) // 2
    moved = sound.with_point(middle, sound.points[middle] + 1.9 * step / np.abs(step).max())
    # Boxes can take up such a move by becoming concave.
    assert len(shape_faults(writer(moved), meshlint.Config())) in ((1,) if kind in ALL[::2] else (0, 1))
