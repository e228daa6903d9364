"""The tree of sets."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.hashing import mix
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import quote
from meshlint.data.counts import listed_here
from meshlint.data.indices import bad_index
from meshlint.data.unique import unique
from meshlint.formats.inmost import datasets
from meshlint.formats.inmost.elements import MeshElement
from meshlint.formats.inmost.markup import KINDS, NOUNS
from meshlint.formats.inmost.model import InmostFile
from meshlint.text.numbers import parse_int

LINKS = ("Parent", "Child", "Sibling")


@dataclass(frozen=True)
class SetTree:
    mesh: MeshElement
    links: dict[str, dict[int, int]]
    """For each kind of link, the sets that have one, and its target counted from 0."""
    offsets: list[int]

    def name(self, number: int) -> str:
        return f"set {quote(self.mesh.markup.value(self.mesh.sets[number], 'Name') or '')}"

    def place(self, number: int, link: str) -> Place:
        return self.mesh.markup.place(self.mesh.sets[number], link)


@once_per_document
def set_trees(model: InmostFile) -> list[SetTree]:
    """Of the meshes whose sets can be numbered and whose links the schema has accepted."""
    trees = []
    for mesh in model.meshes:
        markup = mesh.markup
        offsets = [markup.integer(int(markup.tree.parent[element]), "Offset", 0) for element in mesh.sets]
        words = {link: [markup.word(element, link, "-1") for element in mesh.sets] for link in LINKS}
        if mesh.listed["Sets"][0] is not None and None not in offsets and all(map(all, words.values())):
            known = [offset or 0 for offset in offsets]
            links = {
                link: {
                    number: parse_int(word) - known[number]
                    for number, word in enumerate(found)
                    if word and word.lower() not in ("unset", "-1")
                }
                for link, found in words.items()
            }
            trees.append(SetTree(mesh, links, known))
    return trees


@rule(
    "inmost/set-link-range",
    "error",
    "index",
    bad='<Set Name="ROOM" Size="1" Parent="0" Sibling="3"><![CDATA[ Cell:0 ]]></Set>',
    good='<Set Name="ROOM" Size="1" Parent="0" Sibling="2"><![CDATA[ Cell:0 ]]></Set>',
    after=[datasets.DUPLICATE_NAME],
)
def set_link_range(model: InmostFile) -> Findings:
    """`Parent`, `Child` and `Sibling`, less the `Offset` of `Sets`, name a set.

    INMOST does not look, and reads out of bounds.
    """
    for tree in set_trees(model):
        count = len(tree.mesh.sets)
        for link, targets in tree.links.items():
            for number, target in targets.items():
                if not 0 <= target < count:
                    offset = tree.offsets[number]
                    message = bad_index(
                        f"`{link}` of {tree.name(number)}",
                        tree.mesh.markup.word(tree.mesh.sets[number], link) or "",
                        "set",
                        count,
                        offset,
                    )
                    yield Finding(
                        message,
                        tree.place(number, link),
                        [listed_here(count, "set", tree.mesh.listed["Sets"][1])],
                        hint="correct the number, or write `Unset` for no link",
                        values=(offset, count),
                    )


@rule(
    "inmost/set-cycle",
    "error",
    "topology",
    bad='<Set Name="ROOF" Size="1" Parent="0" Sibling="1"><![CDATA[ Cell:1 ]]></Set>',
    good='<Set Name="ROOF" Size="1" Parent="0"><![CDATA[ Cell:1 ]]></Set>',
    after=[set_link_range],
)
def set_cycle(model: InmostFile) -> Findings:
    """Following `Parent`, `Child` or `Sibling` from a set never leads back to it.

    INMOST does not look, and a walk over the tree never ends.
    """
    for tree in set_trees(model):
        for link, targets in tree.links.items():
            walked: dict[int, int] = {}
            for start in targets:
                number = last = start
                while number in targets and number not in walked:
                    walked[number], last, number = start, number, targets[number]
                if walked.get(number) == start:
                    message = f"`{link}` of {tree.name(last)} leads back to {tree.name(number)}, in a cycle"
                    yield Finding(
                        message,
                        tree.place(last, link),
                        [("the cycle starts here", tree.place(number, link))],
                        "remove this link, or write `Unset`",
                    )


@rule(
    "inmost/set-link-conflict",
    "error",
    "topology",
    bad='<Set Name="ROOF" Size="1" Parent="1"><![CDATA[ Cell:1 ]]></Set>',
    good='<Set Name="ROOF" Size="1" Parent="0"><![CDATA[ Cell:1 ]]></Set>',
    after=[set_cycle],
)
def set_link_conflict(model: InmostFile) -> Findings:
    """A set's child names that set as its parent, siblings have the same parent, and no two links lead to one set.

    INMOST does not look, so the tree differs between a walk down and a walk up.
    """
    for tree in set_trees(model):
        parents = tree.links["Parent"]
        reached: dict[int, tuple[int, str]] = {}
        for link in ("Child", "Sibling"):
            for number, target in tree.links[link].items():
                wanted = number if link == "Child" else parents.get(number)
                claim = f"{tree.name(number)} has {tree.name(target)} as its {link.lower()}"
                if wanted is not None and parents.get(target, wanted) != wanted:
                    related = [("its parent is given here", tree.place(target, "Parent"))]
                    yield Finding(
                        f"{claim}, but the parent of that one is {tree.name(parents[target])}",
                        tree.place(number, link),
                        related,
                        "correct this link, or that `Parent`",
                    )
                elif (earlier := reached.setdefault(target, (number, link))) != (number, link):
                    yield Finding(
                        f"{claim}, but another link leads there already",
                        tree.place(number, link),
                        [("this one", tree.place(*earlier))],
                        "remove one of the two links",
                    )


@rule(
    "inmost/set-link-one-way",
    "warning",
    "topology",
    bad='<Set Name="ROOM" Size="1" Parent="0"><![CDATA[ Cell:0 ]]></Set>',
    good='<Set Name="ROOM" Size="1" Parent="0" Sibling="2"><![CDATA[ Cell:0 ]]></Set>',
    after=[set_link_conflict],
)
def set_link_one_way(model: InmostFile) -> Findings:
    """A set has a `Parent` exactly if it is that parent's `Child` or one of the child's chain of siblings.

    INMOST does not complete the links, so a walk over the tree misses the set in one direction.
    """
    for tree in set_trees(model):
        parents, listed_by = tree.links["Parent"], {}
        for parent, first in tree.links["Child"].items():
            child: int | None = first
            while child is not None and child not in listed_by:
                listed_by[child], child = parent, tree.links["Sibling"].get(child)
        for number in sorted(parents.keys() ^ listed_by.keys()):
            if number in parents:
                message, other = (
                    f"{tree.name(number)} is not among the children of its parent, {tree.name(parents[number])}",
                    parents[number],
                )
            else:
                message, other = (
                    f"{tree.name(number)} is among the children of {tree.name(listed_by[number])}, but has no `Parent`",
                    listed_by[number],
                )
            yield Finding(
                message,
                tree.place(number, "Parent"),
                [("the children start here", tree.place(other, "Child"))],
                hint="link the set from its parent's `Child` or a sibling's `Sibling`, and give it that `Parent`",
            )


@rule("inmost/repeated-set-member", "warning", "reference", bad="Cell:0 Cell:1 Cell:0", good="Cell:0 Cell:1 Cell:2")
def repeated_set_member(model: InmostFile) -> Findings:
    """No set lists a member twice.

    INMOST keeps both, so a loop over the set visits the element twice, and the set's data overwrites itself.
    """
    for mesh in model.meshes:
        if mesh.sets:
            yield from _repeated_members(mesh)


def _repeated_members(mesh: MeshElement) -> Findings:
    members, items = mesh.member_references, mesh.members
    keys = mix(
        mix(members.rows.astype(np.int64) * len(KINDS) + members.kinds) + members.positions.integers.astype(np.uint64)
    )

    def name(member: int) -> str:
        return f"{NOUNS[KINDS[members.kinds[member]]]} {members.positions.word(member)}"

    yield from unique(keys, lambda later, _: f"this set lists {name(later)} twice", members.place)
    repeated = (items.multipliers > 1) & (items.lengths > 0) & ~items.spread(items.broken)
    message = "this set lists the same members several times"
    yield from fold(repeated, lambda item: Finding(message, items.place(item), hint="remove the `*` and its count"))
