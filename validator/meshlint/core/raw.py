"""Bytes that are read on demand, by 64-bit offsets."""

import os
import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import IO

import numpy as np

on_read: ContextVar[Callable[[int], None] | None] = ContextVar("on_read", default=None)
"""Is told the length of each read from a file, to show progress."""


class FileChanged(Exception):
    """The file was cut or written to while it was being read."""


class RawBytes:
    """Bytes in memory, and the interface of those in a file."""

    def __init__(self, data: bytes | memoryview = b"") -> None:
        self._data = data
        self.size = len(data)

    def read(self, start: int, length: int) -> memoryview:
        """So many bytes, or as many as there are from `start` on."""
        return memoryview(self._data)[start : start + max(length, 0)]

    def head(self, length: int) -> bytes:
        """The first bytes, without a copy if they are all."""
        if type(self) is RawBytes and length >= self.size and isinstance(self._data, bytes):
            return self._data
        return bytes(self.read(0, length))

    def part(self, start: int, end: int | None = None) -> "RawBytes":
        if type(self) is RawBytes:
            return RawBytes(memoryview(self._data)[start:end])
        start, end = min(start, self.size), self.size if end is None else min(end, self.size)
        return _Part(self, start, max(end - start, 0))

    def find(self, wanted: bytes, start: int = 0, end: int | None = None) -> int:
        """The offset of the first occurrence, or -1."""
        end, step = self.size if end is None else min(end, self.size), 1 << 20
        for at in range(start, end, step):
            if (found := bytes(self.read(at, min(step + len(wanted), end - at))).find(wanted)) >= 0:
                return at + found
        return -1


class _Part(RawBytes):
    def __init__(self, whole: RawBytes, start: int, size: int) -> None:
        self._whole, self._start, self.size = whole, start, size

    def read(self, start: int, length: int) -> memoryview:
        return self._whole.read(self._start + start, min(length, self.size - start))


class FileBytes(RawBytes):
    """A range of an open file. It is not mapped, since a writer that truncates a mapped file kills the process."""

    _SEEKING = threading.Lock()

    def __init__(self, stream: IO[bytes], start: int, size: int) -> None:
        self._stream, self._start, self.size = stream, start, size

    def read(self, start: int, length: int) -> memoryview:
        buffer = np.empty(max(0, min(length, self.size - start)), np.uint8).data
        done = 0
        while done < len(buffer):
            if not (count := self._read_into(buffer[done:], self._start + start + done)):
                raise FileChanged
            done += count
        if count_bytes := on_read.get():
            count_bytes(done)
        return buffer

    def _read_into(self, buffer: memoryview, offset: int) -> int:
        if hasattr(os, "preadv"):
            return os.preadv(self._stream.fileno(), [buffer], offset)
        with self._SEEKING:
            self._stream.seek(offset)
            data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def head(self, length: int) -> bytes:
        with self._SEEKING:
            self._stream.seek(self._start)
            data = self._stream.read(wanted := min(length, self.size))
        if len(data) < wanted:
            raise FileChanged
        if count_bytes := on_read.get():
            count_bytes(wanted)
        return data

    def part(self, start: int, end: int | None = None) -> RawBytes:
        start, end = min(start, self.size), self.size if end is None else min(end, self.size)
        return FileBytes(self._stream, self._start + start, max(end - start, 0))


class PathBytes(RawBytes):
    """A range of a file that is opened for each read, since a run may name more files than can be open at once."""

    def __init__(self, path: os.PathLike[str], start: int, size: int) -> None:
        self._path, self._start, self.size = path, start, size

    def read(self, start: int, length: int) -> memoryview:
        with open(self._path, "rb") as stream:
            return FileBytes(stream, self._start, self.size).read(start, length)
