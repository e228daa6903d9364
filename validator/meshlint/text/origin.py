"""Bytes that remember where in the checked file they came from."""

from bisect import bisect_right
from collections.abc import Callable

import numpy as np

from meshlint.arrays.types import Indices
from meshlint.core.place import Edit, Place


class Text:
    """UTF-8 bytes whose offsets are those of the decoded file."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.pointer_at: Callable[[int], str | None] = lambda _: None

    def place(self, start: int, end: int | None = None) -> Place:
        start = int(start)
        return Place(start, start if end is None else int(end), self.pointer_at(start))

    def edited(self, edits: list[Edit]) -> "EditedText":
        return EditedText(self, edits)


class EditedText(Text):
    """A rewritten copy whose places lead back to the original."""

    def __init__(self, original: Text, edits: list[Edit]) -> None:
        self.original, self.edits = original, edits
        self.edit_starts: list[int] = []
        view = memoryview(original.data)
        pieces: list[bytes | memoryview] = []
        done = shift = 0
        for start, end, replacement in edits:
            # A view spares a copy of a long piece, but is itself larger than a short one.
            pieces += (view[done:start] if start - done > 256 else original.data[done:start], replacement)
            self.edit_starts.append(start + shift)
            shift += len(replacement) - (end - start)
            done = end
        super().__init__(b"".join([*pieces, view[done:]]) if edits else original.data)

    def original_range(self, offset: int) -> tuple[int, int]:
        """The bytes of the original that the byte at `offset` stands for."""
        index = bisect_right(self.edit_starts, offset) - 1
        if index < 0:
            return offset, offset + 1
        edit = self.edits[index]
        beyond = offset - self.edit_starts[index] - len(edit.replacement)
        return (edit.start, edit.end) if beyond < 0 else (edit.end + beyond, edit.end + beyond + 1)

    def original_end(self, end: int) -> int:
        return self.original_range(end - 1)[1]

    def moved(self, offsets: Indices) -> Indices:
        """Where these offsets of the original, which are in no edit or at its start, are in this text."""
        old_ends = np.array([0, *(edit.end for edit in self.edits)])
        new_ends = np.array(
            [0, *(at + len(edit.replacement) for at, edit in zip(self.edit_starts, self.edits, strict=True))]
        )
        before = old_ends.searchsorted(offsets, "right") - 1
        moved: Indices = offsets + (new_ends - old_ends)[before]
        return moved

    def place(self, start: int, end: int | None = None) -> Place:
        first = self.original_range(int(start))[0]
        last = first if end is None or end <= start else self.original_range(int(end) - 1)[1]
        place = self.original.place(first, last)
        return place._replace(pointer=self.pointer_at(int(start)) or place.pointer)
