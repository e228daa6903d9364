"""Turns a payload into an array. No size that a file states is trusted before its bytes bear it out."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.blocks import blocks as slices
from meshlint.arrays.threads import in_threads
from meshlint.core.finding import Finding
from meshlint.core.limits import UNPACKED_SIZE, LimitExceeded
from meshlint.core.place import Place
from meshlint.core.raw import RawBytes
from meshlint.core.wording import amount, quote
from meshlint.data.array import Array, Cause, CountedArray, Header
from meshlint.data.binary_array import BinaryArray, width_cause
from meshlint.data.faults import FaultLog
from meshlint.formats.vtk.xml.faults import BAD_BASE64, DAMAGED_BLOCK
from meshlint.formats.vtk.xml.payloads import PackedBlocks, Packing, Payload, inflate

_TASK_BYTES = 1 << 21


class _Bits(CountedArray):
    """Bits are rounded up to whole bytes."""

    def check(self, faults: FaultLog, wanted: int, *, of_cells: bool = False) -> bool:
        self.size = wanted if 0 <= self.size - wanted < 8 else self.size
        return True


class Unpacker:
    def __init__(self, faults: FaultLog, packing: Packing) -> None:
        self._faults, self._packing = faults, packing
        self._budget = faults.context.limits.unpacked_size

    def array(self, header: Header, payload: Payload) -> Array | None:
        if not payload.first and payload.stops and payload.stops[0] >= payload.end:
            return CountedArray(header, 0)
        return (self._compressed if self._packing.compressor else self._plain)(header, payload)

    def _plain(self, header: Header, payload: Payload) -> Array | None:
        word = self._packing.word
        start, body = payload.numbers(self._packing, 1), payload.body(word)
        stated = 0 if start is None else int(start[0])
        if (start is None or len(body) < stated) and self._breaks_off(header, payload, word, stated - len(body)):
            return None

        def cause(wanted: int) -> Cause | None:
            needed = header.type.bytes_for(wanted)
            if stated == needed <= len(body):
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

        return self._typed(header, body[:stated], cause)

    def _typed(self, header: Header, data: memoryview, cause: Callable[[int], Cause | None]) -> Array:
        if header.type.kind == "string":
            return CountedArray(header, int(np.count_nonzero(np.frombuffer(data, np.uint8) == 0)))
        if header.type.kind == "bit":
            return _Bits(header, 8 * len(data), cause)
        return BinaryArray(header, RawBytes(data), self._packing.order, cause)

    def _breaks_off(self, header: Header, payload: Payload, header_size: int, missing: int) -> bool:
        """Report it if base64 stops before its text ends, or lacks the padding of its last `missing` bytes."""
        if not payload.stops:
            return False
        data, stop = self._faults.context.source.data, payload.stops[len(payload.first) == header_size]
        character = data[stop : stop + 1]
        if stop >= payload.end and (data[stop - 1 : stop] == b"=" or not 0 < missing < 3):
            return False
        if stop >= payload.end:
            problem, hint = "its last characters, which are no group of four", "pad the end with `=`"
        elif character.isspace():
            problem = "a line break" if character in b"\r\n" else "a blank"
            hint = "write each array's base64 on one line, without blanks"
        elif data[stop - 1 : stop] == b"=" or character == b"=":
            problem, hint = "padding in the middle of the data", "encode all of an array's data in one call"
        else:
            problem, hint = f"the character {quote(character)}", "write the array again; this is no base64"
        message = f"VTK stops decoding the base64 of {header.title} at {problem}"
        place = Place(stop, stop + (not character.isspace() and stop < payload.end), header.place.pointer)
        self._faults.add(BAD_BASE64, Finding(message, place, [("the array starts here", header.place)], hint))
        return True

    def _compressed(self, header: Header, payload: Payload) -> Array | None:
        blocks = payload.blocks(self._packing)
        if blocks is None:
            is_cut_early = len(payload.first) < 4 * self._packing.word
            if not (is_cut_early and self._breaks_off(header, payload, -1, 0)):
                self._damaged(header, "lists more blocks than its header has room for")
            return None
        header_size, needed = (3 + len(blocks.stored)) * self._packing.word, int(blocks.stored.sum())
        if payload.stops and len(blocks.stored) and len(payload.first) > header_size and header_size % 3:
            message = f"the header and the blocks of {header.title} are one run of base64, and VTK needs two"
            hint = "encode the header by itself, then all blocks together, and join the two texts"
            self._faults.add(BAD_BASE64, Finding(message, header.place, hint=hint))
            return None
        if needed > len(blocks.body):
            if not self._breaks_off(header, payload, header_size, needed - len(blocks.body)):
                self._damaged(header, f"lists {needed:,} bytes of blocks, but only {len(blocks.body):,} follow")
            return None
        content = self._inflated(header, blocks)
        if content is None:
            return None
        return self._typed(header, content, lambda wanted: width_cause(header, len(content), wanted))

    def _inflated(self, header: Header, blocks: PackedBlocks) -> memoryview | None:
        count, ends = len(blocks.stored), np.cumsum(blocks.stored).tolist()

        def size_of(number: int) -> int:
            return blocks.last if number == count - 1 else blocks.full

        def unpack(number: int, most: int) -> bytes | None:
            stored = blocks.body[ends[number - 1] if number else 0 : ends[number]]
            return inflate(self._packing.compressor, stored, most)

        def refuse(number: int, content: bytes | None) -> None:
            problem = "cannot be unpacked"
            if content is not None:
                found = "more" if len(content) > size_of(number) else amount(len(content), "byte")
                problem = f"unpacks to {found}, where its header gives {size_of(number):,}"
            self._damaged(header, f"has {amount(count, 'block')}, of which number {number + 1:,} {problem}")

        if blocks.total > self._budget:
            # A damaged header is no bomb, so the largest block must show that its size is real.
            largest = 0 if blocks.full >= blocks.last else count - 1
            most = min(size_of(largest), _TASK_BYTES)
            if (sample := unpack(largest, most)) is None or len(sample) < most:
                refuse(largest, sample)
                return None
            limit = self._faults.context.limits.unpacked_size
            raise LimitExceeded(UNPACKED_SIZE, f"the arrays unpack to over {limit:,} bytes", header.place)
        self._budget -= blocks.total
        whole = np.empty(blocks.total, np.uint8).data

        def fill(numbers: slice) -> tuple[int, bytes | None] | None:
            for number in range(numbers.start, numbers.stop):
                content = unpack(number, size_of(number))
                if content is None or len(content) != size_of(number):
                    return number, content
                whole[number * blocks.full : number * blocks.full + len(content)] = content
            return None

        tasks = slices(count, max(1, _TASK_BYTES // max(blocks.full, 1)))
        if failure := next(filter(None, in_threads(fill, tasks)), None):
            refuse(*failure)
            return None
        return whole

    def _damaged(self, header: Header, problem: str) -> None:
        hint = "start with the number of blocks, a block's size, the last one's size, and each one's packed size"
        self._faults.add(DAMAGED_BLOCK, Finding(f"the compressed {header.title} {problem}", header.place, hint=hint))
