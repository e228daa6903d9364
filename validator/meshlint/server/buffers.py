"""The text of an open file, and positions in it as the editor counts them."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from lsprotocol import types

from meshlint.arrays.spans import as_array, find_all
from meshlint.arrays.types import Indices
from meshlint.core.source import Source
from meshlint.models import Location
from meshlint.text.decoding import decode

_CODEC_AND_UNIT = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_DECLARES_UTF16 = re.compile(rb"""<\?xml[^>]{0,200}?encoding\s*=\s*["']utf-?16""", re.IGNORECASE)
_LINE_FEED, _RETURN = b"\n\r"


def _bytes_of(text: str) -> bytes:
    return text.encode(errors="replace")  # JSON can carry half a surrogate pair


@dataclass(frozen=True, eq=False)
class Buffer:
    """One version of an open file. pygls' own documents also end a line at a form feed, which the protocol does not."""

    uri: str
    version: int
    data: bytes
    """The text in UTF-8."""
    units: str
    """The encoding in whose code units the editor counts columns."""

    @staticmethod
    def of(document: types.TextDocumentItem, units: str) -> "Buffer":
        return Buffer(document.uri, document.version, _bytes_of(document.text), units)

    def changed(self, change: types.TextDocumentContentChangeEvent, version: int) -> "Buffer":
        data = _bytes_of(change.text)
        if isinstance(change, types.TextDocumentContentChangePartial):
            before, after = self._offset(change.range.start), self._offset(change.range.end)
            data = b"".join([memoryview(self.data)[:before], data, memoryview(self.data)[after:]])
        return replace(self, data=data, version=version)

    def as_saved(self) -> bytes:
        """The bytes in the encoding that the file declares, where that can hold them."""
        if _DECLARES_UTF16.match(self.data):
            return self.data.decode().encode("utf-16")
        declared = decode(self.data[:256], partial=True).encoding
        with suppress(UnicodeError):
            return self.data if declared == "utf-8" else self.data.decode().encode(declared)
        return self.data

    def range_of(self, location: Location) -> types.Range:
        """A place between two characters is widened to the next one, so that it can be seen."""
        start = self._offset_of_column(location.line, location.column)
        end = self._offset_of_column(location.end_line or location.line, location.end_column or location.column)
        if start == end:
            end = self._offset_of_column(location.line, location.column + 1)
        return types.Range(self._position(start), self._position(end))

    def edit_to(self, repaired: Source) -> types.TextEdit:
        """The replacement of the whole lines, from the first to the last, in which `repaired` differs."""
        keeps_mark = repaired.bom and self.data.startswith(codecs.BOM_UTF8)
        new = (codecs.BOM_UTF8 if keeps_mark else b"") + repaired.stored
        same_start = _equal_bytes(self.data, new)
        same_end = _equal_bytes(self.data[same_start:][::-1], new[same_start:][::-1])
        start = self.data.rfind(b"\n", 0, same_start) + 1
        end = self.data.find(b"\n", len(self.data) - same_end) + 1 or len(self.data)
        replacement = new[start : len(new) - (len(self.data) - end)]
        return types.TextEdit(types.Range(self._position(start), self._position(end)), replacement.decode())

    @cached_property
    def _line_starts(self) -> Indices:
        """(lines,) by the protocol, in which LF, CRLF and CR each end a line."""
        ends, buffer = find_all(self.data, b"\r\n"), as_array(self.data)
        in_a_pair = (buffer[ends] == _RETURN) & (buffer.take(ends + 1, mode="clip") == _LINE_FEED)
        return np.append(0, ends[~in_a_pair] + 1)

    @cached_property
    def _reported_line_starts(self) -> Indices:
        """(lines,) as in a report, which takes CR CR LF for one line end, and does not count a byte order mark."""
        starts = self._line_starts.copy()
        starts[0] = len(codecs.BOM_UTF8) if self.data.startswith(codecs.BOM_UTF8) else 0
        doubled = [match.start() + 1 for match in re.finditer(b"\r\r\n", self.data)]
        return starts[~np.isin(starts, doubled)] if doubled else starts

    def _line(self, starts: Indices, line: int) -> tuple[int, str]:
        """The offset and the text of a line. One past the last is empty."""
        start = int(starts[line]) if line < len(starts) else len(self.data)
        end = int(starts[line + 1]) if line + 1 < len(starts) else len(self.data)
        return start, self.data[start:end].rstrip(b"\r\n").decode()

    def _offset(self, position: types.Position) -> int:
        codec, unit = _CODEC_AND_UNIT[self.units]
        start, text = self._line(self._line_starts, position.line)
        return start + len(text.encode(codec)[: position.character * unit].decode(codec, "ignore").encode())

    def _offset_of_column(self, line: int, column: int) -> int:
        start, text = self._line(self._reported_line_starts, line - 1)
        return start + len(text[: column - 1].encode())

    def _position(self, offset: int) -> types.Position:
        codec, unit = _CODEC_AND_UNIT[self.units]
        line = int(self._line_starts.searchsorted(offset, "right")) - 1
        return types.Position(line, len(self.data[self._line_starts[line] : offset].decode().encode(codec)) // unit)


def _equal_bytes(first: bytes, second: bytes) -> int:
    """How many bytes two texts start with in common."""
    length = min(len(first), len(second))
    differs = as_array(first)[:length] != as_array(second)[:length]
    return int(differs.argmax()) if differs.any() else length
