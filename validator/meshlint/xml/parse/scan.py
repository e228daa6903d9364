"""Builds the element arrays from flattened, well-formed XML, without a Python step for each element."""

import re

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import distinct, run_starts
from meshlint.arrays.indexing import offsets_of
from meshlint.arrays.spans import as_array, find_all, intern
from meshlint.arrays.types import NOTHING, Array
from meshlint.core.limits import NESTING, LimitExceeded, Limits
from meshlint.text.origin import Text
from meshlint.xml.parse.prolog import root_start
from meshlint.xml.parse.tree import Attributes, Tree

_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_VALUE = re.compile(rb""""[^"]*+"|'[^']*+'""")
_FIRST_NAME = re.compile(rb"[^\s/]+")


def build_tree(text: Text, limits: Limits) -> Tree:
    data, buffer = text.data, as_array(text.data)
    opens, closes = _tags(data)
    is_end = buffer[1:][opens] == ord("/")
    starting = indices_of(~is_end)
    start, content_start = opens[starting], closes[starting] + np.int32(1)
    ending = indices_of(is_end)
    end_opens, end_closes = opens[ending], closes[ending] + np.int32(1)
    del opens, closes
    self_closed = buffer[content_start - 2] == ord("/")

    steps = np.where(is_end, np.int8(-1), np.int8(1))
    steps[starting[self_closed]] = 0
    open_after = np.cumsum(steps, dtype=np.int32)
    depth = open_after[starting] - ~self_closed
    if depth.max() >= limits.nesting:
        place = text.place(start[np.argmax(depth >= limits.nesting)])
        raise LimitExceeded(NESTING, f"elements are nested over {limits.nesting:,} deep", place)
    order = _by_level(open_after[ending])
    end_opens, end_closes = end_opens[order], end_closes[order]
    del steps, open_after, starting, ending, is_end, order

    owner, value_start, value_end = _attribute_values(data, start, content_start)
    head_end = content_start - np.int32(1)
    firsts = run_starts(owner)
    head_end[owner[firsts]] = value_start[firsts] - 1
    heads, head_texts = intern(data, start + np.int32(1), head_end)
    names, name = _renumbered(heads, [match[0] for head in head_texts if (match := _FIRST_NAME.match(head))])
    lead_start = np.roll(value_end, 1) + np.int32(1)
    lead_start[firsts] = start[owner[firsts]]
    leads, lead_texts = intern(data, lead_start, value_start - np.int32(1))
    attribute_names = _renumbered(leads, [lead.rstrip(b" \t\r\n=").split()[-1] for lead in lead_texts])
    del head_end, heads, lead_start, leads

    # On one level, the n-th end tag closes the n-th element that needs one.
    order = _by_level(depth)
    start, content_start, name = start[order], content_start[order], name[order]
    content_end, end = content_start.copy(), content_start.copy()
    has_end_tag = ~self_closed[order]
    content_end[has_end_tag], end[has_end_tag] = end_opens, end_closes
    if len(owner):
        renumbered = np.empty(len(order), np.int32)
        renumbered[order] = np.arange(len(order), dtype=np.int32)
        owner = renumbered[owner]
    levels = offsets_of(np.bincount(depth))
    attributes = Attributes(*attribute_names, owner, value_start, value_end)
    return Tree(text, names, name, _parents(start, levels), start, content_start, content_end, end, levels, attributes)


def _by_level(depth: Array) -> Array:
    return np.argsort(depth.astype(np.uint8 if depth.max(initial=0) < 256 else np.uint16), kind="stable")


def _parents(start: Array, levels: Array) -> Array:
    parent = np.full(len(start), -1, np.int32)
    for above, first, last in zip(levels, levels[1:], levels[2:], strict=False):
        children_before = start[first:last].searchsorted(start[above:first])
        counts = np.diff(children_before, append=last - first)
        parent[first:last] = np.repeat(np.arange(above, first, dtype=np.int32), counts)
    return parent


def _tags(data: bytes) -> tuple[Array, Array]:
    """The offsets of each tag's `<` and `>`."""
    first = root_start(data)
    opens, closes = find_all(data, b"<", first), find_all(data, b">", first)
    if len(opens) == len(closes):
        return opens, closes
    # Text and attribute values may hold a bare `>`.
    nearest = closes.searchsorted(opens)
    closes_of_tags = closes[nearest]
    for tag in np.flatnonzero(np.diff(nearest, append=len(closes)) > 1).tolist():
        if match := _TAG.match(data, opens[tag]):
            closes_of_tags[tag] = match.end() - 1
    return opens, closes_of_tags


def _attribute_values(data: bytes, start: Array, content_start: Array) -> tuple[Array, Array, Array]:
    """Each attribute's element, by its number in file order, and the range of its value."""
    quotes = find_all(data, b"\"'", int(start[0]))
    if not len(quotes):
        return NOTHING, NOTHING, NOTHING
    owner = np.repeat(np.arange(len(start), dtype=np.int32), np.diff(quotes.searchsorted(start), append=len(quotes)))
    delimits = quotes < content_start[owner]
    if not delimits.all():
        quotes, owner = quotes[delimits], owner[delimits]
    marks = as_array(data)[quotes]
    mixed = distinct(owner[1:][(marks[1:] != marks[:-1]) & (owner[1:] == owner[:-1])])
    if len(mixed):  # in a tag with both kinds of quote, one may stand inside the other
        values = (match for tag in mixed.tolist() for match in _VALUE.finditer(data, start[tag], content_start[tag]))
        real = np.array([offset for match in values for offset in (match.start(), match.end() - 1)], np.int32)
        delimits = ~np.isin(owner, mixed)
        delimits[quotes.searchsorted(real)] = True
        quotes, owner = quotes[delimits], owner[delimits]
    return owner[::2].copy(), quotes[::2] + np.int32(1), quotes[1::2].copy()


def _renumbered(codes: Array, names: list[bytes]) -> tuple[list[str], Array]:
    """Give equal names one number."""
    numbers: dict[bytes, int] = {}
    table = [numbers.setdefault(name, len(numbers)) for name in names]
    return [name.decode() for name in numbers], np.array(table, np.min_scalar_type(len(numbers)))[codes]
