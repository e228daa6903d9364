"""Builds the element arrays from flattened, well-formed XML, without a Python step for each element."""

import re
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import distinct, run_starts
from meshlint.arrays.indexing import ABSENT, offsets_of, steps
from meshlint.arrays.spans import as_array, find_all, intern
from meshlint.arrays.types import NOTHING, Bytes, Indices, Integers, Mask
from meshlint.core.limits import NESTING, LimitExceeded, Limits
from meshlint.text.source_map import Text
from meshlint.xml.parse.prolog import root_start
from meshlint.xml.parse.tree import Attributes, Tree

_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_VALUE = re.compile(rb""""[^"]*+"|'[^']*+'""")
_FIRST_NAME = re.compile(rb"[^\s/]+")


class _StartTags(NamedTuple):
    """The elements in file order. Each array has the shape (elements,)."""

    start: Indices
    content_start: Indices
    self_closed: Mask
    depth: Integers


class _EndTags(NamedTuple):
    """The end tags, level by level and within a level in file order."""

    start: Indices
    end: Indices


def build_tree(text: Text, limits: Limits) -> Tree:
    """The tree of well-formed XML that has no comments, CDATA or references left in it."""
    start_tags, end_tags = _classify_tags(text, limits)
    owner, value_start, value_end = _attribute_values(text.data, start_tags.start, start_tags.content_start)
    names, name = _element_names(text.data, start_tags, owner, value_start)
    attribute_names, attribute_name = _attribute_names(text.data, start_tags, owner, value_start, value_end)

    order, levels = _by_level(start_tags.depth), offsets_of(np.bincount(start_tags.depth))
    start, content_start, name = start_tags.start[order], start_tags.content_start[order], name[order]
    has_end_tag = ~start_tags.self_closed[order]
    del start_tags
    # On one level, the n-th end tag closes the n-th element that needs one.
    content_end, end = content_start.copy(), content_start.copy()
    content_end[has_end_tag], end[has_end_tag] = end_tags
    if len(owner):
        number_by_level = np.empty(len(order), np.int32)
        number_by_level[order] = np.arange(len(order), dtype=np.int32)
        owner = number_by_level[owner]
    attributes = Attributes(attribute_names, attribute_name, owner, value_start, value_end)
    return Tree(text, names, name, _parents(start, levels), start, content_start, content_end, end, levels, attributes)


def _classify_tags(text: Text, limits: Limits) -> tuple[_StartTags, _EndTags]:
    buffer = as_array(text.data)
    opens, closes = _tags(text.data)
    is_end = buffer[1:][opens] == ord("/")
    starting, ending = indices_of(~is_end), indices_of(is_end)
    start, content_start = opens[starting], closes[starting] + np.int32(1)
    end_start, end = opens[ending], closes[ending] + np.int32(1)
    del opens, closes
    self_closed = buffer[content_start - 2] == ord("/")

    depth_change = np.where(is_end, np.int8(-1), np.int8(1))
    depth_change[starting[self_closed]] = 0
    depth_after = np.cumsum(depth_change, dtype=np.int32)
    depth = depth_after[starting] - ~self_closed
    if depth.max() >= limits.nesting:
        place = text.place(start[np.argmax(depth >= limits.nesting)])
        raise LimitExceeded(NESTING, f"elements are nested over {limits.nesting:,} deep", place)
    order = _by_level(depth_after[ending])
    return _StartTags(start, content_start, self_closed, depth), _EndTags(end_start[order], end[order])


def _element_names(data: bytes, tags: _StartTags, owner: Indices, value_start: Indices) -> tuple[list[str], Bytes]:
    """The distinct names, and (elements,) each element's. A tag has few spellings up to its first value."""
    head_end = tags.content_start - np.int32(1)
    first_attributes = run_starts(owner)
    head_end[owner[first_attributes]] = value_start[first_attributes] - 1
    codes, heads = intern(data, tags.start + np.int32(1), head_end)
    return _renumbered(codes, [match[0] for head in heads if (match := _FIRST_NAME.match(head))])


def _attribute_names(
    data: bytes, tags: _StartTags, owner: Indices, value_start: Indices, value_end: Indices
) -> tuple[list[str], Bytes]:
    """The distinct names, and (attributes,) each attribute's. A name ends the text between two values."""
    lead_start = np.concatenate([value_end[-1:], value_end[:-1]]) + np.int32(1)
    first_attributes = run_starts(owner)
    lead_start[first_attributes] = tags.start[owner[first_attributes]]
    codes, leads = intern(data, lead_start, value_start - np.int32(1))
    return _renumbered(codes, [lead.rstrip(b" \t\r\n=").split()[-1] for lead in leads])


def _by_level(depth: Integers) -> Indices:
    return np.argsort(depth.astype(np.uint8 if depth.max(initial=0) < 256 else np.uint16), kind="stable")


def _parents(start: Indices, levels: Indices) -> Indices:
    parent = np.full(len(start), ABSENT, np.int32)
    bounds = levels.tolist()
    for above, first, last in zip(bounds, bounds[1:], bounds[2:], strict=False):
        counts = steps(start[first:last].searchsorted(start[above:first]), last - first)
        parent[first:last] = np.arange(above, first, dtype=np.int32).repeat(counts)
    return parent


def _tags(data: bytes) -> tuple[Indices, Indices]:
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


def _attribute_values(data: bytes, start: Indices, content_start: Indices) -> tuple[Integers, Integers, Integers]:
    """Each attribute's element, by its number in file order, and the range of its value."""
    quotes = find_all(data, b"\"'", int(start[0]))
    if not len(quotes):
        return NOTHING, NOTHING, NOTHING
    owner = np.arange(len(start), dtype=np.int32).repeat(steps(quotes.searchsorted(start), len(quotes)))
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


def _renumbered(codes: Indices, names: list[bytes]) -> tuple[list[str], Bytes]:
    """Give equal names one number."""
    numbers: dict[bytes, int] = {}
    table = [numbers.setdefault(name, len(numbers)) for name in names]
    return [name.decode() for name in numbers], np.array(table, np.min_scalar_type(len(numbers)))[codes]
