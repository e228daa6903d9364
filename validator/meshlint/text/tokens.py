"""Rows of tokens: what they are, what they are worth, and the way back to their bytes."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import blocks, blockwise, indices_of
from meshlint.arrays.indexing import offsets_of
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.spans import as_array, find_all, gather, hashes, intern, judge_distinct
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import NOTHING, Indices, Integers, Keys, Mask, Reals
from meshlint.core.limits import TOKEN_LENGTH, LimitExceeded, Limits
from meshlint.core.place import Place
from meshlint.text import numbers
from meshlint.text.scanner import BLANKS, DIGITS, OTHER, SIGNED, scan
from meshlint.text.source_map import Text

_STRTOD_WORD = re.compile(rb"[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|0x[0a-f.]+(?:p[-+]?0+)?)", re.IGNORECASE)


@dataclass(frozen=True)
class Tokens(Layout):
    """Tokens in rows. An item is a token's position among all of them."""

    text: Text
    starts: Indices
    """(items,) each token's offset in the text."""
    lengths: Integers
    """(items,) its length in bytes."""
    kinds: Integers
    """(items,) how it is spelt, from the scanner's DIGITS to OTHER."""

    @staticmethod
    def scan(
        text: Text,
        starts: Indices,
        ends: Indices,
        limits: Limits,
        separators: bytes = BLANKS,
        *,
        any_words: bool = False,
    ) -> "Tokens":
        """Split the spans starts, ends: (rows,) into tokens. With `any_words` no token is too long."""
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
    def widest_kind(self) -> int:
        """The kind that includes those of all tokens."""
        return int(self.kinds.max(initial=DIGITS))

    @cached_property
    def integers(self) -> Integers:
        """The value of each integer token, and 0 for every other."""
        return numbers.integers(self.text.data, self.starts, self.lengths, self.kinds)

    @cached_property
    def rows(self) -> Ragged:
        return Ragged(self.offsets, self.integers)

    def reals(self, items: Indices | slice = slice(None)) -> Reals:
        """Convert just these tokens. The result has the shape of `items`."""
        chosen = self.select(items if isinstance(items, slice) else items.ravel())
        values = numbers.reals(self.text.data, chosen.starts, chosen.lengths, chosen.kinds)
        return values if isinstance(items, slice) else values.reshape(items.shape)

    def real_columns(self) -> Reals:
        """For rows of one width, gives (width, rows) their values."""
        columns = np.empty((self.width, len(self)))
        for index, column in enumerate(columns):
            chosen = slice(index, None, self.width)
            numbers.reals(self.text.data, self.starts[chosen], self.lengths[chosen], self.kinds[chosen], column)
        return columns

    def differ(self, items: Indices, other: "Tokens", other_items: Indices, tolerance: float = 1e-5) -> Mask:
        """Whether tokens differ by more than rounding to six digits. Those spelt alike are not converted."""

        def spelling(tokens: Tokens, chosen: Indices) -> Keys:
            starts = tokens.starts[chosen.ravel()]
            return hashes(tokens.text.data, starts, starts + tokens.lengths[chosen.ravel()]).reshape(chosen.shape)

        found: Mask = spelling(self, items) != spelling(other, other_items)
        mine, theirs = self.reals(items[found]), other.reals(other_items[found])
        found[found] = np.abs(mine - theirs) > tolerance * np.minimum(np.abs(mine), np.abs(theirs))
        return found

    def beyond(self, largest: float) -> Indices:
        """The numbers that are NaN or larger in magnitude than `largest`, which is 1e38 or more."""
        suspects = numbers.possibly_huge(self.text.data, self.starts, self.lengths, self.kinds)
        suspects = suspects[(self.kinds[suspects] != OTHER) | self._spelt_for_strtod(suspects)]
        found: Indices = suspects[~(np.abs(self.reals(suspects)) <= largest)]
        return found

    def _spelt_for_strtod(self, items: Indices) -> Mask:
        odd = self.kinds[items] == OTHER
        odd[odd] = self.by_pattern(items[odd], lambda pattern: _STRTOD_WORD.fullmatch(pattern) is not None)
        return np.asarray(odd)

    def select(self, items: Indices | slice, width: int = 0) -> "Tokens":
        """These tokens, in rows of `width` or all in one row."""
        size = len(self.kinds[items] if isinstance(items, slice) else items)
        offsets = np.arange(0, size + 1, width, dtype=np.int32) if width else np.array([0, size])
        return self._part(items, offsets)

    def _part(self, items: Indices | slice, offsets: Indices) -> "Tokens":
        part = Tokens(offsets, self.text, self.starts[items], self.lengths[items], self.kinds[items])
        if isinstance(items, slice) and "integers" in vars(self):  # a view spares converting them again
            vars(part)["integers"] = self.integers[items]
        return part

    def as_integers(self) -> "Tokens":
        """The same tokens, with `2.0` counting as the integer 2. What is no whole number becomes -1."""
        if self.widest_kind <= SIGNED:
            return self
        whole, values = replace(self, kinds=np.minimum(self.kinds, SIGNED)), self.reals()
        vars(whole)["integers"] = np.where(np.abs(values) < 1 << 53, values, -1).astype(np.int64)
        whole.integers[values % 1 != 0] = -1
        return whole

    def regrouped(self, offsets: Indices) -> "Tokens":
        """The same tokens in other rows."""
        return self._part(slice(None), offsets)

    def are_unsigned(self, items: Indices) -> Mask:
        """For items: (n,), gives (n,) whether each is digits, with at most a `+` before them."""
        kinds, starts = self.kinds.take(items, mode="clip"), self.starts.take(items, mode="clip")
        unsigned: Mask = (kinds <= SIGNED) & (as_array(self.text.data).take(starts) != ord("-"))
        return unsigned

    def are_digits(self, items: Indices) -> Mask:
        """For items: (n,), gives (n,) whether each is one digit, with at most a `+` before it."""
        single: Mask = self.are_unsigned(items) & (self.lengths[items] == 1 + (self.kinds[items] == SIGNED))
        return single

    def words(self) -> Mask:
        """(items,) whether a token is no number, not even as `nan` or `inf` are."""
        odd: Mask = self.kinds == OTHER
        odd[odd] = ~self._spelt_for_strtod(np.flatnonzero(odd))
        return odd

    def take(self, rows: Indices) -> "Tokens":
        return self._part(self.items_of(rows), offsets_of(self.widths[rows]))

    def between(self, first: int, last: int) -> "Tokens":
        """These rows, without a copy of their tokens."""
        offsets = self.offsets[first : last + 1]
        return self._part(slice(offsets[0], offsets[-1]), offsets - offsets[0])

    def rows_spanning(self, byte: bytes) -> Indices:
        """The rows that have this byte between their first token and their last."""
        if self.size <= len(self):
            return NOTHING
        marks = find_all(self.text.data, byte, int(self.starts.min()), int(self.starts.max()))

        def spans(first_items: Indices, next_items: Indices) -> Mask:
            first, last = self.starts.take(first_items, mode="clip"), self.starts.take(next_items - 1, mode="clip")
            following = marks.take(marks.searchsorted(first), mode="clip")
            return (following > first) & (following < last)

        return indices_of(blockwise(spans, np.bool_, self.offsets[:-1], self.offsets[1:])) if len(marks) else NOTHING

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

    def by_pattern(self, items: Indices, classify: Callable[[bytes], int]) -> Indices:
        """For items: (n,), gives (n,) what `classify` says of each token's pattern: its text with every digit made 0.

        A million odd tokens, such as `nan` or `1,5`, mostly have a handful of patterns, and each is classified once.
        """
        classes = np.zeros(len(items), np.int8)

        def patterns_in(block: slice) -> tuple[slice, Indices, list[bytes]]:
            starts, lengths = self.starts[items[block]], self.lengths[items[block]]
            buffer, stops = gather(self.text.data, starts, starts + lengths)
            digits = buffer - np.uint8(ord("0"))
            zeroed = buffer - digits * (digits <= 9)
            before_x = np.flatnonzero(buffer[1:] | 32 == ord("x"))
            zeroed[before_x] = buffer[before_x]  # `0x1` is a number, and `1x1` is none
            return block, *intern(zeroed.tobytes(), stops - lengths, stops)

        for block, codes, patterns in in_threads(patterns_in, blocks(len(items))):
            classes[block] = np.array([classify(pattern) for pattern in patterns], np.int8)[codes]
        return classes

    by_shape = by_pattern  # the name that plug-ins of earlier releases call

    def accepted(self, items: Indices, judge: Callable[[bytes], bool]) -> Mask:
        """For items: (n,), gives (n,) whether `judge` accepts both the pattern of a token and the token itself."""
        passed = self.by_pattern(items, judge).view(bool)
        starts = self.starts[items[passed]]
        passed[passed] = judge_distinct(self.text.data, starts, starts + self.lengths[items[passed]], judge)
        return passed
