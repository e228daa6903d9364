"""Typed arrays, each with a way back to where its values stand: in text, in binary data or in memory."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from typing import Any, Literal, NamedTuple

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import LONG_BLOCK, blocks
from meshlint.arrays.grouping import run_starts
from meshlint.arrays.types import Integers, Reals
from meshlint.core.place import Place
from meshlint.core.wording import quote
from meshlint.data.faults import FaultLog
from meshlint.text.numbers import HUGE

Numbers = npt.NDArray[Any]
"""Values in the type that a file gives them."""


class ArrayType(NamedTuple):
    name: str
    """As the file spells it."""
    code: str
    """NumPy's name for how one value is stored, such as `f4`."""
    kind: Literal["number", "bit", "string", "colour", "char"] = "number"

    @staticmethod
    def of(dtype: npt.DTypeLike) -> "ArrayType":
        """The type that NumPy calls so."""
        known = np.dtype(dtype)
        return ArrayType(known.name, f"{known.kind.replace('b', 'u')}{known.itemsize}")

    @property
    def is_real(self) -> bool:
        return self.code.startswith("f")

    @property
    def width(self) -> int:
        return int(self.code[1:])

    def bytes_for(self, values: int) -> int:
        return (values + 7) // 8 if self.kind == "bit" else values * self.width


@dataclass(frozen=True)
class Header:
    """What a file says about an array before its values."""

    name: str
    place: Place
    type: ArrayType
    components: int = 1
    program: str = ""
    """The program whose reading of the array the messages are to name, if the format has one."""

    @property
    def title(self) -> str:
        return quote(self.name)


class Cause(NamedTuple):
    """Why an array has the wrong size, where its data shows that."""

    hint: str
    spoils_values: bool = True
    ends_early: bool = False


class Array(ABC):
    """An item is a value's position in the array, counted from 0 through all components."""

    def __init__(self, header: Header, size: int) -> None:
        self.header, self.size = header, size
        self.title, self.components = header.title, header.components

    def check(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        """Report what is wrong with the first `wanted` values themselves. False if the array is then of no use."""
        return True

    @abstractmethod
    def values(self, start: int, stop: int) -> Numbers:
        """(stop - start,) these items. Bulk data is read only now."""

    def blocks(self, count: int | None = None) -> Iterator[tuple[int, Numbers]]:
        """The first `count` items, or all, in blocks of whole tuples, each with the number of its first item."""
        step = max(1, LONG_BLOCK // self.components) * self.components
        ranges = blocks(self.size if count is None else min(count, self.size), step)
        return ((block.start, self.values(block.start, block.stop)) for block in ranges)

    def reals(self, count: int) -> Reals:
        """(count,) the first values."""
        return self.values(0, min(count, self.size)).astype(float)

    def columns(self, tuples: int) -> Reals:
        """(components, tuples) the first tuples."""
        result = np.empty((self.components, tuples))
        for start, values in self.blocks(tuples * self.components):
            rows = values.reshape(-1, self.components)
            result[:, start // self.components :][:, : len(rows)] = rows.T
        return result

    def integers(self) -> Integers:
        """(size,) the values, with -1 for one that is no whole number."""
        return self._integers

    @cached_property
    def _integers(self) -> Integers:
        if self.header.type.code == "i4" and isinstance(self, MemoryArray) and self.values(0, 0).dtype == np.int32:
            return np.ascontiguousarray(self.values(0, self.size))
        return joined_integers((values for _, values in self.blocks()), self.size)

    def non_finite(self) -> int:
        """How many values are NaN or infinite."""
        return self._non_finite if self.header.type.is_real else 0

    @cached_property
    def _non_finite(self) -> int:
        return count_non_finite(values for _, values in self.blocks())

    def has_finite(self) -> bool:
        if not self.header.type.is_real or np.isfinite(self.values(0, min(self.size, 16))).any():
            return True
        return any(np.isfinite(values).any() for _, values in self.blocks())

    @abstractmethod
    def word(self, item: int) -> str: ...

    @abstractmethod
    def place(self, item: int, last: int | None = None) -> Place: ...

    @property
    def precision(self) -> float:
        """By how much of itself a value may have been rounded."""
        return float(np.finfo(self.header.type.code).eps) if self.header.type.is_real else 0

    @property
    def end(self) -> Place:
        return self.place(self.size - 1) if self.size else self.header.place

    def cause(self, wanted: int) -> Cause | None:
        """Why the array does not hold `wanted` values, if its encoding shows that."""
        return None


def count_non_finite(parts: Iterable[Numbers]) -> int:
    return sum(len(values) - int(np.count_nonzero(np.isfinite(values))) for values in parts)


def joined_integers(parts: Iterable[Numbers], size: int) -> Integers:
    """(size,) the `whole_numbers` of all parts."""
    whole, filled = np.empty(size, np.int32), 0  # half the memory, and nearly always enough
    for numbers in map(whole_numbers, parts):
        whole[filled : filled + len(numbers)] = numbers
        is_wider = numbers.itemsize > whole.itemsize
        if (
            is_wider
            and np.bitwise_or.reduce(numbers) >> 31
            and (whole[filled : filled + len(numbers)] != numbers).any()
        ):
            whole = whole.astype(np.int64)
            whole[filled : filled + len(numbers)] = numbers
        filled += len(numbers)
    return whole


def whole_numbers(values: Numbers) -> Integers:
    """The values as signed integers, with -1 for one that is no whole number."""
    if values.dtype.kind == "f":
        return np.where((values == np.floor(values)) & (np.abs(values) < HUGE), values, -1).astype(np.int64)
    if values.dtype.itemsize < 4:
        return values.astype(np.int32)
    if values.dtype.kind == "u":
        return np.minimum(values, HUGE).astype(np.int64) if values.dtype.itemsize == 8 else values.astype(np.int64)
    native = np.dtype(f"i{values.dtype.itemsize}")
    return np.require(values, native, "A").view(native)


class CountedArray(Array):
    """An array of which only the size is known, such as one of strings."""

    def __init__(self, header: Header, size: int, cause: Callable[[int], Cause | None] = lambda _: None) -> None:
        super().__init__(header, size)
        self._cause = cause

    def values(self, start: int, stop: int) -> Numbers:
        return np.full(stop - start, np.nan)

    def word(self, item: int) -> str:
        return self.header.type.name

    def place(self, item: int, last: int | None = None) -> Place:
        items = f"item {item:,}" if last in (None, item) else f"items {item:,} to {last:,}"
        return self.header.place._replace(remark=f"{items} of {self.title}", item=int(item))

    @property
    def end(self) -> Place:
        return self.header.place

    def cause(self, wanted: int) -> Cause | None:
        return self._cause(wanted)


class NumberArray(CountedArray):
    """An array whose values have no spelling of their own. Subclasses give `values`."""

    def word(self, item: int) -> str:
        value = self.values(item, item + 1)[0]
        return f"{value:g}" if self.header.type.is_real else str(value)


class MemoryArray(NumberArray):
    """Values that are at hand. They are never changed."""

    def __init__(self, header: Header, values: Numbers, place: Callable[[int, int], Place] | None = None) -> None:
        """values: (size,) or (tuples, components). `place` gives that of the items from one to another, inclusive."""
        super().__init__(header, values.size)
        self._values, self._place = values, place

    @staticmethod
    def named(name: str, place: Place, values: Numbers) -> "MemoryArray":
        """For values: (tuples,) or (tuples, components), whose own type is the array's."""
        return MemoryArray(Header(name, place, ArrayType.of(values.dtype), max(prod(values.shape[1:]), 1)), values)

    def values(self, start: int, stop: int) -> Numbers:
        if self._values.ndim == 1:
            return self._values[start:stop]
        first, last = start // self.components, -(-stop // self.components)
        skipped = first * self.components
        return self._values[first:last].ravel()[start - skipped : stop - skipped]

    def place(self, item: int, last: int | None = None) -> Place:
        return self._place(item, item if last is None else last) if self._place else super().place(item, last)


class ArrayPart(Array):
    """A run of another array's items, such as one partition's or one time step's."""

    def __init__(self, whole: Array, start: int, stop: int, header: Header | None = None) -> None:
        super().__init__(header or whole.header, max(min(stop, whole.size) - start, 0))
        self._whole, self._start = whole, start

    def values(self, start: int, stop: int) -> Numbers:
        return self._whole.values(self._start + start, self._start + stop)

    @property
    def precision(self) -> float:
        return self._whole.precision

    def word(self, item: int) -> str:
        return self._whole.word(self._start + item)

    def place(self, item: int, last: int | None = None) -> Place:
        return self._whole.place(self._start + item, None if last is None else self._start + last)


class Interleaved(Array):
    """Arrays of one size, as the components of one."""

    def __init__(self, name: str, columns: Sequence[Array]) -> None:
        super().__init__(replace(columns[0].header, name=name, components=len(columns)), columns[0].size * len(columns))
        self._columns = columns

    def values(self, start: int, stop: int) -> Numbers:
        first, last = start // self.components, -(-stop // self.components)
        rows = np.column_stack([column.values(first, last) for column in self._columns])
        return rows.ravel()[start - first * self.components :][: stop - start]

    def word(self, item: int) -> str:
        return self._columns[item % self.components].word(item // self.components)

    def place(self, item: int, last: int | None = None) -> Place:
        return self._columns[item % self.components].place(item // self.components)

    @property
    def precision(self) -> float:
        return self._columns[0].precision


class Selection(Array):
    """A hyperslab: along each axis of an array of some shape, so many values from a start, a stride apart."""

    def __init__(
        self, whole: Array, shape: Sequence[int], starts: Sequence[int], strides: Sequence[int], counts: Sequence[int]
    ) -> None:
        super().__init__(whole.header, prod(counts))
        steps = [prod(shape[axis + 1 :]) for axis in range(len(shape))]
        self._whole, self._counts, self._first = whole, counts, int(np.dot(starts, steps))
        self._steps = [
            stride * step if count > 1 else 0 for stride, step, count in zip(strides, steps, counts, strict=True)
        ]

    def _items(self, start: int, stop: int) -> Integers:
        """(stop - start,) the items of the whole, which ascend."""
        positions = np.unravel_index(np.arange(start, min(stop, self.size)), self._counts)
        return np.asarray(
            self._first + sum(position * step for position, step in zip(positions, self._steps, strict=True))
        )

    def values(self, start: int, stop: int) -> Numbers:
        if start >= min(stop, self.size):
            return self._whole.values(0, 0)
        items = self._items(start, stop)
        runs = np.split(items, run_starts(items // (16 * LONG_BLOCK))[1:])  # so that a column never reads all at once
        return np.concatenate([self._whole.values(int(run[0]), int(run[-1]) + 1)[run - run[0]] for run in runs])

    def word(self, item: int) -> str:
        return self._whole.word(int(self._items(item, item + 1)[0]))

    def place(self, item: int, last: int | None = None) -> Place:
        return self._whole.place(int(self._items(item, item + 1)[0]))
