"""Reads the two data sections of a skeleton."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.indexing import ABSENT, is_present
from meshlint.core.finding import Finding, Remark
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, there_are
from meshlint.data.counts import count_mismatch
from meshlint.data.widths import row_width
from meshlint.formats.disperse.parsing import ParsedFile, Word
from meshlint.formats.disperse.skeleton import points
from meshlint.formats.disperse.values import WORD, check_numbers, flaws_of
from meshlint.text.tokens import Tokens

FIELD_COUNT = Rule(
    "ndskl/field-count",
    "error",
    "count",
    "A data section has as many field names as it declares.",
    "A reader takes a name for a row of values, or a row for a name.",
    "2\nfield_value\n1.5 3",
    "2\nfield_value\ncell\n1.5 3",
)
DATA_LENGTH = Rule(
    "ndskl/data-length",
    "error",
    "count",
    "The points' data has a row for each critical point, and the filaments' data one for each sample of each filament.",
    "After a lost row, every later value belongs to the wrong point.",
    "[CRITICAL POINTS]\n2\n...\n[CRITICAL POINTS DATA]\n1\nfield_value\n9",
    "[CRITICAL POINTS]\n2\n...\n[CRITICAL POINTS DATA]\n1\nfield_value\n9\n2",
)


@dataclass(frozen=True)
class DataTable:
    names: list[str]
    rows: Tokens

    def column(self, name: str) -> Tokens | None:
        return self.rows.select(slice(self.names.index(name), None, len(self.names)), 1) if name in self.names else None


def read_table(
    parsed: ParsedFile,
    tokens: Tokens,
    marker: Word,
    count: Word,
    noun: str,
    owners: tuple[int, Remark] | None,
    end: Place,
) -> DataTable | None:
    """Read a data section, or give None if it is broken. `owners` is the number of rows wanted, and its source."""
    flaws = flaws_of(parsed, tokens)
    numeric = flaws[tokens.offsets[:-1]] != WORD
    named = int(np.argmax(numeric)) if numeric.any() else len(tokens)
    # A name may look like a number, and the first row may start with a word.
    if owners and len(tokens) == count.value + owners[0] and (tokens.widths[count.value :] == count.value).all():
        named = count.value
    rows = tokens.between(named, len(tokens))
    parsed.name_section(
        f"{noun.split()[-1]}-data",
        count.place.start,
        lambda at: rows.row_of(item) if is_present(item := rows.item_at(at)) else ABSENT,
    )
    all_numbers = check_numbers(parsed, rows, flaws[tokens.offsets[named] :])
    if named != count.value:
        ends = rows.row_place(0) if len(rows) else end
        parsed.context.report(FIELD_COUNT, count_mismatch(count.value, named, "field name", count.place, ends))
        return None
    if not all_numbers:
        return None
    if len(rows) and rows.width != named:
        declared = (f"{there_are(named, 'field')} named", count.place)
        findings = row_width(
            rows.widths,
            named,
            "data row",
            "value",
            rows.row_place,
            declared,
            correction=lambda found: f"write {found} here and list as many names",
        )
        parsed.context.report(points.ROW_WIDTH, findings)
        return None
    if owners and named and len(rows) != owners[0]:
        surplus = len(rows) > owners[0]
        related = [
            ("the first one too many is here", rows.row_place(owners[0])) if surplus else ("the rows end here", end),
            owners[1],
        ]
        related += [("the last row is here", rows.row_place(len(rows) - 1))] if len(rows) and not surplus else []
        message = f"{amount(len(rows), 'data row')} for {amount(owners[0], noun)}; there must be one for each"
        parsed.context.report(
            DATA_LENGTH,
            Finding(
                message,
                marker.place,
                related,
                hint="restore the lost rows, or remove those of anything that was deleted",
                values=(len(rows), owners[0]),
            ),
        )
        return None
    return DataTable([tokens.word(item) for item in tokens.offsets[:named]], rows) if owners else None
