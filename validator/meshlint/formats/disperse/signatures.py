"""Telling DisPerSE's files by their first bytes."""

import re

from meshlint.core.format import Match
from meshlint.core.raw import RawBytes
from meshlint.formats.lazy import Sniff

_BINARY_START = re.compile(
    rb"(?:[\0\x10]{8}|[\0\x10]{4}|\0...|...\0|)(NDFIELD|NDNETWORK|NDSKEL)(?:\0| +[\0\x10])", re.S
)


def binary_tag(head: bytes) -> re.Match[bytes] | None:
    """A binary file starts with a record marker of 4 bytes, or wrongly of 8 or of none, and then its tag."""
    return _BINARY_START.match(head)


def or_binary(tag: bytes, text_form: Sniff) -> Sniff:
    # DisPerSE goes by the tag alone, and published programs write their fields as `.NDnet`.
    ours = Match(may_have=(".nd", ".ndnet", ".ndskl"))
    return lambda sample: ours if (found := binary_tag(sample.head)) and found[1] == tag else text_form(sample)


def text_length(data: RawBytes) -> int:
    """A binary file is all read on demand."""
    return 0 if binary_tag(data.head(40)) else data.size


def looks_like_a_header(line: bytes) -> bool:
    """Whether a line names the columns of a survey catalogue."""
    names = set(re.split(rb"[\s,#]+", line.lower()))
    return {b"px", b"py"} <= names or {b"ra", b"dec"} <= names
