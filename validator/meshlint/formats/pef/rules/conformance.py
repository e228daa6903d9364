"""Entities and attributes against the data model, for a user who has given one."""

from collections.abc import Iterator
from itertools import islice

from meshlint.arrays.grouping import grouped
from meshlint.arrays.indexing import is_absent
from meshlint.arrays.types import Indices
from meshlint.core.finding import Findings
from meshlint.core.rule import rule
from meshlint.core.wording import did_you_mean, quote, series
from meshlint.formats.pef import OPTION
from meshlint.formats.pef.data_model import AttributeType, DataModel, load
from meshlint.formats.pef.exchange import Exchange
from meshlint.formats.pef.rules.envelope import foreign

_MOST_NAMES = 200
_BRACES = str.maketrans("{}", "()")  # the message is a template


def _model(exchange: Exchange) -> DataModel:
    path = exchange.document.context.options.get(OPTION.name)
    return load(path) if path else {}


def _attributes(exchange: Exchange) -> Iterator[tuple[str, dict[str, AttributeType], str, Indices]]:
    """For each pair of a known entity and an attribute: the entity, its attributes, the name, and the elements."""
    if model := _model(exchange):
        tree, attributes = exchange.tree, exchange.attributes
        for _, members in grouped(exchange.columns(attributes)):
            first = attributes[members[0]]
            if (entity := tree.name_of(tree.parent[first])) in model:
                yield entity, model[entity].attributes, tree.name_of(first), attributes[members]


@rule("pef/model-entity", "error", "schema", bad='<WELL_COMPLETON id="c1">', good='<WELL_COMPLETION id="c1">')
def model_entity(exchange: Exchange) -> Findings:
    """With `--pef-model`, every entity is one that the model declares. Those of other namespaces are extensions.

    The importer has no table for it.
    """
    if model := _model(exchange):
        tree = exchange.tree
        unknown = exchange.entities[
            ~tree.has_name(exchange.entities, *model, "ENTITY") & ~foreign(exchange)[exchange.entities]
        ]
        for _, members in islice(grouped(tree.name[unknown]), _MOST_NAMES):
            hint = did_you_mean(tree.name_of(unknown[members[0]]), model)
            hint = hint or "use an entity of the model, or put an extension in a namespace of its own"
            yield from exchange.document.at_names(unknown[members], "the model has no entity {name}", hint)
        abstract = tree.has_name(exchange.entities, *(name for name, entity in model.items() if entity.is_abstract))
        yield from exchange.document.at_names(
            exchange.entities[abstract], "{name} is abstract in the model", "use one of the entities derived from it"
        )


@rule("pef/model-attribute", "error", "schema", bad="<WELL><identifer>", good="<WELL><identifier>")
def model_attribute(exchange: Exchange) -> Findings:
    """With `--pef-model`, every attribute is one that the model gives its entity.

    The importer has no column for it.
    """
    extensions = foreign(exchange)
    unknown = (pair for pair in _attributes(exchange) if pair[2] not in pair[1])
    for entity, known, name, elements in islice(unknown, _MOST_NAMES):
        yield from exchange.document.at_names(
            elements[~extensions[elements]],
            f"{quote(entity)} has no attribute {{name}} in the model",
            did_you_mean(name, known) or "remove it, or check that `--pef-model` names the right version of the model",
        )


@rule(
    "pef/model-datatype",
    "error",
    "schema",
    bad="<depth><string>12</string></depth>",
    good="<depth><real>12</real></depth>",
)
def model_datatype(exchange: Exchange) -> Findings:
    """With `--pef-model`, every attribute has the datatype that the model gives it, and several values only if it is an
    aggregate.

    The importer cannot store the value.
    """
    tree = exchange.tree
    for _, known, name, elements in _attributes(exchange):
        if (wanted := known.get(name)) and wanted.datatypes:
            sound = elements[~exchange.document.bad_children[elements] & is_absent(tree.child(elements, "a3dnode"))]
            values = tree.children(sound)
            allowed = wanted.datatypes | ({"unstructured_3d_topology"} if "a3dnode" in wanted.datatypes else set())
            types = series(map(quote, sorted(wanted.datatypes)), "or").translate(_BRACES)
            yield from exchange.document.at_names(
                values[~tree.has_name(values, *allowed)],
                f"{quote(name)} takes {types} in the model, not {{name}}",
                hint="write the value in one of the model's types",
            )
            several = sound[(tree.child_counts(sound) > 1) & (not wanted.is_aggregate)]
            yield from exchange.document.at_names(
                several, "{name} has several values, but is no aggregate in the model", hint="keep only one of them"
            )
