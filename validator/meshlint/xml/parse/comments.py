"""Finds the comments of a stretch of well-formed XML all at once, for files that have one on every line."""

import numpy as np

from meshlint.arrays.spans import as_array
from meshlint.arrays.types import Indices

STRETCH = 1 << 18
SHORTEST_STRETCH = 2000


def comments_from(data: bytes, start: int, stop: int) -> Indices:
    """Gives (n, 2) the start and end of the comments from one at `start` on, as far as that can be told simply.

    No instruction may start before `stop`. The search ends at anything else that starts with `<!`: a CDATA section,
    or such text within a comment.
    """
    buffer = as_array(data)[start:stop]
    marks, signs = (np.flatnonzero(buffer == byte) for byte in b"!>")
    opens = marks[buffer[marks - 1] == ord("<")] - 1
    signs = signs[buffer[signs - 1] == ord("-")]
    closes = signs[buffer[signs - 2] == ord("-")] + 1
    if not len(closes):
        return np.zeros((0, 2), np.int32)
    shortest_ends = opens + len(b"<!---->")
    ends = closes.take(closes.searchsorted(shortest_ends), mode="clip")
    is_plain = (buffer.take(opens + 2, mode="clip") == ord("-")) & (ends >= shortest_ends)
    is_plain[1:] &= opens[1:] >= ends[:-1]
    count = len(opens) if is_plain.all() else int(is_plain.argmin())
    spans: Indices = (np.stack([opens[:count], ends[:count]], axis=1) + start).astype(np.int32)
    return spans
