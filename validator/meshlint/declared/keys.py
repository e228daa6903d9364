"""Keys by which values are compared: whole numbers by their value, and all else by its spelling."""

import re
from typing import NamedTuple

import numpy as np

from meshlint.arrays.hashing import mix
from meshlint.arrays.spans import as_array, hashes
from meshlint.arrays.types import Indices, Keys
from meshlint.core.limits import Limits
from meshlint.text.numbers import HUGE
from meshlint.text.scanner import SIGNED
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

_LIMITS = Limits.model_construct()


class Spans(NamedTuple):
    """Byte ranges of a text. Both arrays have the shape (n,)."""

    starts: Indices
    ends: Indices

    @staticmethod
    def of(tokens: Tokens) -> "Spans":
        return Spans(tokens.starts, tokens.starts + tokens.lengths)


def trimmed(text: Text, spans: Spans) -> Spans:
    """The same spans without the blanks at their ends."""
    buffer, starts, ends = as_array(text.data), spans.starts.copy(), spans.ends.copy()
    at_ends = np.minimum(buffer.take(starts, mode="clip"), buffer.take(ends - 1, mode="clip"))
    padded = np.flatnonzero((at_ends <= ord(" ")) & (ends > starts))
    if len(padded):
        tokens = Tokens.scan(text, starts[padded], ends[padded], _LIMITS, any_words=True)
        filled, inner = tokens.widths > 0, Spans.of(tokens)
        ends[padded] = starts[padded]
        starts[padded[filled]] = inner.starts[tokens.offsets[:-1][filled]]
        ends[padded[filled]] = inner.ends[tokens.offsets[1:][filled] - 1]
    return Spans(starts, ends)


def value_keys(text: Text, spans: Spans) -> Keys:
    """(n,) a key for each span, which has no blanks at its ends."""
    keys = mix(hashes(text.data, *spans))
    tokens = Tokens.scan(text, *spans, _LIMITS, any_words=True)
    single = np.flatnonzero(tokens.widths == 1)
    items = tokens.offsets[single]
    whole = tokens.kinds[items] <= SIGNED
    rows, values = single[whole], tokens.integers[items[whole]]
    keys[rows] = mix(~mix(values))
    for row in rows[np.abs(values.astype(np.int64)) >= HUGE].tolist():
        digits = re.sub(rb"^\+?(-?)0*", rb"\1", text.data[spans.starts[row] : spans.ends[row]])
        keys[row] = hash(digits) % (1 << 64)
    return keys
