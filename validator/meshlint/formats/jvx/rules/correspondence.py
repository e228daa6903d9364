"""Lists that must have one item for each point, line, face or corner."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from meshlint.arrays.indexing import is_present, pick
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.core.finding import Finding, Findings, each
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import plural
from meshlint.data.counts import not_one_to_one
from meshlint.formats.jvx.items import UNKNOWN, ItemLists
from meshlint.formats.jvx.model import JvxFile

_PER_MEMBER = (
    ("color", "colors", "c", "colour"),
    ("color", "colorsBack", "c", "back colour"),
    ("normal", "normals", "n", "normal"),
    ("thickness", "thicknesses", "th", "thickness"),
    ("neighbour", "neighbours", "nb", "neighbour row"),
)
_PER_BASE = (("vector", "vectors", "v", "vector"), ("color", "colors", "c", "colour"))
_TEXTURES = ("textures", "t", "texture coordinate")


@dataclass(frozen=True)
class _Pairing:
    """Some lists, what they describe, and for each list its geometry and the length wanted."""

    topic: str
    items: ItemLists
    owners: ItemLists
    geometry: Indices
    wanted: Integers
    per_owner: float = 1

    @property
    def wrong(self) -> Mask:
        """An empty list holds only styling."""
        wrong: Mask = (self.items.counts > 0) & (self.wanted != UNKNOWN) & (self.items.counts != self.wanted)
        return wrong


def _pairings(model: JvxFile) -> list[_Pairing]:
    document, tree, every = model.document, model.tree, np.arange(len(model.geometries))
    sets = [(model.point_sets, model.points), *((model.sets[name], members) for name, members in model.members.items())]
    found = [
        _Pairing(topic, model.items(holders, *names), members, every, model.counts_in(holders, members))
        for topic, *names in _PER_MEMBER
        if tree.uses_name(names[0])
        for holders, members in sets
        if is_present(holders).any()
    ]
    # cctbx puts `colors` inside the list itself.
    found += [
        _Pairing("color", nested, members, every, model.counts_in(holders, members))
        for holders, members in sets
        if len((nested := model.items(members.lists, "colors", "c", "colour")).elements)
    ]

    fields = document.of_type("vectorField")
    geometry, bases = model.geometries.searchsorted(tree.parent[fields]), tree.attribute(fields, "base")
    choices = [
        (~document.values_where(bases, lambda base: base.strip() == "element"), model.point_counts, model.points)
    ]
    choices += [
        (is_present(holders[geometry]), model.counts_in(holders, members), members) for holders, members in sets[1:]
    ]
    # With no set there are no elements, unless the set is there under a wrong name.
    choices += [(~document.bad_children[model.geometries][geometry], model.faces.counts, model.faces)]
    pending = ~pick(document.bad_attribute, bases, False)
    for applies, counts, members in choices:
        if (chosen := pending & applies).any():
            wanted = np.where(chosen, counts[geometry], UNKNOWN)
            found += [
                _Pairing(topic, model.items(fields, *names), members, geometry, wanted) for topic, *names in _PER_BASE
            ]
        pending &= ~applies

    faces, face_sets = model.faces, model.sets["faceSet"]
    unsure = faces.layout.rows_with(faces.invalid) | (model.counts_in(face_sets, faces) == UNKNOWN)
    corners = np.where(unsure, UNKNOWN, np.diff(faces.tokens.offsets[faces.layout.offsets]))
    return [
        *found,
        _Pairing("texture", model.items(model.point_sets, *_TEXTURES), model.points, every, model.point_counts),
        _Pairing(
            "texture",
            model.items(face_sets, *_TEXTURES),
            faces,
            every,
            corners,
            faces.tokens.size / max(len(faces.tokens), 1),
        ),
    ]


@once_per_document
def _mismatches(model: JvxFile) -> dict[str, list[Finding]]:
    """By topic. Lists that are off by the same number point to one fault in their owners, which is told once."""
    found: dict[str, list[Finding]] = defaultdict(list)
    is_any_listed = any(model.tree.uses_name(tag) for *_, tag, _ in (*_PER_MEMBER, *_PER_BASE, _TEXTURES))
    pairings = [pairing for pairing in _pairings(model) if pairing.wrong.any()] if is_any_listed else []
    told: dict[int, Indices] = defaultdict(lambda: np.full(len(model.geometries), np.nan))
    for number, pairing in enumerate(pairings):
        surplus, earlier = _surplus(pairing), told[id(pairing.owners)]
        new = pairing.wrong & (surplus != earlier[pairing.geometry])
        earlier[pairing.geometry[new]] = surplus[new]
        later = [other for other in pairings[number + 1 :] if other.owners is pairing.owners]
        found[pairing.topic] += _findings(model, pairing, new, later)
    return found


def _surplus(pairing: _Pairing) -> Reals:
    """For how many owners each list has items too many; NaN if it is right."""
    return np.where(
        pairing.wrong, np.round((pairing.items.counts - pairing.wanted) / max(pairing.per_owner, 1)), np.nan
    )


def _findings(model: JvxFile, pairing: _Pairing, hits: Mask, later: list[_Pairing]) -> Findings:
    items, owners = pairing.items, pairing.owners

    def describe(index: int) -> Finding:
        geometry, noun = (
            pairing.geometry[index],
            "face corner" if pairing.topic == "texture" and owners.tag == "f" else owners.noun,
        )
        listed = owners.list_place(geometry, model.geometries)
        finding = not_one_to_one(
            items.counts[index], items.noun, pairing.wanted[index], noun, model.tree.place(items.lists[index]), listed
        )
        allies = [
            (f"the {plural(other.items.noun)} are off in the same way", model.tree.place(element))
            for other in later
            for element in other.items.lists[
                (other.geometry == geometry) & (_surplus(other) == _surplus(pairing)[index])
            ][:2]
        ]
        hint = f"several lists agree with each other, so look at the {plural(owners.noun)}" if allies else None
        return replace(finding, related=[*finding.related, *allies], hint=hint or finding.hint)

    return each(hits, describe)


@rule(
    "jvx/color-count",
    "error",
    "count",
    bad="<points><p>0 0</p><p>1 1</p></points>\n<colors><c>255 0 0</c></colors>",
    good="<points><p>0 0</p><p>1 1</p></points>\n<colors><c>255 0 0</c><c>0 0 255</c></colors>",
)
def color_count(model: JvxFile) -> Findings:
    """`colors` and `colorsBack` have one colour for each point, line, face or vector of their set.

    JavaView drops a list that is too short, and ignores the rest of one that is too long.
    """
    return iter(_mismatches(model)["color"])


@rule(
    "jvx/normal-count",
    "error",
    "count",
    bad="<faces><f>0 1 2</f><f>1 3 2</f></faces>\n<normals><n>0 0 1</n></normals>",
    good="<faces><f>0 1 2</f><f>1 3 2</f></faces>\n<normals><n>0 0 1</n><n>0 0 1</n></normals>",
)
def normal_count(model: JvxFile) -> Findings:
    """`normals` has one normal for each point, line or face of its set.

    After a lost normal, every later one belongs to the wrong item.
    """
    return iter(_mismatches(model)["normal"])


@rule(
    "jvx/thickness-count",
    "error",
    "count",
    bad="<points><p>0 0</p><p>1 1</p></points>\n<thicknesses><th>1</th></thicknesses>",
    good="<points><p>0 0</p><p>1 1</p></points>\n<thicknesses><th>1</th><th>2</th></thicknesses>",
)
def thickness_count(model: JvxFile) -> Findings:
    """`thicknesses` has one value for each point, line or edge of its set.

    After a lost value, every later one belongs to the wrong item.
    """
    return iter(_mismatches(model)["thickness"])


@rule(
    "jvx/neighbour-count",
    "error",
    "count",
    bad="<faces><f>0 1 2</f><f>1 3 2</f></faces>\n<neighbours><nb>1 -1 -1</nb></neighbours>",
    good=("<faces><f>0 1 2</f><f>1 3 2</f></faces>\n<neighbours><nb>1 -1 -1</nb><nb>-1 0 -1</nb></neighbours>"),
)
def neighbour_count(model: JvxFile) -> Findings:
    """`neighbours` has one `nb` for each face or tetrahedron.

    JavaView accepts any list, and then walks the mesh wrongly.
    """
    return iter(_mismatches(model)["neighbour"])


@rule(
    "jvx/vector-count",
    "error",
    "count",
    bad="<points><p>0 0</p><p>1 1</p></points>\n...\n<vectors><v>0 1</v></vectors>",
    good="<points><p>0 0</p><p>1 1</p></points>\n...\n<vectors><v>0 1</v><v>1 0</v></vectors>",
)
def vector_count(model: JvxFile) -> Findings:
    """A field has one vector for each point, or with `base="element"` for each face.

    JavaView silently pads a short field with zero vectors and cuts a long one.
    """
    return iter(_mismatches(model)["vector"])


@rule(
    "jvx/texture-count",
    "error",
    "count",
    bad='<faces><f>0 1 2</f></faces>\n<textures dim="2"><t>0 0</t></textures>',
    good='<faces><f>0 1 2</f></faces>\n<textures dim="2"><t>0 0</t><t>1 0</t><t>0 1</t></textures>',
)
def texture_count(model: JvxFile) -> Findings:
    """`textures` has one `t` for each point of a point set, or for each corner of each face of a face set.

    With too few, JavaView throws an exception.
    """
    return iter(_mismatches(model)["texture"])
