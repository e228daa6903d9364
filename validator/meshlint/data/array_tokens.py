"""Binary values in the guise of tokens, so that a rule on a text format also serves its binary twin."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.core.place import Place
from meshlint.data.array import Array, Numbers, whole_numbers
from meshlint.data.text_array import TextArray
from meshlint.text.scanner import DECIMAL, SIGNED
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens


@dataclass(frozen=True)
class ArrayTokens(Tokens):
    """`starts` holds each token's item in `array`."""

    array: Array
    values: Numbers
    """(items,) each token's value."""

    @staticmethod
    def of(array: Array, width: int = 1) -> "ArrayTokens":
        """All values of an array, in rows of `width`."""
        items = np.arange(array.size, dtype=np.int32)
        kinds = np.broadcast_to(np.uint8(DECIMAL if array.header.type.is_real else SIGNED), array.size)
        offsets = np.arange(0, array.size + 1, width, dtype=np.int32)
        return ArrayTokens(offsets, Text(b""), items, kinds, kinds, array, array.values(0, array.size))

    def _part(self, items: Indices | slice, offsets: Indices) -> Tokens:
        kinds = self.kinds[items]
        return replace(
            self, offsets=offsets, starts=self.starts[items], lengths=kinds, kinds=kinds, values=self.values[items]
        )

    @cached_property
    def integers(self) -> Integers:
        return whole_numbers(self.values)

    def reals(self, items: Indices | slice = slice(None)) -> Reals:
        return self.values[items].astype(float)

    def real_columns(self) -> Reals:
        return np.ascontiguousarray(self.values.reshape(-1, self.width).T, float)

    def differ(self, items: Indices, other: Tokens, other_items: Indices, tolerance: float = 1e-5) -> Mask:
        mine, theirs = self.reals(items), other.reals(other_items)
        return np.asarray(np.abs(mine - theirs) > tolerance * np.minimum(np.abs(mine), np.abs(theirs)))

    def beyond(self, largest: float) -> Indices:
        return indices_of(~(np.abs(self.values) <= np.float64(largest)))

    def raw(self, item: int) -> bytes:
        return self.array.word(int(self.starts[item])).encode()

    def place(self, item: int, last: int | None = None) -> Place:
        return self.array.place(int(self.starts[item]), None if last is None else int(self.starts[last]))


def array_of(name: str, tokens: Tokens, place: Place) -> Array:
    """The reals of a field that is named at `place`, whether they are text or a whole binary array."""
    if isinstance(tokens, ArrayTokens):
        return tokens.array
    return TextArray(replace(TextArray.of(name, tokens).header, place=place), tokens)
