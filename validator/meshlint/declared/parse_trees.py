"""A user's grammar, and its parse trees as documents: rules are the elements, and named terminals their values."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from meshlint.arrays.indexing import offsets_of, ranges
from meshlint.arrays.types import NOTHING, Indices, Mask
from meshlint.core.format import Context
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.place import Place
from meshlint.declared.reachability import Kind, Outline
from meshlint.text.decoding import decode
from meshlint.text.grammar import Grammar
from meshlint.text.scanner import BLANKS
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.tree import Attributes, Tree


class GrammarFile(Grammar):
    """A grammar that imports from the files beside it."""

    def __init__(self, path: Path) -> None:
        super().__init__("", path.name, {"NEWLINE": "the end of the line", "_NL": "the end of the line"})
        self.path = path

    def source(self, name: str) -> str:
        return decode(self.path.parent.joinpath(name).read_bytes()).data.decode()

    def outline(self) -> Outline:
        """Which rules can stand in which. Lark puts the children of `_rule`, and perhaps of `?rule`, in its place."""
        expansions: dict[str, list[Any]] = {}
        for rule in self.parser.rules:
            expansions.setdefault(str(rule.origin.name), []).append(rule)

        def standing_for(rules: list[Any], seen: set[str]) -> set[Kind]:
            found: set[Kind] = set()
            for name in {str(symbol.name) for rule in rules for symbol in rule.expansion if not symbol.is_term} - seen:
                found |= {(_node_name(rule), None) for rule in expansions[name] if not name.startswith("_")}
                inlined = [rule for rule in expansions[name] if name.startswith("_") or rule.options.expand1]
                seen.add(name)
                found |= standing_for(inlined, seen)
            return found

        outline = Outline({("start", None)})
        for rule in self.parser.rules:
            outline.children.setdefault((_node_name(rule), None), set()).update(standing_for([rule], set()))
        return outline


def _node_name(rule: Any) -> str:
    return str(rule.alias or rule.options.template_source or rule.origin.name).rpartition("__")[2]


class _RuleTree(Tree):
    """An element spans its rule's text, and has no tags."""

    def place(self, element: int) -> Place:
        start, end = int(self.start[element]), int(self.end[element])
        line_end = self.text.data.find(b"\n", start, end)
        return self.trimmed(start, end if line_end < 0 else line_end) or self.text.place(start)

    def end_place(self, element: int) -> Place:
        whole = self.trimmed(self.start[element], self.end[element]) or self.place(element)
        return whole._replace(start=whole.end)


class ParseTree:
    """Raises `Refused` if the file does not fit the grammar."""

    def __init__(self, grammar: Grammar, context: Context) -> None:
        from lark import Token

        self.context, text = context, Text(context.source.data)
        rules: list[Any] = [grammar.parse(text.data)]
        parents, depths, terminals, counts = [-1], [0], [], []
        for number, rule in enumerate(rules):  # the list grows level by level
            own = [child for child in rule.children if isinstance(child, Token) and not child.type.startswith("__")]
            terminals += [(token.start_pos, token.end_pos) for token in own]
            counts.append(len(own))
            inner = [child for child in rule.children if child is not None and not isinstance(child, Token)]
            rules += inner
            parents += [number] * len(inner)
            depths += [depths[number] + 1] * len(inner)
        self._terminals, self._first_terminal = (
            np.array(terminals, np.int32).reshape(-1, 2),
            offsets_of(np.array(counts)),
        )
        spans: list[tuple[int, int]] = []
        for rule, parent in zip(rules, parents, strict=True):
            # An empty rule has no place of its own, and is put where what comes before it ends.
            follows_sibling = len(spans) > 1 and parents[len(spans) - 1] == parent
            fallback = spans[-1][1] if follows_sibling else spans[parent][0] if spans else 0
            spans.append((fallback, fallback) if rule.meta.empty else (rule.meta.start_pos, rule.meta.end_pos))
        start, end = np.array(spans, np.int32).T.copy()
        names, codes = np.unique([str(rule.data).rpartition("__")[2] for rule in rules], return_inverse=True)
        levels, attributes = offsets_of(np.bincount(depths)), Attributes([], NOTHING, NOTHING, NOTHING, NOTHING)
        self.tree: Tree = _RuleTree(
            text, names.tolist(), codes, np.array(parents, np.int32), start, start, end, end, levels, attributes
        )
        self.bad_value = self.bad_children = self.misfit = self.incomplete = np.zeros(len(rules), bool)
        self.bad_attribute: Mask = np.zeros(0, bool)
        text.pointer_at = emptied_after_check(self)._pointer_at

    separators = BLANKS

    def tokens(self, elements: Indices) -> Tokens:
        """A row for each element, of the blank-separated values in its own named terminals."""
        counts = np.diff(self._first_terminal)[elements]
        starts, ends = self._terminals[ranges(self._first_terminal[elements], counts)].T
        tokens = Tokens.scan(self.tree.text, starts, ends, self.context.limits, self.separators, any_words=True)
        return tokens.regrouped(tokens.offsets[offsets_of(counts)])

    def is_unknown(self, elements: Indices) -> Mask:
        return np.zeros(len(elements), bool)

    @cached_property
    def _repeated_names(self) -> set[int]:
        keys, counts = np.unique(self.tree.sibling_keys(np.arange(1, len(self.tree))), return_counts=True)
        return set((keys[counts > 1] % len(self.tree.names)).tolist())

    def may_repeat(self, element: int) -> bool:
        return int(self.tree.name[element]) in self._repeated_names

    def _pointer_at(self, offset: int) -> str:
        return "/" + "/".join(map(self.tree.name_of, self.tree.path_to(offset)))
