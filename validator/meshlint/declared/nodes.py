"""The elements and attributes of a document as declared rules see them, with what has been reported so far.

A node is an element's number, or for an attribute `~number`, which is negative.
"""

from functools import cached_property
from typing import Protocol

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import duplicates_in, is_among, resolve
from meshlint.arrays.indexing import ABSENT, pick
from meshlint.arrays.spans import as_array
from meshlint.arrays.types import NOTHING, Indices, Integers, Keys, Mask
from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.core.rule import once_per_document
from meshlint.core.wording import nearest, quote
from meshlint.declared.keys import Spans, trimmed, value_keys
from meshlint.declared.paths import NodePath, Step
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.tree import Tree, local


class Document(Protocol):
    """A tree that a schema or a grammar has checked. The masks are those of `XmlDocument`."""

    context: Context
    tree: Tree
    separators: bytes
    bad_value: Mask
    bad_children: Mask
    misfit: Mask
    incomplete: Mask
    bad_attribute: Mask

    def tokens(self, elements: Indices) -> Tokens: ...

    def is_unknown(self, elements: Indices) -> Mask: ...

    def may_repeat(self, element: int) -> bool: ...


class NodeView:
    """Gives the values and places of nodes, and keeps later rules from those that earlier ones have reported."""

    def __init__(self, document: Document) -> None:
        self.document, self.tree = document, document.tree
        self._blamed_nodes: Indices = NOTHING
        self._blamed_tokens: Indices = NOTHING
        self._miscounted: Indices = NOTHING
        self._declared: Integers = NOTHING

    def may_find(self, *paths: NodePath | None) -> bool:
        """False if a path names an element or attribute that the file does not have at all."""

        def occurs(step: Step) -> bool:
            if step.axis == "attribute":
                return step.name in self._attribute_names
            return step.name == "*" or self.tree.uses_name(step.name)

        return all(any(all(map(occurs, steps)) for steps in path.alternatives) for path in paths if path)

    @cached_property
    def has_damage(self) -> bool:
        """Whether the schema has reported the children of any element."""
        return bool(self.document.bad_children.any())

    @cached_property
    def _attribute_names(self) -> set[str]:
        return {"*", *map(local, self.tree.attributes.names)}

    def attributes_named(self, name: str) -> Indices:
        """The attributes of a local name, or for `*` all, in order of their elements."""
        attributes = self.tree.attributes
        wanted = [not one.startswith("xmlns") and name in ("*", local(one)) for one in attributes.names]
        found = indices_of(np.array(wanted)[attributes.name]) if any(wanted) else NOTHING
        return found[np.argsort(attributes.owner[found], kind="stable")]

    def elements_of(self, nodes: Indices) -> Indices:
        """Each element itself, and each attribute's element."""
        if nodes.min(initial=0) >= 0:
            return nodes
        return np.where(nodes >= 0, nodes, self.tree.attributes.owner.take(~nodes, mode="clip"))

    def positions(self, nodes: Indices) -> Indices:
        """Offsets that put nodes in file order."""
        starts = self.tree.start.take(nodes, mode="clip")
        return np.where(nodes >= 0, starts, pick(self.tree.attributes.value_start, np.maximum(~nodes, -1)))

    def tokens(self, nodes: Indices) -> Tokens:
        """A row of values for each node."""
        if nodes.min(initial=0) >= 0:
            return self.document.tokens(nodes)
        return Tokens.scan(
            self.tree.text, *self.spans(nodes), self.document.context.limits, self.document.separators, any_words=True
        )

    def spans(self, nodes: Indices) -> Spans:
        """Where the value of each attribute, or the text of each element without children, stands."""
        tree, attributes = self.tree, np.maximum(~nodes, -1)
        starts, ends = pick(tree.attributes.value_start, attributes), pick(tree.attributes.value_end, attributes)
        elements = nodes[nodes >= 0]
        starts[nodes >= 0] = tree.content_start[elements]
        ends[nodes >= 0] = np.where(
            tree.child_counts(elements), tree.content_start[elements], tree.content_end[elements]
        )
        return Spans(starts, ends)

    @cached_property
    def _ids(self) -> tuple[Keys, Indices]:
        """The key of each id, and its element; -1 where several have it."""
        attributes = self.attributes_named("id")
        keys = value_keys(self.tree.text, trimmed(self.tree.text, self.spans(~attributes)))
        owners = self.tree.attributes.owner[attributes]
        owners[duplicates_in(keys)[1]] = ABSENT
        return keys, owners

    def targets(self, nodes: Indices) -> Indices:
        """The one element whose id is each node's value, less a leading `#`; or -1."""
        starts, ends = trimmed(self.tree.text, self.spans(nodes))
        has_hash = (as_array(self.tree.text.data).take(starts, mode="clip") == ord("#")) & (ends > starts)
        keys, owners = self._ids
        found = pick(owners, resolve(value_keys(self.tree.text, Spans(starts + has_hash, ends)), keys))
        return np.where(self.is_blamed(nodes) | self.is_blamed_at(starts), -1, found)

    def may_hide(self, parents: Indices, name: str) -> Mask:
        """Whether a child of this name may be lost in each parent: in stray text, or under a misspelt name."""
        document, tree = self.document, self.tree
        suspect: Mask = document.bad_children[parents]
        if not suspect.any():
            return suspect
        children = tree.children(parents[suspect])
        strangers = children[document.is_unknown(children)]
        similar = [one.lower().startswith(name.lower()) or bool(nearest(one, [name])) for one in map(local, tree.names)]
        disguised = strangers[np.array(similar)[tree.name[strangers]] | (tree.child_counts(strangers) > 0)]
        return document.misfit[parents] | np.isin(parents, tree.parent[disguised])

    def blame(self, nodes: Indices) -> None:
        """Keep later rules from the values of these nodes."""
        self._blamed_nodes = np.sort(joined([self._blamed_nodes, nodes]))

    def blame_at(self, starts: Indices) -> None:
        """Keep later rules from the single values that start at these offsets."""
        self._blamed_tokens = np.sort(joined([self._blamed_tokens, starts]))

    def note_miscounted(self, first_items: Indices, declared: Integers) -> None:
        """Remember the declared lengths of lists that have another, each by its first item."""
        self._miscounted = joined([self._miscounted, first_items])
        self._declared = joined([self._declared, declared])

    def is_blamed(self, nodes: Indices) -> Mask:
        document = self.document
        found = document.bad_value.take(nodes, mode="clip")
        if nodes.min(initial=0) < 0:
            found = np.where(nodes >= 0, found, document.bad_attribute.take(~nodes, mode="clip"))
        return found | is_among(nodes, self._blamed_nodes) if len(self._blamed_nodes) else found

    def is_blamed_at(self, starts: Indices) -> Mask:
        return is_among(starts, self._blamed_tokens)

    def declared_lengths(self, first_items: Indices) -> Integers:
        """For lists that an earlier rule found miscounted, the length that was declared; -1 for all others."""
        if not len(self._miscounted):
            return np.full(len(first_items), -1)
        return pick(self._declared, resolve(first_items, self._miscounted))

    def name(self, node: int) -> str:
        return quote(self.tree.name_of(node) if node >= 0 else self.tree.attribute_name(~node))

    def numbered(self, node: int, noun: str, first: int = 0) -> str:
        """A name such as "face 3", for the nearest element at or above a node that is an item of a list."""
        tree, element = self.tree, int(self.elements_of(np.array([node]))[0])
        while element and not self.document.may_repeat(element):
            element = int(tree.parent[element])
        siblings = tree.name[tree.first_child[tree.parent[element]] : element] if element else tree.name[:0]
        return f"{noun} {first + np.count_nonzero(siblings == tree.name[element])}"

    def place(self, node: int) -> Place:
        """A node's value."""
        return self.tree.text_place(node) if node >= 0 else self.tree.value_place(~node)

    def start_tag(self, element: int) -> Place:
        tree = self.tree
        return tree.text.place(tree.start[element], tree.content_start[element])


@once_per_document
def nodes_of(document: Document) -> NodeView:
    return NodeView(document)
