"""Holds elements to the XSD's content models. Each distinct row of children is judged once."""

from collections.abc import Callable
from functools import partial

import numpy as np

from meshlint.arrays.blocks import blocks, joined
from meshlint.arrays.grouping import grouped, run_starts
from meshlint.arrays.hashing import mix
from meshlint.arrays.ragged import Layout
from meshlint.arrays.spans import has_text
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, fold
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import nearest, quote, series
from meshlint.xml.parse.flatten import revealed
from meshlint.xml.parse.tree import Tree, local
from meshlint.xml.xsd.authority import ANY_NAME, Authority, Objection
from meshlint.xml.xsd.document import XmlDocument
from meshlint.xml.xsd.outline import ElementType
from meshlint.xml.xsd.rules import SchemaRules

UNKNOWN, UNCHECKED = -2, -1
_MOST_EXPLAINED = 50


def assign_types(tree: Tree, types: list[ElementType], root_type: str) -> Indices:
    """Each element's index into `types`, or UNKNOWN, or UNCHECKED below an unknown element or a wildcard."""
    number: dict[str | None, int] = {found.name: index for index, found in enumerate(types)}
    vocabulary = {name: index for index, name in enumerate({name for found in types for name in found.children})}
    table = np.full((len(types) + 2, len(vocabulary) + 1), UNCHECKED, np.int16)
    for index, found in enumerate(types):
        table[index] = number.get(found.wildcard_type, UNCHECKED) if found.any_child else UNKNOWN
        table[index, [vocabulary[name] for name in found.children]] = [number[name] for name in found.children.values()]
    word = np.array([vocabulary.get(local(name), len(vocabulary)) for name in tree.names], np.int16)
    assigned = np.full(len(tree), number[root_type], np.int16)
    for first, last in zip(tree.levels[1:], tree.levels[2:], strict=False):
        heads = first + run_starts(tree.parent[first:last], tree.name[first:last])
        of_runs = table[assigned[tree.parent[heads]], word[tree.name[heads]]]
        assigned[first:last] = np.repeat(of_runs, np.diff(heads, append=last))
    return assigned


def check_unknown_elements(document: XmlDocument, unknown: Indices, rule: Rule) -> None:
    tree = document.tree
    unknown = tree.in_file_order(unknown)
    parents = tree.parent[unknown]
    document.bad_children[parents] = True
    document.bad_value[parents] = True

    def describe(element: int) -> Finding:
        name, parent = tree.name_of(element), tree.parent[element]
        known = document.types[document.type[parent]].children
        message = f"{quote(name)} is not known in {quote(tree.name_of(parent))}"
        if guess := nearest(name, known):
            return Finding(f"{quote(name)} is not known here; did you mean {quote(guess)}?", tree.place(element))
        hint = f"expected {series(map(quote, known), 'or')}" if known else "it takes no child elements"
        return Finding(message, tree.place(element), hint=hint)

    document.reading.report(rule, fold(unknown, describe, tree.name[unknown]))


def check_content_models(
    document: XmlDocument, unknown: Indices, authority: Authority, rules: SchemaRules, run: int
) -> None:
    """`run` is the number of like children in a row beyond which more make no difference."""
    tree, types = document.tree, document.types
    has_model = np.array([found.value is None for found in types] + [False])[document.type]
    if rules.unknown_element.severity == "error":  # the unknown child is most likely the missing one
        has_model &= ~document.bad_children
    only_wildcard = np.array([found.any_child and not found.children for found in types] + [False])[document.type]
    heads = run_starts(tree.parent, np.where(only_wildcard[tree.parent], 0, tree.name))
    lengths = np.minimum(np.diff(heads, append=len(tree)), run)
    counted = (heads > 0) & has_model[tree.parent[heads]] & ~np.isin(heads, unknown)
    heads, lengths = heads[counted], lengths[counted]

    parents = np.flatnonzero(has_model)
    runs = Layout(np.append(tree.parent[heads].searchsorted(parents.astype(np.int32)), len(heads)))
    position = np.arange(len(heads)) - runs.spread(runs.offsets[:-1])
    symbol = np.where(only_wildcard[tree.parent[heads]], 0, tree.name[heads]).astype(np.int64)
    keys = runs.reduce(np.add, mix(mix(symbol * run + lengths) + position.astype(np.uint64)))
    keys += document.type[parents].astype(np.uint64)

    def row_of(row: int) -> list[int]:
        span = slice(*runs.offsets[row : row + 2])
        return [head + step for head, length in zip(heads[span], lengths[span], strict=True) for step in range(length)]

    def describe_row(objection: Objection, missing: list[str] | None, row: int) -> Finding:
        return _describe(tree, objection, missing, parents[row], row_of(row))

    explained = 0
    for _, rows in grouped(keys):
        found = types[document.type[parents[rows[0]]]]
        names = [name if name in found.children else ANY_NAME for name in map(tree.name_of, row_of(rows[0]))]
        accepts = partial(authority.accepts_children, found.name)
        if accepts(names):
            continue
        explained += 1
        objection = (
            authority.objection(found.name, names) if explained <= _MOST_EXPLAINED else Objection(len(names), [])
        )
        if objection:
            document.bad_children[parents[rows]] = True
            missing = _missing(names, objection, accepts)
            rule = rules.missing_element if missing is not None else rules.misplaced_element
            describe = partial(describe_row, objection, missing)
            rows = rows[np.argsort(tree.start[parents[rows]])]
            document.reading.report(rule, fold(rows, describe))


def _missing(names: list[str], objection: Objection, accepts: Callable[[list[str]], bool]) -> list[str] | None:
    """The elements of which one is missing, or None if a child that is present is at fault."""
    before, after = names[: objection.index], names[objection.index :]
    if mending := [name for name in objection.expected if accepts([*before, name, *after])]:
        return mending
    return None if after else objection.expected


def _describe(tree: Tree, objection: Objection, missing: list[str] | None, parent: int, children: list[int]) -> Finding:
    owner = quote(tree.name_of(parent))
    wanted = series(("an element" if name == ANY_NAME else quote(name) for name in missing or objection.expected), "or")
    child = children[objection.index] if objection.index < len(children) else None
    if missing is not None or child is None:
        where = tree.end_place(parent) if child is None else tree.place(child)
        again = "another " if any(tree.name_of(other) in (missing or ()) for other in children) else ""
        message = f"{owner} lacks {again}{wanted}" if wanted else f"the children of {owner} do not fit the schema"
        return Finding(message, tree.place(parent), [("it is expected before this", where)])
    name = tree.name_of(child)
    earlier = [other for other in children[: objection.index] if tree.name_of(other) == name]
    if earlier:
        return Finding(
            f"{owner} has one {quote(name)} too many", tree.place(child), [("first here", tree.place(earlier[0]))]
        )
    expected = f"expected {wanted}" if wanted else f"expected the end of {owner}"
    return Finding(f"{quote(name)} is out of place in {owner}; {expected}", tree.place(child))


def check_stray_text(document: XmlDocument, rule: Rule) -> None:
    tree = document.tree
    no_text = np.array([found.value is None and not found.mixed for found in document.types] + [False])[document.type]
    owners, starts, ends = [], [], []
    for block in blocks(len(tree)):
        for owner, start, end in _gaps(tree, np.arange(block.start, block.stop), no_text):
            stray = has_text(tree.text.data, start, end)
            owners.append(owner[stray])
            starts.append(start[stray])
            ends.append(end[stray])
    order = np.argsort(joined(starts))
    owner, start, end = (joined(column)[order] for column in (owners, starts, ends))
    document.bad_children[owner] = True

    def describe(gap: int) -> Finding:
        shown = revealed(tree.text.data[start[gap] : end[gap]].strip()[:200]).splitlines()[0]
        known = document.types[document.type[owner[gap]]].children
        hint = f"put it inside {series(map(quote, known), 'or', 4)}, or remove it" if known else "remove it"
        place = tree.trimmed(start[gap], end[gap]) or Place(0, 0)
        return Finding(f"{quote(tree.name_of(owner[gap]))} takes no text, but holds {quote(shown)}", place, hint=hint)

    document.reading.report(rule, fold(np.arange(len(owner)), describe, document.type[owner]))


def _gaps(tree: Tree, elements: Indices, no_text: Mask) -> list[tuple[Indices, Indices, Indices]]:
    """The text before each element's first child, and that after each element: its owner, start and end."""
    holders = elements[no_text[elements]]
    first = tree.start.take(tree.first_child[holders], mode="clip")
    leading = (
        holders,
        tree.content_start[holders],
        np.where(tree.child_counts(holders), first, tree.content_end[holders]),
    )
    elements = elements[no_text[tree.parent[elements]] & (elements > 0)]
    parents = tree.parent[elements]
    is_last = elements + 1 == tree.first_child[parents + 1]
    following = np.where(is_last, tree.content_end[parents], tree.start.take(elements + 1, mode="clip"))
    return [leading, (parents, tree.end[elements], following)]
