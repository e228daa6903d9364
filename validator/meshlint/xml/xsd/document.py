"""A parsed XML file together with the XSD's verdict on each of its parts."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.indexing import ABSENT, is_absent, is_present, pick
from meshlint.arrays.types import NOTHING, Indices, Integers, Mask, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Context
from meshlint.core.wording import quote
from meshlint.text.numbers import parse_int
from meshlint.text.scanner import BLANKS
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import NonElementNodes
from meshlint.xml.parse.namespaces import Namespaces
from meshlint.xml.parse.tree import Tree
from meshlint.xml.xsd.assigning import UNKNOWN
from meshlint.xml.xsd.compiled import CompiledSchema
from meshlint.xml.xsd.plan import ElementType


@dataclass(eq=False, repr=False)
class XmlDocument:
    """Rules consult the masks, so that what the schema has refused is not checked again."""

    context: Context
    tree: Tree
    non_elements: NonElementNodes
    compiled_schema: CompiledSchema
    namespaces: Namespaces
    declaration: Indices
    """(elements,) an index into the plan's declarations, or a negative number for an element that has none."""
    type: Indices
    """(elements,) an index into `types`, or -1 where the schema says nothing about the element."""
    needs_xmlschema: bool = False
    """Whether the file meets something that the schema's plan cannot check."""
    types_are_doubtful: bool = False
    """Whether that may also change the type of an element, or which children it can have."""
    scanned: list[tuple[Indices, Tokens]] = field(default_factory=list)
    """Ascending elements whose numbers were scanned for the schema, kept so that rules need not scan them again."""

    separators: bytes = BLANKS
    """What parts the values in an element's text."""

    def __post_init__(self) -> None:
        self.bad_value: Mask = np.zeros(len(self.tree), bool)
        self.bad_children: Mask = np.zeros(len(self.tree), bool)
        """The content is not what the schema wants, so counting the children would mislead."""
        self.misfit: Mask = np.zeros(len(self.tree), bool)
        """Like `bad_children`, but not for a mere unknown child."""
        self.incomplete: Mask = np.zeros(len(self.tree), bool)
        """A required attribute is missing."""
        self.bad_attribute: Mask = np.zeros(len(self.tree.attributes.name), bool)

    @property
    def types(self) -> list[ElementType]:
        return self.compiled_schema.plan.types

    def of_type(self, *names: str) -> Indices:
        """The elements of these XSD types, in file order."""
        parts = [
            indices_of(self.type == index)
            for name in names
            for index in self.compiled_schema.type_numbers.get(name, ())
        ]
        return self.tree.in_file_order(joined(parts))

    def tokens(self, elements: Indices) -> Tokens:
        """One row for each element."""
        if not len(elements):
            return self._no_tokens
        for known, tokens in self.scanned if self.separators == BLANKS else ():
            first = int(known.searchsorted(np.int32(elements[0])))
            if first + len(elements) <= len(known) and (known[first : first + len(elements)] == elements).all():
                return tokens if len(known) == len(elements) else tokens.take(np.arange(first, first + len(elements)))
        tree = self.tree
        ends = np.where(tree.child_counts(elements) > 0, tree.content_start[elements], tree.content_end[elements])
        return Tokens.scan(
            tree.text, tree.content_start[elements], ends, self.context.limits, self.separators, any_words=True
        )

    @cached_property
    def _no_tokens(self) -> Tokens:
        return Tokens.scan(self.tree.text, NOTHING, NOTHING, self.context.limits)

    def tokens_of_values(self, attributes: Indices) -> Tokens:
        """One row for each attribute."""
        known = self.tree.attributes
        return Tokens.scan(
            self.tree.text, known.value_start[attributes], known.value_end[attributes], self.context.limits
        )

    def is_unknown(self, elements: Indices) -> Mask:
        """Whether the schema has no place for each element in its parent."""
        unknown: Mask = self.declaration[elements] == UNKNOWN
        return unknown

    def may_repeat(self, element: int) -> bool:
        parent_type = self.type[self.tree.parent[element]]
        if is_absent(parent_type) or self.types[parent_type].wildcards:
            return True
        return self.tree.name_of(element) in self.types[parent_type].repeatable

    def usable(self, elements: Indices) -> Mask:
        """A mask of the elements that are present and hold a valid value."""
        return ~pick(self.bad_value, elements, True)

    def numbers(self, elements: Indices) -> Reals:
        """The value of each one-number element; NaN where it is absent or invalid."""
        values = np.full(len(elements), np.nan)
        usable = self.usable(elements)
        values[usable] = self.tokens(elements[usable]).reals()
        return values

    def valid_attribute(self, elements: Indices, name: str) -> Indices:
        attributes = self.tree.attribute(elements, name)
        return np.where(pick(self.bad_attribute, attributes, True), ABSENT, attributes)

    def integers(self, attributes: Indices, default: int = -1) -> Integers:
        """The values of valid integer attributes."""
        codes, values = self.tree.distinct_values(attributes)
        return pick(np.array([parse_int(value) for value in values], np.int64), codes, default)

    def values_where(self, attributes: Indices, test: Callable[[str], object]) -> Mask:
        """A mask of the attributes that are present and whose value passes the test."""
        codes, values = self.tree.distinct_values(attributes)
        return pick(np.array([bool(test(value)) for value in values], bool), codes, False)

    def texts_where(self, elements: Indices, test: Callable[[str], object]) -> Mask:
        codes, texts = self.tree.distinct_texts(np.where(self.usable(elements), elements, ABSENT))
        return pick(np.array([bool(test(text)) for text in texts], bool), codes, False)

    def at_names(self, elements: Indices, message: str, hint: str | None = None) -> Findings:
        """One finding for these elements. `{name}` in the message is the element's."""
        tree = self.tree
        return fold(
            elements, lambda one: Finding(message.format(name=quote(tree.name_of(one))), tree.place(one), hint=hint)
        )

    def at_texts(self, elements: Indices, message: str, hint: str | None = None) -> Findings:
        """Likewise, and `{value}` is its text."""
        tree = self.tree
        return fold(
            elements,
            lambda one: Finding(
                message.format(name=quote(tree.name_of(one)), value=quote(tree.text_of(one))),
                tree.text_place(one),
                hint=hint,
            ),
        )

    def at_values(
        self, attributes: Indices, message: str, hint: str | Callable[[str], str | None] | None = None
    ) -> Findings:
        """Likewise for attributes. `{name}` is that of the attribute's element."""
        tree = self.tree

        def describe(attribute: int) -> Finding:
            name, value = quote(tree.name_of(tree.attributes.owner[attribute])), tree.value_of(attribute)
            return Finding(
                message.format(name=name, value=quote(value)),
                tree.value_place(attribute),
                hint=hint(value) if callable(hint) else hint,
            )

        return fold(attributes, describe)

    def cdata_ranges(self) -> tuple[Indices, Indices]:
        """Where the content of each CDATA section starts and ends in the tree's text."""
        sections = self.non_elements.cdata
        return self.non_elements.flat_offsets([start for start, _ in sections]), self.non_elements.flat_offsets(
            [end for _, end in sections]
        )

    def pointer_at(self, offset: int) -> str:
        """An XPath. A step has a position where the element has, or by the schema may have, like siblings."""
        tree = self.tree
        root, *path = tree.path_to(offset)
        steps = [tree.name_of(root)]
        for element in path:
            parent, name = tree.parent[element], tree.name_of(element)
            first, last = tree.first_child[parent : parent + 2]
            alike = tree.name[first:last] == tree.name[element]
            repeatable = is_present(self.type[parent]) and name in self.types[self.type[parent]].repeatable
            numbered = repeatable or np.count_nonzero(alike) > 1
            steps.append(f"{name}[{np.count_nonzero(alike[: element - first]) + 1}]" if numbered else name)
        return "/" + "/".join(steps)
