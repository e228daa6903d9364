"""Decoding: whatever a file was saved as, the rest of meshlint sees UTF-8."""

import codecs
import re
from dataclasses import replace

from meshlint.arrays.blocks import LONG_BLOCK, LONGEST_BLOCK, blocks
from meshlint.arrays.spans import as_array
from meshlint.core.source import Source

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_LONE_RETURN = re.compile(rb"\r(?!\r?\n)")
_ASCII_SAMPLE = b"<?xml \\u0041 +AGE- ~{ \n"


def decode(raw: bytes, *, partial: bool = False) -> Source:
    """Decode a file, or with `partial` its first bytes. Never fails: the last resort is Latin-1."""
    bom, encoding = next(((mark, name) for mark, name in _MARKS if raw.startswith(mark)), (b"", _unmarked_wide(raw)))
    if bom and (marks := re.match(b"(?:%s)+" % re.escape(bom), raw)):
        bom = marks[0]  # a tool that adds a mark does not always look for one
    body = raw[len(bom) :]
    misdeclared = False
    if encoding and encoding != "utf-8":
        stored = body.decode(encoding, "replace").encode()
    else:
        wanted = encoding or _declared_encoding(body)
        for encoding in filter(None, (wanted, "utf-8", "cp1252", "latin-1")):
            if (converted := _to_utf8(body, encoding, partial)) is not None:
                stored = converted
                break
        misdeclared = encoding != wanted
    data = _LONE_RETURN.sub(b"\n", stored) if _has_lone_return(stored) else stored
    return Source(data, stored, encoding or "utf-8", bom, misdeclared)


def decode_start(raw: bytes, text_length: int) -> Source:
    """Decode a file of which only the first `text_length` bytes are text."""
    if text_length >= len(raw):
        return decode(raw)
    head = raw[:text_length]
    text = replace(decode(head), binary_length=len(raw) - text_length)
    if text.data == head:
        return replace(text, data=raw, stored=raw)
    return replace(text, data=text.data + raw[text_length:], stored=text.stored + raw[text_length:])


def _has_lone_return(data: bytes) -> bool:
    if b"\r" not in data:
        return False
    buffer = as_array(data)
    stretches = (buffer[block.start : block.stop + 1] for block in blocks(len(data), LONG_BLOCK))
    return data.endswith(b"\r") or any(((part[:-1] == 13) & (part[1:] != 10)).any() for part in stretches)


def _unmarked_wide(raw: bytes) -> str | None:
    """UTF-16 without a mark, if the bytes are that. Every format starts with ASCII, so every other byte is 0."""
    even, odd = raw[0:16:2], raw[1:16:2]
    if len(raw) < 16:
        return None
    if not any(odd) and all(even):
        return "utf-16-le"
    return "utf-16-be" if not any(even) and all(odd) else None


def _declared_encoding(body: bytes) -> str | None:
    """The encoding that an XML declaration names; None if these bytes cannot be in it."""
    match = _DECLARED.match(body)
    if not match:
        return "utf-8"
    try:
        name = codecs.lookup(match[1].decode()).name
        return name if _ASCII_SAMPLE.decode(name) == _ASCII_SAMPLE.decode() else None
    except (LookupError, ValueError):
        return None


def _to_utf8(body: bytes, encoding: str, partial: bool) -> bytes | None:
    if body.isascii():
        return body
    decoder = codecs.getincrementaldecoder(encoding)()
    pieces = []
    try:
        for block in blocks(len(body), LONGEST_BLOCK):
            text = decoder.decode(body[block], not partial and block.stop == len(body))
            if encoding != "utf-8":
                pieces.append(text.encode())
    except ValueError:
        return None
    return body if encoding == "utf-8" else b"".join(pieces)
