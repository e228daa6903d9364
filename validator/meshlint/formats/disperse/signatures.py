"""Telling DisPerSE's files by their first bytes."""

import re
from collections.abc import Callable


def starts_with(pattern: bytes) -> Callable[[bytes], bool]:
    return lambda head: re.match(pattern, head) is not None


def binary(tag: bytes, advice: str) -> Callable[[bytes], str | None]:
    """A test for a format's binary sibling, which starts with the integer 16, in either byte order, and `tag`."""
    return lambda head: advice if head[:4] in (b"\x10\0\0\0", b"\0\0\0\x10") and head[4:].startswith(tag) else None


def looks_like_a_header(line: bytes) -> bool:
    """Whether a line names the columns of a survey catalogue."""
    names = set(re.split(rb"[\s,#]+", line.lower()))
    return {b"px", b"py"} <= names or {b"ra", b"dec"} <= names
