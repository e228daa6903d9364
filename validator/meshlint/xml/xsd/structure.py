"""Finds elements and text where the XSD has no place for them."""

import numpy as np

from meshlint.arrays.blocks import blocks, indices_of, joined
from meshlint.arrays.spans import has_text
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, fold
from meshlint.core.rule import Rule
from meshlint.core.wording import nearest, quote, series, shorten
from meshlint.xml.parse.flatten import revealed
from meshlint.xml.parse.namespaces import local_of, namespace_of
from meshlint.xml.parse.tree import Tree
from meshlint.xml.xsd.assigning import UNKNOWN
from meshlint.xml.xsd.document import XmlDocument


def namespace_words(namespace: str) -> str:
    return f"the namespace `{shorten(namespace, 100)}`" if namespace else "no namespace"


def _known_children(document: XmlDocument, parent: int) -> dict[str, str]:
    """The expanded name of each child that an element may have, by its local name."""
    return {local_of(name): name for name in document.types[document.type[parent]].children}


def check_unknown_elements(document: XmlDocument, rule: Rule) -> None:
    tree, names = document.tree, document.namespaces.elements
    unknown = tree.in_file_order(indices_of(document.declaration == UNKNOWN))
    if not len(unknown):
        return
    parents = tree.parent[unknown]
    document.bad_children[parents] = True
    document.bad_value[parents] = True

    def describe(element: int) -> Finding:
        name, parent, place = tree.name_of(element), tree.parent[element], tree.place(element)
        known = _known_children(document, parent)
        if name in known:
            found, wanted = (
                namespace_words(namespace_of(one)) for one in (names.distinct[names.codes[element]], known[name])
            )
            return Finding(
                f"{quote(name)} is in {found}, but must be in {wanted}", place, hint="correct its prefix or `xmlns`"
            )
        if guess := nearest(name, known):
            hint = "correct the name in both tags; letter case matters"
            return Finding(f"{quote(name)} is not known here; did you mean {quote(guess)}?", place, hint=hint)
        hint = f"expected {series(map(quote, known), 'or')}" if known else "remove it, or move it to where it belongs"
        return Finding(f"{quote(name)} is not known in {quote(tree.name_of(parent))}", place, hint=hint)

    document.context.report(rule, fold(unknown, describe, tree.name[unknown]))


def check_abstract_elements(document: XmlDocument, rule: Rule) -> None:
    is_abstract = np.array([*(one.is_abstract for one in document.compiled_schema.plan.declarations), False, False])
    elements = document.tree.in_file_order(indices_of(is_abstract[document.declaration]))
    document.incomplete[elements] = True
    message, hint = "{name} is abstract, and cannot stand in a file", "write one of the elements that stand for it"
    document.context.report(rule, document.at_names(elements, message, hint))


def check_stray_text(document: XmlDocument, rule: Rule, *, blanks_are_text: bool) -> None:
    """With `blanks_are_text`, as in XSD, an element that must be empty may not even hold blanks."""
    tree = document.tree
    is_empty = np.array([found.is_empty and blanks_are_text for found in document.types] + [False])
    no_text = np.array([found.value is None and not found.is_mixed for found in document.types] + [False])[
        document.type
    ]
    owners, starts, ends = [], [], []
    for block in blocks(len(tree)):
        for owner, start, end in _gaps(tree, np.arange(block.start, block.stop), no_text):
            stray = has_text(tree.text.data, start, end)
            if blanks_are_text:
                stray |= is_empty[document.type[owner]] & (end > start) & ~document.bad_children[owner]
            owners.append(owner[stray])
            starts.append(start[stray])
            ends.append(end[stray])
    if not any(map(len, owners)):
        return
    order = np.argsort(joined(starts))
    owner, start, end = (joined(column)[order] for column in (owners, starts, ends))
    document.bad_children[owner] = document.misfit[owner] = True

    def describe(gap: int) -> Finding:
        shown = revealed(tree.text.data[start[gap] : end[gap]].strip()[:200]).partition("\n")[0].strip()
        known = _known_children(document, owner[gap])
        hint = f"put it inside {series(map(quote, known), 'or', 4)}, or remove it" if known else "remove it"
        place = tree.trimmed(start[gap], end[gap]) or tree.place(owner[gap])
        return Finding(
            f"{quote(tree.name_of(owner[gap]))} takes no text, but holds {quote(shown) if shown else 'blanks'}",
            place,
            hint=hint,
        )

    document.context.report(rule, fold(np.arange(len(owner)), describe, document.type[owner]))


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
