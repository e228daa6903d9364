"""Rewrites well-formed XML so that nothing but tags and plain text is left for the array scan."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from meshlint.arrays.blocks import Collector
from meshlint.arrays.spans import visible_end
from meshlint.arrays.types import NOTHING, Indices
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.place import Edit
from meshlint.core.wording import quote
from meshlint.text.source_map import EditedText, Text
from meshlint.xml.parse.comments import SHORTEST_STRETCH, STRETCH, comments_from
from meshlint.xml.parse.prolog import DOCTYPE, root_start
from meshlint.xml.parse.rules import UNREAD_ENTITY

# Bytes that UTF-8 never uses stand in for escaped characters that would look like markup.
_MARKUP, _STAND_INS = b"<>\"'", b"\xf8\xf9\xfa\xfb"
_HIDE = bytes.maketrans(_MARKUP, _STAND_INS)
_REVEAL = bytes.maketrans(_STAND_INS, _MARKUP)
_NAMED = {b"lt": b"<", b"gt": b">", b"amp": b"&", b"quot": b'"', b"apos": b"'"}
_IN_PROLOG = re.compile(rb"(<!--.*?-->)|<\?.*?\?>|(%s)" % DOCTYPE, re.DOTALL)

Span = tuple[int, int]


@dataclass(eq=False, repr=False)
class NonElementNodes:
    """What flattening took out, as ranges of the text that it was given."""

    text: Text
    root: Span = (0, 0)
    comments: Indices = field(default_factory=lambda: np.zeros((0, 2), np.int32))
    """(n, 2) where each starts and ends."""
    instructions: list[Span] = field(default_factory=list)
    """The processing instructions from the start of the root on."""
    entities: list[Span] = field(default_factory=list)
    """What the file's own entities have expanded to."""
    cdata: list[Span] = field(default_factory=list)
    references: list[Span] = field(default_factory=list)
    doctype: Span | None = None
    flat: Text | None = None

    def comments_with(self, word: bytes) -> Iterator[Span]:
        """The comments that hold a word."""
        data, done = self.text.data, 0
        starts = self.comments[:, 0].copy() if len(self.comments) and word in data else NOTHING
        while len(starts) and (found := data.find(word, done)) >= 0:
            start, end = self.comments[max(int(starts.searchsorted(np.int32(found), "right")) - 1, 0)].tolist()
            done = end if start <= found < end else found + 1
            if start <= found < end:
                yield start, end

    def flat_offsets(self, offsets: Sequence[int]) -> Indices:
        """Where these offsets of `text` have come to be in the flattened text."""
        wanted = np.array(offsets, np.int32)
        return self.flat.moved(wanted) if isinstance(self.flat, EditedText) else wanted


def revealed(flat: bytes) -> str:
    """The characters that some flattened bytes stand for."""
    return flat.translate(_REVEAL).decode(errors="replace")


def hidden(text: str) -> bytes:
    """The flattened bytes that stand for some characters."""
    return text.encode().translate(_HIDE)


def flatten(text: Text, context: Context) -> tuple[Text, NonElementNodes]:
    data, non_elements = text.data, NonElementNodes(text)
    start = root_start(data)
    comments = Collector(np.int32)
    in_prolog = 0
    for match in _IN_PROLOG.finditer(data, 0, start):
        if match[1]:
            comments.add(match.span())
            in_prolog += 1
        elif match[2]:
            non_elements.doctype = match.span()
    edits: list[Edit] = []
    unread: list[Span] = []
    upcoming = dict.fromkeys(b"!?&", -1)  # one memchr for each of these rare bytes beats any regular expression
    done = searched = start
    while True:
        for byte, offset in upcoming.items():
            if offset < done:
                upcoming[byte] = found if (found := data.find(byte, done)) >= 0 else len(data)
        at = min(upcoming.values())
        if at == len(data):
            break
        if data[at] == ord("&"):
            done = data.index(b";", at) + 1
            character = _character(data[at + 1 : done - 1])
            (non_elements.references if character else unread).append((at, done))
            edits.append(Edit(at, done, character.translate(_HIDE)))
        elif data[at - 1] != ord("<"):
            done = at + 1
        elif not data.startswith(b"!--", at):
            done = _take_out(data, at - 1, edits, non_elements)
        else:
            stop, spans = min(upcoming[ord("?")], upcoming[ord("&")], at + STRETCH), NOTHING
            if at >= searched and stop - at >= SHORTEST_STRETCH:
                spans, searched = comments_from(data, at - 1, stop), stop
            spans = spans if len(spans) else np.array([[at - 1, data.index(b"-->", at + 3) + 3]])
            comments.add(spans)
            done = int(spans[-1, 1])

    def describe(hit: int) -> Finding:
        name = quote(data[slice(*unread[hit])])
        return Finding(
            f"{name} is not defined in this file, and is not read",
            text.place(*unread[hit]),
            hint="write the text that it stands for in its place",
        )

    context.report(UNREAD_ENTITY, fold(range(len(unread)), describe))
    non_elements.comments = comments.array().reshape(-1, 2)
    non_elements.flat = text.edited(edits, removed=non_elements.comments[in_prolog:])
    non_elements.root = start, non_elements.flat.original_end(visible_end(non_elements.flat.data))
    return non_elements.flat, non_elements


def _character(name: bytes) -> bytes:
    if name.startswith(b"#"):
        return chr(int(name[2:], 16) if name.startswith(b"#x") else int(name[1:].lstrip(b"0"))).encode()
    return _NAMED.get(name, b"")


def _take_out(data: bytes, start: int, edits: list[Edit], non_elements: NonElementNodes) -> int:
    """Remove the instruction or CDATA wrapping at `start`, and give its end."""
    if not data.startswith(b"<![", start):
        end = data.index(b"?>", start + 2) + 2
        non_elements.instructions.append((start, end))
        edits.append(Edit(start, end, b""))
        return end
    first = start + len(b"<![CDATA[")
    last = data.index(b"]", first)
    last = data.index(b"]]>", last)
    non_elements.cdata.append((start, last + 3))
    edits.append(Edit(start, first, b""))
    if data.find(b"<", first, last) >= 0:
        signs = re.compile(b"<").finditer(data, first, last)
        edits.extend(Edit(*sign.span(), b"<".translate(_HIDE)) for sign in signs)
    edits.append(Edit(last, last + 3, b""))
    return last + 3
