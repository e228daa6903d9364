"""A survey catalogue as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import ABSENT, is_present
from meshlint.arrays.spans import as_array
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.data.widths import row_width
from meshlint.formats.disperse.parsing import ParsedFile, grammar
from meshlint.formats.disperse.shared_rules import SYNTAX
from meshlint.formats.disperse.survey.columns import (
    COLUMN_NAME,
    HEADER,
    Column,
    coordinate_columns,
    header_faults,
    name_faults,
)
from meshlint.formats.disperse.triangulating import Catalogue
from meshlint.formats.disperse.values import check_numbers
from meshlint.text.lines import Lines
from meshlint.text.scanner import BLANKS
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

GRAMMAR = grammar("ndsurvey")
_SEPARATORS = BLANKS + b","

ROW_WIDTH = Rule(
    "ndsurvey/row-width",
    "error",
    "count",
    "Every row has a value for each name of the first line. An empty cell does not count.",
    "DisPerSE loops for ever at any other line, and fills the log with its complaint.",
    "# px py pz\n1 2",
    "# px py pz\n1 2 3",
)


@dataclass(frozen=True)
class SurveyFile:
    parsed: ParsedFile
    columns: list[Column]
    blank_lines: Indices
    comment_lines: Indices
    coordinates: Tokens | None
    """A row for each point; None if a row is broken."""
    masses: Tokens | None = None

    @cached_property
    def catalogue(self) -> Catalogue | None:
        """None unless all coordinates are finite numbers."""
        if self.coordinates is None:
            return None
        positions = self.coordinates.reals().reshape(-1, len(coordinate_columns(self.columns)))
        is_finite = np.isfinite(positions).all()
        return (
            Catalogue(positions, emptied_after_check(self)._point_place, self.parsed.line_place(0))
            if is_finite
            else None
        )

    def _point_place(self, point: int) -> Place:
        assert self.coordinates is not None
        return self.parsed.line_place(
            self.parsed.lines.index_at(self.coordinates.starts[self.coordinates.offsets[point]])
        )


def read(context: Context) -> SurveyFile | None:
    lines = Lines.of(Text(context.source.data or b"\n"))
    parsed = ParsedFile(context, GRAMMAR, lines, {})
    lines.text.pointer_at = emptied_after_check(parsed).pointer_at
    names = Tokens.scan(lines.text, lines.starts[:1], lines.ends[:1], context.limits, _SEPARATORS, any_words=True)
    columns = [
        Column(name, names.place(item))
        for item in range(min(names.size, 1000))
        if (name := names.word(item).lstrip("#"))
    ]
    context.report(HEADER, header_faults(columns, parsed.line_place(0)))
    if context.reported(HEADER):
        return None
    context.report(COLUMN_NAME, name_faults(columns))

    tokens = Tokens.scan(lines.text, lines.starts[1:], lines.ends[1:], context.limits, _SEPARATORS)
    is_blank, is_comment = tokens.widths == 0, np.zeros(len(tokens), bool)
    if tokens.size and lines.text.data.find(b"#", lines.ends[0]) >= 0:
        first_bytes = as_array(lines.text.data)[tokens.starts.take(tokens.offsets[:-1], mode="clip")]
        is_comment = ~is_blank & (first_bytes == ord("#"))
    rows = tokens.take(indices_of(~is_blank & ~is_comment)) if (is_blank | is_comment).any() else tokens
    parsed.name_section(
        "points", int(lines.ends[0]), lambda at: rows.row_of(item) if is_present(item := rows.item_at(at)) else ABSENT
    )
    survey = SurveyFile(parsed, columns, indices_of(is_blank) + 1, indices_of(is_comment) + 1, None)
    if len(rows) and rows.width != len(columns):
        declared = (f"the first line names {amount(len(columns), 'column')}", parsed.line_place(0))
        findings = row_width(rows.widths, len(columns), "row", "value", rows.row_place, declared)
        is_indexed = rows.width == len(columns) + 1
        hint = "name every column; pandas leaves its index unnamed unless it is given `index=False`"
        hint = hint if is_indexed else "name just the columns that the rows have, or restore those that were lost"
        context.report(ROW_WIDTH, (replace(one, hint=hint) if rows.width else one for one in findings))
        return survey
    used = sorted({column.meaning: index for index, column in enumerate(columns) if column.meaning}.values())
    if not check_numbers(parsed, _columns(rows, used, len(columns))):
        return survey
    coordinates = _columns(rows, coordinate_columns(columns), len(columns))
    parsed.hold_to_grammar(lambda: [("header", names), ("row", rows), ("point", coordinates)])
    if not context.has_errors():
        _hold_start_to_grammar(parsed, names, rows)
    if context.has_errors():
        return survey
    masses = [index for index in used if columns[index].meaning == "mass"]
    return replace(survey, coordinates=coordinates, masses=_columns(rows, masses, len(columns)) if masses else None)


def _hold_start_to_grammar(parsed: ParsedFile, names: Tokens, rows: Tokens) -> None:
    """Give `start` the first line and a few rows, which stand for all: each row has been put to `row` already."""
    places = [names.row_place(0), *(rows.row_place(row) for row in range(min(len(rows), 3)))]
    lines = [parsed.text.data[place.start : place.end] + b"\n" for place in places]
    if refusal := GRAMMAR.refusal(b"".join(lines), "start"):
        line = min(b"".join(lines).count(b"\n", 0, refusal.start), len(lines) - 1)
        parsed.context.report(SYNTAX, Finding(str(refusal), places[line], hint="correct the line, or remove it"))


def _columns(rows: Tokens, wanted: list[int], width: int) -> Tokens:
    if wanted == list(range(width)):
        return rows
    return rows.select(np.add.outer(rows.offsets[:-1], np.array(wanted, np.int32)).ravel(), len(wanted))
