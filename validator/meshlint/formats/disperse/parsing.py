"""A DisPerSE file after its grammar has found the header lines and the sections."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.arrays.spans import as_array, visible_end
from meshlint.arrays.types import Mask
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.limits import Limits
from meshlint.core.place import Edit, Place, pointed_at
from meshlint.core.rule import Rule
from meshlint.core.wording import nearest, number_hint, quote
from meshlint.formats.disperse.shared_rules import DIMENSIONS, SYNTAX
from meshlint.text.abridge import Abridged
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.lines import Lines
from meshlint.text.numbers import parse_int
from meshlint.text.rows import row_rule
from meshlint.text.scanner import BLANKS
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

if TYPE_CHECKING:
    from lark import Token, Tree

_NAMES = {
    "INT": "a whole number",
    "INDEX": "a whole number",
    "NUMBER": "a number",
    "_NL": "the end of the line",
    "COMMENT": "a comment",
}
_NAMES |= {"ROWS": "", "FIELDS": "", "REMARK": "", "VALUES": "values", "KEYWORD": "`ANDFIELD`", "_BOX_SEPARATOR": ""}
_MOST_DIMENSIONS = 1000
_HEADER_LINES = 6
_LONE_COUNT = re.compile(rb"(?<=[0-9]\n)[0-9]+(?=\n[0-9]+ [0-9]+ [0-9]+\n)")
"""The number of filaments, where their marker is missing: the writer indents all other lines of one number."""
SEPARATORS = BLANKS + b",;|[]"
"""What separates the numbers of a box, of the sizes and of a field's values."""


def grammar(name: str) -> Grammar:
    return Grammar("meshlint.grammars", f"{name}.lark", _NAMES)


@dataclass(frozen=True)
class Word:
    """A terminal of the grammar, at its place in the file."""

    kind: str
    text: str
    place: Place
    line: int

    @property
    def value(self) -> int:
        return parse_int(self.text)


class Part(list[Word]):
    """The terminals of one rule of the grammar, in order. It is found where its first one is."""

    @property
    def line(self) -> int:
        return self[0].line

    @property
    def place(self) -> Place:
        return self[0].place


def words(part: Part, kind: str) -> list[Word]:
    return [word for word in part if word.kind == kind]


@dataclass
class ParsedFile:
    context: Context
    grammar: Grammar
    lines: Lines
    parts: dict[str, list[Part]]
    """By the name of the grammar's rule. `start` holds the terminals that belong to no other."""
    is_binary: bool = False
    """If so there are no lines, and `parts` holds what the header says."""
    _sections: list[tuple[int, Callable[[int], str]]] = field(default_factory=list)

    @property
    def text(self) -> Text:
        return self.lines.text

    @property
    def comments(self) -> list[Word]:
        return words(self.parts["start"][0], "COMMENT")

    def part(self, name: str) -> Part:
        """The first part that the grammar's rule of this name matched, or an empty one."""
        return self.parts[name][0] if name in self.parts else Part()

    def dimensions(self) -> Word | None:
        word = self.part("dimensions")[0]
        if 1 <= word.value <= _MOST_DIMENSIONS:
            return word
        self.context.report(
            DIMENSIONS,
            Finding(
                f"there cannot be {quote(word.text)} dimensions",
                word.place,
                hint="write the number of coordinates of a point, mostly 2 or 3",
            ),
        )
        return None

    def rows(
        self, first: int, last: int | None = None, lines: Lines | None = None, separators: bytes = BLANKS
    ) -> Tokens:
        """The tokens of these lines, with a row for each line that has any."""
        lines = lines or self.lines
        tokens = Tokens.scan(
            self.text, lines.starts[first:last], lines.ends[first:last], self.context.limits, separators
        )
        return (
            tokens
            if tokens.widths.all()
            else replace(tokens, offsets=tokens.offsets[np.append(True, tokens.widths > 0)])
        )

    def hold_to_grammar(self, rows: Callable[[], Iterable[tuple[str, Tokens]]]) -> None:
        """Put rows to the named rules of the grammar, unless the reader has found an error already."""
        if not self.context.has_errors():
            for rule, tokens in rows():
                self.context.report(SYNTAX, row_rule(self.grammar, rule).findings(tokens))

    def refused(self, rule: str, rows: Tokens) -> Mask:
        """(rows,) whether the grammar's rule of this name refuses each."""
        return row_rule(self.grammar, rule).refused(rows)

    def line_place(self, line: int) -> Place:
        if self.is_binary:
            return pointed_at("/header")
        start = int(self.lines.starts[line])
        return self.text.place(start, start + len(self.lines.raw(line)))

    def after(self, line: int) -> Place:
        """Where what runs up to this line ends: at the line, or at the end of the file."""
        return self.line_place(line) if line < len(self.lines) else self.text.place(visible_end(self.text.data))

    def name_section(self, name: str, start: int, row_at: Callable[[int], int] | None = None) -> None:
        """From `start` on, pointers are `/name`, followed by the row if one is known. Call in file order."""

        def pointer(offset: int) -> str:
            return f"/{name}/{row}" if row_at and is_present(row := row_at(offset)) else f"/{name}"

        self._sections.append((start, pointer))

    def pointer_at(self, offset: int) -> str:
        index = bisect_right(self._sections, offset, key=lambda section: section[0])
        return self._sections[index - 1][1](offset) if index else "/header"


class HasParsedFile(Protocol):
    @property
    def parsed(self) -> ParsedFile: ...


def for_text(rule: Rule) -> Rule:
    """The same rule, which skips binary files."""
    check = rule.check
    return replace(rule, check=lambda document: () if document.parsed.is_binary else check(document)) if check else rule


def parse(context: Context, grammar: Grammar) -> ParsedFile | None:
    lines = Lines.of(Text(context.source.data))
    parsed = ParsedFile(context, grammar, lines, {})
    lines.text.pointer_at = emptied_after_check(parsed).pointer_at
    _check_header_tokens(lines, context.limits)
    text: Text = Abridged(lines)
    for _ in range(5):
        try:
            _collect(parsed, grammar.parse(text.data), text)
            return parsed
        except Refused as refusal:
            finding, repair = _explained(refusal, text, parsed)
            context.report(SYNTAX, finding)
            if not repair:
                break
            text = text.edited([repair])
    return None


def _check_header_tokens(lines: Lines, limits: Limits) -> None:
    """The grammar sees only the start of a long line, so it would misjudge a number that is over the limit."""
    header = np.flatnonzero(as_array(lines.text.data).take(lines.starts[:_HEADER_LINES], mode="clip") != ord("#"))
    ends = np.minimum(lines.ends[header], lines.starts[header] + 2 * limits.token_length)
    Tokens.scan(lines.text, lines.starts[header], ends, limits, SEPARATORS)


def _collect(parsed: ParsedFile, tree: "Tree[Token]", text: Text) -> None:
    from lark import Token

    for node in tree.iter_subtrees_topdown():
        part = Part()
        for token in (child for child in node.children if isinstance(child, Token)):
            start, line = token.start_pos or 0, token.partition("\n")[0].rstrip("\r")
            place = text.place(start, start + len(line))
            shown = line.encode("latin-1").decode(errors="replace")
            part.append(Word(token.type.rpartition("__")[2], shown, place, parsed.lines.index_at(place.start)))
        parsed.parts.setdefault(node.data.rpartition("__")[2], []).append(part)


def _explained(refusal: Refused, text: Text, parsed: ParsedFile) -> tuple[Finding, Edit | None]:
    """A misspelt section marker is fixed, so that the sections can still be checked."""
    finding = refusal.finding(text)
    start = text.data.rfind(b"\n", 0, refusal.start) + 1
    line = text.data[start : text.data.find(b"\n", start)].rstrip().decode("latin-1")
    markers = [known.pattern.value for known in parsed.grammar.parser.terminals if known.name.endswith("_MARKER")]
    meant = nearest(line, markers)
    if start == refusal.start and refusal.found and meant in refusal.literals and meant and meant != line:
        edit = Edit(start, start + len(line), meant.encode())
        return Finding(
            f"{quote(line)} is not known here; did you mean {quote(meant)}?",
            text.place(start, edit.end),
            hint="write the marker in just that way, on a line of its own",
        ), edit
    if line in markers and (count := _LONE_COUNT.search(parsed.text.data, 0, finding.place.start)):
        finding = replace(finding, related=[("a section seems to start here", parsed.text.place(*count.span()))])
    if "[" in refusal.literals:
        hint = "the second line must give the sizes in brackets, such as `[14 12]`"
    elif not refusal.found:
        hint = "the file seems to be cut short; write or copy it again"
    else:
        hint = (
            "restore the section that is missing, or put the sections in order"
            if line in markers
            else refusal.guess or number_hint(refusal.found) or ""
        )
    return replace(finding, hint=hint or finding.hint), None
