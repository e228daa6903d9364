"""Findings about how a file was saved, for formats whose own program minds."""

import re
from dataclasses import replace

from meshlint.core.finding import Finding, Findings
from meshlint.core.place import FILE_START, Place
from meshlint.core.source import Source


def wide_encoding(source: Source, reader: str) -> Findings:
    if source.wide:
        message = f"the file is saved as {source.encoding[:6].upper()}, which {reader} cannot read"
        yield Finding(message, FILE_START, hint="save it as UTF-8 without a byte order mark")


def marked_or_wide_encoding(source: Source, reader: str) -> Findings:
    yield from wide_encoding(source, reader)
    if source.bom and not source.wide:
        # Without the mark a declared encoding takes over, which can change what non-ASCII bytes mean.
        declared = re.match(rb"<\?xml[^>]*encoding\s*=\s*[\"'](?!utf-8)", source.data, re.IGNORECASE)
        safe = not declared or source.data.isascii()
        message = f"the file starts with a byte order mark, which {reader} cannot read"
        fix = (lambda source: replace(source, bom=b"")) if safe else None
        yield Finding(message, FILE_START, hint="save it as UTF-8 without a byte order mark", fix=fix)


def carriage_returns(source: Source, consequence: str) -> Findings:
    first = source.stored.find(b"\r")
    if first >= 0:
        name = "CR" if source.data[first] == ord("\n") else "CRLF"
        yield Finding(
            f"the lines end in {name}: {consequence}",
            Place(first, first),
            hint="save the file with LF line ends",
            fix=lambda source: replace(source, stored=source.data.replace(b"\r", b"")),
        )
