"""Vectorised work on many byte ranges of one buffer."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.blocks import FEW, LONGEST_BLOCK, Collector, blocks, blockwise
from meshlint.arrays.grouping import factorize
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ranges
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Bytes, Indices, Integers, Keys, Mask

_LOW_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)
_LONG_SPAN = 128
_TAIL = 4096


def as_array(data: bytes) -> Bytes:
    return np.frombuffer(data, np.uint8)


def find_all(data: bytes, wanted: bytes, start: int = 0, end: int | None = None) -> Indices:
    """The offsets of every byte that is one of `wanted`."""
    end = len(data) if end is None else end
    present = [byte for byte in wanted if data.find(byte, start, end) >= 0]
    buffer = as_array(data)[start:end]

    def found_in(block: slice) -> Indices:
        mask = buffer[block] == present[0]
        for byte in present[1:]:
            mask |= buffer[block] == byte
        offsets: Indices = mask.nonzero()[0].astype(np.int32)
        offsets += int(start) + block.start
        return offsets

    found = Collector(np.int32)
    for part in in_threads(found_in, blocks(len(buffer) if present else 0, LONGEST_BLOCK)):
        found.add(part)
    return found.array()


def visible_end(data: bytes) -> int:
    """The length without trailing blanks, found without a copy."""
    for end in range(len(data), 0, -_TAIL):
        if tail := data[max(0, end - _TAIL) : end].rstrip():
            return max(0, end - _TAIL) + len(tail)
    return 0


def words_at(data: bytes, starts: Indices) -> Keys:
    """The eight bytes from each offset as a little-endian integer, with zeros past the end of the data."""
    data = data.ljust(8, b"\0")
    last = len(data) - 8
    view: Keys = np.ndarray((last + 1,), "<u8", data, strides=(1,))
    if not len(starts) or starts.max() <= last:
        return view[starts.astype(np.intp)]
    inside = np.minimum(starts, last)
    words: Keys = view[inside] >> ((starts - inside) * 8).astype(np.uint64)
    return words


def _first_word(data: bytes, starts: Indices, lengths: Integers) -> Keys:
    words: Keys = words_at(data, starts) & _LOW_BYTES.take(lengths, mode="clip")
    return words


def hashes(data: bytes, starts: Indices, ends: Indices) -> Keys:
    """A 64-bit key for each span's bytes, the same in any buffer."""

    def hash_block(starts: Indices, ends: Indices) -> Keys:
        lengths = ends - starts
        keys = _first_word(data, starts, lengths)
        rest = np.flatnonzero(lengths > 8)
        for index in rest[lengths[rest] > _LONG_SPAN]:
            keys[index] = hash(data[starts[index] : ends[index]]) % (1 << 64)
        rest = rest[lengths[rest] <= _LONG_SPAN]
        done = 8
        while len(rest):
            keys[rest] = mix(keys[rest]) + _first_word(data, starts[rest] + done, lengths[rest] - done)
            done += 8
            rest = rest[lengths[rest] > done]
        return keys

    return blockwise(hash_block, np.uint64, starts, ends)


def intern(data: bytes, starts: Indices, ends: Indices) -> tuple[Indices, list[bytes]]:
    """Number the distinct texts of starts, ends: (n,). Gives (n,) each span's number, and each number's text."""
    if len(starts) <= FEW:
        numbers: dict[bytes, int] = {}
        spans = zip(starts.tolist(), ends.tolist(), strict=True)
        return np.array([numbers.setdefault(data[a:b], len(numbers)) for a, b in spans], np.int32), list(numbers)
    codes, firsts = factorize(hashes(data, starts, ends))
    return codes, [data[start:end] for start, end in zip(starts[firsts].tolist(), ends[firsts].tolist(), strict=True)]


def judge_distinct(data: bytes, starts: Indices, ends: Indices, judge: Callable[[bytes], bool]) -> Mask:
    """Each span's verdict, with `judge` asked once for each distinct text."""
    codes, texts = intern(data, starts, ends)
    verdicts: Mask = np.array([judge(text) for text in texts], bool)[codes]
    return verdicts


def has_text(data: bytes, starts: Indices, ends: Indices) -> Mask:
    """Whether each span holds a byte above the space."""
    if len(starts) <= FEW:
        return np.array([bool(data[a:b].strip()) for a, b in zip(starts.tolist(), ends.tolist(), strict=True)], bool)

    def visible(starts: Indices, lengths: Integers) -> Mask:
        words = _first_word(data, starts, lengths)
        found: Mask = (((words + np.uint64(0x5F5F5F5F5F5F5F5F)) | words) & np.uint64(0x8080808080808080)) != 0
        return found

    def check_block(starts: Indices, ends: Indices) -> Mask:
        lengths = ends - starts
        found = visible(starts, lengths)
        rest = np.flatnonzero(~found & (lengths > 8))
        for done in range(8, _LONG_SPAN, 8):
            if not len(rest):
                break
            found[rest] = visible(starts[rest] + done, lengths[rest] - done)
            rest = rest[~found[rest] & (lengths[rest] > done + 8)]
        found[rest] = [not data[starts[index] : ends[index]].isspace() for index in rest]
        return found

    return blockwise(check_block, np.bool_, starts, ends)


def gather(data: bytes, starts: Indices, ends: Indices, terminator: int = 32) -> tuple[Bytes, Indices]:
    """Copy the spans starts, ends: (n,) into one buffer, each followed by `terminator`.

    Gives the buffer, and (n,) the offset of each terminator in it.
    """
    sizes = ends - starts + 1
    stops = sizes.cumsum() - 1
    if not len(starts):
        return np.zeros(0, np.uint8), stops
    gaps = starts[1:] - ends[:-1] - 1
    window = as_array(data)[starts[0] : ends[-1] + 1]
    if ends[-1] == len(data):
        window = np.append(window, np.uint8(0))
    if not gaps.any():
        buffer = window.copy()
    elif gaps.min() >= 0 and len(window) < 8 * stops[-1]:
        lengths = np.empty(2 * len(sizes) - 1, np.intp)
        lengths[::2], lengths[1::2] = sizes, gaps
        keep = np.zeros(len(lengths), bool)
        keep[::2] = True
        buffer = window[np.repeat(keep, lengths)]
    else:
        buffer = as_array(data).take(ranges(starts, sizes), mode="clip")
    buffer[stops] = terminator
    return buffer, stops
