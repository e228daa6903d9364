"""Values that may occur only once."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.types import Integers
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place


def unique(keys: Integers, message: Callable[[int, int], str], place: Callable[[int], Place]) -> Findings:
    """No key occurs twice. `message` is given the later item and the first."""
    later, first = duplicates_in(keys)
    return fold(
        np.arange(len(later)),
        lambda hit: Finding(
            message(later[hit], first[hit]),
            place(later[hit]),
            [("first here", place(first[hit]))],
            "change one of the two, or remove the copy",
        ),
    )
