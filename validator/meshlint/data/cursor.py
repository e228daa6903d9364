"""Steps through binary data. Each count is compared with the bytes that are left before anything is read."""

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.place import Place
from meshlint.core.raw import RawBytes
from meshlint.core.wording import amount
from meshlint.data.array import ArrayType, Header, Numbers
from meshlint.data.binary_array import BinaryArray


class CutShort(Exception):
    """The data ends within something that its counts call for."""

    def __init__(self, what: str, needed: int, left: int) -> None:
        super().__init__(what)
        self.what, self.needed, self.left = what, needed, left

    def finding(self, place: Place) -> Finding:
        message = f"the file ends within {self.what}, and lacks {amount(self.needed - self.left, 'byte')} there"
        hint = "write or copy the file again; if it is whole, a count before this place is too high"
        return Finding(message, place, hint=hint, values=(self.left, self.needed), ends_early=True)


class Cursor:
    def __init__(self, data: RawBytes, order: str, offset: int = 0) -> None:
        """`order` is `<` or `>`."""
        self.data, self.order, self.offset = data, order, offset

    @property
    def left(self) -> int:
        return self.data.size - self.offset

    def take(self, length: int, what: str) -> RawBytes:
        """The next bytes, which are not read yet. `what` names them in a message. Raises `CutShort`."""
        if not 0 <= length <= self.left:
            raise CutShort(what, abs(length), min(self.left, abs(length) - 1))
        self.offset += length
        return self.data.part(self.offset - length, self.offset)

    def numbers(self, code: str, count: int, what: str) -> Numbers:
        """(count,) values of a NumPy type such as `i4`."""
        length = count * int(code[1:])
        return np.frombuffer(self.take(length, what).read(0, length), self.order + code)

    def integer(self, code: str, what: str) -> int:
        return int(self.numbers(code, 1, what)[0])

    def array(self, name: str, place: Place, code: str, size: int, components: int = 1) -> BinaryArray:
        """The next `size` values, which are read on demand."""
        header = Header(name, place, ArrayType.of(code), components)
        return BinaryArray(header, self.take(size * header.type.width, header.title), self.order)
