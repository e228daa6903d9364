"""Arrays whose values are bytes, and the signs that those bytes are in the wrong order."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from meshlint.arrays.types import Integers, Mask
from meshlint.core.finding import Finding
from meshlint.core.raw import RawBytes
from meshlint.data.array import Cause, Header, NumberArray, Numbers, count_non_finite, joined_integers
from meshlint.data.faults import BYTE_ORDER, SWAPPED_VALUES, FaultLog

ORDINARY = (1e-20, 1e20)
"""The magnitudes of ordinary reals. Swapping the bytes of a 4-byte real leaves it among them about half the time."""
FEWEST_WITNESSES = {4: 16, 8: 4}
"""By width: so many different values that are all ordinary when swapped are so by chance once in 30,000 arrays."""
_SAMPLE, _RUNS = 2048, 4
_BYTE_ORDER_ADVICE = {"VTK": "; a legacy file is big-endian on every machine"}


class BinaryArray(NumberArray):
    """Values as bytes, which are read on demand."""

    def __init__(
        self, header: Header, data: RawBytes, order: str, cause: Callable[[int], Cause | None] = lambda _: None
    ) -> None:
        """`order` is `<` or `>`. Bytes that make no whole value are left out."""
        super().__init__(header, data.size // header.type.width, cause)
        self._data, self._order = data, order

    def values(self, start: int, stop: int) -> Numbers:
        width = self.header.type.width
        data = self._data.read(start * width, (min(stop, self.size) - start) * width)
        return np.frombuffer(data, self._order + self.header.type.code)

    def take_in(self, parts: Iterable[memoryview], *, keeps_integers: bool) -> None:
        """Spare later passes over data that is costly to read, while all its bytes go by in these parts."""
        if keeps_integers:
            self._integers = joined_integers(self._values_in(parts), self.size)
        elif self.header.type.is_real:
            self._non_finite = count_non_finite(self._values_in(parts))

    def _values_in(self, parts: Iterable[memoryview]) -> Iterator[Numbers]:
        dtype, left_over = np.dtype(self._order + self.header.type.code), b""
        for part in parts:
            data = left_over + part if left_over else part
            count = len(data) // dtype.itemsize
            left_over = bytes(data[count * dtype.itemsize :])
            yield np.frombuffer(data, dtype, count)

    def check(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        """Values in the wrong byte order are reported, and from then on read in the right one."""
        if self.header.type.width < 4 or not self.size or self.cause(wanted):
            return True
        items, sample = self._sample()
        swapped = sample.byteswap()
        if self.header.type.is_real:
            is_swapped = _are_swapped_reals(sample, swapped)
        else:
            is_swapped = _are_swapped_integers(sample, swapped, of_cells=of_cells)
        if is_swapped:
            first = int(np.argmax(sample != swapped))
            faults.add(BYTE_ORDER if of_cells else SWAPPED_VALUES, self._swapped(int(items[first]), swapped[first]))
            self._order = "<" if self._order == ">" else ">"
            for known in ("_integers", "_non_finite"):
                vars(self).pop(known, None)
        return True

    def _sample(self) -> tuple[Integers, Numbers]:
        """(n,) some items and (n,) their values: a few runs, so that neither a start of zeros nor the size matters."""
        length = _SAMPLE // _RUNS
        starts = range(0, self.size, max(length, -(-self.size // _RUNS)))
        items = np.concatenate([np.arange(start, min(start + length, self.size)) for start in starts])
        return items, np.concatenate([self.values(start, start + length) for start in starts])

    def _swapped(self, item: int, meant: float) -> Finding:
        found, needed = ("little", "big") if self._order == ">" else ("big", "little")
        reads = f"{self.header.program} reads" if self.header.program else "it holds"
        return Finding(
            f"{self.title} seems to be {found}-endian: {reads} {self.word(item)} where {meant:g} was meant",
            self.place(item),
            hint=f"write the values {needed}-endian"
            + _BYTE_ORDER_ADVICE.get(self.header.program, ", or declare their order"),
        )


def _are_swapped_reals(values: Numbers, swapped: Numbers) -> bool:
    def ordinary(numbers: Numbers) -> Mask:
        return np.asarray((np.abs(numbers) >= ORDINARY[0]) & (np.abs(numbers) <= ORDINARY[1]))

    telling = (values != 0) & (swapped != 0)
    values, swapped = values[telling], swapped[telling]
    absurd = values[~ordinary(values)]
    if not len(absurd) or len(absurd) < len(values) / 4 or not ordinary(swapped).all():
        return False
    # A round number ends in zero bytes, so swapped it is subnormal.
    are_round = (np.abs(absurd) < np.finfo(values.dtype).smallest_normal).all()
    return bool(are_round or len(np.unique(swapped)) >= FEWEST_WITNESSES[values.itemsize])


def _are_swapped_integers(values: Numbers, swapped: Numbers, *, of_cells: bool) -> bool:
    """Small numbers have zeros in their high bytes. Data must show more of them than a cell list must."""
    bound = 1 << (24 if of_cells else 16)
    if swapped.min() < 0 or swapped.max() >= bound or 0 <= values.min() <= values.max() < 1 << 24:
        return False
    return of_cells or len(np.unique(swapped[swapped != 0])) > 1


def width_cause(header: Header, found: int, wanted: int) -> Cause | None:
    """The cause if `found` bytes stand where `wanted` values should, and those are of a wider or narrower type."""
    type = header.type
    if type.kind != "number" or not wanted or found % wanted:
        return None
    width = found // wanted
    if width == type.width or width not in (4, 8) or (type.width not in (4, 8) and type.is_real):
        return None
    what = {4: "4-byte floats", 8: "8-byte doubles"}[width] if type.is_real else f"{width}-byte integers"
    return Cause(f"the data has the size of {what}, but `{type.name}` has {type.width}; declare what is written")
