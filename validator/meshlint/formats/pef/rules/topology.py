"""Unstructured topologies. Ids count within one kind of one topology."""

import numpy as np

from meshlint.arrays.grouping import resolve
from meshlint.arrays.hashing import mix
from meshlint.arrays.types import Keys
from meshlint.constraints.unique import unique
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import once_per_document, rule
from meshlint.formats.pef.exchange import Exchange
from meshlint.xml.parse.tree import local

_KINDS = ("node", "edge", "face", "cell")
_KIND_OF = {f"a3d{kind}": number for number, kind in enumerate(_KINDS)} | {
    "hasNode": 0,
    "centerNode": 0,
    "hasEdge": 1,
    "hasFace": 2,
    "adjacentFace": 2,
}


class _Numbered:
    """Topological objects with a valid `id`, or references with a valid `refTo`."""

    def __init__(self, exchange: Exchange, *, references: bool) -> None:
        document, tree = exchange.document, exchange.tree
        every = document.of_type(*(["a3dReference"] if references else [f"a3d{kind}Type" for kind in _KINDS]))
        attributes = document.valid_attribute(every, "refTo" if references else "id")
        self.unnumbered, self.elements, self.attributes = (
            every[attributes < 0],
            every[attributes >= 0],
            attributes[attributes >= 0],
        )
        self.numbers = document.tokens_of_values(self.attributes).integers
        self.kinds = np.array([_KIND_OF.get(local(name), 0) for name in tree.names])[tree.name[self.elements]]
        self.topologies = tree.parent[tree.parent[self.elements] if references else self.elements]
        self.keys: Keys = mix(self.topologies.astype(np.int64) * len(_KINDS) + self.kinds) + self.numbers.astype(
            np.uint64
        )

    def name(self, index: int) -> str:
        return f"{_KINDS[self.kinds[index]]} {self.numbers[index]}"


@once_per_document
def _objects(exchange: Exchange) -> _Numbered:
    return _Numbered(exchange, references=False)


@once_per_document
def _references(exchange: Exchange) -> _Numbered:
    return _Numbered(exchange, references=True)


@rule(
    "pef/topology-duplicate-id",
    "error",
    "reference",
    bad='<a3dnode id="1"/><a3dnode id="01"/>',
    good='<a3dnode id="1"/><a3dnode id="2"/>',
)
def topology_duplicate_id(exchange: Exchange) -> Findings:
    """No two nodes, edges, faces or cells of one topology have the same number. Kinds and topologies may share them.

    A reference could mean either.
    """
    objects = _objects(exchange)
    return unique(
        objects.keys,
        lambda later, _: f"this topology has {objects.name(later)} twice",
        lambda one: exchange.tree.value_place(objects.attributes[one]),
    )


@rule(
    "pef/topology-reference",
    "error",
    "reference",
    bad='4 nodes, and <hasNode refTo="9"/>',
    good='<hasNode refTo="4"/>',
    after=[topology_duplicate_id],
)
def topology_reference(exchange: Exchange) -> Findings:
    """Every member, centre node and adjacent face is an object of the right kind in the same topology.

    Otherwise the edge, face or cell cannot be built.
    """
    tree, objects, references = exchange.tree, _objects(exchange), _references(exchange)
    unsure = exchange.document.bad_children[references.topologies] | np.isin(
        references.topologies, tree.parent[objects.unnumbered]
    )

    def describe(one: int) -> Finding:
        same = (objects.numbers == references.numbers[one]) & (objects.kinds == references.kinds[one])
        hint = "another topology has it, but each has its own numbers" if same.any() else None
        return Finding(
            f"this topology has no {references.name(one)}", tree.value_place(references.attributes[one]), hint=hint
        )

    return fold((resolve(references.keys, objects.keys) < 0) & ~unsure, describe)


@rule(
    "pef/doubtful-topology",
    "warning",
    "reference",
    bad='<a3dface id="1"><hasEdge refTo="2"/><hasEdge refTo="2"/>',
    good='<a3dface id="1"><hasEdge refTo="2"/><hasEdge refTo="3"/>',
)
def doubtful_topology(exchange: Exchange) -> Findings:
    """No member is repeated, except the end node of a closed edge; a face has one centre and is not adjacent to itself;
    and the objects stand inside `unstructured_3d_topology`.

    Each is most likely a slip, and an importer may refuse it.
    """
    document, tree, references = exchange.document, exchange.tree, _references(exchange)
    elements, owners = references.elements, tree.parent[references.elements]
    is_node, is_centre = tree.has_name(elements, "hasNode"), tree.has_name(elements, "centerNode")
    is_last = np.append(~is_node[1:] | (owners[1:] != owners[:-1]), True)[: len(elements)]
    first = resolve(tree.first_child[owners], elements)
    closes = (
        is_node
        & is_last
        & (elements > tree.first_child[owners] + 1)
        & (references.numbers == references.numbers[first])
    )
    judged = np.flatnonzero(~closes)
    keys = mix(tree.sibling_keys(elements)) + np.where(is_centre, 0, references.numbers).astype(np.uint64)

    def say(later: int, _: int) -> str:
        return (
            "this face has a second centre node"
            if is_centre[judged[later]]
            else f"{references.name(judged[later])} is named twice"
        )

    yield from unique(keys[judged], say, lambda one: tree.value_place(references.attributes[judged[one]]))
    adjacent = np.flatnonzero(tree.has_name(elements, "adjacentFace"))
    itself = document.integers(document.valid_attribute(owners[adjacent], "id")) == references.numbers[adjacent]
    yield from exchange.document.at_values(
        references.attributes[adjacent[itself]], "face {value} is adjacent to itself"
    )
    bare = tree.child(exchange.attributes, "a3dnode")
    yield from exchange.document.at_names(
        bare[bare >= 0], "{name} stands straight in the attribute", "wrap the objects in `unstructured_3d_topology`"
    )
