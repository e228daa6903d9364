"""Finding the items of an array that are equal."""

from collections.abc import Iterator
from functools import reduce

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import BLOCK, FEW, blocks, blockwise
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT, ranges, steps
from meshlint.arrays.types import NOTHING, Indices, Integers, Item, Keys, Mask, Reals


def pair_keys(major: Indices, minor: Indices) -> Integers:
    """For two (n,) arrays of indices, gives (n,) keys that sort by `major`, in the high 32 bits, then by `minor`."""
    return major.astype(np.int64) << 32 | minor


def run_starts(*columns: Integers | Mask) -> Indices:
    """For columns of shape (n,), the positions at which any of them differs from the item before; 0 is one."""
    changed = np.empty(len(columns[0]), bool)
    changed[:1] = True
    np.not_equal(columns[0][1:], columns[0][:-1], out=changed[1:])
    for column in columns[1:]:
        changed[1:] |= column[1:] != column[:-1]
    return changed.nonzero()[0]


def distinct(values: npt.NDArray[Item]) -> npt.NDArray[Item]:
    """The sorted distinct values. Several times faster than `numpy.unique` on large input."""
    ordered = np.sort(values)
    is_first = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=is_first[1:])
    return ordered[is_first]


def _slots(keys: Integers) -> Indices:
    """A 16-bit hash of each key."""
    slots: Indices = ((keys.astype(np.uint64, copy=False) * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(48)).view(
        np.int64
    )
    return slots


def _positions_in(known: Integers, keys: Integers) -> Indices:
    """For keys: (n,) that are all among the ascending known: (k,), gives (n,) their positions there."""
    # A table beats a binary search, if there are keys enough to pay for it and no two known ones share a slot.
    if len(keys) < BLOCK // 4 or len(distinct(_slots(known))) < len(known):
        return known.searchsorted(keys).astype(np.int32)
    table = np.empty(1 << 16, np.int32)
    table[_slots(known)] = np.arange(len(known))
    return blockwise(lambda part: table.take(_slots(part)), np.int32, keys)


def is_among(values: Integers, ascending: Integers) -> Mask:
    """For values: (n,), gives (n,) whether each is in the sorted array `ascending`."""
    if not len(ascending):
        return np.zeros(len(values), bool)
    return blockwise(lambda part: ascending.take(ascending.searchsorted(part), mode="clip") == part, np.bool_, values)


def factorize(keys: Integers) -> tuple[Indices, Indices]:
    """Number the k distinct values of keys: (n,). Gives (n,) each item's number, and (k,) each number's first item."""
    if len(keys) <= FEW:
        listed = keys.tolist()
        numbers = {key: number for number, key in enumerate(sorted(set(listed)))}
        return np.array([numbers[key] for key in listed], np.int32), np.array(list(map(listed.index, numbers)), int)
    heads = run_starts(keys)
    head_keys = keys[heads]
    known = distinct(head_keys)
    if len(known) < 4096:
        codes = _positions_in(known, head_keys)
    else:  # a binary search in a large table misses the cache at every step
        order = np.argsort(head_keys)
        sizes = np.diff(run_starts(head_keys[order]), append=len(order))
        codes = np.empty(len(order), np.int32)
        codes[order] = np.repeat(np.arange(len(known), dtype=np.int32), sizes)
    firsts = np.full(len(known), len(keys))
    np.minimum.at(firsts, codes, heads)
    if len(heads) < len(keys):
        codes = np.repeat(codes, np.diff(heads, append=len(keys)))
    return codes, firsts


def grouped(keys: Integers) -> Iterator[tuple[int, Indices]]:
    """Each distinct integer key, with the ascending indices that hold it."""
    if len(keys) <= FEW:
        members: dict[int, list[int]] = {}
        for index, key in enumerate(keys.tolist()):
            members.setdefault(int(key), []).append(index)
        yield from ((key, np.array(members[key], np.int32)) for key in sorted(members))
        return
    heads = run_starts(keys)
    lengths = steps(heads, len(keys))
    order = np.argsort(keys[heads], kind="stable")
    for runs in np.split(order, run_starts(keys[heads[order]])[1:]):
        yield int(keys[heads[runs[0]]]), ranges(heads[runs], lengths[runs])


def duplicates_in(keys: Integers) -> tuple[Indices, Indices]:
    """The items whose key occurred before, and for each the item where it first did."""
    if len(keys) < 2:
        return NOTHING, NOTHING
    ordered = np.sort(keys)
    repeated = ordered[1:][ordered[1:] == ordered[:-1]]
    if not len(repeated):
        return NOTHING, NOTHING
    suspects = np.flatnonzero(np.isin(keys, repeated)) if len(repeated) < 20 < len(keys) else np.arange(len(keys))
    codes, firsts = factorize(keys[suspects])
    later = firsts[codes] != np.arange(len(suspects))
    return suspects[later], suspects[firsts[codes[later]]]


def resolve(references: Integers, keys: Integers) -> Indices:
    """For references: (n,), gives (n,) the first position in keys: (m,) that holds each one, or -1."""
    codes, firsts = factorize(np.concatenate([keys, references]))
    targets = firsts[codes[len(keys) :]]
    return np.where(targets < len(keys), targets, ABSENT)


def majority(groups: Integers, values: Integers, weights: Reals | None = None) -> Indices:
    """For groups, values, weights: (n,), gives (n,) the first item of each one's group with its commonest value."""
    group_codes, group_firsts = factorize(groups)
    value_codes, value_firsts = factorize(values)
    camps, leaders = factorize(group_codes.astype(np.int64) * len(value_firsts) + value_codes)
    ranking = np.lexsort((leaders, -np.bincount(camps, weights), group_codes[leaders]))
    best = np.searchsorted(group_codes[leaders][ranking], np.arange(len(group_firsts)))
    winners: Indices = leaders[ranking[best]][group_codes]
    return winners


def duplicate_keys(keys: Keys) -> tuple[Integers, Integers]:
    """Like `duplicates_in`, where a key of 0 stands for a row that is not to be checked."""
    ordered = np.sort(keys)
    if not ((ordered[1:] == ordered[:-1]) & (ordered[1:] != 0)).any():
        return NOTHING, NOTHING
    known = np.flatnonzero(keys)
    later, first = duplicates_in(keys[known])
    return known[later], known[first]


def unpaired(keys: Keys) -> Indices:
    """The items whose key occurs an odd number of times."""
    if not reduce(np.bitwise_xor, (np.bitwise_xor.reduce(mix(keys[block])) for block in blocks(len(keys))), 0):
        return NOTHING  # pairs cancel, so a sound mesh needs no sorting
    ordered = np.sort(keys)
    heads = run_starts(ordered)
    odd = ordered[heads[np.diff(heads, append=len(keys)) % 2 == 1]]
    return np.flatnonzero(is_among(keys, odd))
