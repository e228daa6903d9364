"""Locations and geometries against their coordinate systems."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from meshlint.arrays.grouping import majority
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT, is_absent, is_present, pick
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import amount, quote
from meshlint.formats.pef.exchange import Exchange
from meshlint.xml.xsd.attributes import is_xml_machinery

_GEOMETRIES = ("lineType", "gridSurfaceType", "volumeType")


def _systems(exchange: Exchange, holders: Indices) -> Indices:
    """A number for the coordinate system of each location or frame: its entity, or one past all elements for an
    `instance`, or -1."""
    tree = exchange.tree
    systems = tree.child(holders, "coordinateSystem")
    codes, _ = tree.distinct_texts(np.where(is_present(tree.child(systems, "instance")), systems, ABSENT))
    spellings, firsts = np.unique(codes, return_index=True)
    numbers: dict[Hashable, int] = {}
    meanings = (_meaning(exchange, int(system)) for system in systems[firsts[is_present(spellings)]])
    outside = np.array([numbers.setdefault(meaning, len(tree) + len(numbers)) for meaning in meanings], int)
    return np.where(is_present(codes), pick(outside, codes), exchange.target(tree.child(systems, "instance-ref")))


def _meaning(exchange: Exchange, element: int) -> Hashable:
    """What an element says, whatever its prefixes, its indentation, and the order of its attributes and keys."""
    tree, known = exchange.tree, exchange.tree.attributes
    own = range(*known.value_start.searchsorted([tree.start[element], tree.content_start[element]]))
    attributes = frozenset(
        (tree.attribute_name(one), tree.value_of(one).strip())
        for one in own
        if not is_xml_machinery(tree.attribute_name(one))
    )
    children = frozenset(_meaning(exchange, child) for child in range(*tree.first_child[element : element + 2]))
    return tree.name_of(element), attributes, children or tree.text_of(element)


def _system_of_axis(exchange: Exchange, axes: Integers) -> Indices:
    return exchange.target(exchange.part(axes, "coordinate_system", "instance-ref"))


@once_per_document
def _axis_frames(exchange: Exchange) -> tuple[Indices, Indices]:
    """The leaf frames of the geometries, and each one's reference to its axis."""
    leaves = exchange.tree.children(exchange.sound(*_GEOMETRIES), "leafFrame")
    return leaves, exchange.tree.child(leaves, "coordAxis-ref")


@dataclass(frozen=True)
class _Uses:
    """The locations and geometries whose system and dimension are known."""

    elements: Indices
    """The `coordinates`, or the geometry's frame."""
    dimensions: Integers
    axes: Integers
    """The number of axis entities that the file has for the system."""
    witness: Indices
    """A use of the same system that has the dimension to go by."""


@once_per_document
def _uses(exchange: Exchange) -> _Uses:
    tree, (leaves, references) = exchange.tree, _axis_frames(exchange)
    geometries = exchange.sound(*_GEOMETRIES)
    geometries = geometries[~np.isin(geometries, tree.parent[leaves[is_absent(references)]])]
    locations = exchange.sound("locationType")
    coordinates, frames = tree.child(locations, "coordinates"), tree.first_child[geometries]
    elements = np.concatenate([coordinates, frames])
    systems = _systems(exchange, np.concatenate([locations, frames]))
    dimensions = np.concatenate([tree.child_counts(coordinates), tree.child_counts(geometries) - 1])
    known = np.flatnonzero(is_present(systems) & ~exchange.document.bad_children[elements])
    known = known[np.argsort(tree.start[elements[known]])]
    elements, systems, dimensions = elements[known], systems[known], dimensions[known]
    owners = np.sort(
        _system_of_axis(exchange, exchange.entities[tree.has_name(exchange.entities, "COORDINATE_SYSTEM_AXIS")])
    )
    axes = owners.searchsorted(systems, "right") - owners.searchsorted(systems)
    # One use that agrees with the file's axes outweighs all others, and one with too few has no say.
    weights = np.where(dimensions == axes, len(known) + 1.0, dimensions > axes)
    return _Uses(elements, dimensions, axes, majority(systems, dimensions, weights))


def _has(exchange: Exchange, uses: _Uses, use: int) -> str:
    tree, element = exchange.tree, uses.elements[use]
    noun = "value" if tree.name_of(element) == "coordinates" else "leaf frame"
    return f"this {quote(tree.name_of(tree.parent[element]))} has {amount(uses.dimensions[use], noun)}"


@rule(
    "pef/repeated-axis",
    "error",
    "reference",
    bad='<coordAxis-ref refTo="east"/>\n...\n<coordAxis-ref refTo="east"/>',
    good='<coordAxis-ref refTo="east"/>\n...\n<coordAxis-ref refTo="up"/>',
)
def repeated_axis(exchange: Exchange) -> Findings:
    """A line, surface or volume has one leaf frame for each axis.

    One axis gets two sets of coordinates, and most likely another gets none.
    """
    tree, (leaves, references) = exchange.tree, _axis_frames(exchange)
    axes = tree.attribute(references, "refTo")
    leaves, axes = leaves[is_present(axes)], axes[is_present(axes)]
    return exchange.repeated_values(axes, "the axis {} has a second leaf frame", mix(tree.parent[leaves]))


@rule(
    "pef/dimension-mismatch",
    "error",
    "count",
    bad='<value uom="#m">2.5</value>',
    good='<value uom="#m">2.5</value>\n<value uom="#m">3.5</value>',
    after=[repeated_axis],
)
def dimension_mismatch(exchange: Exchange) -> Findings:
    """All locations and geometries in one coordinate system have the same dimension, and none less than its axes.

    The system fixes the number of values and of leaf frames.
    """
    uses, tree = _uses(exchange), exchange.tree

    def describe(use: int) -> Finding:
        element, other = uses.elements[use], uses.witness[use]
        related = [
            (
                "they end here",
                tree.end_place(element if tree.name_of(element) == "coordinates" else tree.parent[element]),
            )
        ]
        if uses.dimensions[use] < uses.axes[use] or uses.dimensions[other] == uses.axes[use]:
            return Finding(
                f"{_has(exchange, uses, use)}, but its coordinate system has {amount(uses.axes[use], 'axis')}",
                tree.place(element),
                related,
                hint="give one value for each axis, or name another coordinate system",
                values=(uses.dimensions[use], uses.axes[use]),
            )
        message = f"{_has(exchange, uses, use)}, but others in its coordinate system have {uses.dimensions[other]}"
        return Finding(
            message,
            tree.place(element),
            [*related, ("such as this one", tree.place(uses.elements[other]))],
            hint="restore the missing value, or name another coordinate system",
            values=(uses.dimensions[use], uses.dimensions[other]),
        )

    return fold((uses.dimensions < uses.axes) | (uses.dimensions != uses.dimensions[uses.witness]), describe)


@rule(
    "pef/doubtful-axes",
    "warning",
    "reference",
    bad=(
        '<COORDINATE_SYSTEM_AXIS id="down"><coordinate_system><instance-ref refTo="rig"/>\n'
        "...\n"
        '<coordinateSystem><instance-ref refTo="site"/></coordinateSystem>\n'
        "...\n"
        '<coordAxis-ref refTo="down"/>'
    ),
    good=(
        '<COORDINATE_SYSTEM_AXIS id="down"><coordinate_system><instance-ref refTo="rig"/>\n'
        "...\n"
        '<coordinateSystem><instance-ref refTo="rig"/></coordinateSystem>\n'
        "...\n"
        '<coordAxis-ref refTo="down"/>'
    ),
    after=[dimension_mismatch],
)
def doubtful_axes(exchange: Exchange) -> Findings:
    """A geometry's leaf frames name axes of its own system, at least one for each descriptor and no more than the file
    has, and the contour lines of a surface share one system.

    The file may carry only some of a system's axes, but more likely a reference is wrong.
    """
    uses, tree, (leaves, references) = _uses(exchange), exchange.tree, _axis_frames(exchange)

    def describe(use: int) -> Finding:
        return Finding(
            f"{_has(exchange, uses, use)}, but the file gives its coordinate system {amount(uses.axes[use], 'axis')}",
            tree.place(uses.elements[use]),
            hint="add the missing axes to the system, or remove the surplus values",
            values=(uses.dimensions[use], uses.axes[use]),
        )

    yield from fold((uses.axes > 0) & (uses.dimensions > uses.axes), describe)
    yield from exchange.document.at_names(
        leaves[is_absent(references) & ~exchange.document.bad_children[leaves]],
        "this {name} of a geometry names a property, not an axis",
        hint="write a `coordAxis-ref`; a property belongs in an element or a sample",
    )
    own, other = (
        _systems(exchange, tree.first_child[tree.parent[leaves]]),
        _system_of_axis(exchange, exchange.target(references)),
    )
    astray = is_present(own) & (own < len(tree)) & is_present(other) & (own != other)
    yield from exchange.document.at_values(
        tree.attribute(references[astray], "refTo"),
        "{value} is an axis of another coordinate system",
        hint="name an axis of the geometry's own system, or correct the system",
    )
    geometries = exchange.sound(*_GEOMETRIES)
    descriptors = tree.child_counts(tree.child(tree.first_child[geometries], "gridDescription")) - 1
    yield from exchange.document.at_names(
        geometries[tree.child_counts(geometries) - 1 < descriptors],
        "this {name} has fewer axes than descriptors",
        hint="add a leaf frame for each missing axis",
    )
    contours = exchange.sound("isoLineType")
    frames = exchange.part(contours, "line", "geometryFrame")
    systems = _systems(exchange, frames)
    is_known = is_present(systems)
    frames, surfaces, systems = frames[is_known], tree.parent[contours[is_known]], systems[is_known]
    yield from exchange.document.at_names(
        tree.first_child[frames[systems != systems[majority(surfaces, systems)]]],
        "this {name} differs from that of the surface's other contour lines",
        hint="give all contour lines of a surface the same coordinate system",
    )
