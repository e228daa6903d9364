"""Holds the children of each element to its content model. Each distinct row of children is checked once."""

from functools import partial
from itertools import groupby

import numpy as np

from meshlint.arrays.blocks import FEW, indices_of
from meshlint.arrays.grouping import grouped, run_starts
from meshlint.arrays.hashing import mix
from meshlint.arrays.ragged import Layout
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, fold
from meshlint.core.wording import quote, series
from meshlint.xml.parse.namespaces import expanded, local_of, namespace_of
from meshlint.xml.xsd.assigning import UNKNOWN
from meshlint.xml.xsd.automaton import Automaton, Objection, Row
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.plan import Wildcard
from meshlint.xml.xsd.rules import SchemaRules


class _Runs:
    """The children of the elements that have a content model, as runs of like ones. Unknown children are left out."""

    def __init__(self, document: XmlDocument, parents: Indices) -> None:
        tree, declared = document.tree, document.compiled_schema.names_by_local
        # Names that the schema does not declare differ only by their namespace, for a wildcard.
        spelt = [
            name if local_of(name) in declared else expanded(namespace_of(name), "*")
            for name in document.namespaces.elements.distinct
        ]
        self.names = list(dict.fromkeys(spelt))
        number = {name: index for index, name in enumerate(self.names)}
        codes = np.array([number[name] for name in spelt], np.min_scalar_type(len(spelt)))
        symbols = codes[document.namespaces.elements.codes]
        heads = run_starts(tree.parent, symbols)
        lengths = np.append(heads[1:], len(tree)) - heads
        is_parent = np.zeros(len(tree) + 1, bool)
        is_parent[parents] = True
        counted = is_parent[tree.parent[heads]] & (document.declaration[heads] != UNKNOWN)
        self.heads, self.lengths = heads[counted], lengths[counted]
        self.symbols = symbols[self.heads]
        self.layout = Layout(np.append(tree.parent[self.heads].searchsorted(parents), len(self.heads)))

    def keys(self) -> Integers:
        """(parents,) a key that rows share if they have the same runs."""
        position = np.arange(len(self.heads)) - self.layout.spread(self.layout.offsets[:-1])
        return self.layout.reduce(np.add, mix(mix(self.lengths * len(self.names) + self.symbols) + mix(position)))

    def row(self, index: int) -> Row:
        span = slice(*self.layout.offsets[index : index + 2].tolist())
        pairs = zip(self.symbols[span].tolist(), self.lengths[span].tolist(), strict=True)
        return [(self.names[symbol], length) for symbol, length in pairs]

    def child(self, index: int, position: int) -> int | None:
        """The element at a position in a row; None past its end."""
        for run in range(*self.layout.offsets[index : index + 2]):
            if position < self.lengths[run]:
                return int(self.heads[run] + position)
            position -= self.lengths[run]
        return None


def check_content_models(document: XmlDocument, rules: SchemaRules) -> None:
    has_model = np.array([*(type.model is not None for type in document.types), False])[document.type]
    if rules.unknown_element.severity == "error":  # the unknown child is most likely the missing one
        has_model &= ~document.bad_children
    parents = indices_of(has_model)
    if len(document.tree) <= FEW and _all_fit(document, parents):
        return
    runs = _Runs(document, parents)
    for _, alike in grouped(runs.keys() + document.type[parents].astype(np.uint64)):
        automaton, row = document.compiled_schema.automaton(int(document.type[parents[alike[0]]])), runs.row(alike[0])
        if objection := automaton.objection(row):
            document.bad_children[parents[alike]] = document.misfit[parents[alike]] = True
            missing = _missing(automaton, row, objection)
            describe = partial(_describe, document, runs, parents, objection, missing)
            in_file_order = alike[np.argsort(document.tree.start[parents[alike]])]
            rule = rules.misplaced_element if missing is None else rules.missing_element
            document.context.report(rule, fold(in_file_order, describe))


def _all_fit(document: XmlDocument, parents: Indices) -> bool:
    """For a small file: whether the children of all these elements, unknown ones too, fit their models."""
    distinct, codes = document.namespaces.elements.distinct, document.namespaces.elements.codes.tolist()
    first_child, types = document.tree.first_child.tolist(), document.type.tolist()
    for parent in parents.tolist():
        runs = groupby(codes[first_child[parent] : first_child[parent + 1]])
        if document.compiled_schema.automaton(types[parent]).objection(
            [(distinct[code], len([*run])) for code, run in runs]
        ):
            return False
    return UNKNOWN not in document.declaration


def _split(row: Row, position: int) -> tuple[Row, Row]:
    before, after = [], []
    for name, count in row:
        taken = min(max(position, 0), count)
        before += [(name, taken)] * (taken > 0)
        after += [(name, count - taken)] * (count > taken)
        position -= count
    return before, after


def _missing(automaton: Automaton, row: Row, objection: Objection) -> list[str | Wildcard] | None:
    """The elements of which one is missing, or None if a child that is present is at fault."""
    before, after = _split(row, objection.position)
    names = [name for name in objection.expected if isinstance(name, str)]
    if mending := [name for name in names if not automaton.objection([*before, (name, 1), *after])]:
        return list(mending)
    return None if after else objection.expected


def _describe(
    document: XmlDocument,
    runs: _Runs,
    parents: Indices,
    objection: Objection,
    missing: list[str | Wildcard] | None,
    index: int,
) -> Finding:
    tree, parent, row = document.tree, parents[index], runs.row(index)
    owner, child = quote(tree.name_of(parent)), runs.child(index, objection.position)
    choices = (quote(local_of(one)) if isinstance(one, str) else "an element" for one in missing or objection.expected)
    wanted = series(dict.fromkeys(choices), "or")
    if missing is not None or child is None:
        where = tree.end_place(parent) if child is None else tree.place(child)
        again = "another " if any(name in (missing or ()) for name, _ in row) else ""
        message = f"{owner} lacks {again}{wanted}" if wanted else f"the schema allows no content for {owner}"
        hint = "add it; if the file was cut or edited by hand, restore what was lost"
        return Finding(message, tree.place(parent), [("it is expected before this", where)], hint)
    siblings = np.arange(tree.first_child[parent], child)
    name, earlier = quote(tree.name_of(child)), siblings[tree.name[siblings] == tree.name[child]]
    if len(earlier):
        related, hint = [("first here", tree.place(earlier[0]))], "remove it, or merge it with the first"
        return Finding(f"{owner} has one {name} too many", tree.place(child), related, hint)
    expected = f"expected {wanted}" if wanted else f"expected the end of {owner}"
    hint = "move it to where the format wants it, or add what must come before it"
    return Finding(f"{name} is out of place in {owner}; {expected}", tree.place(child), hint=hint)
