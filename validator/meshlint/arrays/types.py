"""What the arrays of meshlint hold.

Docstrings give an array's shape in parentheses, and then its meaning: `starts: (n,) the offset of each token`.
"""

from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt

Mask = npt.NDArray[np.bool_]
"""One truth value for each item."""
Integers = npt.NDArray[np.integer[Any]]
"""Counts, widths, codes, and whole numbers from a file."""
Indices = Integers
"""Positions in another array or in a file's bytes. -1 stands for something absent."""
Reals = npt.NDArray[np.float64]
Bytes = npt.NDArray[np.uint8]
Keys = npt.NDArray[np.uint64]
"""Hashes, which mean nothing but that equal things have equal ones."""

Item = TypeVar("Item", bound=np.generic)
"""The type of the items, for a function that treats all alike."""

NOTHING: Indices = np.zeros(0, np.int32)
