"""The Lark layer: loads grammars, and rewords what they refuse."""

import re
from collections.abc import Callable, Mapping
from functools import cached_property
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from meshlint.core.finding import Finding
from meshlint.core.wording import did_you_mean, quote, series
from meshlint.text.source_map import Text

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

_MOST_REMEMBERED = 4096
_WORD = re.compile(r"\[[^\]\n]{0,40}\]|[^\s]{1,200}|\n")


class Refused(Exception):
    """The grammar does not allow what stands from `start` to `end`."""

    def __init__(self, start: int, end: int, found: str, expected: list[str], literals: list[str]) -> None:
        self.start, self.end, self.found, self.literals = start, end, found, literals
        self.expected = series(expected, "or")
        shown = {"": "the end of the file", "\n": "the end of the line"}.get(found) or quote(_as_utf8(found))
        super().__init__(f"expected {self.expected}, but found {shown}")

    @property
    def guess(self) -> str | None:
        return did_you_mean(self.found, self.literals)

    def finding(self, text: Text) -> Finding:
        return Finding(
            str(self),
            text.place(self.start, self.end),
            hint=self.guess or "correct the text here, or restore what was lost before it",
        )


def _as_utf8(latin: str) -> str:
    return latin.encode("latin-1").decode(errors="replace")


def _literal(parser: "Lark", terminal: str) -> str | None:
    pattern = None if terminal == "$END" else parser.get_terminal(terminal).pattern
    return pattern.value if pattern and pattern.type == "str" else None


class Grammar:
    """A `.lark` file in a package, built into an LALR parser on first use.

    `names` says what to call a terminal in a message, or "" to leave it out. A literal needs no entry.
    `proved` has no effect; plug-ins of earlier releases may pass it.
    """

    def __init__(
        self, package: str, file: str, names: Mapping[str, str], start: str = "start", *, proved: str = ""
    ) -> None:
        self.package, self.file, self.names, self.start = package, file, names, start
        self.derived: dict[object, Any] = {}
        """What readers have worked out from this grammar."""
        self._parsers: dict[str, Lark] = {}
        self._refusals: dict[tuple[bytes, str], Refused | None] = {}

    def source(self, name: str) -> str:
        """The text of this grammar's file, or of one that it imports."""
        return files(self.package).joinpath(name).read_text("utf-8")

    def productions(self, rule: str) -> tuple[dict[str, list[list[str]]], dict[str, re.Pattern[bytes]]]:
        """The expansions of a rule and of those that it uses, without `+`, `*` or `?`; and their terminals."""
        terminals, rules, _ = self.parser.grammar.compile([rule], set())
        expansions: dict[str, list[list[str]]] = {}
        for one in rules:
            expansions.setdefault(one.origin.name, []).append([symbol.name for symbol in one.expansion])
        used = {symbol.name for one in rules for symbol in one.expansion}
        return expansions, {
            one.name: re.compile(one.pattern.to_regexp().encode()) for one in terminals if one.name in used
        }

    @cached_property
    def parser(self) -> "Lark":
        from lark import Lark

        def load_import(_base: object, name: str) -> tuple[str, str]:
            return name, self.source(name)

        # No `cache`: it would unpickle from a folder that other users can write to.
        return Lark(
            load_import(None, self.file)[1],
            parser="lalr",
            start=self.start,
            import_paths=[load_import],
            propagate_positions=not self.package,
        )

    def _parser_for(self, start: str) -> "Lark":
        from lark import Lark

        if start not in self._parsers:
            self._parsers[start] = (
                self.parser if start == self.start else Lark(self.parser.grammar, parser="lalr", start=start)
            )
        return self._parsers[start]

    def parse(self, data: bytes, start: str | None = None) -> "Tree[Token]":
        """Parse the bytes as Latin-1, so that positions are byte offsets. Raises `Refused`."""
        from lark import UnexpectedCharacters, UnexpectedToken

        text, parser = data.decode("latin-1"), self._parser_for(start or self.start)
        try:
            return parser.parse(text)
        except (UnexpectedCharacters, UnexpectedToken) as error:
            at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
            word = None if at_end else _WORD.search(text, error.pos_in_stream or 0)
            first, last = word.span() if word else (len(text.rstrip()),) * 2
            terminals = sorted(error.interactive_parser.accepts(), key=lambda name: (name not in self.names, name))
            literals = [literal for name in terminals if (literal := _literal(parser, name))]
            expected = list(dict.fromkeys(filter(None, (self._name(parser, name) for name in terminals))))
            raise Refused(first, last, word[0] if word else "", expected, literals) from None

    def refusal(self, data: bytes, start: str) -> Refused | None:
        """Why a rule refuses some bytes, or None. Recent answers are kept, since files repeat their patterns."""
        if (data, start) not in self._refusals:
            if len(self._refusals) >= _MOST_REMEMBERED:
                self._refusals = {}
            try:
                self.parse(data, start)
            except Refused as refusal:
                self._refusals[data, start] = refusal.with_traceback(None)
                return refusal
            self._refusals[data, start] = None
        return self._refusals.get((data, start))

    def spans(self, data: bytes) -> list[tuple[int, int]]:
        """The byte range of each named terminal, in order. Raises `Refused`."""
        terminals = self.parse(data).scan_values(lambda _: True)
        return [(terminal.start_pos or 0, terminal.end_pos or 0) for terminal in terminals]

    def matcher(self, start: str) -> Callable[[bytes], bool]:
        """Tells quickly whether some bytes fit a rule, such as `number: NUMBER`, that is just its terminal."""
        if start not in self.derived:
            self.derived[start] = self.productions(start)[1][start.upper()]
        pattern = self.derived[start]
        return lambda token: pattern.fullmatch(token) is not None

    def _name(self, parser: "Lark", terminal: str) -> str:
        name = terminal.rpartition("__")[2]
        if name in self.names or name == "$END":
            return self.names.get(name, "the end of the file")
        literal = _literal(parser, terminal)
        return quote(literal) if literal else name.strip("_").lower().replace("_", " ")
