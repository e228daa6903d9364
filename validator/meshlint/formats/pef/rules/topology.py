"""Unstructured topologies. Ids count within one kind of one topology."""

import re

import numpy as np

from meshlint.arrays.grouping import resolve
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import is_present
from meshlint.arrays.types import Indices, Keys
from meshlint.core.finding import Findings
from meshlint.core.rule import rule
from meshlint.data.unique import unique
from meshlint.declared.keys import Spans, value_keys
from meshlint.formats.pef.exchange import Exchange


@rule(
    "pef/doubtful-topology",
    "warning",
    "reference",
    bad='<a3dface id="1"><hasEdge refTo="1"/><hasEdge refTo="2"/><hasEdge refTo="2"/></a3dface>',
    good='<a3dface id="1"><hasEdge refTo="1"/><hasEdge refTo="2"/><hasEdge refTo="3"/></a3dface>',
)
def doubtful_topology(exchange: Exchange) -> Findings:
    """No member is repeated, except the end node of a closed edge; a face has one centre and is not adjacent to itself;
    and the objects stand inside `unstructured_3d_topology`.

    Each is most likely a slip, and an importer may refuse it.
    """
    document, tree = exchange.document, exchange.tree
    if not tree.uses_name("a3dnode"):
        return
    elements = document.of_type("a3dReference")
    attributes = document.valid_attribute(elements, "refTo")
    elements, attributes = elements[is_present(attributes)], attributes[is_present(attributes)]
    owners, numbers = tree.parent[elements], _numbers(exchange, attributes)
    is_node, is_centre = tree.has_name(elements, "hasNode"), tree.has_name(elements, "centerNode")
    is_last = np.append(~is_node[1:] | (owners[1:] != owners[:-1]), True)[: len(elements)]
    first = resolve(tree.first_child[owners], elements)
    closes = is_node & is_last & (elements > tree.first_child[owners] + 1) & (numbers == numbers[first])
    judged = np.flatnonzero(~closes)
    keys = mix(tree.sibling_keys(elements)) + numbers * ~is_centre

    def say(later: int, _: int) -> str:
        one = judged[later]
        kind = re.sub("^[a-z]+", "", tree.name_of(elements[one])).lower()
        return (
            "this face has a second centre node"
            if is_centre[one]
            else f"{kind} {tree.value_of(attributes[one])} is named twice"
        )

    yield from unique(keys[judged], say, lambda one: tree.value_place(attributes[judged[one]]))
    ids = document.valid_attribute(owners, "id")
    adjacent = np.flatnonzero(tree.has_name(elements, "adjacentFace") & is_present(ids))
    itself = _numbers(exchange, ids[adjacent]) == numbers[adjacent]
    yield from document.at_values(
        attributes[adjacent[itself]], "face {value} is adjacent to itself", "name the face across the edge"
    )
    bare = tree.child(exchange.attributes, "a3dnode")
    yield from exchange.document.at_names(
        bare[is_present(bare)],
        "{name} stands straight in the attribute",
        "wrap the objects in `unstructured_3d_topology`",
    )


def _numbers(exchange: Exchange, attributes: Indices) -> Keys:
    """A key for the value of each whole number, however long it is."""
    return value_keys(exchange.tree.text, Spans.of(exchange.document.tokens_of_values(attributes)))
