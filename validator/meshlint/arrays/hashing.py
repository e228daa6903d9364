"""64-bit keys that stand for sets of indices.

Two different sets share a key with a chance of about 1 in 10^19.
"""

import numpy as np

from meshlint.arrays.types import Indices, Integers, Keys


def mix(values: Integers) -> Keys:
    """Scatter integers over 64 bits, so that sums and XORs of different sets differ."""
    mixed = values.astype(np.uint64)
    mixed += np.uint64(0x9E3779B97F4A7C15)
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed ^= mixed >> np.uint64(30)
        mixed *= np.uint64(multiplier)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def edge_keys(first: Indices, second: Indices) -> Integers:
    """One exact key for each undirected edge between vertices below 2^31."""
    keys: Integers = (np.minimum(first, second).astype(np.int64) << 31) | np.maximum(first, second)
    return keys
