"""Bytes that remember where in the checked file they came from."""

import io
from collections.abc import Callable

import numpy as np

from meshlint.arrays.blocks import FEW, blocks
from meshlint.arrays.indexing import is_present
from meshlint.arrays.spans import as_array
from meshlint.arrays.types import Indices
from meshlint.core.place import Edit, Place

_NO_SPANS: Indices = np.zeros((0, 2), np.int32)
_LONG_PIECE = 200  # from this many bytes on, copying a piece by itself beats masking


class Text:
    """UTF-8 bytes whose offsets are those of the decoded file."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.pointer_at: Callable[[int], str | None] = lambda _: None

    def place(self, start: int, end: int | None = None) -> Place:
        start = int(start)
        return Place(start, start if end is None else int(end), self.pointer_at(start))

    def edited(self, edits: list[Edit], removed: Indices = _NO_SPANS) -> "EditedText":
        return EditedText(self, edits, removed)


class EditedText(Text):
    """A rewritten copy whose places lead back to the original."""

    def __init__(self, original: Text, edits: list[Edit], removed: Indices = _NO_SPANS) -> None:
        """removed: (n, 2) further ranges to leave out, of which there may be millions. Both are in file order."""
        self.original = original
        self._old: Indices = removed
        """(changes, 2) the range of the original that each replaces."""
        self._new_ends: Indices = removed[:, 0]
        """(changes,) where each ends in this text."""
        if not edits and not len(removed):
            super().__init__(original.data)
            return
        spans = np.array([edit[:2] for edit in edits], np.int32).reshape(-1, 2)
        slots = removed[:, 1].searchsorted(spans[:, 0], "right")
        self._old = np.insert(removed, slots, spans, axis=0) if edits else removed
        replacements = dict(zip((slots + np.arange(len(edits))).tolist(), (one[2] for one in edits), strict=True))
        growth = self._old[:, 0] - self._old[:, 1]
        growth[list(replacements)] += np.array([len(one) for one in replacements.values()], np.int32)
        self._new_ends = np.add.accumulate(growth, out=growth)
        self._new_ends += self._old[:, 1]
        super().__init__(_rewritten(original.data, self._old, replacements))

    def _new_start(self, change: int) -> int:
        return int(self._old[change, 0]) + (int(self._new_ends[change - 1] - self._old[change - 1, 1]) if change else 0)

    def replaced_ranges(self) -> list[tuple[int, int]]:
        """Where each replacement stands in this text."""
        return [(self._new_start(change), end) for change, end in enumerate(self._new_ends.tolist())]

    def original_range(self, offset: int) -> tuple[int, int]:
        """The bytes of the original that the byte at `offset` stands for."""
        done = int(self._new_ends.searchsorted(np.int32(offset), "right"))
        if done < len(self._old) and offset >= self._new_start(done):
            return int(self._old[done, 0]), int(self._old[done, 1])
        shift = int(self._old[done - 1, 1] - self._new_ends[done - 1]) if done else 0
        return offset + shift, offset + shift + 1

    def original_end(self, end: int) -> int:
        return self.original_range(end - 1)[1]

    def moved(self, offsets: Indices) -> Indices:
        """Where these offsets of the original, which are in no edit or at its start, are in this text."""
        if not len(self._old) or not len(offsets):
            return offsets
        last = self._old[:, 1].searchsorted(offsets, "right") - 1
        return np.where(is_present(last), offsets + (self._new_ends[last] - self._old[last, 1]), offsets)

    def place(self, start: int, end: int | None = None) -> Place:
        first = self.original_range(int(start))[0]
        last = first if end is None or end <= start else self.original_range(int(end) - 1)[1]
        place = self.original.place(first, last)
        return place._replace(pointer=self.pointer_at(int(start)) or place.pointer)


def _rewritten(data: bytes, changes: Indices, replacements: dict[int, bytes]) -> bytes:
    """The data with the ranges changes: (n, 2) left out, but for those whose number has a replacement."""
    result, view, done = io.BytesIO(), memoryview(data), 0  # it hands its bytes over without a copy
    for block in blocks(len(changes), 1 << 13):
        spans, numbers = changes[block], range(block.start, block.stop)
        is_dense = len(spans) > FEW and spans[-1, 1] - done < _LONG_PIECE * len(spans)
        if is_dense and (not replacements or replacements.keys().isdisjoint(numbers)):
            lengths = np.diff(spans.ravel(), prepend=done)
            is_kept = np.tile([True, False], len(spans)).repeat(lengths)
            result.write(as_array(data)[done : spans[-1, 1]][is_kept].data)
            done = int(spans[-1, 1])
            continue
        for number, (start, end) in zip(numbers, spans.tolist(), strict=True):
            result.write(view[done:start])
            result.write(replacements.get(number, b""))
            done = end
    result.write(view[done:])
    return result.getvalue()
