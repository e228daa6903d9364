"""Reads plain, gzip, xz, bzip2 and one-member zip files, never more of them than is needed or allowed."""

import bz2
import gzip
import io
import lzma
import os
import re
import stat
import zipfile
import zlib
from typing import IO, cast

from meshlint.arrays.blocks import LONGEST_BLOCK
from meshlint.core.limits import FILE_SIZE, LARGEST_OFFSET, UNPACKED_SIZE, LimitExceeded, Limits
from meshlint.core.raw import FileBytes, RawBytes

_HEAD = 1 << 18
_ARCHIVE = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<xz>\xfd7zXZ\0)|(?P<bzip2>BZh[1-9](?:1AY&SY|\x17rE8P\x90))|(?P<zip>PK\x03\x04)"
)
DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, ValueError)


def check_held_size(held: int, size: int, limits: Limits) -> None:
    """Refuse to hold so many bytes of a file of this size, if that is over the limit."""
    if held > limits.file_size:
        what = "bytes" if held == size else "bytes of text"
        message = f"the file has {held:,} {what}, and the limit is {limits.file_size:,}"
        if held <= LARGEST_OFFSET:
            raise LimitExceeded(FILE_SIZE, message)
        if held == size and "file_size" in limits.model_fields_set:
            hint = "remove `limits.file-size` from the configuration; by default it bounds only text"
        else:
            hint = "no setting allows over 2 GiB of text; write the data in binary, or in several files"
        raise LimitExceeded(FILE_SIZE, message, hint=hint)


class Content:
    """The bytes of a file. `head` is enough to tell its format, so that other files are not read whole."""

    def __init__(self, stream: IO[bytes], limits: Limits) -> None:
        self._stream: IO[bytes] | io.BufferedIOBase = stream
        self._limits, self._buffer = limits, io.BytesIO()
        self._origin = stream.tell() if stream.seekable() else None
        self.packed = False
        self.size: int | None = None
        """That of the content; None for a long pipe or archive."""
        self.archive: zipfile.ZipFile | None = None
        self.damage: str | None = None
        self.obstacle: str | None = None
        """Why a sound archive was not opened."""
        self._fill(_HEAD)
        self.head = self._buffer.getvalue()
        if archive := _ARCHIVE.match(self.head):
            self._open_archive(stream, archive.lastgroup)
        self._version = self._file_version()
        self.size = len(self.head) if len(self.head) < _HEAD else None
        if self._version and self._origin is not None:
            self.size = self._version[0] - self._origin

    def _file_version(self) -> tuple[int, int] | None:
        """The size and the time of the last change, for a plain file."""
        if self.packed or self._origin is None or not isinstance(self._stream, io.BufferedReader):
            return None
        try:
            status = os.fstat(self._stream.fileno())
        except OSError:
            return None
        return (status.st_size, status.st_mtime_ns) if stat.S_ISREG(status.st_mode) and status.st_size else None

    def has_changed(self) -> bool:
        return self._file_version() != self._version

    def forget(self) -> None:
        self._buffer = io.BytesIO()

    def raw(self) -> RawBytes:
        """The content: on demand if it is that of a plain file, and else read whole."""
        if not self._version or self._origin is None or self.size is None or self.size <= _HEAD:
            return RawBytes(self.read())
        if "file_size" in self._limits.model_fields_set:  # one who has set it means the whole file
            check_held_size(self.size, self.size, self._limits)
        return FileBytes(cast(IO[bytes], self._stream), self._origin, self.size)

    def read(self) -> bytes:
        most = self._limits.unpacked_text if self.packed else self._limits.file_size
        if not self.packed and self._origin is not None and len(self.head) >= _HEAD:
            size = self._stream.seek(0, io.SEEK_END) - self._origin
            self._stream.seek(self._origin + len(self.head))
            check_held_size(size, size, self._limits)
            if isinstance(self._stream, io.BufferedReader | io.BytesIO) and size >= len(self.head):
                self._stream.seek(self._origin)
                return self._stream.read(size)
        self._fill(most + 1)
        if self._buffer.tell() > most:
            rule, verb = (UNPACKED_SIZE, "unpacks to") if self.packed else (FILE_SIZE, "has")
            self._buffer = io.BytesIO()
            hint = "unpack it first" if self.packed else "save it to a file, and check that"
            if self.size is not None and not self.packed:
                raise LimitExceeded(rule, f"the file {verb} over {most:,} bytes")
            if most < LARGEST_OFFSET:
                hint += f"; or raise `limits.{rule.id.partition('/')[2]}`, up to {LARGEST_OFFSET:_}"
            raise LimitExceeded(rule, f"the file {verb} over {most:,} bytes", hint=hint)
        return self._buffer.getvalue()

    def _open_archive(self, stream: IO[bytes], kind: str | None) -> None:
        if self._origin is None:
            stream = io.BytesIO(self.read())
        stream.seek(self._origin or 0)
        self.packed, self._buffer = True, io.BytesIO()
        try:
            if kind == "gzip":
                self._stream = gzip.GzipFile(fileobj=stream, mode="rb")
            elif kind == "zip":
                self._stream = self._only_member(stream)
            else:
                self._stream = lzma.LZMAFile(stream) if kind == "xz" else bz2.BZ2File(stream)  # noqa: SIM115
        except DAMAGE as error:
            self.damage = str(error)
        self._fill(_HEAD)
        self.head = self._buffer.getvalue()

    def _only_member(self, stream: IO[bytes]) -> IO[bytes]:
        archive = self.archive = zipfile.ZipFile(stream)
        members = [one for one in archive.infolist() if not one.is_dir() and not one.filename.startswith("__MACOSX/")]
        if len(members) != 1:
            self.obstacle = f"it is a zip archive of {len(members):,} files, and only one with a single file is opened"
        elif members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile unpacks the other methods without a bound on the size.
            self.obstacle = "it is a zip archive that is not compressed with deflate"
        return io.BytesIO() if self.obstacle else archive.open(members[0])

    def _fill(self, size: int) -> None:
        # `read1` hands over what was unpacked before any damage, which still tells the format.
        read = getattr(self._stream, "read1", self._stream.read)
        try:
            while not self.damage and (missing := size - self._buffer.tell()) > 0:
                if not self._buffer.write(read(min(missing, LONGEST_BLOCK)) or b""):
                    break
        except DAMAGE as error:
            if not self.packed:
                raise
            self.damage = "it is cut short" if isinstance(error, EOFError) else str(error)
