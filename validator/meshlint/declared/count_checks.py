"""The declared checks on lengths: `count`, `width` and `one-to-one`."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.types import Integers, Mask
from meshlint.core.finding import Finding, Findings, Remark, each
from meshlint.core.place import Place
from meshlint.core.wording import amount, quote
from meshlint.data.counts import count_mismatch, not_one_to_one
from meshlint.data.widths import rows_against_lists
from meshlint.declared.declarations import RuleDeclaration
from meshlint.declared.paths import NodePath
from meshlint.declared.scopes import Amounts, Scopes
from meshlint.text.numbers import HUGE


def noun_for(path: NodePath, given: str | None) -> str:
    return given or ("item" if path.last_name == "*" else f"{quote(path.last_name)} element")


def _product(first: Integers, second: Integers) -> Integers:
    product: Integers = np.clip(first.astype(float) * second, -HUGE, HUGE).astype(np.int64)
    return product


def count(scopes: Scopes, rule: RuleDeclaration) -> Findings:
    assert rule.declared
    declared = scopes.amounts(rule.declared, np.multiply if rule.combine == "product" else np.add)
    per_thing = _product(scopes.amounts(rule.times).values, scopes.strides(rule.offsets))
    wanted, nodes = _product(declared.values, per_thing), scopes.nodes
    if rule.items:
        items = scopes.select(rule.items)
        found, noun = items.counts, noun_for(rule.items, rule.noun)
        wrong: Mask = scopes.judged & (found != wanted)
        nodes.note_miscounted(np.where(found > 0, items.firsts, scopes.elements)[wrong], wanted[wrong])
    else:
        assert rule.values
        values = scopes.values(rule.values)
        found, noun = values.by_scope.widths, rule.noun or "value"
        wrong = scopes.judged & (found != wanted)
        nodes.blame(values.nodes.values[values.nodes.spread(wrong)])

    def end(scope: int) -> Place:
        if rule.items:
            return nodes.tree.end_place(scopes.holder(items, scope))
        last = values.by_scope.offsets[scope + 1] - 1
        return values.tokens.place(last) if found[scope] else nodes.place(scopes.elements[scope])

    def describe(scope: int) -> Finding:
        assert declared.place
        finding = count_mismatch(wanted[scope], found[scope], noun, declared.place(scope), end(scope))
        if per_thing[scope] == 1:
            return finding
        demand = f"{declared.values[scope]:,} times {per_thing[scope]:,} makes {amount(wanted[scope], noun)}"
        return replace(finding, message=f"{demand}, but {finding.message.partition(', but ')[2]}")

    _blame(scopes, declared, wrong)
    return each(wrong, describe)


def _blame(scopes: Scopes, amounts: Amounts, where: Mask) -> None:
    if amounts.starts is not None:
        scopes.nodes.blame_at(amounts.starts[where])


def width(scopes: Scopes, rule: RuleDeclaration) -> Findings:
    assert rule.rows
    rows, nodes = scopes.values(rule.rows, must_be_whole=False), scopes.nodes
    if not len(rows.tokens):
        return iter(())
    declared, widths = scopes.amounts(rule.width), rows.tokens.widths
    wanted = np.where(scopes.judged, declared.values, -1)
    wrong = (widths != rows.nodes.spread(wanted)) & rows.nodes.spread(scopes.judged) & ~rows.blamed_nodes
    if not wrong.any():
        return iter(())
    nodes.blame(rows.nodes.values[wrong])
    _blame(scopes, declared, ~rows.nodes.rows_with(~wrong) & (rows.nodes.widths > 1))

    def who(row: int) -> str:
        node = int(rows.nodes.values[row])
        return nodes.numbered(node, rule.row) if rule.row else f"this {nodes.name(node)}"

    def declaration(scope: int) -> Remark | None:
        if not declared.place or isinstance(rule.width, int):
            return None
        return f"{quote(rule.width.last_name)} is {wanted[scope]}", declared.place(scope)

    return rows_against_lists(
        rows.nodes,
        widths,
        wanted,
        ~rows.blamed_nodes,
        noun_for(rule.rows, rule.row),
        rule.noun or "value",
        who,
        lambda row: nodes.place(int(rows.nodes.values[row])),
        declaration,
        may_blame_list=rule.blame_width and declared.place is not None,
    )


def one_to_one(scopes: Scopes, rule: RuleDeclaration) -> Findings:
    assert rule.items and rule.owners
    items, owners, nodes = scopes.select(rule.items), scopes.select(rule.owners), scopes.nodes
    found, wanted = items.counts, owners.counts
    # Where a list is miscounted and its declared length would do, that is the one fault.
    explained = (nodes.declared_lengths(items.firsts) == wanted) | (nodes.declared_lengths(owners.firsts) == found)
    noun, owner = noun_for(rule.items, rule.noun), noun_for(rule.owners, rule.row)

    def describe(scope: int) -> Finding:
        at = nodes.tree.place(scopes.holder(items, scope))
        return not_one_to_one(found[scope], noun, wanted[scope], owner, at, scopes.list_place(owners, scope))

    return each(scopes.judged & (found != wanted) & ~explained, describe)
