"""The arrays of a VTK file, as text or as bytes, each with a way back to where its values stand."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import numpy.typing as npt

from meshlint.arrays.types import Integers, Reals
from meshlint.core.place import Place
from meshlint.core.wording import quote
from meshlint.formats.vtk.faults import FaultLog
from meshlint.text.numbers import HUGE

Numbers = npt.NDArray[Any]
"""Values in the type that a file gives them."""


class ArrayType(NamedTuple):
    name: str
    """As the file spells it."""
    code: str
    """NumPy's name for how one value is stored, such as `f4`."""
    kind: Literal["number", "bit", "string", "colour", "char"] = "number"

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

    @property
    def title(self) -> str:
        return quote(self.name)


class Cause(NamedTuple):
    """Why an array has the wrong size, where its data shows that."""

    hint: str
    spoils_values: bool = True
    ends_early: bool = False


class DataArray(ABC):
    """An item is a value's position in the array, counted from 0 through all components."""

    def __init__(self, header: Header, size: int) -> None:
        self.header, self.size = header, size
        self.title, self.components = header.title, header.components

    @abstractmethod
    def judge(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        """Report what is wrong with the first `wanted` values themselves. False if the array is then of no use."""

    @abstractmethod
    def reals(self, count: int) -> Reals:
        """(count,) the first values."""

    @abstractmethod
    def integers(self) -> Integers:
        """(size,) the values, with -1 for one that is no whole number."""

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


class CountedArray(DataArray):
    """An array of which only the size is known, such as one of strings."""

    def __init__(self, header: Header, size: int, cause: Callable[[int], Cause | None] = lambda _: None) -> None:
        super().__init__(header, size)
        self._cause = cause

    def judge(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        return True

    def reals(self, count: int) -> Reals:
        return np.full(count, np.nan)

    def integers(self) -> Integers:
        return np.full(self.size, -1, np.int32)

    def word(self, item: int) -> str:
        return self.header.type.name

    def place(self, item: int, last: int | None = None) -> Place:
        items = f"item {item:,}" if last in (None, item) else f"items {item:,} to {last:,}"
        return self.header.place._replace(remark=f"{items} of {self.title}")

    @property
    def end(self) -> Place:
        return self.header.place

    def cause(self, wanted: int) -> Cause | None:
        return self._cause(wanted)
