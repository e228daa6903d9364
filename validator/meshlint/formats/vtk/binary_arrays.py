"""Arrays whose values are bytes, and the signs that those bytes are in the wrong order."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.types import Integers, Mask, Reals
from meshlint.core.finding import Finding
from meshlint.formats.vtk.faults import BYTE_ORDER, SWAPPED_VALUES, FaultLog
from meshlint.formats.vtk.values import Cause, CountedArray, Header, Numbers, whole_numbers

ORDINARY = (1e-20, 1e20)
"""The magnitudes of ordinary reals. Swapping the bytes of a 4-byte real leaves it among them about half the time."""
FEWEST_WITNESSES = {4: 16, 8: 4}
"""By width: so many different values that are all ordinary when swapped are so by chance once in 30,000 arrays."""
_SAMPLE = 2048


class BinaryArray(CountedArray):
    def __init__(self, header: Header, data: bytes | memoryview, order: str, cause: Callable[[int], Cause | None]):
        """`order` is `<` or `>`. Bytes that make no whole value are left out."""
        self._order = order
        self._values: Numbers = np.frombuffer(data, order + header.type.code, len(data) // header.type.width)
        super().__init__(header, len(self._values), cause)

    def judge(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        values = self._values
        if values.itemsize < 4 or not self.size or self.cause(wanted):
            return True
        swapped = values.view(values.dtype.newbyteorder())
        sample = slice(None, None, self.size // _SAMPLE + 1)
        if values.dtype.kind == "f":
            is_swapped = _are_swapped_reals(values[sample], swapped[sample])
        else:
            is_swapped = _are_swapped_integers(values[sample], swapped[sample], of_cells=of_cells)
        if is_swapped:
            faults.add(BYTE_ORDER if of_cells else SWAPPED_VALUES, self._swapped(swapped))
            self._values = swapped
        return True

    def _swapped(self, swapped: Numbers) -> Finding:
        item = int(np.argmax(self._values != swapped))
        found, needed = ("little", "big") if self._order == ">" else ("big", "little")
        return Finding(
            f"{self.title} seems to be {found}-endian: VTK reads {self.word(item)} where {swapped[item]:g} was meant",
            self.place(item),
            hint=f"write the values {needed}-endian; a legacy file is big-endian on every machine",
        )

    def reals(self, count: int) -> Reals:
        return self._values[:count].astype(float)

    def integers(self) -> Integers:
        return whole_numbers(self._values)

    def word(self, item: int) -> str:
        return f"{self._values[item]:g}" if self.header.type.is_real else str(self._values[item])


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
