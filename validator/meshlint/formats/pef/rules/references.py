"""References to entities and to units."""

from bisect import bisect
from collections.abc import Callable
from functools import cache
from urllib.parse import unquote

import numpy as np

from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import is_absent, is_present, pick
from meshlint.arrays.types import Indices
from meshlint.core.finding import Findings
from meshlint.core.rule import rule
from meshlint.core.wording import did_you_mean
from meshlint.formats.pef.exchange import Exchange
from meshlint.formats.pef.schema import SCHEMA

_NEIGHBOURS = 100


def _nearest_id(exchange: Exchange, ids: Indices) -> Callable[[str], str]:
    """A slip leaves the start or the end of an id intact, so only its neighbours in two sortings are compared."""

    @cache
    def sortings() -> tuple[list[str], list[str]]:
        known = exchange.tree.distinct_values(ids)[1]
        return sorted(known), sorted(name[::-1] for name in known)

    def hint(value: str) -> str:
        word, candidates = value.removeprefix("#"), []
        for step, names in zip((1, -1), sortings(), strict=True):
            at = bisect(names, word[::step])
            candidates += [name[::step] for name in names[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]]
        return did_you_mean(word, candidates, 0.6) or "correct the id, or add the entity to the file"

    return hint


def _references(exchange: Exchange, type: str) -> tuple[Indices, Indices]:
    """The `refTo` attributes of the elements of an XSD type, and their targets."""
    elements = exchange.document.of_type(type)
    attributes = exchange.tree.attribute(elements, "refTo")
    return attributes[is_present(attributes)], exchange.target(elements[is_present(attributes)])


@rule(
    "pef/unresolved-reference",
    "error",
    "reference",
    bad='<WELL id="well1"/> ... <instance-ref refTo="wel1"/>',
    good='<instance-ref refTo="well1"/>',
)
def unresolved_reference(exchange: Exchange) -> Findings:
    """An `instance-ref` names an entity of this file.

    The importer cannot make the link. For an entity that is not in the file, the format has `instance`.
    """
    attributes, targets = _references(exchange, "entityReference")
    return exchange.document.at_values(
        attributes[is_absent(targets)], "no entity has the id {value}", _nearest_id(exchange, exchange.ids)
    )


@rule(
    "pef/outside-reference",
    "warning",
    "reference",
    bad='<grid-ref refTo="GR18"/>',
    good='<GRID id="GR18">\n...\n<grid-ref refTo="GR18"/>',
)
def outside_reference(exchange: Exchange) -> Findings:
    """A reference to a vertex, grid, axis or property names an entity of this file, and none starts with `#`.

    The target may be in the importer's database, but the specification expects it to be sent, and ids have no `#`.
    """
    attributes, targets = _references(exchange, "reference")
    yield from exchange.document.at_values(
        attributes[is_absent(targets)],
        "{name} names {value}, which is no entity of this file",
        _nearest_id(exchange, exchange.ids),
    )
    for attributes, targets in (_references(exchange, type) for type in ("entityReference", "reference")):
        marked = (
            is_present(targets)
            & exchange.starts_with_hash(attributes)
            & ~exchange.starts_with_hash(exchange.tree.attribute(targets, "id"))
        )
        yield from exchange.document.at_values(
            attributes[marked],
            "{value} names an entity only without its `#`",
            "only units are named with `#`",
        )


@rule(
    "pef/incomplete-instance",
    "warning",
    "reference",
    bad="<key><string>7/11-A</string></key>",
    good='<key name="identifier"><string>7/11-A</string></key>',
)
def incomplete_instance(exchange: Exchange) -> Findings:
    """An `instance` has its `instanceType`, and each of its keys a `name` of its own.

    The importer builds a query from them.
    """
    document, tree = exchange.document, exchange.tree
    instances, keys = document.of_type("instanceType"), document.of_type("keyType")
    names = tree.attribute(keys, "name")
    named = document.values_where(names, str.strip)
    yield from exchange.document.at_names(
        instances[~document.values_where(tree.attribute(instances, "instanceType"), str.strip)],
        "{name} has no `instanceType`",
        hint="add an `instanceType` that names the kind of entity",
    )
    yield from exchange.document.at_names(
        keys[~named], "{name} has no `name`", hint="add a `name` that says which attribute the key is"
    )
    yield from exchange.repeated_values(names[named], "the key {} is given twice", mix(tree.parent[keys[named]]))


def _units(exchange: Exchange, form: str) -> Indices:
    """The references to units that are `proper`, `bare`, `outside` or `unknown`."""
    known = set(exchange.tree.distinct_values(exchange.unit_ids)[1])

    def form_of(value: str) -> str:
        key = value.strip().removeprefix("#")
        if key in known or unquote(key) in known:
            return "proper" if value.strip().startswith("#") else "bare"
        return "outside" if not value.startswith("#") and ("#" in value or "://" in value) else "unknown"

    found: Indices = exchange.unit_references[
        exchange.document.values_where(exchange.unit_references, lambda value: form_of(value) == form)
    ]
    return found


@rule(
    "pef/unresolved-unit",
    "error",
    "reference",
    bad='<UomBlock></UomBlock>\n...\n<quantity uom="#kg">820</quantity>',
    good='<UomBlock><uomReference uid="kg"/></UomBlock>\n...\n<quantity uom="#kg">820</quantity>',
)
def unresolved_unit(exchange: Exchange) -> Findings:
    """Every `uom`, `uomRef` and `uom-ref` names one unit of `UomBlock`.

    The number has no meaning without its unit.
    """
    tree, units = exchange.tree, exchange.document.of_type("unitref")
    if is_present(tree.find("UomBlock")):
        # No guess: units whose names are alike, such as `m` and `mm`, differ by factors.
        hint = "add this unit to `UomBlock`; before naming another in its place, convert the value"
        yield from exchange.document.at_values(_units(exchange, "unknown"), "`UomBlock` has no unit {value}", hint)
    elif not exchange.document.bad_children[0]:
        yield from exchange.document.at_values(
            exchange.unit_references,
            "the unit {value} is named, but there is no `UomBlock`",
            hint="add a `UomBlock` before the data, with an entry for each unit",
        )
    first, second = tree.attribute(units, "refTo"), tree.attribute(units, "uom")
    yield from exchange.document.at_names(
        units[is_absent(first) & is_absent(second)], "{name} names no unit", "give it `refTo`"
    )
    both = is_present(first) & is_present(second) & (exchange.keys(first) != exchange.keys(second))
    yield from exchange.document.at_names(
        units[both], "{name} names one unit in `refTo` and another in `uom`", hint="keep `refTo`, and remove `uom`"
    )


@rule(
    "pef/missing-unit",
    "warning",
    "reference",
    bad="<quantity>820</quantity>",
    good="<real>1.5E3</real>",
)
def missing_unit(exchange: Exchange) -> Findings:
    """A quantity has a unit that is defined in this file, and money has a currency.

    The printed schema lets them go, but the prose demands them, and the number means nothing without.
    """
    tree = exchange.tree
    has_attributes = np.bincount(tree.attributes.owner, minlength=len(tree)) > 0  # a misspelt one is reported already
    for type, name in ("quantityType", "uom"), ("moneyType", "currency"):
        elements = exchange.document.of_type(type)
        lacking = is_absent(tree.attribute(elements, name))
        strangers = bool(exchange.document.context.reported(SCHEMA.own_rules.unknown_attribute))
        yield from exchange.document.at_names(
            elements[lacking & ~(has_attributes[elements] & strangers)],
            f"{{name}} has no `{name}`",
            hint=f'name the unit, as in `{name}="#m"`, and list it in `UomBlock`',
        )
    yield from exchange.document.at_values(
        _units(exchange, "outside"),
        "the unit {value} is in another document, which is not read",
        "add a `uomReference` to `UomBlock`, and name that",
    )


@rule("pef/bare-unit", "note", "reference", bad='<quantity uom="m">820</quantity>', good="<real>1.5E3</real>")
def bare_unit(exchange: Exchange) -> Findings:
    """A unit is named with `#`.

    The attribute is a URI, so without it a strict importer looks for another document.
    """
    bare = _units(exchange, "bare")
    return exchange.document.at_values(
        bare[~exchange.tree.has_name(pick(exchange.tree.attributes.owner, bare, 0), "uom-ref")],
        "the unit {value} is named without `#`",
        hint="put `#` before it, which marks a unit of this file",
    )
