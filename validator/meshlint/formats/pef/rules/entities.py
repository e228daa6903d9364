"""Entities and their attributes, as far as they can be checked without the data model."""

import re

import numpy as np

from meshlint.arrays.grouping import majority
from meshlint.arrays.indexing import flagged, is_absent, is_present
from meshlint.arrays.spans import has_text
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.data.unique import unique
from meshlint.formats.pef.exchange import Exchange
from meshlint.formats.pef.rules.envelope import foreign
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.flatten import revealed
from meshlint.xml.parse.namespaces import local_of
from meshlint.xml.parse.tree import local
from meshlint.xml.xsd.attributes import is_xml_machinery

_NAME = re.compile(r"[^\W\d][\w.\xb7-]*")


def datatypes(exchange: Exchange, elements: Indices) -> Indices:
    """A number for each element's datatype. The two forms of a reference are one, and so are a topology's parts."""
    names = [local(name).removesuffix("-ref") for name in exchange.tree.names]
    numbers: dict[str, int] = {}
    table = [
        numbers.setdefault("unstructured_3d_topology" if name.startswith("a3d") else name, len(numbers))
        for name in names
    ]
    found: Indices = np.array(table)[exchange.tree.name[elements]]
    return found


@rule("pef/missing-id", "error", "reference", bad="<MEASUREMENT>", good='<MEASUREMENT id="first">')
def missing_id(exchange: Exchange) -> Findings:
    """Every entity has one `id`, and every unit a `uid`, that is not empty.

    Nothing can refer to it.
    """
    tree, entities = exchange.tree, exchange.entities
    lower, upper = tree.attribute(entities, "id"), tree.attribute(entities, "ID")
    yield from exchange.document.at_names(
        entities[is_absent(lower) & is_absent(upper)],
        "the entity {name} has no `id`",
        hint="add an `id` that no other entity has, so that it can be referred to",
    )
    yield from exchange.document.at_names(
        entities[is_present(lower) & is_present(upper)], "the entity {name} has both `id` and `ID`", "keep `id`"
    )
    yield from exchange.document.at_names(
        exchange.units[is_absent(exchange.unit_ids)],
        "the unit {name} has no `uid`",
        hint="add a `uid`, by which quantities can name it",
    )
    ids = np.concatenate([exchange.unit_ids[is_present(exchange.unit_ids)], exchange.ids])
    yield from exchange.document.at_values(
        ids[~has_text(tree.text.data, tree.attributes.value_start[ids], tree.attributes.value_end[ids])],
        "the id of {name} is empty",
        hint="write a name that starts with a letter",
    )


@rule(
    "pef/duplicate-id",
    "error",
    "reference",
    bad='<WELL id="w1"/><WELL id="w1"/>',
    good='<WELL id="w1"/><WELL id="w2"/>',
)
def duplicate_id(exchange: Exchange) -> Findings:
    """No two entities have the same `id`, and no two units the same `uid`.

    A reference could mean either.
    """
    for ids in (exchange.ids, exchange.unit_ids[is_present(exchange.unit_ids)]):
        yield from exchange.repeated_values(ids[exchange.keys(ids) != 0], "the id {} is given twice")


def _is_no_name(value: bytes) -> bool:
    return bool(value.strip()) and not _NAME.fullmatch(revealed(value))


@rule(
    "pef/id-spelling",
    "warning",
    "value",
    bad='<MEASUREMENT id="1st">',
    good='<MEASUREMENT id="first">',
    after=[duplicate_id],
)
def id_spelling(exchange: Exchange) -> Findings:
    """An id is an XML name, in an attribute spelt `id`, and no unit has the id of an entity.

    The printed schema types all ids as `ID`, so an importer that follows it refuses others.
    """
    tree, entities = exchange.tree, exchange.entities
    capitals = entities[is_present(tree.attribute(entities, "ID")) & is_absent(tree.attribute(entities, "id"))]
    yield from exchange.document.at_names(capitals, "{name} spells its id `ID`", "write `id`, as every example does")
    ids = np.sort(np.concatenate([exchange.unit_ids[is_present(exchange.unit_ids)], exchange.ids]))
    starts, ends = tree.attributes.value_start[ids], tree.attributes.value_end[ids]
    # One digit is as good as another in a name, and ids mostly differ in nothing else.
    whole = Tokens(np.arange(len(ids) + 1), tree.text, starts, ends - starts, np.zeros(len(ids), np.uint8))
    odd = whole.by_pattern(np.arange(len(ids)), _is_no_name).view(bool)
    yield from exchange.document.at_values(
        ids[odd], "the id {value} is not an XML name", "start it with a letter, and use no blank, `/` or `:`"
    )
    yield from exchange.repeated_values(ids[exchange.keys(ids) != 0], "{} is the id of both a unit and an entity")


@rule("pef/name-style", "warning", "schema", bad="<Well><Identifier>", good="<WELL><identifier>")
def name_style(exchange: Exchange) -> Findings:
    """Entities are named in capitals and attributes in lower case, as in every example.

    XML names are case-sensitive, so an importer will not find them in its model.
    """
    tree, own = exchange.tree, ~foreign(exchange)
    styles = (
        (exchange.entities, "[A-Z][A-Z0-9_]*", "the entity {name} is not named in capitals"),
        (exchange.attributes, "[a-z][a-z0-9_]*", "the attribute {name} is not named in lower case"),
    )
    for elements, pattern, message in styles:
        odd = np.array([not re.fullmatch(pattern, local(name)) for name in tree.names])[tree.name[elements]]
        yield from exchange.document.at_names(
            elements[odd & own[elements]], message, "use only such letters, digits and `_`"
        )


@rule(
    "pef/stray-xml-attribute",
    "warning",
    "schema",
    bad='<MEASUREMENT id="first" by="me">',
    good='<MEASUREMENT id="first">',
)
def stray_xml_attribute(exchange: Exchange) -> Findings:
    """An entity has no XML attribute but its id, and the element of an Epicentre attribute has none.

    An importer drops it.
    """
    tree, attributes = exchange.tree, exchange.tree.attributes
    plain = np.array([not is_xml_machinery(name) for name in attributes.names], bool)[attributes.name]
    is_id = np.array([name in ("id", "ID") for name in attributes.names], bool)[attributes.name]
    on_entity, on_attribute = (
        flagged(len(tree), elements)[attributes.owner] for elements in (exchange.entities, exchange.attributes)
    )

    def describe(one: int) -> Finding:
        message = f"{quote(tree.attribute_name(one))} has no meaning on {quote(tree.name_of(attributes.owner[one]))}"
        return Finding(message, tree.attribute_place(one), hint="remove it; an entity's data goes in child elements")

    return fold(plain & (on_attribute | (on_entity & ~is_id)), describe)


@rule(
    "pef/repeated-attribute",
    "warning",
    "schema",
    bad="<name>...</name><name>...</name>",
    good="<name><string>A</string><string>B</string></name>",
)
def repeated_attribute(exchange: Exchange) -> Findings:
    """An entity gives each attribute once. An aggregate lists its values inside that one element.

    An importer keeps only one of them.
    """
    tree, attributes = exchange.tree, exchange.attributes
    return unique(
        tree.sibling_keys(attributes),
        lambda later, _: f"this entity gives {quote(tree.name_of(attributes[later]))} twice",
        lambda one: tree.place(attributes[one]),
    )


def _outliers(exchange: Exchange, values: Integers, groups: Integers, message: str) -> Findings:
    tree, types = exchange.tree, datatypes(exchange, values)
    usual = majority(groups, types)

    def describe(one: int) -> Finding:
        own, other = values[one], values[usual[one]]
        text = message.format(
            quote(tree.name_of(tree.parent[own])), quote(tree.name_of(own)), quote(tree.name_of(other))
        )
        return Finding(
            text, tree.place(own), [("such as here", tree.place(other))], hint="write all these values in one datatype"
        )

    return fold(types != types[usual], describe)


@rule(
    "pef/mixed-aggregate",
    "error",
    "schema",
    bad="<size><integer>1</integer><real>2.5</real></size>",
    good="<size><real>1</real><real>2.5</real></size>",
)
def mixed_aggregate(exchange: Exchange) -> Findings:
    """The values of an aggregate have one datatype. `instance` and `instance-ref` count as one.

    An attribute has a single type in the model.
    """
    attributes = exchange.sound("anyAttribute")
    values = exchange.tree.children(attributes[exchange.tree.child_counts(attributes) > 1])
    return _outliers(exchange, values, exchange.tree.parent[values], "the aggregate {} mixes {} with {}")


@rule(
    "pef/inconsistent-datatype",
    "warning",
    "schema",
    bad=('<WELL id="a"><depth><real>12</real></depth></WELL>\n<WELL id="b"><depth><string>15</string></depth></WELL>'),
    good=('<WELL id="a"><depth><real>12</real></depth></WELL>\n<WELL id="b"><depth><real>15</real></depth></WELL>'),
    after=[mixed_aggregate],
)
def inconsistent_datatype(exchange: Exchange) -> Findings:
    """An attribute has the same datatype in every instance of its entity.

    It has a single type in the model, so one of them is most likely wrong.
    """
    tree, attributes = exchange.tree, exchange.sound("anyAttribute")
    pairs = exchange.columns(attributes)
    return _outliers(
        exchange, tree.first_child[attributes], pairs, "{} is a {} here, but a {} in other instances of this entity"
    )


@rule("pef/abstract-entity", "error", "schema", bad='<ENTITY id="w1">', good='<WELL id="w1">')
def abstract_entity(exchange: Exchange) -> Findings:
    """No entity is one that the schema declares abstract, as it does `ENTITY`.

    It only stands for the entities of a data model, and an importer has no table for it.
    """
    plan, entities = exchange.document.compiled_schema.plan, exchange.entities
    names = [local_of(name) for name, index in plan.elements.items() if plan.declarations[index].is_abstract]
    abstract = entities[exchange.tree.has_name(entities, *names) & ~foreign(exchange)[entities]]
    return exchange.document.at_names(
        abstract, "{name} is abstract, and cannot stand in a file", "use an entity of the model"
    )
