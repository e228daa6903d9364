"""Descriptors, and the lists that they describe."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.grouping import duplicates_in, majority
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT, is_present, offsets_of, pick
from meshlint.arrays.ragged import Layout
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import amount, quote, shorten
from meshlint.formats.pef.exchange import Exchange
from meshlint.xml.parse.flatten import revealed
from meshlint.xml.parse.tree import local

_DESCRIPTORS = {"line": 1, "gridSurface": 2, "volume": 3}
_DETAILED_TYPES = {"FT_LINE": 1, "FT_SURFACE": 2, "EGRID_1DNODE": 1, "EGRID_2DNODE": 2, "EGRID_3DNODE": 3}


@dataclass(frozen=True)
class Grids:
    """The lines, surfaces, volumes, elements and samples whose descriptors can be read."""

    holders: Indices
    descriptions: Indices
    """The parent of each one's descriptors."""
    layout: Layout
    descriptors: Indices
    wanted: Integers
    """The number of descriptors that each must have."""

    @property
    def sound(self) -> Mask:
        right: Mask = self.layout.widths == self.wanted
        return right


@once_per_document
def grids_of(exchange: Exchange) -> Grids:
    tree = exchange.tree
    holders = exchange.sound("lineType", "gridSurfaceType", "volumeType", "elementType", "sampleType")
    is_sample = tree.has_name(holders, "sample")
    descriptions = np.where(is_sample, holders, tree.child(tree.first_child[holders], "gridDescription"))
    readable = ~pick(exchange.document.bad_children, descriptions, True)
    holders, descriptions = holders[readable], descriptions[readable]
    counts = np.where(is_sample[readable], 1, tree.child_counts(descriptions) - 1)
    fixed = np.array([_DESCRIPTORS.get(local(name), 0) for name in tree.names])[tree.name[holders]]
    return Grids(
        holders,
        descriptions,
        Layout(offsets_of(counts)),
        tree.children(descriptions, "descriptor"),
        np.where(fixed, fixed, counts),
    )


@rule(
    "pef/descriptor-count",
    "error",
    "count",
    bad='<descriptor storageOrder="2" count="1"/>',
    good='<descriptor storageOrder="2" count="1"/>\n<descriptor storageOrder="3" count="2"/>',
)
def descriptor_count(exchange: Exchange) -> Findings:
    """A line has one descriptor, a grid surface two and a volume three.

    There is one for each axis of the grid.
    """
    grids, tree = grids_of(exchange), exchange.tree

    def describe(grid: int) -> Finding:
        found, wanted = grids.layout.widths[grid], grids.wanted[grid]
        message = (
            f"a {quote(tree.name_of(grids.holders[grid]))} has {amount(wanted, 'descriptor')}, "
            f"but this one has {found:,}"
        )
        descriptor = grids.descriptors[grids.layout.offsets[grid] + min(wanted, found - 1)]
        return Finding(
            message,
            tree.place(descriptor),
            [("they are listed here", tree.place(grids.descriptions[grid]))],
            hint="give it one descriptor for each direction of its grid",
            values=(found, wanted),
        )

    return fold(~grids.sound, describe)


def _misordered(exchange: Exchange, *, samples: bool) -> Findings:
    grids, tree = grids_of(exchange), exchange.tree
    attributes = exchange.document.valid_attribute(grids.descriptors, "storageOrder")
    orders, owners = exchange.document.integers(attributes), grids.layout.spread(np.arange(len(grids.holders)))
    judged = (orders > 0) & (grids.sound & (tree.has_name(grids.holders, "sample") == samples))[owners]
    later, first = duplicates_in(mix(owners) + orders.astype(np.uint64))
    earlier = np.full(len(orders), ABSENT)
    earlier[later] = first

    def describe(one: int) -> Finding:
        count, place = grids.layout.widths[owners[one]], tree.value_place(attributes[one])
        hint = f"number the descriptors from 1 to {count}, each once" if count > 1 else "write 1"
        if is_present(earlier[one]):
            return Finding(
                f"two descriptors have the storage order {orders[one]}",
                place,
                [("first here", tree.value_place(attributes[earlier[one]]))],
                hint,
            )
        return Finding(
            f"the storage order is {quote(tree.value_of(attributes[one]))}, "
            f"but there {'is' if count == 1 else 'are'} only {amount(count, 'descriptor')}",
            place,
            hint=hint,
        )

    return fold(judged & (is_present(earlier) | (orders > grids.layout.widths[owners])), describe)


@rule(
    "pef/storage-order",
    "error",
    "value",
    bad='<descriptor storageOrder="1" count="2"/>\n...\n<descriptor storageOrder="1" count="2"/>',
    good='<descriptor storageOrder="1" count="2"/>\n...\n<descriptor storageOrder="2" count="2"/>',
)
def storage_order(exchange: Exchange) -> Findings:
    """The storage orders of n descriptors are 1 to n, in any order.

    They say which axis changes slowest. Without that the values cannot be put on the grid.
    """
    return _misordered(exchange, samples=False)


@rule(
    "pef/doubtful-grid",
    "warning",
    "value",
    bad='<geometryFrame detailedType="FT_SURFACE">',
    good="<geometryFrame>",
    after=[descriptor_count],
)
def doubtful_grid(exchange: Exchange) -> Findings:
    """A known `detailedType` fits the descriptors, one grid always has the same number of them, and a sample's storage
    order is 1.

    Otherwise one of the two statements is wrong.
    """
    grids, tree = grids_of(exchange), exchange.tree
    counts, types = grids.layout.widths, tree.attribute(tree.first_child[grids.holders], "detailedType")
    codes, names = tree.distinct_values(types)
    implied = pick(np.array([_DETAILED_TYPES.get(name, 0) for name in names], int), codes, 0)

    def describe_type(grid: int) -> Finding:
        message = f"{quote(tree.value_of(types[grid]))} is for a grid of {amount(implied[grid], 'descriptor')}"
        hint = "correct `detailedType`, or remove it"
        return Finding(f"{message}, but this one has {counts[grid]}", tree.value_place(types[grid]), hint=hint)

    yield from fold((implied > 0) & (implied != counts), describe_type)
    references = tree.attribute(tree.child(grids.descriptions, "grid-ref"), "refTo")
    references, counts = references[is_present(references)], counts[is_present(references)]
    odd = counts != counts[majority(exchange.keys(references), counts)]
    yield from exchange.document.at_values(
        references[odd],
        "the grid {value} has another number of descriptors elsewhere",
        hint="describe the grid in the same way wherever it is used, or refer to another",
    )
    yield from _misordered(exchange, samples=True)


def _lists(exchange: Exchange, grids: Grids, name: str) -> tuple[Indices, Indices, Reals]:
    """The valid lists of this name, their grids, and the length that each must have."""
    document, tree = exchange.document, exchange.tree
    counts = document.integers(document.valid_attribute(grids.descriptors, "count"), 0).astype(float)
    products = grids.layout.reduce(np.multiply, counts) * grids.sound
    lists = tree.child(tree.children(grids.holders), name)
    owners = np.repeat(np.arange(len(grids.holders)), tree.child_counts(grids.holders))
    judged = document.usable(lists) & (products[owners] > 0)
    return lists[judged], owners[judged], products[owners[judged]]


def _counted_here(exchange: Exchange, grids: Grids, grid: int) -> tuple[str, Place]:
    counts = exchange.tree.attribute(grids.descriptors[slice(*grids.layout.offsets[grid : grid + 2])][:6], "count")
    factors = " x ".join(shorten(exchange.tree.value_of(count).strip(), 20) for count in counts)
    return f"the {'counts are' if len(counts) > 1 else 'count is'} {factors}", exchange.tree.value_place(counts[0])


@rule(
    "pef/list-length",
    "error",
    "count",
    bad='<descriptor storageOrder="1" count="3"/>\n...\n<listOfValues>0 0.5</listOfValues>',
    good='<descriptor storageOrder="1" count="3"/>\n...\n<listOfValues>0 0.5 2</listOfValues>',
)
def list_length(exchange: Exchange) -> Findings:
    """A `listOfValues` has as many values as the product of its descriptors' counts.

    After a lost value, every later one belongs to the wrong point.
    """
    grids, tree = grids_of(exchange), exchange.tree
    lists, owners, wanted = _lists(exchange, grids, "listOfValues")
    found = exchange.document.tokens(lists).widths
    per_grid = Layout(offsets_of(np.bincount(owners, minlength=len(grids.holders))))
    unanimous = ((per_grid.reduce(np.minimum, found) == per_grid.reduce(np.maximum, found)) & (per_grid.widths > 1))[
        owners
    ]

    def describe(one: int) -> Finding:
        (says, declared), place = _counted_here(exchange, grids, owners[one]), tree.place(lists[one])
        if unanimous[one]:
            return Finding(
                f"{says}, but every list has {amount(found[one], 'value')}",
                declared,
                [("the first is here", place)],
                hint="correct the count, if the lists are right",
                values=(found[one], wanted[one]),
            )
        return Finding(
            f"this list has {amount(found[one], 'value')}, but needs {amount(int(min(wanted[one], 1e18)), 'value')}",
            place,
            [(says, declared)],
            hint="give one value for each node of the grid",
            values=(found[one], wanted[one]),
        )

    return fold((found != wanted) & (~unanimous | (np.arange(len(lists)) == per_grid.offsets[owners])), describe)


@rule(
    "pef/string-list",
    "warning",
    "count",
    bad=(
        '<descriptor storageOrder="1" count="3"/>\n'
        "...\n"
        '<propertyString><propertyKind-ref refTo="colour"/><listOfStrings delimiter=";">'
        "red;grey</listOfStrings></propertyString>"
    ),
    good=(
        '<descriptor storageOrder="1" count="3"/>\n'
        "...\n"
        '<propertyString><propertyKind-ref refTo="colour"/><listOfStrings delimiter=";">red;;dark '
        "grey;</listOfStrings></propertyString>"
    ),
)
def string_list(exchange: Exchange) -> Findings:
    """A `listOfStrings`, split at its delimiter, has `count` items. Empty items count, and one last delimiter is fine.

    The specification has no rule for splitting, so this is only the likeliest reading.
    """
    grids, tree = grids_of(exchange), exchange.tree
    lists, owners, wanted = _lists(exchange, grids, "listOfStrings")
    delimiters = tree.attribute(lists, "delimiter")
    empty = exchange.document.values_where(delimiters, "".__eq__)
    yield from exchange.document.at_values(
        delimiters[empty],
        "the delimiter of {name} is empty",
        hint="name the character that separates the strings, such as `;`",
    )
    found = wanted.astype(object)
    for one in np.flatnonzero(is_present(delimiters) & ~empty).tolist():
        items = revealed(tree.text.data[tree.content_start[lists[one]] : tree.content_end[lists[one]]]).split(
            tree.value_of(delimiters[one])
        )
        found[one] = len(items) - (len(items) > wanted[one] and not items[-1].strip())

    def describe(one: int) -> Finding:
        return Finding(
            f"this list has {amount(found[one], 'string')}, but its grid needs {min(wanted[one], 1e18):,.0f}",
            tree.place(lists[one]),
            [_counted_here(exchange, grids, owners[one])],
            hint="give one string for each node, and use a delimiter that none of them holds",
            values=(found[one], wanted[one]),
        )

    yield from fold(np.flatnonzero(found != wanted), describe)


@rule(
    "pef/repeated-property",
    "warning",
    "reference",
    bad='<propertyKind-ref refTo="porosity"/>\n...\n<propertyKind-ref refTo="porosity"/>',
    good='<propertyKind-ref refTo="porosity"/>\n...\n<propertyKind-ref refTo="colour"/>',
)
def repeated_property(exchange: Exchange) -> Findings:
    """A point, element or sample gives each property once, or once for each axis.

    An importer keeps only one of the values.
    """
    tree = exchange.tree
    parts = tree.children(exchange.sound("pointType", "elementType", "sampleType"))
    kinds = tree.attribute(tree.child(parts, "propertyKind-ref", "propertySet-ref"), "refTo")
    parts, kinds = parts[is_present(kinds)], kinds[is_present(kinds)]
    axes = exchange.keys(tree.attribute(tree.child(parts, "coordAxis-ref"), "refTo"))
    return exchange.repeated_values(kinds, "the property {} is given twice", mix(mix(tree.parent[parts]) + axes))
