"""The bytes of one binary array: a header that gives sizes, and the data or its compressed blocks."""

import binascii
import re
from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import Integers
from meshlint.core.gaps import GappedBytes
from meshlint.core.raw import FileChanged, RawBytes
from meshlint.formats.vtk.xml.inflating import LZ4, LZMA, ZLIB, PackedBlocks

BASE64_RUN = re.compile(rb"[A-Za-z0-9+/]*")
_XZ_MAGIC = b"\xfd7zXZ\0"
_EMPTY = RawBytes()
_MANY_BLOCKS = 1 << 20


class Packing(NamedTuple):
    """How a file packs its binary arrays."""

    word: int
    """The bytes in each number of a header."""
    order: str
    """`<` or `>`."""
    compressor: str


class Payload(NamedTuple):
    first: RawBytes
    """Raw data, or the first run of base64, decoded."""
    second: RawBytes = _EMPTY
    """The run of base64 after the first padding."""
    stops: tuple[int, ...] = ()
    """For base64, the offset in the whole file at which each run ends."""
    end: int = 0
    """For base64, the offset at which its text ends."""
    slack: int = 0
    """So many bytes at the end are blanks before a closing tag, and may or may not be data."""

    @property
    def is_filled(self) -> bool:
        """Whether the header starts with something else than zeros, as that of an empty array does."""
        return any(self.first.read(0, 8))

    def numbers(self, packing: Packing, count: int) -> Integers | None:
        """The first numbers of the header, if it is that long."""
        if count * packing.word > self.first.size:
            return None
        return np.frombuffer(self.first.read(0, count * packing.word), f"{packing.order}u{packing.word}")

    def body(self, header_size: int) -> RawBytes:
        return self.second if self.first.size == header_size else self.first.part(header_size)

    def covers(self, body: RawBytes, size: int) -> bool:
        """Whether the body has just this size."""
        return body.size - self.slack <= size <= body.size

    def blocks(self, packing: Packing) -> PackedBlocks | None:
        start = self.numbers(packing, 1)
        if start is not None and not start[0]:
            return PackedBlocks(start[:0], 0, 0, self.body(3 * packing.word))
        if start is not None and start[0] > _MANY_BLOCKS and (sample := self.numbers(packing, 64)) is not None:
            full, sizes = int(sample[1]), sample[3:]
            if not sizes.all() or int(sizes.max()) > 2 * full + 1024:  # no header, so gigabytes are not read as one
                return None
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
        claimed, held = self.claimed_size(packing), self.first.size + self.second.size
        return self.fits(packing) or (claimed is not None and held - 64 <= claimed <= held and self.is_filled)

    def fits(self, packing: Packing) -> bool:
        """Whether the header, read with this packing, describes just the bytes that are there."""
        if packing.compressor:
            blocks = self.blocks(packing)
            if not blocks or not self.covers(blocks.body, int(blocks.stored.sum())):
                return False
            return not len(blocks.stored) or _compressor_of(blocks.body.head(6)) == packing.compressor
        stated, body = self.numbers(packing, 1), self.body(packing.word)
        if stated is None:
            return False
        size = int(stated[0])
        has_record_mark = size > 0 and body.read(size, packing.word) == self.first.read(0, packing.word)
        return self.covers(body, size) or (has_record_mark and self.covers(body, size + packing.word))


def _compressor_of(start: bytes) -> str:
    if start == _XZ_MAGIC:
        return LZMA
    return ZLIB if start[:1] == b"\x78" and int.from_bytes(start[:2]) % 31 == 0 else LZ4


def decode_base64(file: GappedBytes, start: int, end: int) -> Payload:
    """Decode as VTK does: whole groups of four characters, up to a foreign character or the second padding."""
    first, middle = _decode_run(file, start, end)
    if not first.size % 3:  # it has no padding
        return Payload(first, _EMPTY, (middle, middle), end)
    second, stop = _decode_run(file, middle, end)
    return Payload(first, second, (middle, stop), end)


def _decode_run(file: GappedBytes, start: int, end: int) -> tuple[RawBytes, int]:
    """The bytes that a run of base64 stands for, and the offset at which it ends."""
    stop = file.end_of_run(BASE64_RUN, start, end) if start < end else start
    groups, odd_letters = divmod(stop - start, 4)
    padding = b"=" * (4 - odd_letters)
    if odd_letters > 1 and file.part(stop, end).head(len(padding)) == padding:
        return _Decoded(file, start, 3 * groups + odd_letters - 1), stop + len(padding)
    return _Decoded(file, start, 3 * groups), stop


class _Decoded(RawBytes):
    """The first `size` bytes of the sound base64 from `start` on."""

    def __init__(self, file: RawBytes, start: int, size: int) -> None:
        self._file, self._start, self.size = file, start, size

    def read(self, start: int, length: int) -> memoryview:
        end = min(start + length, self.size)
        if start >= end:
            return memoryview(b"")
        first_group, last_group = start // 3, (end - 1) // 3
        text = self._file.read(self._start + 4 * first_group, 4 * (last_group + 1 - first_group))
        try:
            decoded = binascii.a2b_base64(text, strict_mode=True)
        except binascii.Error as error:
            raise FileChanged from error
        return memoryview(decoded)[start % 3 :][: end - start]
