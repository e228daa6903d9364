"""The declared checks on what values name: `index`, `unique` and `reference`."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import duplicates_in, factorize, resolve
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import is_absent
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.spans import hashes, judge_distinct
from meshlint.arrays.types import Indices, Keys, Mask
from meshlint.core.finding import Finding, Findings, Items, fold
from meshlint.core.place import Place
from meshlint.core.wording import did_you_mean, number_hint, quote
from meshlint.data.counts import listed_here
from meshlint.data.indices import index_finding
from meshlint.declared.count_checks import noun_for
from meshlint.declared.declarations import RuleDeclaration
from meshlint.declared.keys import Spans, trimmed, value_keys
from meshlint.declared.nodes import NodeView
from meshlint.declared.scopes import Scopes
from meshlint.text.scanner import SIGNED
from meshlint.xml.parse.flatten import revealed

_MOST_SUGGESTED_FROM = 2000


def index(scopes: Scopes, rule: RuleDeclaration) -> Findings:
    assert rule.values
    values, nodes, first = scopes.values(rule.values, must_be_whole=rule.offsets is not None), scopes.nodes, rule.first
    if not values.tokens.size:
        return iter(())
    if rule.offsets:
        values = scopes.column(values, scopes.strides(rule.offsets), scopes.amounts(rule.offset).values)
    items, size = scopes.select(rule.items) if rule.items else None, scopes.amounts(rule.size)
    counts = allowed = size.values if items is None else items.counts
    if items is not None:  # an index that a miscounted list would have had is that list's fault
        allowed = np.maximum(counts, nodes.declared_lengths(np.where(counts > 0, items.firsts, scopes.elements)))
    tokens = values.by_scope
    is_whole = tokens.widest_kind <= SIGNED
    highest, lowest = (tokens.reduce(extreme, tokens.integers) for extreme in (np.maximum, np.minimum))
    if is_whole and not (((highest >= first + allowed) | (lowest < first)) & (tokens.widths > 0)).any():
        return iter(())
    wrong = (tokens.kinds > SIGNED) | (tokens.integers < first) | (tokens.integers >= tokens.spread(first + allowed))
    if isinstance(rule.none, int):
        wrong &= (tokens.integers != rule.none) | (tokens.kinds > SIGNED)
    elif rule.none is not None:
        word = rule.none.encode()
        wrong &= hashes(tokens.text.data, *Spans.of(tokens)) != hashes(word, np.array([0]), np.array([len(word)]))
    hits = indices_of(wrong & scopes.usable(values))
    nodes.blame_at(tokens.starts[hits])
    noun = noun_for(rule.items, rule.noun) if rule.items else rule.noun or "item"

    def describe(item: int) -> Finding:
        scope, node = tokens.row_of(item), values.node_of(item)
        who, count = nodes.numbered(node, rule.row, first) if rule.row else nodes.name(node), int(counts[scope])
        if tokens.kinds[item] > SIGNED:
            hint = number_hint(tokens.word(item)) or "write the index in digits"
            return Finding(f"{quote(tokens.word(item))} in {who} is not a whole number", tokens.place(item), hint=hint)
        related = [] if items is None else [listed_here(count, noun, scopes.list_place(items, scope))]
        related += [("their number is given here", size.place(scope))] if size.place else []
        return index_finding(tokens, item, who, noun, count, first, related, tokens.rows.row(scope))

    def rows(items: Indices) -> Items:
        return Items("cell", np.unique(values.tokens.rows_of(items)))

    return fold(hits, describe, tokens.rows_of(hits), items=rows)


class _Names(NamedTuple):
    """Values that are compared: those within an element's text, and whole attributes. Arrays have the shape (n,)."""

    nodes: NodeView
    row: Indices
    """The scope or group that each is in."""
    node: Indices
    spans: Spans
    blamed: Mask

    @staticmethod
    def of(nodes: NodeView, found: Ragged) -> "_Names":
        rows, is_attribute = found.spread(np.arange(len(found), dtype=np.int32)), found.values < 0
        tokens = nodes.tokens(found.values[~is_attribute])
        parts = trimmed(nodes.tree.text, nodes.spans(found.values[is_attribute])), Spans.of(tokens)
        index = joined([indices_of(is_attribute), tokens.spread(indices_of(~is_attribute))])
        order = np.argsort(index, kind="stable")
        spans = Spans(*(joined(columns)[order] for columns in zip(*parts, strict=True)))
        node = found.values[index[order]]
        return _Names(nodes, rows[index[order]], node, spans, nodes.is_blamed(node) | nodes.is_blamed_at(spans.starts))

    def keys(self, rows: Indices, skip: int = 0) -> Keys:
        """A key for each value, after its first `skip` bytes, within its row of `rows`: (n,)."""
        starts = np.minimum(self.spans.starts + skip, self.spans.ends)
        return mix(value_keys(self.nodes.tree.text, Spans(starts, self.spans.ends)) + mix(rows))

    def text(self, index: int) -> str:
        return revealed(self.nodes.tree.text.data[self.spans.starts[index] : self.spans.ends[index]])

    def place(self, index: int) -> Place:
        if is_absent(self.node[index]):
            return self.nodes.place(int(self.node[index]))
        return self.nodes.tree.text.place(self.spans.starts[index], self.spans.ends[index])


def unique(scopes: Scopes, rule: RuleDeclaration) -> Findings:
    assert rule.values
    selection = scopes.select(rule.values, must_be_whole=False)
    if len(selection.found.values) == 0:
        return iter(())
    names = _Names.of(scopes.nodes, selection.found)
    usable = indices_of(~names.blamed)
    later, first = (usable[found] for found in duplicates_in(names.keys(names.row)[usable]))
    scopes.nodes.blame_at(names.spans.starts[later])

    def describe(hit: int) -> Finding:
        value, node = names.text(later[hit]), int(names.node[later[hit]])
        what = f"{rule.noun} {value}" if rule.noun else f"the value {quote(value)} of {scopes.nodes.name(node)}"
        return Finding(
            f"{what} is given twice" + (f" in this {rule.row}" if rule.row else ""),
            names.place(later[hit]),
            [("first here", names.place(first[hit]))],
            "change one of the two, or remove the copy",
        )

    return fold(range(len(later)), describe, names.row[later])


def reference(scopes: Scopes, rule: RuleDeclaration) -> Findings:
    assert rule.values and rule.keys
    nodes, prefix = scopes.nodes, rule.prefix.encode()
    selection = scopes.select(rule.values, must_be_whole=False)
    if len(selection.found.values) == 0:
        return iter(())
    known = scopes.select(rule.keys)
    names, keys = _Names.of(nodes, selection.by_scope(scopes.judged)), _Names.of(nodes, known.found)
    groups, (starts, ends) = known.group[names.row], names.spans
    has_prefix = judge_distinct(nodes.tree.text.data, starts, np.minimum(starts + len(prefix), ends), prefix.__eq__)
    wanted = names.keys(groups, len(prefix))
    hits = indices_of(is_absent(resolve(wanted, keys.keys(keys.row))) & has_prefix & ~names.blamed)
    nodes.blame_at(starts[hits])
    # Each key that has been reported may be the one that some values name.
    missing = np.bincount(groups[hits[factorize(wanted[hits])[1]]], minlength=len(known.found))
    hits = hits[(missing > np.bincount(keys.row[keys.blamed], minlength=len(known.found)))[groups[hits]]]

    def describe(hit: int) -> Finding:
        value, scope = names.text(hit), int(names.row[hit])
        candidates = indices_of(keys.row == groups[hit])[:_MOST_SUGGESTED_FROM]
        guess = None if value.isdigit() else did_you_mean(value, (rule.prefix + keys.text(one) for one in candidates))
        if rule.noun:
            shown = value if value.isdigit() else quote(value)
            message = f"{f'this {rule.row} has' if rule.row else 'there is'} no {rule.noun} {shown}"
        else:
            path = rule.keys.text if rule.keys else ""
            message = f"{nodes.name(int(names.node[hit]))} names {quote(value)}, which is not among the keys `{path}`"
        related = [("the keys start here", keys.place(one)) for one in candidates[:1]]
        related = related or [("there are no keys here", scopes.list_place(known, scope))]
        return Finding(message, names.place(hit), related, guess or "correct the value, or add what it names")

    return fold(hits, describe, names.row[hits])
