"""Follows a path from many scopes at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import factorize, pair_keys, run_starts
from meshlint.arrays.indexing import ABSENT, is_present, offsets_of, pick, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.spans import judge_distinct
from meshlint.arrays.types import NOTHING, Indices, Integers, Mask
from meshlint.declared.nodes import NodeView
from meshlint.declared.paths import Condition, NodePath, Step
from meshlint.xml.parse.flatten import revealed


@dataclass(frozen=True, eq=False, repr=False)
class Selection:
    """What a path finds from each scope. Scopes that reach the same element share a group, which is held once."""

    group: Indices
    """(scopes,) each scope's row of `found`."""
    found: Ragged
    """The nodes of each group, in file order."""
    unsure: Mask
    """(groups,) whether the schema has reported something that may be one more of them."""
    damaged: Mask
    """(groups,) whether the schema has reported any element on the way."""

    @property
    def counts(self) -> Integers:
        """(scopes,) how many nodes were found."""
        return self.found.widths[self.group]

    @property
    def firsts(self) -> Indices:
        """(scopes,) the first node; 0, which is the root, where there is none."""
        found = self.found
        return pick(found.values, np.where(found.widths, found.offsets[:-1], ABSENT), 0)[self.group]

    def is_sure(self, path: NodePath) -> Mask:
        """(scopes,) whether a rule may go by what was found."""
        is_empty = self.found.widths == 0
        sure: Mask = ~(self.unsure | (is_empty & (self.damaged | path.follows_ids)))[self.group]
        return sure

    def by_scope(self, among: Mask) -> Ragged:
        """A row of nodes for each scope; nothing for one that is not in the mask."""
        if len(self.found) == len(self.group) and (self.group == np.arange(len(self.group))).all():
            return self.found.blanked(~among)
        widths = np.where(among, self.counts, 0)
        if int(widths.sum(dtype=np.int64)) >= 1 << 28:
            raise MemoryError
        return Ragged.of_widths(self.found.values[ranges(self.found.offsets[self.group], widths)], widths)


def select(nodes: NodeView, scopes: Indices, path: NodePath) -> Selection:
    """Follow a path from each of the nodes scopes: (n,)."""
    if len(scopes) == 1 and _only_descends(path) and is_present(scopes[0]) and not nodes.has_damage:
        return _descent(nodes, scopes, path.alternatives[0])
    selections = []
    for steps in path.alternatives:
        count = len(scopes)
        nothing = np.zeros(count, bool)
        selection = Selection(np.arange(count, dtype=np.int32), Ragged.of_matrix(scopes[:, None]), nothing, nothing)
        for step in steps:
            selection = _step(nodes, selection, step)
        selections.append(selection)
    return selections[0] if len(selections) == 1 else _union(nodes, selections)


def _only_descends(path: NodePath) -> bool:
    return len(path.alternatives) == 1 and all(step.axis == "child" for step in path.alternatives[0])


def _descent(nodes: NodeView, found: Indices, steps: Sequence[Step]) -> Selection:
    """Child steps from one element of a sound tree, for which no rows need to be kept apart on the way."""
    for step in steps:
        found = nodes.tree.children(found) if step.name == "*" else nodes.tree.children(found, step.name)
        for condition in step.conditions if len(found) else ():
            found = found[_holds(nodes, found, condition)]
    nothing = np.zeros(1, bool)
    return Selection(np.zeros(1, np.int32), Ragged(np.array([0, len(found)], np.int32), found), nothing, nothing)


def _step(nodes: NodeView, before: Selection, step: Step) -> Selection:
    context, tree = before.found, nodes.tree
    if step.axis == "root":
        nothing = np.zeros(1, bool)
        return Selection(np.zeros_like(before.group), Ragged.of_matrix(np.zeros((1, 1), np.int32)), nothing, nothing)
    if not len(context.values):
        return before
    if step.axis in ("child", "descendant", "anywhere", "attribute") and context.values.min() < 0:
        context = _kept(context, is_present(context.values))
    reached, unsure, damaged = _reach(nodes, context.values, step), before.unsure, before.damaged
    if step.axis == "child" and nodes.document.bad_children[context.values].any():
        unsure = context.rows_with(nodes.may_hide(context.values, step.name))
        damaged = damaged | unsure
    elif step.axis == "attribute":
        unsure = unsure | context.rows_with(nodes.document.incomplete[context.values] & (reached.widths == 0))
    found = Ragged(reached.offsets[context.offsets], reached.values)
    if step.name != "*" and step.axis == "self":
        found = _kept(found, tree.has_name(found.values, step.name))
    for condition in step.conditions:
        found = _kept(found, _holds(nodes, found.values, condition))
    selection = Selection(before.group, found, unsure, damaged)
    if step.axis in ("parent", "target"):
        return _shared(replace(selection, found=_tidied(nodes, found)))
    may_overlap = step.axis in ("descendant", "anywhere") and context.widths.max() > 1
    return replace(selection, found=_tidied(nodes, found)) if may_overlap else selection


def _reach(nodes: NodeView, context: Indices, step: Step) -> Ragged:
    """A row for each of the nodes context: (n,), of those that one step leads to."""
    tree, names = nodes.tree, () if step.name == "*" else (step.name,)
    if step.axis in ("self", "parent", "target"):
        found = nodes.targets(context) if step.axis == "target" else context
        if step.axis == "parent":
            found = np.where(is_present(context), tree.parent.take(context, mode="clip"), nodes.elements_of(context))
        present = is_present(found) | (step.axis == "self")
        return Ragged.of_widths(found[present], present.astype(np.int32))
    if step.axis == "attribute":
        attributes = nodes.attributes_named(step.name)
        owners = tree.attributes.owner[attributes]
        first, last = owners.searchsorted(context), owners.searchsorted(context, "right")
        return Ragged.of_widths(~attributes[ranges(first, last - first)], last - first)
    if names and not tree.uses_name(step.name):
        return Ragged(np.zeros(len(context) + 1, np.int32), NOTHING)
    if step.axis == "child":
        children = Ragged.of_widths(tree.children(context), tree.child_counts(context))
        return _kept(children, tree.has_name(children.values, *names)) if names else children
    named = tree.in_file_order(indices_of(tree.has_name(slice(None), *names)) if names else np.arange(len(tree)))
    rank, last_rank = tree.ranks(context)
    first = tree.ranks(named)[0].searchsorted(rank, "left" if step.axis == "anywhere" else "right")
    counts = tree.ranks(named)[0].searchsorted(last_rank) - first
    return Ragged.of_widths(named[ranges(first, counts)], counts)


def _kept(rows: Ragged, keep: Mask) -> Ragged:
    if keep.all():
        return rows
    dropped_before = indices_of(~keep).searchsorted(rows.offsets).astype(np.int32)
    return Ragged(rows.offsets - dropped_before, rows.values[keep])


def _holds(nodes: NodeView, candidates: Indices, condition: Condition) -> Mask:
    selection = select(nodes, candidates, condition.path)
    found, holds = selection.found, selection.found.widths > 0
    if condition.value is not None and len(found.values):
        is_equal = judge_distinct(
            nodes.tree.text.data, *nodes.spans(found.values), lambda text: revealed(text).strip() == condition.value
        )
        holds = found.rows_with(is_equal)
    result: Mask = holds[selection.group] != condition.is_negated
    return result


def _tidied(nodes: NodeView, rows: Ragged) -> Ragged:
    """Each row in file order, and without repeats."""
    if rows.widths.max(initial=0) <= 1:
        return rows
    owners = rows.spread(np.arange(len(rows), dtype=np.int32))
    order = np.argsort(pair_keys(owners, nodes.positions(rows.values)), kind="stable")
    owners, values = owners[order], rows.values[order]
    firsts = run_starts(owners, values)
    return Ragged(offsets_of(np.bincount(owners[firsts], minlength=len(rows))), values[firsts])


def _shared(selection: Selection) -> Selection:
    """Merge the groups that have come to one and the same element."""
    found = selection.found
    if len(found) < 2 or found.widths.max() > 1:
        return selection
    only = pick(found.values, np.where(found.widths, found.offsets[:-1], ABSENT)).astype(np.int64)
    codes, firsts = factorize(4 * only + 2 * selection.unsure + selection.damaged)
    return Selection(codes[selection.group], found.take(firsts), selection.unsure[firsts], selection.damaged[firsts])


def _union(nodes: NodeView, parts: list[Selection]) -> Selection:
    group, firsts = factorize(parts[0].group)
    for part in parts[1:]:
        group, firsts = factorize(group.astype(np.int64) * len(part.found) + part.group)
    rows = Ragged.concatenated([part.found.take(part.group[firsts]) for part in parts])
    by_group = rows.take(np.arange(len(rows)).reshape(len(parts), -1).T.ravel())
    found = _tidied(nodes, Ragged(by_group.offsets[:: len(parts)], by_group.values))

    def in_any(masks: list[Mask]) -> Mask:
        picked = joined([mask[part.group[firsts]] for mask, part in zip(masks, parts, strict=True)], bool)
        return np.asarray(picked.reshape(len(parts), -1).any(axis=0))

    return Selection(group, found, in_any([part.unsure for part in parts]), in_any([part.damaged for part in parts]))
