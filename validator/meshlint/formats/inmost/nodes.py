"""Reads the nodes."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.indexing import is_absent, ranges
from meshlint.core.finding import Finding
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.formats.inmost.counts import checked_count
from meshlint.formats.inmost.language import DataItems, read_items
from meshlint.formats.inmost.markup import Markup
from meshlint.text.lines import Lines
from meshlint.text.tokens import Tokens

_MOST_EXPANSION = 4
"""Repetitions are written out up to this many coordinates for each byte of the file."""

NODE_COORDINATES = Rule(
    "inmost/node-coordinates",
    "error",
    "count",
    "The coordinates make whole nodes of `Dimensions` numbers, 3 by default.",
    "INMOST cuts the numbers into nodes whatever the lines, and silently drops what is left over.",
    "<Nodes><![CDATA[ 0 0 0  1 0 ]]>",
    "<Nodes><![CDATA[ 0 0 0  1 0 0 ]]>",
)


@dataclass(frozen=True)
class Nodes:
    element: int
    dimensions: int | None
    count: int | None = None
    coordinates: Tokens | None = None
    """A row for each node, unless they are broken or repetitions make them too many."""


def read_nodes(markup: Markup, element: int) -> Nodes:
    attribute = "Dimension" if is_absent(markup.attribute(element, "Dimensions")) else "Dimensions"
    dimensions, declared = markup.integer(element, attribute, 3), markup.integer(element, "Number")
    set_size = np.array([declared or 0], float)
    items = read_items(markup.document.context, markup.tree.text, markup.spans([element]), "real", set_size)
    if items.broken.any() or not dimensions or markup.is_unsure(element):
        return Nodes(element, dimensions)
    total = int(items.totals.sum())
    if total % dimensions or (declared and total != declared * dimensions and total in (2 * declared, 3 * declared)):
        markup.report(NODE_COORDINATES, _leftover(markup, Nodes(element, dimensions, declared), attribute, items))
        return Nodes(element, dimensions)
    count = checked_count(markup, element, total // dimensions, "node")
    can_expand = 0 < total <= _MOST_EXPANSION * len(markup.tree.text.data)
    return Nodes(element, dimensions, count, _expanded(items, dimensions) if count and can_expand else None)


def _expanded(items: DataItems, dimensions: int) -> Tokens:
    """The coordinates with their repetitions written out, in a row for each node."""
    if (items.value_ends == items.ends).all():
        return items.atoms.select(slice(None), dimensions)
    first_atoms = items.atoms.starts.searchsorted(items.starts)
    repeats = np.where(items.lengths > 0, items.multipliers, 0)
    return items.atoms.select(ranges(np.repeat(first_atoms, repeats), np.repeat(items.lengths, repeats)), dimensions)


def _leftover(markup: Markup, nodes: Nodes, attribute: str, items: DataItems) -> Finding:
    total, element, dimensions = int(items.totals.sum()), nodes.element, nodes.dimensions or 3
    message = (
        f"{amount(total, 'coordinate')} do not make "
        f"{'whole' if nodes.count is None else f'{nodes.count:,}'} nodes of {dimensions} each"
    )
    related = [("the coordinates end here", items.place(len(items.starts) - 1))]
    if nodes.count and total % nodes.count == 0:
        return Finding(
            message,
            markup.place(element, attribute),
            related,
            f'for {total // nodes.count} each, write `Dimensions="{total // nodes.count}"`',
            values=(total, dimensions),
        )
    lines = Lines.of(markup.tree.text, int(items.starts[0]), int(items.ends[-1]))
    on_line = np.bincount(lines.ends.searchsorted(items.starts), items.totals)
    odd = np.flatnonzero(on_line % dimensions)
    if len(odd) == 1:
        place = markup.tree.trimmed(lines.starts[odd[0]], lines.ends[odd[0]]) or markup.tree.place(element)
        return Finding(
            f"{message}; this line has {int(on_line[odd[0]]):,}",
            place,
            [("the nodes start here", markup.tree.place(element))],
            hint="restore the missing coordinate, or remove the surplus",
            values=(total, dimensions),
        )
    return Finding(
        message,
        markup.tree.place(element),
        related,
        hint="restore the missing coordinates, or correct `Dimensions`",
        values=(total, dimensions),
    )
