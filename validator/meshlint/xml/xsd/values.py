"""Holds texts and attribute values to the XSD's simple types: numbers in bulk, all else once for each spelling."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from meshlint.arrays.grouping import grouped
from meshlint.arrays.spans import judge_distinct
from meshlint.arrays.types import NOTHING, Bytes, Indices, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.limits import CHECK_ENDED
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, did_you_mean, impossible_day, number_hint, quote, series
from meshlint.text.scanner import DECIMAL, DIGITS, EXPONENT, OTHER, SIGNED
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed
from meshlint.xml.xsd.authority import Authority
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.outline import Numbers, Outline, SimpleType

_MOST_CONFIRMED = 100
_MOST_REFUSED = 20_000


@dataclass
class _Column:
    """Values of one simple type, and how to speak of each."""

    starts: Indices
    ends: Indices
    lists: Bytes
    owners: Indices
    name_of: Callable[[int], str]
    place_of: Callable[[int], Place]
    tokens: Tokens | None = None
    bad: Mask = field(init=False)

    def name(self, row: int) -> str:
        return self.name_of(self.owners[row])

    def place(self, row: int) -> Place:
        return self.place_of(self.owners[row])


@dataclass
class ValueCheck:
    document: XmlDocument
    outline: Outline
    authority: Authority
    rule: Rule
    verdicts: dict[tuple[str, bytes], bool] = field(default_factory=dict)
    refused: int = 0
    gave_up: bool = False

    def check_texts(self) -> None:
        document, tree = self.document, self.document.tree
        for index, elements in grouped(document.type):
            value = document.types[index].value if index >= 0 else None
            if value and not self.outline.simple(value).any_text:
                elements = elements[~document.bad_value[elements]]
                column = _Column(
                    tree.content_start[elements],
                    tree.content_end[elements],
                    tree.name[elements],
                    elements,
                    tree.name_of,
                    tree.text_place,
                )
                document.bad_value[elements[self._check(column, self.outline.simple(value))]] = True
                if column.tokens is not None:
                    document.scanned.append((elements, column.tokens))

    def check_attributes(self, type_name: str, attributes: Indices) -> None:
        tree = self.document.tree
        if not self.outline.simple(type_name).any_text:
            column = _Column(
                tree.attributes.value_start[attributes],
                tree.attributes.value_end[attributes],
                tree.attributes.name[attributes],
                attributes,
                tree.attribute_name,
                tree.value_place,
            )
            self.document.bad_attribute[attributes[self._check(column, self.outline.simple(type_name))]] = True

    def _check(self, column: _Column, simple: SimpleType) -> Mask:
        findings = self._numbers(column, simple, simple.numbers) if simple.numbers else self._words(column, simple)
        reading = self.document.reading
        reading.report(self.rule, findings)
        if self.gave_up:
            if CHECK_ENDED not in reading.found:
                reading.give_up(f"after {_MOST_REFUSED:,} different bad values", column.place(0))
            self.gave_up, column.bad[:] = False, True  # what was not judged must not be built on
        return column.bad

    def _accepts(self, type_name: str, text: bytes) -> bool:
        """Past the cap on bad values nothing more is asked, and so nothing more is blamed."""
        if (type_name, text) not in self.verdicts:
            if self.refused >= _MOST_REFUSED:
                self.gave_up = True
                return True
            verdict = self.authority.quickly_accepts(type_name, revealed(text))
            if not verdict and self.refused < _MOST_CONFIRMED:
                verdict = self.authority.finally_accepts(type_name, revealed(text))
            self.refused += not verdict
            self.verdicts[type_name, text] = verdict
        return self.verdicts[type_name, text]

    def _words(self, column: _Column, simple: SimpleType) -> Findings:
        data = self.document.tree.text.data
        column.bad = ~judge_distinct(data, column.starts, column.ends, lambda text: self._accepts(simple.name, text))

        def describe(row: int) -> Finding:
            found = revealed(data[column.starts[row] : column.ends[row]]).strip()
            if "date" in _wanted(simple).lower() and (problem := impossible_day(found)):
                message = f"{quote(column.name(row))} is {quote(found)}, but that day does not exist: {problem}"
                return Finding(message, column.place(row), hint="correct the day or the month")
            message = (
                f"{quote(column.name(row))} must be {_wanted(simple)}, but is {quote(found) if found else 'empty'}"
            )
            return Finding(message, column.place(row), hint=did_you_mean(found, simple.choices) or number_hint(found))

        return fold(column.bad, describe, column.lists)

    def _numbers(self, column: _Column, simple: SimpleType, numbers: Numbers) -> Findings:
        document = self.document
        tokens = column.tokens = Tokens.scan(document.tree.text, column.starts, column.ends, document.reading.limits)
        wrong = _outside(tokens, numbers)
        # Only a double or a union has words, such as NaN, among its values.
        words = np.flatnonzero(tokens.kinds == OTHER) if numbers.kind == EXPONENT or simple.choices else NOTHING
        if len(words):
            unbounded = np.isinf(numbers.low) and np.isinf(numbers.high)
            asked = numbers.item_type if numbers.is_list and unbounded else simple.name
            wrong[words] = ~tokens.accepted(words, lambda text: _is_word(text) and self._accepts(asked, text))
        column.bad = tokens.rows_with(wrong)
        miscounted = ((tokens.widths < numbers.fewest) | (tokens.widths > numbers.most)) & ~column.bad
        column.bad |= miscounted

        def describe_token(item: int) -> Finding:
            found, row = revealed(tokens.raw(item)), tokens.row_of(item)
            place = tokens.place(item)._replace(pointer=column.place(row).pointer)
            message = f"{quote(found)} in {quote(column.name(row))} is not {_wanted(simple)}"
            return Finding(message, place, hint=number_hint(found) or did_you_mean(found, simple.choices, 0.5))

        def describe_count(row: int) -> Finding:
            bound = (
                ""
                if numbers.fewest == numbers.most
                else "at least "
                if tokens.widths[row] < numbers.fewest
                else "at most "
            )
            wanted = int(numbers.most if bound == "at most " else numbers.fewest)
            message = (
                f"{quote(column.name(row))} holds {amount(tokens.widths[row], 'number')}, but needs {bound}{wanted}"
            )
            return Finding(message, column.place(row), values=(tokens.widths[row], wanted))

        items = np.flatnonzero(wrong)
        yield from fold(items, describe_token, column.lists[tokens.rows_of(items)])
        yield from fold(miscounted, describe_count, column.lists)


def _is_word(token: bytes) -> bool:
    """The scanner knows every numeral of XSD, so only a token without digits can still be valid."""
    return token.lstrip(b"+-").isalpha()


def _outside(tokens: Tokens, numbers: Numbers) -> Mask:
    wrong: Mask = tokens.kinds > numbers.kind
    unsigned_is_enough = numbers.low <= 0 and np.isinf(numbers.high) and tokens.kinds.max(initial=0) <= DIGITS
    if (np.isfinite(numbers.low) or np.isfinite(numbers.high)) and not unsigned_is_enough:
        values = tokens.integers if numbers.kind == SIGNED else tokens.reals()
        wrong |= (values < numbers.low) | (values > numbers.high)
    return wrong


def _wanted(simple: SimpleType) -> str:
    """What a value must be, in the words of the type's documentation if it has any."""
    if simple.description:
        return simple.description
    if not (numbers := simple.numbers):
        return series(map(quote, simple.choices), "or") or f"a valid {simple.name.removeprefix('xs:')}"
    noun = {SIGNED: "a whole number", DECIMAL: "a decimal number without exponent"}.get(numbers.kind, "a number")
    if np.isfinite(numbers.high):
        return f"{noun} from {numbers.low:g} to {numbers.high:g}"
    return f"{noun} of {numbers.low:g} or more" if np.isfinite(numbers.low) else noun
