"""The bytes of one binary array: a header that gives sizes, and the data or its compressed blocks."""

import binascii
import lzma
import re
import zlib
from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import Integers

ZLIB, LZ4, LZMA = "vtkZLibDataCompressor", "vtkLZ4DataCompressor", "vtkLZMADataCompressor"
BASE64_RUN = re.compile(rb"[A-Za-z0-9+/]*")
_XZ_MAGIC = b"\xfd7zXZ\0"
_LZ4_BEST_RATIO = 255
_EMPTY = memoryview(b"")


class Packing(NamedTuple):
    """How a file packs its binary arrays."""

    word: int
    """The bytes in each number of a header."""
    order: str
    """`<` or `>`."""
    compressor: str


class PackedBlocks(NamedTuple):
    """What the header of compressed data says."""

    stored: Integers
    """(blocks,) each block's size in the file."""
    full: int
    last: int
    body: memoryview

    @property
    def total(self) -> int:
        return (len(self.stored) - 1) * self.full + self.last if len(self.stored) else 0


class Payload(NamedTuple):
    first: memoryview
    """Raw data, or the first run of base64, decoded."""
    second: memoryview = _EMPTY
    """The run of base64 after the first padding."""
    stops: tuple[int, ...] = ()
    """For base64, the offset in the file at which each run ends."""
    end: int = 0
    """For base64, the offset at which its text ends."""
    slack: int = 0
    """So many bytes at the end are blanks before a closing tag, and may or may not be data."""

    def numbers(self, packing: Packing, count: int) -> Integers | None:
        """The first numbers of the header, if it is that long."""
        if count * packing.word > len(self.first):
            return None
        return np.frombuffer(self.first, f"{packing.order}u{packing.word}", count)

    def body(self, header_size: int) -> memoryview:
        return self.second if len(self.first) == header_size else self.first[header_size:]

    def covers(self, body: memoryview, size: int) -> bool:
        """Whether the body has just this size."""
        return len(body) - self.slack <= size <= len(body)

    def blocks(self, packing: Packing) -> PackedBlocks | None:
        start = self.numbers(packing, 1)
        if start is not None and not start[0]:
            return PackedBlocks(start[:0], 0, 0, self.body(3 * packing.word))
        header = None if start is None else self.numbers(packing, 3 + int(start[0]))
        if header is None:
            return None
        stored = np.minimum(header[3:], np.uint32(1 << 31)).astype(np.int64)
        return PackedBlocks(stored, int(header[1]), int(header[2] or header[1]), self.body(header.nbytes))

    def claimed_size(self, packing: Packing) -> int | None:
        """The bytes of header and data together, by the header's own word."""
        if not packing.compressor:
            return None if (stated := self.numbers(packing, 1)) is None else packing.word + int(stated[0])
        blocks = self.blocks(packing)
        return blocks and (3 + len(blocks.stored)) * packing.word + int(blocks.stored.sum())

    def is_plausible(self, packing: Packing) -> bool:
        """Whether the header describes no more bytes than are there, and not far fewer."""
        claimed, held = self.claimed_size(packing), len(self.first) + len(self.second)
        return self.fits(packing) or (claimed is not None and held - 64 <= claimed <= held and any(self.first[:8]))

    def fits(self, packing: Packing) -> bool:
        """Whether the header, read with this packing, describes just the bytes that are there."""
        if packing.compressor:
            blocks = self.blocks(packing)
            if not blocks or not self.covers(blocks.body, int(blocks.stored.sum())):
                return False
            return not len(blocks.stored) or _compressor_of(bytes(blocks.body[:6])) == packing.compressor
        stated, body = self.numbers(packing, 1), self.body(packing.word)
        if stated is None:
            return False
        size = int(stated[0])
        has_record_mark = size > 0 and body[size : size + packing.word] == self.first[: packing.word]
        return self.covers(body, size) or (has_record_mark and self.covers(body, size + packing.word))


def _compressor_of(start: bytes) -> str:
    if start == _XZ_MAGIC:
        return LZMA
    return ZLIB if start[:1] == b"\x78" and int.from_bytes(start[:2]) % 31 == 0 else LZ4


def decode_base64(data: bytes, start: int, end: int) -> Payload:
    """Decode as VTK does: whole groups of four characters, up to a foreign character or the second padding."""
    first, middle = _decode_run(data, start, end)
    if not data.startswith(b"=", max(middle - 1, start), middle):
        return Payload(first, _EMPTY, (middle, middle), end)
    second, stop = _decode_run(data, middle, end)
    return Payload(first, second, (middle, stop), end)


def _decode_run(data: bytes, start: int, end: int) -> tuple[memoryview, int]:
    view, padding = memoryview(data), data.find(b"=", start, end)
    stop = end if padding < 0 else min(padding + 4 - (padding - start) % 4, end)
    try:
        return memoryview(binascii.a2b_base64(view[start:stop], strict_mode=True)), stop
    except binascii.Error:
        letters = BASE64_RUN.match(data, start, stop)
        stop = letters.end() if letters else start
        return memoryview(binascii.a2b_base64(view[start : stop - (stop - start) % 4])), stop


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
