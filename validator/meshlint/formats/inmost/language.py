"""Reads content in the data language. Repetitions are counted, never expanded."""

import re
from dataclasses import dataclass

import numpy as np

from meshlint.arrays.grouping import factorize
from meshlint.arrays.ragged import Layout
from meshlint.arrays.spans import intern
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import did_you_mean, number_hint, quote
from meshlint.formats.inmost.grammar import GRAMMAR, MOST_REFUSALS
from meshlint.formats.inmost.patterns import PUNCTUATION, Patterns, patterns_of
from meshlint.formats.inmost.repetition import count_multipliers
from meshlint.text.rows import row_rule
from meshlint.text.scanner import BLANKS, DIGITS, EXPONENT
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed

BAD_VALUE = Rule(
    "inmost/bad-value",
    "error",
    "syntax",
    "Every value is of its tag's type, or is an index or element where one is wanted, as the data language has it.",
    "INMOST silently takes the leading digits: `0,2` is 0, `2.7` is 2, `{1 2}` is 12 and `cell:1` is a node.",
    '<DataSet TagName="HEAT"><![CDATA[ 21,5 14 ]]></DataSet>',
    '<DataSet TagName="HEAT" Include="parts/heat.txt"/>',
)
_FOUND = re.compile(rb"[^\s{}(),;:*]{1,60}|\S?")


@dataclass(frozen=True)
class DataItems(Layout):
    """The items of some elements' content, a row for each element. Offsets are in `atoms.text`."""

    atoms: Tokens
    """The numbers and words."""
    starts: Indices
    value_ends: Indices
    ends: Indices
    lengths: Integers
    """How many values, or bytes, each item holds before it is repeated."""
    multipliers: Integers
    broken: Mask
    """A mask of the rows with an item that was refused."""
    patterns: Patterns | None
    """None for numbers and vectors of them, about which no rule asks more."""

    def place(self, item: int) -> Place:
        return self.atoms.text.place(self.starts[item], self.ends[item])

    def raw(self, item: int) -> bytes:
        return self.atoms.text.data[self.starts[item] : self.ends[item]]

    @property
    def totals(self) -> Integers:
        totals: Integers = self.lengths.astype(np.int64) * self.multipliers
        return totals


def read_items(
    context: Context, text: Text, spans: tuple[Indices, Indices], type: str, set_sizes: Reals, *, sparse: bool = False
) -> DataItems:
    """Split the content of some elements into items, and hold each to the grammar's rule named `type`.

    spans: two arrays (rows,), where each element's content starts and ends.
    set_sizes: (rows,) the value of `SetSize` in each, or NaN if it is not known.
    """
    starts, ends = spans
    atoms = Tokens.scan(text, starts, ends, context.limits, BLANKS + PUNCTUATION, any_words=type == "bulk")
    numerals = 0 if type == "bulk" else _numerals("number" if type in ("real", "variable") else "whole_number")
    numerals = min(numerals, _numerals(type)) if type in ("real", "integer") else numerals
    punctuated = len(starts) > 0 and any(text.data.find(sign, starts[0], ends[-1]) >= 0 for sign in PUNCTUATION)
    if not len(starts) or (
        not punctuated and (atoms.kinds <= numerals).all() and (not atoms.size or _takes_numerals(type, sparse))
    ):
        ones, atom_ends = np.broadcast_to(np.int32(1), atoms.size), atoms.starts + atoms.lengths
        return DataItems(
            atoms.offsets, atoms, atoms.starts, atom_ends, atom_ends, ones, ones, np.zeros(len(starts), bool), None
        )

    patterns = patterns_of(atoms, starts, ends, numerals)
    rows, origin = Layout(patterns.offsets), patterns.origin
    is_index = (np.arange(len(patterns.starts)) % 2 == 0) & sparse
    lengths, refused = _judge_values(context, text, patterns, type, is_index)
    columns = origin[patterns.starts], origin[patterns.value_ends], origin[patterns.ends]
    multipliers, uncounted = count_multipliers(
        context, text, columns[1], np.where(refused, columns[1], columns[2]), rows.spread(set_sizes)
    )
    kept = None if type in ("real", "integer") and b"(" not in patterns.data else patterns
    return DataItems(patterns.offsets, atoms, *columns, lengths, multipliers, rows.rows_with(refused | uncounted), kept)


def _numerals(rule: str) -> int:
    """The widest kind of token of which the grammar's rule takes every spelling. One `0` can stand for all of those."""
    return next((kind for kind in range(EXPONENT, DIGITS, -1) if row_rule(GRAMMAR, rule).takes(kind)), DIGITS)


def _takes_numerals(type: str, sparse: bool) -> bool:
    return type in ("real", "integer") and all(
        row_rule(GRAMMAR, rule).takes(DIGITS) for rule in [type, "index"][: 1 + sparse]
    )


def _judge(pattern: bytes, start: str) -> tuple[int, str] | None:
    """The offset at which the grammar refuses a value, and what it expected there; None if it accepts the value.

    A long vector is shortened first: of its inner entries that are alike, the grammar sees only one.
    """
    entries = pattern.split(b",")
    kept = [entries[0], *dict.fromkeys(entries[1:-1]), *entries[1:][-1:]]
    short = b",".join(kept)
    if not (refusal := GRAMMAR.refusal(short, start)):
        return None
    at, expected = refusal.start, refusal.expected
    kept_entry = short.count(b",", 0, at)
    offset_in_entry = at - (short.rfind(b",", 0, at) + 1)
    if kept_entry == 0:
        entry = 0
    elif kept_entry == len(kept) - 1:
        entry = len(entries) - 1
    else:
        entry = entries.index(kept[kept_entry], 1)
    entry_start = sum(len(earlier) + len(b",") for earlier in entries[:entry])
    return entry_start + offset_in_entry, expected


def _length(pattern: bytes, type: str) -> int:
    if type == "bulk":
        return pattern.count(b"x") + pattern.count(b"0") // 2
    return pattern.count(b",") + bool(pattern.strip(b"{ }"))


def _judge_values(context: Context, text: Text, patterns: Patterns, type: str, is_index: Mask) -> tuple[Integers, Mask]:
    """Report the values that the grammar refuses. Gives (items,) the length of each, and a mask of the refused."""
    codes, texts = intern(patterns.data, patterns.starts, np.where(is_index, patterns.ends, patterns.value_ends))
    questions, firsts = factorize(2 * codes + is_index)
    refusals: dict[int, tuple[int, str]] = {}
    for question in np.argsort(firsts).tolist():
        if len(refusals) >= MOST_REFUSALS:
            at = patterns.origin[patterns.starts[firsts[question]]]
            context.give_up(f"after {MOST_REFUSALS} different bad values in this content", text.place(at))
            break
        if refusal := _judge(texts[codes[firsts[question]]], "index" if is_index[firsts[question]] else type):
            refusals[question] = refusal
    refused = np.isin(questions, list(refusals))

    def describe(item: int) -> Finding:
        within, expected = refusals[questions[item]]
        start, at = (int(patterns.origin[patterns.starts[item] + offset]) for offset in (0, within))
        end = int(patterns.origin[patterns.ends[item]])
        found = match[0] if (match := _FOUND.match(text.data, at, end)) else b""
        shown = quote(revealed(found)) if found else "the end of the item"
        whole = revealed(text.data[start : min(start + 100, end)])
        return Finding(
            f"expected {expected}, but found {shown}",
            text.place(at, at + len(found)),
            hint=_hint(revealed(found), whole, type) or "correct the value, or the `Type` of its tag",
        )

    context.report(BAD_VALUE, fold(refused, describe))
    return np.array([_length(pattern, type) for pattern in texts], np.int32)[codes], refused


def _hint(found: str, item: str, type: str) -> str | None:
    if item.startswith("*"):
        return "remove the blank before `*`"
    if item.startswith("<!--"):
        return "inside CDATA a comment is data; move it out"
    if found == "," and "{" not in item:
        return (
            "write a decimal point, or put a vector in braces"
            if type == "real"
            else "separate items with blanks, or put a vector in braces"
        )
    if type in ("member", "reference", "remotereference"):
        return did_you_mean(found, {"Node", "Edge", "Face", "Cell", "Set", "Mesh"} - {found})
    if type == "variable":
        return "a Variable is `(value;n;coefficient;index;...)` with n pairs, at its shortest `(1.5;0)`"
    return "separate a vector's entries with commas" if re.match(r"\{[^,}]*\S\s+[^\s,}]", item) else number_hint(found)
