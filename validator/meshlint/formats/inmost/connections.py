"""Reads one `Connections` element: records of a count and that many indices."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.records import counted_records
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, number_hint, plural, quote, series
from meshlint.data.indices import index_range, usable_rows
from meshlint.formats.inmost import language
from meshlint.formats.inmost.counts import checked_count
from meshlint.formats.inmost.grammar import GRAMMAR
from meshlint.formats.inmost.markup import NOUNS, Markup
from meshlint.text.lines import Lines
from meshlint.text.rows import row_rule
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed

RECORD_LENGTH = Rule(
    "inmost/record-length",
    "error",
    "count",
    "A record of `Connections` has as many indices as its first number says.",
    "INMOST takes an index for the next count, and silently fills a short last record with 0.",
    "7 0 1 2 3 4 5 6 7",
    "8 0 1 2 3 4 5 6 7",
)
MEMBER_KIND = Rule(
    "inmost/member-kind",
    "error",
    "value",
    "Edges are made of nodes, faces of nodes or edges, and cells of nodes or faces.",
    "INMOST refuses any other `Type`.",
    '<Cells><Connections Type="Edges">',
    '<Cells><Connections Type="Faces">',
)
MEMBER_COUNT = Rule(
    "inmost/member-count",
    "error",
    "count",
    "An edge has 2 nodes, or in 2D one; a face 2 members or more; a polygon 3 or more; a solid of nodes 4, 5, 6 or 8.",
    "INMOST refuses other solids, and silently builds the rest.",
    "<Cells><Connections><![CDATA[ 7 0 1 2 3 4 5 6 ]]>",
    "<Cells><Connections><![CDATA[ 8 0 1 2 3 4 5 6 7 ]]>",
)
INDEX_RANGE = Rule(
    "inmost/index-range",
    "error",
    "index",
    "Every index, less `Offset`, names a node, edge, face, cell or set that is listed. Implied ones have no number.",
    "INMOST checks no index anywhere, and reads or writes out of bounds.",
    '<Nodes Number="9">\n...\n8 0 1 2 3 4 5 6 7\n5 4 5 6 7 9',
    '<Nodes Number="9">\n...\n8 0 1 2 3 4 5 6 7\n5 4 5 6 7 8',
    shared_rule="mesh/index-range",
)

_ALLOWED = {"Edges": ("Nodes",), "Faces": ("Nodes", "Edges"), "Cells": ("Nodes", "Faces")}
_SOLIDS = (4, 5, 6, 8)


@dataclass
class Connections:
    markup: Markup
    element: int
    kind: str
    member_kind: str
    first: int
    """The number of its first record among all of its kind."""
    is_solid: bool
    offset: int
    rows: Ragged
    """The members of each record, numbered from 0; nothing for a record that is broken."""
    heads: Indices

    @cached_property
    def tokens(self) -> Tokens:
        """Scanned again if a place is needed, since they take twice the memory of the indices."""
        return _scan(self.markup, self.element)

    def name(self, row: int) -> str:
        return f"{NOUNS[self.kind]} {self.first + row}"

    def place(self, row: int) -> Place:
        head = self.heads[row]
        return self.tokens.place(head, (self.heads[row + 1] if row + 1 < len(self.heads) else self.tokens.size) - 1)


def _scan(markup: Markup, element: int) -> Tokens:
    return Tokens.scan(markup.tree.text, *markup.spans([element]), markup.document.context.limits)


def read_block(
    markup: Markup,
    element: int,
    kind: str,
    first: int,
    listed: dict[str, tuple[int | None, Place]],
    dimensions: int | None,
) -> tuple[Connections | None, int | None]:
    """The block if its records can be used, and their number if it is known. `listed` is what came before it."""
    tokens = _scan(markup, element)
    if (tokens.kinds > SIGNED).any():

        def describe(item: int) -> Finding:
            word = revealed(tokens.raw(item))
            hint = (
                "write plain whole numbers in `Connections`, without braces or `*`"
                if set(word) & set("{}*")
                else number_hint(word) or "write the count or the index in digits"
            )
            return Finding(f"expected a whole number, but found {quote(word)}", tokens.place(item), hint=hint)

        markup.report(language.BAD_VALUE, fold(tokens.kinds > SIGNED, describe))
        return None, None
    heads = _heads(markup, element, tokens, NOUNS[kind])
    count = checked_count(markup, element, None if heads is None else len(heads), NOUNS[kind])
    member_kind, offset = markup.word(element, "Type", "Nodes"), markup.integer(element, "Offset", 0)
    if member_kind and member_kind not in _ALLOWED[kind]:
        message = (
            f"{plural(NOUNS[kind])} are made of {series(map(quote, _ALLOWED[kind]), 'or')}, not of {quote(member_kind)}"
        )
        markup.report(
            MEMBER_KIND,
            Finding(message, markup.place(element, "Type"), hint="correct `Type`, and list members of that kind"),
        )
        return None, count
    if heads is None or not member_kind or offset is None or listed[member_kind][0] is None:
        return None, count

    records = replace(tokens, offsets=np.append(heads, np.int32(tokens.size)))
    markup.report(language.BAD_VALUE, row_rule(GRAMMAR, "record").findings(records))
    is_member = ~flagged(tokens.size, heads)
    rows = Ragged.of_widths(tokens.integers[is_member], tokens.integers[heads])
    is_solid = kind == "Cells" and member_kind == "Nodes" and markup.word(element, "Dimensions", "3") == "3"
    block = Connections(markup, element, kind, member_kind, first, is_solid, offset, rows, heads)
    available, where = listed[member_kind][0] or 0, listed[member_kind][1]
    broken = _wrong_sizes(block, dimensions)
    if len(rows.values) and (int(rows.values.min()) < offset or int(rows.values.max()) >= offset + available):
        block.tokens = tokens
        markup.report(
            INDEX_RANGE,
            index_range(
                records,
                available,
                NOUNS[member_kind],
                block.name,
                where,
                first=offset,
                where=is_member,
                first_cell=first if kind == "Cells" else None,
            ),
        )
    block.rows = usable_rows(rows, available, offset, broken)
    return block, count


def _heads(markup: Markup, element: int, tokens: Tokens, noun: str) -> Indices | None:
    """The item that starts each record; None, after a report, if a count leads astray."""
    values = tokens.integers
    found, item = counted_records(values)
    size = len(values)
    if not size or (item == size and markup.integer(element, "Number", len(found)) == len(found)):
        return found
    if findings := list(_misfit_lines(tokens, noun)):
        markup.report(RECORD_LENGTH, findings)
    elif item != size:
        head = int(found[-1]) if item > size else item
        message = f"this record declares {amount(int(values[head]), 'member')}, but {size - head - 1:,} follow"
        markup.report(
            RECORD_LENGTH,
            Finding(
                message,
                tokens.place(head),
                [("the records end here", tokens.place(size - 1))],
                hint="restore the end of the record, or correct an earlier count that has shifted this one",
                values=(size - head - 1,),
            ),
        )
    return found if item == size and not findings else None


def _misfit_lines(tokens: Tokens, noun: str) -> Findings:
    """Line breaks mean nothing, but where most lines are one record each, they show which count is wrong."""
    lines = Lines.of(tokens.text, int(tokens.starts[0]), int(tokens.starts[-1]) + 1)
    firsts = np.unique(tokens.starts.searchsorted(lines.starts))
    found = np.diff(firsts, append=tokens.size) - 1
    misfit = tokens.integers[firsts] != found
    declared = tokens.integers[firsts]
    systematic = len(firsts) > 1 and (found == found[0]).all() and (declared == declared[0]).all()

    def describe(line: int) -> Finding:
        head = firsts[line]
        message = f"this {noun} declares {amount(int(declared[line]), 'member')}, but its line lists {found[line]:,}"
        return Finding(
            message,
            tokens.place(head),
            [("the line ends here", tokens.place(head + found[line]))],
            hint="correct the first number of the line, which counts the indices after it",
            values=(found[line],),
        )

    return fold(misfit & (systematic or (len(firsts) > 1 and 2 * np.count_nonzero(misfit) <= len(firsts))), describe)


def _wrong_sizes(block: Connections, dimensions: int | None) -> Mask:
    widths, noun = block.rows.widths, NOUNS[block.member_kind]
    planar = 'for polygons, write `Dimensions="2"` on `Connections`; it is not inherited from `Nodes`'
    if block.is_solid and dimensions == 2 and len(widths):
        message = "these cells are solids, but the nodes have 2 coordinates"
        block.markup.report(
            MEMBER_COUNT, Finding(message, block.markup.place(block.element, "Dimensions"), hint=planar)
        )
        return np.ones(len(widths), bool)
    if block.is_solid:
        wrong, wanted = ~np.isin(widths, _SOLIDS), f"a solid has {series(_SOLIDS, 'or')}"
    elif block.kind == "Edges":
        wrong, wanted = (widths < 1) | (widths > 2), "must have 2, or in 2D one"
    else:
        least = 2 if block.kind == "Faces" else 3
        wrong, wanted = widths < least, f"must have at least {least}"

    def describe(row: int) -> Finding:
        hint = (
            (planar if widths[row] == 3 else "add the missing node, or define the cell by its faces")
            if block.is_solid
            else None
        )
        return Finding(
            f"{block.name(row)} has {amount(widths[row], noun)}, but {wanted}",
            block.tokens.place(block.heads[row]),
            hint=hint or "restore the missing members, or remove the record",
            values=(widths[row],),
        )

    block.markup.report(MEMBER_COUNT, fold(wrong, describe))
    return wrong
