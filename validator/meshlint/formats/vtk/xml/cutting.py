"""Cuts out of a VTK file what the XML parser cannot take, or need not see: appended data and long runs of values."""

import re
import string
from collections.abc import Iterator
from typing import NamedTuple

from meshlint.core.gaps import MARGIN, SCAN_BLOCK, Span, bulk_spans
from meshlint.core.place import Edit
from meshlint.core.raw import RawBytes
from meshlint.text.source_map import Text

LONG_RUN = 4096
_APPENDED = re.compile(rb"<AppendedData(?:\s[^<>]*)?>")
_ARRAY = re.compile(rb"<(?:Data)?Array\s[^<>]*(?<!/)>")
_RAW_START = re.compile(rb"""<AppendedData\s[^<>]*encoding\s*=\s*["']raw["'][^<>]*>\s*_(?![A-Za-z0-9+/=]{8})""")
_BASE64_LETTERS = (string.ascii_letters + string.digits + "+/").encode()
_CLOSING = re.compile(rb"</AppendedData\s*>")


class Appended(NamedTuple):
    """The bytes between the tags of `AppendedData`."""

    start: int
    end: int


def _appended_tag(data: bytes) -> re.Match[bytes] | None:
    """Like VTK, this takes the first such text for the tag, wherever it stands."""
    return _APPENDED.search(data)


def text_length(raw: bytes) -> int:
    return tag.end() if (tag := _appended_tag(raw)) else len(raw)


def bulk_data(raw: RawBytes) -> Iterator[Span]:
    """Long runs of base64, and appended data that is raw."""
    tag = raw.find(b"<AppendedData")
    opening = bytes(raw.read(tag, MARGIN)) if tag >= 0 else b""
    is_raw = bool(_RAW_START.match(opening)) and raw.size - tag > SCAN_BLOCK
    yield from bulk_spans(raw, _is_base64, tag if is_raw else raw.size)
    if is_raw:
        yield tag + MARGIN, raw.size - MARGIN


def _is_base64(block: RawBytes) -> bool:
    return not any(bytes(block.read(0, length)).translate(None, _BASE64_LETTERS) for length in (256, block.size))


def cut(data: bytes) -> tuple[Text, Appended | None]:
    """The XML of a file, with places that lead back to the file. The values are read from the file itself."""
    tag = _appended_tag(data)
    end = tag.start() if tag else len(data)
    edits, position = [], 0
    while array := _ARRAY.search(data, position, end):
        position = stop if (stop := data.find(b"<", array.end(), end)) >= 0 else end
        if position - array.end() > LONG_RUN and data.find(b">", array.end(), position) < 0:
            edits.append(Edit(array.end() + 1, position - 1, b""))
    if not tag:
        return Text(data).edited(edits), None
    # VTK does not need the closing tags.
    closing = data.rfind(b"</AppendedData", tag.end())
    is_closed = closing >= 0 and len(data) - closing < LONG_RUN and _CLOSING.match(data, closing)
    ending = b"</VTKFile>" if tag[0].endswith(b"/>") else b"</AppendedData></VTKFile>"
    if is_closed and data.count(b"<", closing) > 2:  # more markup follows, which the parser is to see
        edits.append(Edit(tag.end(), closing, b""))
    else:
        edits.append(Edit(tag.end(), len(data), ending))
    return Text(data).edited(edits), Appended(tag.end(), closing if is_closed else len(data))
