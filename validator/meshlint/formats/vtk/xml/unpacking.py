"""Turns a payload into an array. No size that a file states is trusted before its bytes bear it out."""

from collections import deque
from collections.abc import Callable, Iterable

import numpy as np

from meshlint.arrays.blocks import LONGEST_BLOCK
from meshlint.arrays.threads import in_threads
from meshlint.core.finding import Finding
from meshlint.core.gaps import GappedBytes
from meshlint.core.limits import UNPACKED_SIZE, LimitExceeded
from meshlint.core.place import Place
from meshlint.core.raw import RawBytes
from meshlint.core.wording import amount, plural, quote
from meshlint.data.array import Array, Cause, CountedArray, Header
from meshlint.data.binary_array import BinaryArray, width_cause
from meshlint.data.faults import FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.vtk.xml.faults import BAD_BASE64, DAMAGED_BLOCK
from meshlint.formats.vtk.xml.inflating import TASK_BYTES, DamagedBlock, InflatedBytes, PackedBlocks
from meshlint.formats.vtk.xml.payloads import Packing, Payload

_KEPT_FIELD_BYTES = 1 << 23
_MOST_BYTES_FOR_A_CELL = 1 << 10


class _Bits(CountedArray):
    """Bits are rounded up to whole bytes."""

    def check(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        self.size = wanted if 0 <= self.size - wanted < 8 else self.size
        return True


class Unpacker:
    def __init__(self, faults: FaultLog, file: GappedBytes, packing: Packing) -> None:
        self._faults, self._file, self._packing, self._limits = faults, file, packing, faults.context.limits
        self._unpacked_bytes = 0
        self._recent_blocks: dict[object, memoryview] = {}

    def array(self, header: Header, payload: Payload, of_mesh: Count | None) -> Array | None:
        if not payload.first.size and payload.stops and payload.stops[0] >= payload.end:
            return CountedArray(header, 0)
        if self._packing.compressor:
            return self._compressed(header, payload, of_mesh)
        array = self._plain(header, payload)
        if array:
            self._check_limits(header, array.size * header.type.width, of_mesh)
        return array

    def _check_limits(self, header: Header, size: int, of_mesh: Count | None) -> None:
        """The limits count what an array of `size` bytes bears out, so that a wrong count is reported as that."""
        self._limits.check_array(size, header.title, header.place)
        if of_mesh:
            tuples = size // header.type.width // header.components
            self._limits.check_cells(min(of_mesh.value, tuples), tuples, of_mesh.place, plural(of_mesh.noun))

    def _plain(self, header: Header, payload: Payload) -> Array | None:
        word = self._packing.word
        start, body = payload.numbers(self._packing, 1), payload.body(word)
        stated = 0 if start is None else int(start[0])
        if (start is None or body.size < stated) and self._breaks_off(header, payload, word, stated - body.size):
            return None

        def cause(wanted: int) -> Cause | None:
            needed = header.type.bytes_for(wanted)
            if stated == needed <= body.size:
                return None
            if stated == needed:
                hint = "the byte count is right, but the data is shorter; write all values, and check any next offset"
                return Cause(hint, ends_early=True)
            if payload.covers(body, stated):
                return width_cause(header, stated, wanted)
            if payload.covers(body, needed - word):
                return Cause(f"the data has no byte count before it; put its size there, as a {word}-byte integer")
            if payload.covers(body, needed) and stated == wanted:
                return Cause("the count before the data is that of the values; it must be that of the bytes")
            if payload.covers(body, needed):
                return Cause(f"the byte count before the data is {stated:,}; write {needed:,}", stated < needed)
            return Cause("the byte count is not that of the data; check the count, and the offset if there is one")

        return self._typed(header, body.part(0, stated), cause)

    def _typed(self, header: Header, data: RawBytes, cause: Callable[[int], Cause | None]) -> Array:
        if header.type.kind == "string":
            parts = (data.read(start, LONGEST_BLOCK) for start in range(0, data.size, LONGEST_BLOCK))
            return CountedArray(header, sum(bytes(part).count(0) for part in parts))
        if header.type.kind == "bit":
            return _Bits(header, 8 * data.size, cause)
        return BinaryArray(header, data, self._packing.order, cause)

    def _breaks_off(self, header: Header, payload: Payload, header_size: int, missing: int) -> bool:
        """Report it if base64 stops before its text ends, or lacks the padding of its last `missing` bytes."""
        if not payload.stops:
            return False
        stop = payload.stops[payload.first.size == header_size]
        before, character = bytes(self._file.read(stop - 1, 1)), bytes(self._file.read(stop, 1))
        if stop >= payload.end and (before == b"=" or not 0 < missing < 3):
            return False
        if stop >= payload.end:
            problem, hint = "its last characters, which are no group of four", "pad the end with `=`"
        elif character.isspace():
            problem = "a line break" if character in b"\r\n" else "a blank"
            hint = "write each array's base64 on one line, without blanks"
        elif b"=" in (before, character):
            problem, hint = "padding in the middle of the data", "encode all of an array's data in one call"
        else:
            problem, hint = f"the character {quote(character)}", "write the array again; this is no base64"
        message = f"VTK stops decoding the base64 of {header.title} at {problem}"
        at = self._file.place_of(stop)
        place = Place(at, at + (not character.isspace() and stop < payload.end), header.place.pointer)
        self._faults.add(BAD_BASE64, Finding(message, place, [("the array starts here", header.place)], hint))
        return True

    def _compressed(self, header: Header, payload: Payload, of_mesh: Count | None) -> Array | None:
        blocks = payload.blocks(self._packing)
        if blocks is None:
            is_cut_early = payload.first.size < 4 * self._packing.word
            if not (is_cut_early and self._breaks_off(header, payload, -1, 0)):
                self._damaged(header, "lists more blocks than its header has room for")
            return None
        header_size, needed = (3 + len(blocks.stored)) * self._packing.word, int(blocks.stored.sum())
        if payload.stops and len(blocks.stored) and payload.first.size > header_size and header_size % 3:
            message = f"the header and the blocks of {header.title} are one run of base64, and VTK needs two"
            hint = "encode the header by itself, then all blocks together, and join the two texts"
            self._faults.add(BAD_BASE64, Finding(message, header.place, hint=hint))
            return None
        if needed > blocks.body.size:
            if not self._breaks_off(header, payload, header_size, needed - blocks.body.size):
                self._damaged(header, f"lists {needed:,} bytes of blocks, but only {blocks.body.size:,} follow")
            return None
        try:
            return self._inflated(header, blocks, of_mesh)
        except DamagedBlock as damage:
            size, problem = blocks.size_of(damage.number), "cannot be unpacked"
            if damage.size is not None:
                found = "more" if damage.size > size else amount(damage.size, "byte")
                problem = f"unpacks to {found}, where its header gives {size:,}"
            count = amount(len(blocks.stored), "block")
            self._damaged(header, f"has {count}, of which number {damage.number + 1:,} {problem}")
            return None

    def _inflated(self, header: Header, blocks: PackedBlocks, of_mesh: Count | None) -> Array:
        """Every block is unpacked here once. What the mesh needs is kept, and a large field is not."""
        inflated = InflatedBytes(self._packing.compressor, blocks, self._recent_blocks)
        self._unpacked_bytes += inflated.size
        if inflated.size > TASK_BYTES:  # a damaged header is no bomb, so the largest block must show that it is real
            largest = 0 if blocks.full >= blocks.last else len(blocks.stored) - 1
            inflated.unpacked(slice(largest, largest + 1), TASK_BYTES)
        self._check_limits(header, inflated.size, of_mesh)
        self._check_unpacked_size(header, blocks, of_mesh)

        def cause(wanted: int) -> Cause | None:
            return width_cause(header, blocks.total, wanted)

        parts = in_threads(inflated.unpacked, inflated.tasks())
        is_kept = bool(of_mesh) or self._unpacked_bytes <= _KEPT_FIELD_BYTES
        holds_indices = bool(of_mesh) and header.type.kind == "number" and not header.type.is_real
        if is_kept and not holds_indices:
            return self._typed(header, _joined(parts, inflated.size), cause)
        array = self._typed(header, inflated, cause)
        if isinstance(array, BinaryArray):
            array.take_in(parts, keeps_integers=holds_indices)
        deque(parts, maxlen=0)
        return array

    def _check_unpacked_size(self, header: Header, blocks: PackedBlocks, of_mesh: Count | None) -> None:
        limit, message = self._limits.unpacked_size, ""
        if "unpacked_size" in self._limits.model_fields_set and self._unpacked_bytes > limit:
            message = f"the arrays unpack to over {limit:,} bytes"
        elif min(max(blocks.full, blocks.last), blocks.total) > limit:
            message = f"one block of {header.title} unpacks to over {limit:,} bytes"
        elif of_mesh and blocks.total > max(limit, of_mesh.value * _MOST_BYTES_FOR_A_CELL):
            message = f"{header.title} unpacks to over {limit:,} bytes, for {amount(of_mesh.value, of_mesh.noun)}"
        if message:
            raise LimitExceeded(UNPACKED_SIZE, message, header.place)

    def _damaged(self, header: Header, problem: str) -> None:
        hint = "start with the number of blocks, a block's size, the last one's size, and each one's packed size"
        self._faults.add(DAMAGED_BLOCK, Finding(f"the compressed {header.title} {problem}", header.place, hint=hint))


def _joined(parts: Iterable[memoryview], size: int) -> RawBytes:
    whole, filled = np.empty(size, np.uint8).data, 0
    for part in parts:
        whole[filled : filled + len(part)] = part
        filled += len(part)
    return RawBytes(whole)
