"""The numbers of one section, as text or binary, behind one interface. A layout is a letter for each number:
`i` for an integer, `z` for a count or a tag, and `d` for a real.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.types import NOTHING
from meshlint.core.finding import Finding, fold
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place, pointed_at
from meshlint.core.wording import amount, quote
from meshlint.data.array import Array, MemoryArray, Numbers
from meshlint.data.counts import count_mismatch
from meshlint.data.cursor import Cursor, CutShort
from meshlint.data.faults import BAD_NUMBER, COUNT_MISMATCH, WRONG_WIDTH
from meshlint.data.text_array import TextArray, number_advice
from meshlint.formats.gmsh.faults import SYNTAX
from meshlint.text.grammar import Grammar
from meshlint.text.numbers import parse_int, parse_real
from meshlint.text.rows import row_rule
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens

_NAMES = {"NUMBER": "a number", "INDEX": "a whole number", "COUNT": "a whole number", "NAME": "a name in quotes"}
GRAMMAR = Grammar("meshlint.grammars", "gmsh.lark", _NAMES | {"OTHER_START": "a section", "OTHER_END": "`$End`"})

_MOST_ALIKE = 4096

Table = Callable[[int, int], Numbers]
"""Gives (rows, last - first) the columns from `first` up to `last`, in a form that only `Stream.array` knows."""


class Stream(ABC):
    """Its methods raise `Unreadable`."""

    @abstractmethod
    def read(self, layout: str, what: str) -> list[int]:
        """The next numbers. A real is skipped, and is given as 0."""

    @abstractmethod
    def place(self, back: int = 1) -> Place:
        """That of the number that was read so many before the next."""

    @abstractmethod
    def table(self, count: int, layout: str, rule: str, noun: str, declared: Place) -> Table:
        """The next rows, which the grammar's `rule` describes."""

    @abstractmethod
    def array(self, name: str, parts: Sequence[Numbers], code: str, components: int = 1) -> Array:
        """Columns of tables, one after another."""

    @abstractmethod
    def rows_alike(self, most: int, components: int) -> tuple[int, int]:
        """In `$ElementNodeData`: the number of nodes of the next row, and how many rows in a run have that many."""

    def failure(self, error: Unreadable) -> Unreadable:
        """The error to raise for this one. It may be the consequence of an earlier fault."""
        return error

    def end(self, noun: str) -> None:  # noqa: B027
        """All that the counts call for has been read."""


def _leading(mask: Numbers) -> int:
    """How many of mask: (n,) are true before the first that is not."""
    return len(mask) if mask.all() else int(mask.argmin())


def check_rows(rule: str, rows: Tokens) -> None:
    """Raises `Unreadable` for the rows that a rule of the grammar refuses."""
    grammar_rule = row_rule(GRAMMAR, rule)
    refused = grammar_rule.refused(rows)
    for finding in fold(refused, lambda row: grammar_rule.finding(rows, row, number_advice)):
        has_word = rows.between(first := int(refused.argmax()), first + 1).words().any()
        raise Unreadable(BAD_NUMBER if has_word else SYNTAX, finding)


class TextStream(Stream):
    """Like Gmsh it goes by counts, and not by lines. But when the counts lead astray, the lines show where."""

    def __init__(self, lines: Tokens, closing: Place) -> None:
        self.lines, self.closing, self.item = lines, closing, 0
        self._doubt: Unreadable | None = None
        self._last: tuple[int, int, int, Place] | None = None
        self._tables: dict[tuple[str, int], list[tuple[int, int]]] = {}

    def failure(self, error: Unreadable) -> Unreadable:
        return self._doubt or error

    def read(self, layout: str, what: str) -> list[int]:
        tokens, first = self.lines, self.item
        self.item += len(layout)
        if self.item > tokens.size:
            message, hint = f"the section ends where {what} should follow", "restore it, or lower the count before it"
            raise self.failure(Unreadable(COUNT_MISMATCH, Finding(message, self.closing, hint=hint)))
        values = []
        for item, letter in enumerate(layout, first):
            word, is_whole = tokens.raw(item), tokens.kinds[item] <= SIGNED
            if letter == "d" and (parse_real(word) == parse_real(word) or word.lower().endswith(b"nan")):
                values.append(0)
            elif is_whole and (letter == "i" or not word.startswith(b"-")):
                values.append(parse_int(word))
            else:
                wanted = {"d": "a number", "i": "a whole number", "z": "a whole number of 0 or more"}[letter]
                hint = (
                    letter == "d" and number_advice(tokens.word(item))
                ) or "correct it; or a count before it is wrong"
                finding = Finding(
                    f"expected {wanted} in {what}, but found {quote(word)}", tokens.place(item), hint=hint
                )
                raise self.failure(Unreadable(SYNTAX, finding))
        return values

    def place(self, back: int = 1) -> Place:
        return self.lines.place(self.item - back) if self.item - back < self.lines.size else self.closing

    def rows_alike(self, most: int, components: int) -> tuple[int, int]:
        _, nodes = self.read("zz", "a row")
        self.item -= 2
        counts = self.lines.integers[self.item + 1 :: 2 + min(nodes, 1000) * components][: min(most, _MOST_ALIKE)]
        return nodes, _leading(counts == nodes)

    def table(self, count: int, layout: str, rule: str, noun: str, declared: Place) -> Table:
        tokens, first, width = self.lines, self.item, len(layout)
        row = int(tokens.offsets.searchsorted(np.int32(first)))
        odd = np.flatnonzero(tokens.widths[row : row + count] != width) if tokens.offsets[row] == first else NOTHING
        if len(odd) and not self._doubt:
            self._doubt = self._odd_row(row + int(odd[0]), int(odd[0]), len(odd), count, width, noun, declared)
        self.item += count * width
        if self.item > tokens.size:
            finding = count_mismatch(count, (tokens.size - first) // width, noun, declared, self.closing)
            raise self.failure(Unreadable(COUNT_MISMATCH, finding))
        self._last = first, count, width, declared
        self._tables.setdefault((rule, width), []).append((first, self.item))
        return lambda start, stop: np.add.outer(
            np.arange(first, first + count * width, width, dtype=np.int32), np.arange(start, stop, dtype=np.int32)
        )

    def _odd_row(
        self, row: int, number: int, many: int, count: int, width: int, noun: str, declared: Place
    ) -> Unreadable:
        found = int(self.lines.widths[row])
        message = f"this {noun} has {amount(found, 'number')}, but needs {width}"
        related = [(f"{amount(count, noun)} are declared here", declared)]
        hint = "correct the row; or the count of the rows is too high" if number else "correct the rows, or their head"
        return Unreadable(
            WRONG_WIDTH, Finding(message, self.lines.row_place(row), related, hint, count=many, values=(found,))
        )

    def array(self, name: str, parts: Sequence[Numbers], code: str, components: int = 1) -> Array:
        items = parts[0].ravel() if len(parts) == 1 else joined([part.ravel() for part in parts])
        return TextArray.of(name, self.lines.select(items), code, components)

    def end(self, noun: str) -> None:
        tokens = self.lines
        if self.item < tokens.size:
            first, count, width, declared = self._last or (self.item, 0, 1, tokens.place(0))
            finding = count_mismatch(count, (tokens.size - first) // width, noun, declared, tokens.place(self.item))
            if not self._last or (tokens.size - first) % width:
                finding = Finding("the section goes on after all that its counts call for", tokens.place(self.item))
            related = [("the first one too many is here", tokens.place(self.item))]
            hint = "raise the count; Gmsh silently drops what is beyond it"
            raise self.failure(Unreadable(COUNT_MISMATCH, replace(finding, related=related, hint=hint)))
        try:
            for (rule, width), spans in self._tables.items():
                items = (
                    slice(*spans[0])
                    if len(spans) == 1
                    else joined([np.arange(*span, dtype=np.int32) for span in spans])
                )
                check_rows(rule, tokens.select(items, width))
        except Unreadable as error:
            raise self.failure(error) from None


class BinaryStream(Stream):
    def __init__(self, cursor: Cursor, size: int, section: str) -> None:
        """`size` is the number of bytes in a count."""
        self.cursor, self._codes, self._place = (
            cursor,
            {"i": "i4", "z": f"u{size}", "d": "f8"},
            pointed_at(f"/{section}"),
        )

    def numbers(self, code: str, count: int, what: str) -> Numbers:
        try:
            return self.cursor.numbers(code, count, what)
        except CutShort as cut:
            raise Unreadable(COUNT_MISMATCH, cut.finding(self._place)) from None

    def read(self, layout: str, what: str) -> list[int]:
        values = (self.numbers(self._codes[letter], 1, what)[0] for letter in layout)
        return [0 if letter == "d" else int(value) for letter, value in zip(layout, values, strict=True)]

    def place(self, back: int = 1) -> Place:
        return self._place

    def rows_alike(self, most: int, components: int) -> tuple[int, int]:
        _, nodes = self.read("ii", "a row")
        self.cursor.offset -= 8
        stride = 2 + 2 * min(max(nodes, 0), 1000) * components  # in integers
        ahead = self.cursor.data.read(
            self.cursor.offset, min(4 * stride * min(most, _MOST_ALIKE), self.cursor.left // 4 * 4)
        )
        return nodes, _leading(np.frombuffer(ahead, self.cursor.order + "i4")[1::stride] == nodes)

    def table(self, count: int, layout: str, rule: str, noun: str, declared: Place) -> Table:
        widths = [int(self._codes[letter][1]) for letter in layout]
        data = self.numbers("u1", count * sum(widths), f"the {amount(count, noun)}")

        def columns(first: int, last: int) -> Numbers:
            code = self.cursor.order + self._codes[layout[first]]
            if not count:
                return np.zeros((0, last - first), code)
            view: Numbers = np.ndarray(
                (count, last - first), code, data, sum(widths[:first]), (sum(widths), widths[first])
            )
            is_small = view.dtype.kind != "f" and view.max() < 1 << 31
            return view.astype(np.int32 if is_small else view.dtype.newbyteorder("="))

        return columns

    def array(self, name: str, parts: Sequence[Numbers], code: str, components: int = 1) -> Array:
        values = parts[0] if len(parts) == 1 else joined([part.ravel() for part in parts])
        return MemoryArray.named(
            name, self._place, values.reshape(-1, components) if components > 1 else values.ravel()
        )
