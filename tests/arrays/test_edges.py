"""The array helpers at the edges of their input, each against plain Python."""

import threading
from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pytest

from mesh_models import as_rows
from meshlint.arrays import blocks, grouping, spans, threads
from meshlint.arrays.blocks import for_each_block, indices_of
from meshlint.arrays.hashing import edge_keys, mix
from meshlint.arrays.indexing import ABSENT, is_absent, is_present, pick, ranges
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.records import counted_records, follow_counts, nearest_first
from meshlint.arrays.rows import (
    across,
    duplicate_rows,
    repeated_members,
    rows_touching,
    second_occurrence,
    sort_with_parity,
)
from meshlint.arrays.threads import processors

pytestmark = pytest.mark.usefixtures("both_ways")


def ragged(*rows):
    return as_rows(rows)


def listed(arrays):
    return [array.tolist() for array in arrays]


def test_index_0_is_present():
    indices = np.array([ABSENT, 0, 1, -2])
    assert listed([is_present(indices), is_absent(indices)]) == [[False, True, True, False], [True, False, False, True]]
    assert pick(np.array([7, 8]), indices).tolist() == [-1, 7, 8, -1]


@pytest.mark.parametrize("runs", [[], [(4, 2)], [(4, 2), (6, 1)], [(4, 2), (1, 2)], [(1, 2), (5, 0), (7, 3)]])
def test_ranges(runs):
    starts, lengths = np.array(runs, np.int32).reshape(-1, 2).T
    assert ranges(starts, lengths).tolist() == [start + step for start, length in runs for step in range(length)]


@pytest.mark.parametrize("length", [0, 1, 3, 4, 17, 300_000])
def test_blocks_cover_each_item_once(length):
    visits = np.zeros(min(length, 40), int)
    for_each_block(lambda block: np.add(visits[block], 1, out=visits[block]), len(visits))
    assert (visits == 1).all()
    lengths = []
    for_each_block(lambda block: lengths.append(block.stop - block.start), 40)
    assert max(lengths) == min(40, blocks.BLOCK)
    assert indices_of(np.arange(length) % 7 == 2).tolist() == list(range(2, length, 7))


@pytest.mark.parametrize("widths", [[2] * 5, [2, 2, 2, 2, 3], [2, 1, 1, 1, 1], [1, 2, 1, 1, 1]])
def test_widths(widths):
    assert Layout(np.cumsum([0, *widths])).widths.tolist() == widths


def test_many_rows_of_one_width_take_no_memory_for_it():
    assert Layout(np.arange(100_000)).widths.strides == (0,)


def test_adjacent_rows_are_taken_without_a_copy():
    assert ragged([1], [2, 3], [4]).items_of(np.array([1, 2])) == slice(1, 4)


def test_the_second_occurrence_is_the_first_of_several():
    assert second_occurrence(np.array([5, 6, 5, 6])) == 2


@pytest.mark.parametrize(("affinity", "count", "wanted"), [({0, 1, 2}, 9, 3), (None, 5, 5), (None, None, 1)])
def test_the_processors_are_those_that_the_process_may_use(affinity, count, wanted, monkeypatch):
    system = SimpleNamespace(cpu_count=lambda: count, **({"sched_getaffinity": {0: affinity}.get} if affinity else {}))
    monkeypatch.setattr(threads, "os", system)
    assert processors() == wanted


@pytest.mark.parametrize("rows", [[0, 1, 2], [2, 1], [1, 1], [0, 2], [3], []])
def test_rows_are_taken_in_any_order(rows):
    table = [[1], [2, 3], [], [4, 5, 6]]
    taken = ragged(*table).take(np.array(rows, int))
    assert [taken.row(row).tolist() for row in range(len(rows))] == [table[row] for row in rows]


@pytest.mark.parametrize(
    ("values", "heads", "reached"),
    [
        ([2, 7, 7, 2, 8, 8], [0, 3], 6),
        ([2, 7, 7, 1, 8, 0], [0, 3, 5], 6),
        ([1, 7, 2, 8], [0, 2], 5),
        ([1, 0, 0, 0], [0, 2, 3], 4),
        ([2, 7, 7, 2, 8], [0, 3], 6),
        ([0, 0, 0], [0, 1, 2], 3),
        ([-1, -1], [], 0),
        ([1, 7, -2, 8], [0], 2),
        ([], [], 0),
    ],
)
def test_counted_records(values, heads, reached):
    found = counted_records(np.array(values, np.int32))
    assert (found[0].tolist(), found[1]) == (heads, reached)


def test_following_counts_stops_after_the_most_records():
    assert follow_counts(lambda _: 2, 1, 100, head=3, stride=4, most=2) == ([1, 12], 23)
    assert len(follow_counts(lambda _: 0, 0, 1000).heads) == 1000


def test_the_nearest_two_hundred_candidates_are_tried():
    assert nearest_first(np.array([1, 4, 9, 12]), 10) == [9, 12, 4, 1]
    assert nearest_first(np.arange(500), 0) == list(range(200))


@pytest.mark.parametrize("width", [0, 1, 2, 8, 9, 12])
def test_narrow_and_wide_rows_are_treated_alike(width):
    matrix = np.arange(1, 3 * width + 1, dtype=np.int32).reshape(3, width)
    assert across(np.add, matrix).tolist() == [sum(row) for row in matrix.tolist()]
    matrix[1, -1:] = matrix[1, :1]
    assert repeated_members(Ragged.of_matrix(matrix)).tolist() == [False, width > 1, False]


def test_equal_rows_count_only_within_a_group_and_empty_ones_never():
    rows = ragged([1, 2], [], [2, 1], [], [1, 2], [1, 2])
    assert listed(duplicate_rows(rows)) == [[2, 4, 5], [0, 0, 0]]
    assert listed(duplicate_rows(rows, np.array([0, 0, 1, 0, 1, 2]))) == [[4], [2]]


@pytest.mark.parametrize("width", [1, 2, 3, 4, 5])
def test_the_parity_of_a_sorting_is_the_sign_of_its_permutation(width):
    orders = np.array(list(permutations(range(width))))
    ordered, signs = sort_with_parity(orders)
    assert (ordered == np.arange(width)).all()
    assert signs.tolist() == np.linalg.det(np.eye(width)[orders]).round().tolist()


def test_the_first_rows_that_touch_the_first_twelve_members():
    rows = Ragged.of_matrix(np.arange(100).reshape(-1, 1) // 5)
    assert rows_touching(rows, np.arange(20)).tolist() == list(range(40))
    assert rows_touching(rows, np.arange(20), 99).tolist() == list(range(60))


def test_only_a_key_of_0_is_passed_over():
    assert listed(grouping.duplicate_keys(np.array([0, 1, 0, 1], np.uint64))) == [[3], [1]]


@pytest.mark.parametrize("kinds", [3, 4095, 4096, 5000])
def test_keys_are_numbered_in_order_however_many_differ(kinds):
    keys = np.random.default_rng(0).permutation(np.arange(2 * kinds) % kinds * 10**12).repeat(2)
    _, firsts, codes = np.unique(keys, return_index=True, return_inverse=True)
    assert listed(grouping.factorize(keys)) == listed([codes, firsts])


def test_mixing_spreads_each_bit_over_half_of_the_key():
    values = np.arange(4096, dtype=np.uint64)
    for bit in 0, 13, 40, 63:
        changed = (mix(values) ^ mix(values ^ np.uint64(1 << bit)))[:, None] >> np.arange(64, dtype=np.uint64) & 1
        assert changed.mean(axis=0) == pytest.approx(0.5, abs=0.06)
    assert mix(values).all()  # since a key of 0 stands for no row


def test_edges_between_the_highest_vertices_have_keys_of_their_own():
    top = 2**31 - 1
    first, second = np.array([[0, 2**30 + 1], [1, 1], [top, top], [top - 1, top], [top, top - 1]]).T
    keys = edge_keys(first, second).tolist()
    assert len(set(keys)) == 4 and keys[3] == keys[4] and min(keys) > 0


@pytest.mark.parametrize(("start", "end"), [(0, None), (1, None), (0, 4), (3, 3), (2, 5)])
def test_bytes_are_found_within_bounds(start, end):
    data = b"a,b;a,c"
    assert spans.find_all(data, b"ac;x", start, end).tolist() == [
        at for at in range(7)[start:end] if data[at] in b"ac;"
    ]
    assert spans.find_all(data, b"a").tolist() == [0, 4]


@pytest.mark.parametrize("blanks", [0, 1, 4095, 4096, 9000])
@pytest.mark.parametrize("text", [b"", b"a", b" a b"])
def test_the_visible_end(text, blanks):
    assert spans.visible_end(text + b" " * blanks) == len(text)


@pytest.mark.parametrize("length", [1, 7, 8, 9, 16, 17, 127, 128, 129, 300])
def test_every_byte_of_a_span_counts_and_none_beside_it(length):
    texts = [b" " * at + b"x" + b" " * (length - at - 1) for at in range(length)] + [b" " * length] * 2
    starts = np.arange(len(texts), dtype=np.int32) * (length + 1)
    data = b"".join(text + bytes([65 + number % 2]) for number, text in enumerate(texts))
    assert spans.has_text(data, starts, starts + length).tolist() == [True] * length + [False] * 2
    keys = spans.hashes(data, starts, starts + length).tolist()
    assert len(set(keys)) == length + 1 and keys[-1] == keys[-2]


@pytest.mark.parametrize(
    "pairs", [[(0, 2), (3, 5)], [(0, 2), (2, 4)], [(4, 6), (0, 1)], [(0, 1), (3, 4)], [(0, 1), (98, 100)]]
)
def test_spans_are_gathered_in_any_order(pairs):
    data = bytes(range(33, 133))
    buffer, stops = spans.gather(data, *np.array(pairs, np.int32).T)
    assert buffer.tobytes() == b"".join(data[start:end] + b" " for start, end in pairs)
    assert buffer[stops].tobytes() == b"  "


def name_of_thread(_task):
    return threading.current_thread().name


@pytest.mark.parametrize(
    ("processors", "tasks", "is_shared"), [(2, 3, False), (2, 4, True), (2, 50, True), (1, 50, False)]
)
def test_threads_are_used_for_four_tasks_or_more(processors, tasks, is_shared, monkeypatch):
    monkeypatch.setattr(threads, "processors", lambda: processors)
    assert (name_of_thread(0) not in threads.in_threads(name_of_thread, range(tasks))) == is_shared
    assert list(threads.in_threads(str, range(tasks))) == list(map(str, range(tasks)))


def test_a_thread_starts_no_threads_of_its_own(monkeypatch):
    monkeypatch.setattr(threads, "processors", lambda: 2)
    inner = threads.in_threads(lambda _: {name_of_thread(0), *threads.in_threads(name_of_thread, range(9))}, range(4))
    assert list(map(len, inner)) == [1] * 4


def test_threads_read_only_a_few_tasks_ahead(monkeypatch):
    monkeypatch.setattr(threads, "processors", lambda: 64)
    tasks = iter(range(100))
    next(threads.in_threads(str, tasks))
    assert next(tasks) == 6
