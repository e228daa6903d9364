"""Telling DisPerSE's files by their first bytes."""

import re

from meshlint.core.format import Match
from meshlint.formats.lazy import Sniff


def is_binary(head: bytes, tag: bytes) -> bool:
    """A binary file starts with a record marker of 4 bytes, or wrongly of 8 or of none, and then its tag."""
    marker, found, rest = head[:40].partition(tag)
    return (
        bool(found) and len(marker) in (0, 4, 8) and not marker.strip(b"\0\x10") and (bool(marker) or rest[:1] == b"\0")
    )


def or_binary(tag: bytes, text_form: Sniff) -> Sniff:
    advice = Match("unread", "this is a binary file of DisPerSE", "convert it to ASCII")
    return lambda sample: advice if is_binary(sample.head, tag) else text_form(sample)


def looks_like_a_header(line: bytes) -> bool:
    """Whether a line names the columns of a survey catalogue."""
    names = set(re.split(rb"[\s,#]+", line.lower()))
    return {b"px", b"py"} <= names or {b"ra", b"dec"} <= names
