"""Takes a grammar's parser through a file word by word, for a format that no lexer can split by itself."""

import re
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from meshlint.text.grammar import Grammar

if TYPE_CHECKING:
    from lark import Lark

END = "$END"


@cache
def _patterns(parser: "Lark") -> dict[str, re.Pattern[bytes]]:
    return {terminal.name: re.compile(terminal.pattern.to_regexp().encode()) for terminal in parser.terminals}


class IncrementalParser:
    """A parser that is given one terminal at a time. It starts after the terminals in `context`."""

    def __init__(self, grammar: Grammar, context: Iterable[str] = ()) -> None:
        self.patterns = _patterns(grammar.parser)
        self._parser = grammar.parser.parse_interactive("")
        for terminal in context:
            self.feed(terminal)

    def expected(self) -> list[str]:
        """The terminals that may come next. After a refusal the list is exact; before, it may hold a few more."""
        return sorted(name for name in self._parser.choices() if name.isupper())

    def feed(self, terminal: str) -> bool:
        """Go on with this terminal, if the grammar allows it here."""
        from lark import Token, UnexpectedToken

        try:
            self._parser.feed_token(Token(terminal, ""))
        except UnexpectedToken:
            return False
        return True

    def is_spelt_as(self, terminal: str, word: bytes) -> bool:
        return terminal in self.patterns and self.patterns[terminal].fullmatch(word) is not None
