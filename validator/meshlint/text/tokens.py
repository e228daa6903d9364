"""Rows of tokens: what they are, what they are worth, and the way back to their bytes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import blocks
from meshlint.arrays.indexing import offsets_of
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.spans import gather, hashes, intern, judge_distinct
from meshlint.arrays.types import Array
from meshlint.core.limits import TOKEN_LENGTH, LimitExceeded, Limits
from meshlint.core.place import Place
from meshlint.text import numbers
from meshlint.text.origin import Text
from meshlint.text.scanner import BLANKS, OTHER, scan

_STRTOD_WORD = re.compile(rb"[-+]?(?:nan|inf(?:inity)?|0x[0a-f.]+(?:p[-+]?0+)?)", re.IGNORECASE)
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789", b"0" * 9)


@dataclass(frozen=True)
class Tokens(Layout):
    text: Text
    starts: Array
    lengths: Array
    kinds: Array

    @staticmethod
    def scan(
        text: Text, starts: Array, ends: Array, limits: Limits, separators: bytes = BLANKS, *, any_words: bool = False
    ) -> "Tokens":
        """One row for each span. With `any_words` the content may be text, and no length is too long."""
        token_starts, lengths, kinds, offsets = scan(text.data, starts, ends, separators)
        tokens = Tokens(offsets, text, token_starts, lengths, kinds)
        if not any_words and len(lengths) and lengths.max() > limits.token_length:
            place = tokens.place(int(np.argmax(lengths > limits.token_length)))
            raise LimitExceeded(TOKEN_LENGTH, f"this token is over {limits.token_length:,} bytes long", place)
        return tokens

    @property
    def size(self) -> int:
        return len(self.starts)

    @cached_property
    def integers(self) -> Array:
        """The value of each integer token, and 0 for every other."""
        return numbers.integers(self.text.data, self.starts, self.lengths, self.kinds)

    @cached_property
    def rows(self) -> Ragged:
        return Ragged(self.offsets, self.integers)

    def reals(self, items: Array | slice = slice(None)) -> Array:
        """Convert just these tokens. The result has the shape of `items`."""
        chosen = self.select(items if isinstance(items, slice) else items.ravel())
        values = numbers.reals(self.text.data, chosen.starts, chosen.lengths, chosen.kinds)
        return values if isinstance(items, slice) else values.reshape(items.shape)

    def differ(self, items: Array, other: "Tokens", other_items: Array, tolerance: float = 1e-5) -> Array:
        """Whether tokens differ by more than rounding to six digits. Those spelt alike are not converted."""

        def spelling(tokens: Tokens, chosen: Array) -> Array:
            starts = tokens.starts[chosen.ravel()]
            return hashes(tokens.text.data, starts, starts + tokens.lengths[chosen.ravel()]).reshape(chosen.shape)

        found: Array = spelling(self, items) != spelling(other, other_items)
        mine, theirs = self.reals(items[found]), other.reals(other_items[found])
        found[found] = np.abs(mine - theirs) > tolerance * np.minimum(np.abs(mine), np.abs(theirs))
        return found

    def beyond(self, largest: float) -> Array:
        """The numbers that are NaN or larger in magnitude than `largest`, which is 1e38 or more."""
        suspects = numbers.possibly_huge(self.text.data, self.starts, self.lengths, self.kinds)
        suspects = suspects[(self.kinds[suspects] != OTHER) | self._spelt_for_strtod(suspects)]
        found: Array = suspects[~(np.abs(self.reals(suspects)) <= largest)]
        return found

    def _spelt_for_strtod(self, items: Array) -> Array:
        odd = self.kinds[items] == OTHER
        odd[odd] = self.by_shape(items[odd], lambda shape: _STRTOD_WORD.fullmatch(shape) is not None)
        return np.asarray(odd)

    def select(self, items: Array | slice, width: int = 0) -> "Tokens":
        """These tokens, in rows of `width` or all in one row."""
        size = len(self.kinds[items] if isinstance(items, slice) else items)
        offsets = np.arange(0, size + 1, width, dtype=np.int32) if width else np.array([0, size])
        return self._part(items, offsets)

    def _part(self, items: Array | slice, offsets: Array) -> "Tokens":
        part = Tokens(offsets, self.text, self.starts[items], self.lengths[items], self.kinds[items])
        if isinstance(items, slice) and "integers" in vars(self):  # a view spares converting them again
            vars(part)["integers"] = self.integers[items]
        return part

    def take(self, rows: Array) -> "Tokens":
        return self._part(self.items_of(rows), offsets_of(self.widths[rows]))

    def between(self, first: int, last: int) -> "Tokens":
        """These rows, without a copy of their tokens."""
        offsets = self.offsets[first : last + 1]
        return self._part(slice(offsets[0], offsets[-1]), offsets - offsets[0])

    def item_at(self, offset: int, width: int = 1) -> int:
        """The last token, or group of `width` tokens, that starts at or before a byte offset; else -1."""
        return (int(self.starts.searchsorted(np.int32(offset), side="right")) - 1) // width

    def raw(self, item: int) -> bytes:
        start = int(self.starts[item])
        return self.text.data[start : start + int(self.lengths[item])]

    def word(self, item: int) -> str:
        return self.raw(item).decode(errors="replace")

    def place(self, item: int, last: int | None = None) -> Place:
        last = item if last is None else last
        return self.text.place(self.starts[item], int(self.starts[last]) + int(self.lengths[last]))

    def row_place(self, row: int) -> Place:
        """From the first token to the last of a row that is not empty."""
        return self.place(self.offsets[row], self.offsets[row + 1] - 1)

    def by_shape(self, items: Array, classify: Callable[[bytes], int]) -> Array:
        """Ask about tokens that the scanner does not know, such as `nan` or `1,5`, with every digit made 0.

        A million of them are mostly one mistake, and so a handful of questions.
        """
        classes = np.zeros(len(items), np.int8)
        for block in blocks(len(items)):
            starts, lengths = self.starts[items[block]], self.lengths[items[block]]
            buffer, stops = gather(self.text.data, starts, starts + lengths)
            codes, shapes = intern(buffer.tobytes().translate(_DIGITS_TO_ZERO), stops - lengths, stops)
            classes[block] = np.array([classify(shape) for shape in shapes], np.int8)[codes]
        return classes

    def accepted(self, items: Array, judge: Callable[[bytes], bool]) -> Array:
        """Whether a schema or grammar takes these tokens. It sees one itself only if it takes its shape."""
        passed = self.by_shape(items, judge).view(bool)
        starts = self.starts[items[passed]]
        passed[passed] = judge_distinct(self.text.data, starts, starts + self.lengths[items[passed]], judge)
        return passed
