"""Holds texts and attribute values to the XSD's simple types: numbers in bulk, all else once for each spelling."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.indexing import is_absent
from meshlint.arrays.spans import intern
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.limits import CHECK_ENDED
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, did_you_mean, impossible_day, number_hint, quote
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed
from meshlint.xml.parse.rules import SCHEMA_CONSTRAINT
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.numerals import refused_tokens
from meshlint.xml.xsd.plan import UNBOUNDED, AttributeUse, Numbers, ValueType

_MOST_REFUSED = 20_000
_TO_SPACES = str.maketrans("\t\n", "  ")
_QUALIFIED = re.compile(r"(?:([A-Za-z_][\w.-]*):)?[A-Za-z_][\w.-]*", re.ASCII)
_CORRECT = "correct the value, or the program that wrote it"


@dataclass(eq=False, repr=False)
class _Column:
    """The texts of some elements, or the values of some attributes. Each array has the shape (rows,)."""

    starts: Indices
    ends: Indices
    lists: Integers
    """Rows of one list are reported together."""
    owners: Indices
    name_of: Callable[[int], str]
    place_of: Callable[[int], Place]
    are_attributes: bool = False
    tokens: Tokens | None = None
    bad: Mask = field(init=False)

    def name(self, row: int) -> str:
        return quote(self.name_of(self.owners[row]))

    def place(self, row: int) -> Place:
        return self.place_of(self.owners[row])

    def parsed(self, raw: bytes) -> str:
        """A value as an XML parser hands it over."""
        text = revealed(raw).replace("\r\n", "\n")
        return text.translate(_TO_SPACES) if self.are_attributes else text


class ValueCheck:
    def __init__(self, document: XmlDocument, rule: Rule) -> None:
        self._document, self._authority, self._rule = document, document.compiled_schema, rule
        self._values, self._data = document.compiled_schema.plan.values, document.tree.text.data
        self._verdicts: dict[tuple[int, str], bool] = {}
        self._refused, self._gave_up = 0, False
        self._ids: list[_Column] = []

    def check_texts(self, used_types: list[int]) -> None:
        document, plan = self._document, self._authority.plan
        defaults = [index for index, one in enumerate(plan.declarations) if one.default is not None]
        for type in used_types:
            value = document.types[type].value
            if value is None or (self._values[value].takes_any_text and not defaults):
                continue
            elements = indices_of((document.type == type) & ~document.bad_value)
            column = self._texts(self._without_defaulted(elements, defaults) if defaults else elements)
            document.bad_value[column.owners[self._check(column, value)]] = True
            if column.tokens is not None:
                document.scanned.append((column.owners, column.tokens))
            for index in (index for index in defaults if plan.declarations[index].is_fixed):
                fixed = self._texts(column.owners[~column.bad & (document.declaration[column.owners] == index)])
                document.bad_value[fixed.owners[self._check_fixed(fixed, value, plan.declarations[index].default)]] = (
                    True
                )

    def _without_defaulted(self, elements: Indices, defaults: list[int]) -> Indices:
        """An empty element that has a default is valid, but holds nothing that a rule could point at."""
        document, tree = self._document, self._document.tree
        is_empty = tree.content_start[elements] == tree.content_end[elements]
        defaulted = is_empty & np.isin(document.declaration[elements], defaults)
        document.bad_value[elements[defaulted]] = True
        written: Indices = elements[~defaulted]
        return written

    def _texts(self, elements: Indices) -> _Column:
        tree = self._document.tree
        spans = tree.content_start[elements], tree.content_end[elements]
        return _Column(*spans, tree.name[elements], elements, tree.name_of, tree.text_place)

    def check_attributes(self, by_use: dict[AttributeUse, list[Indices]]) -> None:
        by_value: dict[int, list[Indices]] = {}
        for use, parts in by_use.items():
            if not self._values[use.value].takes_any_text:
                by_value.setdefault(use.value, []).extend(parts)
        bad = self._document.bad_attribute
        for value, parts in by_value.items():
            column = self._attribute_values(parts[0] if len(parts) == 1 else np.sort(joined(parts)))
            bad[column.owners[self._check(column, value)]] = True
        for use, parts in by_use.items():
            if use.is_fixed:
                attributes = np.sort(joined(parts))
                column = self._attribute_values(attributes[~bad[attributes]])
                bad[column.owners[self._check_fixed(column, use.value, use.default)]] = True

    def _attribute_values(self, attributes: Indices) -> _Column:
        tree, known = self._document.tree, self._document.tree.attributes
        spans = known.value_start[attributes], known.value_end[attributes]
        return _Column(*spans, known.name[attributes], attributes, tree.attribute_name, tree.value_place, True)

    def check_ids(self) -> None:
        """No two values of the type `xs:ID` are equal. Call after the other checks."""
        if not self._ids:
            return
        rows = [(column, row) for column in self._ids for row in indices_of(~column.bad).tolist()]
        rows.sort(key=lambda pair: pair[0].starts[pair[1]])
        ids = [revealed(self._data[column.starts[row] : column.ends[row]]).strip() for column, row in rows]
        later, first = duplicates_in(np.array([hash(id) for id in ids], np.int64))

        def describe(hit: int) -> Finding:
            (column, row), (first_column, first_row) = rows[later[hit]], rows[first[hit]]
            related, hint = [("first here", first_column.place(first_row))], "give each element an id of its own"
            return Finding(f"the id {quote(ids[later[hit]])} is given twice", column.place(row), related, hint)

        for column, row in (rows[hit] for hit in later):
            (self._document.bad_attribute if column.are_attributes else self._document.bad_value)[
                column.owners[row]
            ] = True
        self._document.context.report(SCHEMA_CONSTRAINT, fold(range(len(later)), describe))

    def _check(self, column: _Column, value: int) -> Mask:
        simple, context = self._values[value], self._document.context
        if simple.needs_xmlschema or simple.takes_any_text:
            self._document.needs_xmlschema |= simple.needs_xmlschema and not self._are_plain_names(column, simple)
            column.bad = np.zeros(len(column.owners), bool)
            return column.bad
        findings = self._numbers(column, value, simple.numbers) if simple.numbers else self._words(column, value)
        context.report(self._rule, findings)
        if self._gave_up:
            if not context.reported(CHECK_ENDED):
                context.give_up(f"after {_MOST_REFUSED:,} different bad values", column.place(0))
            self._gave_up, column.bad[:] = False, True  # what was not checked must not be built on
        self._ids += [column] * simple.is_id
        return column.bad

    def _are_plain_names(self, column: _Column, simple: ValueType) -> bool:
        """Whether all values are of the type `xs:QName` itself, with no prefix or one that the root declares."""
        if simple.name != "xs:QName":
            return False
        tree = self._document.tree
        on_root = (tree.attribute_name(one) for one in indices_of(tree.attributes.owner == 0))
        prefixes = {None, *(name.removeprefix("xmlns:") for name in on_root if name.startswith("xmlns:"))}
        names = (_QUALIFIED.fullmatch(revealed(text)) for text in intern(self._data, column.starts, column.ends)[1])
        return all(name and name[1] in prefixes for name in names)

    def _accepts(self, value: int, text: str) -> bool:
        """Past the cap on bad values nothing more is asked, and so nothing more is reported."""
        if (value, text) not in self._verdicts:
            if self._refused >= _MOST_REFUSED:
                self._gave_up = True
                return True
            self._verdicts[value, text] = self._authority.accepts(value, text)
            self._refused += not self._verdicts[value, text]
        return self._verdicts[value, text]

    def _refused_rows(self, column: _Column, accepts: Callable[[str], bool]) -> Mask:
        codes, texts = intern(self._data, column.starts, column.ends)
        refused: Mask = np.array([not accepts(column.parsed(text)) for text in texts], bool)[codes]
        return refused

    def _shown(self, column: _Column, row: int) -> str:
        return revealed(self._data[column.starts[row] : column.ends[row]]).strip()

    def _check_fixed(self, column: _Column, value: int, fixed: str | None) -> Mask:
        def describe(row: int) -> Finding:
            message = f"{column.name(row)} must be {quote(fixed or '')}, but is {quote(self._shown(column, row))}"
            return Finding(message, column.place(row), hint="the schema fixes this value, so write it or leave it out")

        wrong = self._refused_rows(column, lambda text: self._authority.are_equal(value, text, fixed or ""))
        self._document.context.report(self._rule, fold(wrong, describe, column.lists))
        return wrong

    def _words(self, column: _Column, value: int) -> Findings:
        simple = self._values[value]
        column.bad = self._refused_rows(column, lambda text: self._accepts(value, text))

        def describe(row: int) -> Finding:
            found = self._shown(column, row)
            if "date" in simple.wanted and (problem := impossible_day(found)):
                message = f"{column.name(row)} is {quote(found)}, but that day does not exist: {problem}"
                return Finding(message, column.place(row), hint="correct the day or the month")
            message = f"{column.name(row)} must be {simple.wanted}, but is {quote(found) if found else 'empty'}"
            return Finding(message, column.place(row), hint=_hint(found, simple))

        return fold(column.bad, describe, column.lists)

    def _numbers(self, column: _Column, value: int, numbers: Numbers) -> Findings:
        document, simple = self._document, self._values[value]
        tokens = column.tokens = Tokens.scan(document.tree.text, column.starts, column.ends, document.context.limits)
        item = value if is_absent(numbers.item) else numbers.item
        items = refused_tokens(tokens, numbers, lambda raw: self._accepts(item, revealed(raw)))
        rows, widths = tokens.rows_of(items), tokens.widths
        miscounted = widths < numbers.fewest
        if numbers.most != UNBOUNDED:
            miscounted |= widths > numbers.most
        miscounted[rows] = False
        column.bad = miscounted.copy()
        column.bad[rows] = True

        def describe_token(item: int) -> Finding:
            found, row = revealed(tokens.raw(item)), tokens.row_of(item)
            place = tokens.place(item)._replace(pointer=column.place(row).pointer)
            return Finding(
                f"{quote(found)} in {column.name(row)} is not {simple.wanted}", place, hint=_hint(found, simple)
            )

        def describe_count(row: int) -> Finding:
            is_short = widths[row] < numbers.fewest
            bound = "" if numbers.fewest == numbers.most else "at least " if is_short else "at most "
            wanted = numbers.fewest if is_short else numbers.most
            message = f"{column.name(row)} holds {amount(widths[row], 'number')}, but needs {bound}{wanted}"
            hint = "restore what is missing" if is_short else "remove the surplus, or split the element"
            return Finding(message, column.place(row), hint=hint, values=(widths[row], wanted))

        yield from fold(items, describe_token, column.lists[rows])
        yield from fold(miscounted, describe_count, column.lists)


def _hint(found: str, simple: ValueType) -> str:
    guess = did_you_mean(found, simple.choices, 0.5 if simple.numbers else 0.7)
    return (number_hint(found) or guess if simple.numbers else guess or number_hint(found)) or _CORRECT
