"""Compressed data, which is unpacked a few blocks at a time, whenever it is read."""

import lzma
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blocks
from meshlint.arrays.types import Integers
from meshlint.core.raw import FileChanged, RawBytes

ZLIB, LZ4, LZMA = "vtkZLibDataCompressor", "vtkLZ4DataCompressor", "vtkLZMADataCompressor"
TASK_BYTES = 1 << 20
_LZ4_BEST_RATIO = 255


class PackedBlocks(NamedTuple):
    """What the header of compressed data says."""

    stored: Integers
    """(blocks,) each block's size in the file."""
    full: int
    last: int
    body: RawBytes

    @property
    def total(self) -> int:
        return (len(self.stored) - 1) * self.full + self.last if len(self.stored) else 0

    def size_of(self, number: int) -> int:
        return self.last if number == len(self.stored) - 1 else self.full


class DamagedBlock(FileChanged):
    """Every block is tried once before its array is used, so at any later time this means that the file changed."""

    def __init__(self, number: int, size: int | None) -> None:
        """`size` is what it unpacks to, if it can be unpacked."""
        self.number, self.size = number, size


class InflatedBytes(RawBytes):
    def __init__(self, compressor: str, packed: PackedBlocks, recent: dict[object, memoryview]) -> None:
        """`recent` holds the blocks that were read last. The arrays of a file share it, which bounds its memory."""
        self._compressor, self._packed, self._recent = compressor, packed, recent
        self._starts = np.append(0, np.cumsum(packed.stored))
        self.size = packed.total
        self._identity = object()  # `id(self)` is given out again once this array is freed

    def tasks(self) -> Iterator[slice]:
        """Ranges of blocks that cover them all."""
        return blocks(len(self._packed.stored), max(1, TASK_BYTES // max(self._packed.full, 1)))

    def unpacked(self, numbers: slice, most: int | None = None) -> memoryview:
        """The content of these blocks, or the first `most` bytes of each. Raises `DamagedBlock`."""
        starts = (self._starts[numbers.start : numbers.stop + 1] - self._starts[numbers.start]).tolist()
        stored, contents = self._packed.body.read(int(self._starts[numbers.start]), starts[-1]), []
        for number, start, end in zip(range(numbers.start, numbers.stop), starts, starts[1:], strict=False):
            size = self._packed.size_of(number)
            wanted = size if most is None else min(size, most)
            content = inflate(self._compressor, stored[start:end], wanted)
            if content is None or len(content) < wanted or len(content) > size:
                raise DamagedBlock(number, None if content is None else len(content))
            contents.append(content)
        return memoryview(b"".join(contents))

    def read(self, start: int, length: int) -> memoryview:
        end, full, last = min(start + length, self.size), self._packed.full or self.size, len(self._starts) - 2
        if start >= end:
            return memoryview(b"")
        numbers = min(start // full, last), min((end - 1) // full, last) + 1
        if (content := self._recent.get(key := (self._identity, numbers))) is None:
            self._recent.clear()
            content = self._recent[key] = self.unpacked(slice(*numbers))
        skipped = numbers[0] * self._packed.full
        return content[start - skipped : end - skipped]


def inflate(compressor: str, block: memoryview, size: int) -> bytes | None:
    """A block's content, cut off after `size` + 1 bytes; None if it cannot be unpacked."""
    try:
        if compressor == LZ4:
            return _inflate_lz4(block, size)
        if compressor == ZLIB:
            stream = zlib.decompressobj()
            content, is_whole = stream.decompress(block, size + 1), stream.eof
        else:
            xz = lzma.LZMADecompressor(lzma.FORMAT_XZ, 1 << 28)
            content, is_whole = xz.decompress(block, size + 1), xz.eof
    except (zlib.error, lzma.LZMAError):
        return None
    return content if is_whole or len(content) > size else None


def _inflate_lz4(block: memoryview, size: int) -> bytes | None:
    import lz4.block

    try:
        content: bytes = lz4.block.decompress(block, min(size + 1, _LZ4_BEST_RATIO * len(block) + 16))
    except lz4.block.LZ4BlockError:
        return None
    return content
