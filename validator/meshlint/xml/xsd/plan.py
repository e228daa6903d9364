"""What xmlschema makes of an XSD, as plain data that the array checks work from.

`planning` derives a plan from the compiled schema. A plan holds only what can be checked for one element or value by
itself. Whatever else a schema demands is marked `needs_xmlschema`, and a file that meets such a mark goes to xmlschema
whole. Indices point into the plan's lists.
"""

import json
from typing import Any, NamedTuple

from meshlint.arrays.indexing import ABSENT
from meshlint.xml.parse.namespaces import namespace_of

UNBOUNDED = -1

Particle = list[Any]
"""`[kind, content, fewest, most]`. The content of `names` is names, of `any` a wildcard's index, and of `sequence`,
`choice` and `all` further particles."""


class Numbers(NamedTuple):
    """A simple type whose numerals the number scanner can check."""

    kind: int
    """The widest kind of token allowed."""
    low: int | float | None = None
    high: int | float | None = None
    excludes_low: bool = False
    excludes_high: bool = False
    patterns: tuple[tuple[str, ...], ...] = ()
    """A token must match one pattern of each group. None of them tells one digit from another."""
    item: int = ABSENT
    """For a list, the value type of its items."""
    fewest: int = 1
    most: int = 1


class Spelling(NamedTuple):
    """Texts that a simple type is sure to accept."""

    collapses: bool
    """Whether runs of blanks count as one, and none at the ends."""
    choices: tuple[str, ...] | None = None
    patterns: tuple[tuple[str, ...], ...] = ()
    is_date: bool = False


class ValueType(NamedTuple):
    name: str
    wanted: str
    """What a value, or each item of a list of numbers, must be, in words for a message."""
    choices: tuple[str, ...] = ()
    numbers: Numbers | None = None
    spellings: tuple[Spelling, ...] = ()
    is_id: bool = False
    needs_xmlschema: bool = False

    @property
    def takes_any_text(self) -> bool:
        return any(one.choices is None and not one.patterns and not one.is_date for one in self.spellings)


class AttributeUse(NamedTuple):
    value: int
    required: bool = False
    default: str | None = None
    is_fixed: bool = False
    """Whether `default` is the only value allowed."""


class Wildcard(NamedTuple):
    namespaces: tuple[str, ...]
    is_negated: bool
    process: str
    """`skip`, `lax` or `strict`."""
    declaration: int = ABSENT
    """What a `meshlint:type` on it holds the matching elements to, which XSD itself cannot say."""

    def matches(self, name: str) -> bool:
        return (namespace_of(name) in self.namespaces) != self.is_negated


class Declaration(NamedTuple):
    type: int
    """-1 where it depends on the element's attributes."""
    default: str | None = None
    is_fixed: bool = False
    is_abstract: bool = False
    is_keyed: bool = False
    """Whether a key or a unique constraint selects it."""
    needs_xmlschema: bool = False


class ElementType(NamedTuple):
    name: str
    """The local name, or "" for an anonymous type."""
    children: dict[str, int]
    """The declaration of each child, by expanded name."""
    attributes: dict[str, AttributeUse]
    repeatable: tuple[str, ...] = ()
    """The local names of the children that may repeat by their own `maxOccurs`."""
    model: Particle | None = None
    wildcards: tuple[Wildcard, ...] = ()
    any_attribute: Wildcard | None = None
    value: int | None = None
    """The value type of its text, or None if it has a content model."""
    is_mixed: bool = False
    is_empty: bool = False
    most_children: int = UNBOUNDED
    """`model` takes large bounds for unbounded, so it is exact only up to this many children."""
    needs_xmlschema: bool = False
    base: int = ABSENT
    """The type that it is derived from, and for which `xsi:type` may put it."""


class Plan(NamedTuple):
    namespace: str
    elements: dict[str, int]
    """The global declarations."""
    attributes: dict[str, AttributeUse]
    undeclared: int
    """The declaration of an element that a lax wildcard lets in."""
    declarations: list[Declaration]
    types: list[ElementType]
    values: list[ValueType]

    def as_json(self, digest: str) -> str:
        """With a line for each type, so that a change to the schema is a small change here."""
        lists = (",\n".join(json.dumps(item, ensure_ascii=False) for item in items) for items in self[4:])
        return f"[{json.dumps([digest, *self[:4]])},\n[" + "],\n[".join(lists) + "]]\n"

    @staticmethod
    def from_json(text: str, digest: str) -> "Plan | None":
        """None if the plan was made from a schema with another digest."""
        (made_from, namespace, elements, attributes, undeclared), declarations, types, values = json.loads(text)
        if made_from != digest:
            return None
        return Plan(
            namespace,
            elements,
            _uses(attributes),
            undeclared,
            [Declaration(*fields) for fields in declarations],
            [_element_type(ElementType(*fields)) for fields in types],
            [_value_type(ValueType(*fields)) for fields in values],
        )


def _uses(fields_by_name: dict[str, Any]) -> dict[str, AttributeUse]:
    return {name: AttributeUse(*fields) for name, fields in fields_by_name.items()}


def _element_type(raw: ElementType) -> ElementType:
    return raw._replace(
        attributes=_uses(raw.attributes),
        wildcards=tuple(Wildcard(tuple(fields[0]), *fields[1:]) for fields in raw.wildcards),
        any_attribute=raw.any_attribute and Wildcard(*raw.any_attribute),
    )


def _value_type(raw: ValueType) -> ValueType:
    spellings = tuple(Spelling(*fields) for fields in raw.spellings)
    return raw._replace(numbers=raw.numbers and Numbers(*raw.numbers), spellings=spellings)
