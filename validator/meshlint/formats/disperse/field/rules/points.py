"""Catalogues of points that load, and give a wrong triangulation."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.rows import across
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import quote
from meshlint.formats.disperse.field.model import MOST_SPACE_DIMENSIONS, Field
from meshlint.formats.disperse.parsing import words
from meshlint.formats.disperse.triangulating import DUPLICATE_POINT, FLAT_CATALOGUE, Catalogue
from meshlint.text.numbers import parse_real

MARGIN = 0.05
"""Points that are outside the box by up to this share of its extent do no harm."""
FEWEST_ROWS = 8
"""A grid of two or three columns is taken for a catalogue from this many rows on."""


@once_per_document
def _catalogue(field: Field) -> Catalogue | None:
    """None for a grid, and for points that another rule has reported."""
    dimensions, found = field.sizes[0].value, field.parsed.context.found
    is_sound = not any(rule.severity == "error" or rule.id.endswith("non-finite-coordinate") for rule in found)
    if not (field.has_coordinates and is_sound and field.values.size and dimensions <= MOST_SPACE_DIMENSIONS):
        return None
    rows = field.values.select(slice(None), dimensions)
    return Catalogue(rows.reals().reshape(-1, dimensions), rows.row_place, field.sizes_place)


def _duplicates(field: Field) -> Findings:
    return catalogue.duplicates() if (catalogue := _catalogue(field)) else iter(())


def _flatness(field: Field) -> Findings:
    return catalogue.flatness() if (catalogue := _catalogue(field)) else iter(())


duplicate_point, flat_catalogue = replace(DUPLICATE_POINT, check=_duplicates), replace(FLAT_CATALOGUE, check=_flatness)


def _is_spherical(field: Field) -> bool:
    return any("spherical" in comment.text.lower() for comment in field.parsed.comments[:1])


@rule("ndfield/outside-box", "warning", "geometry", bad="BBOX [-5 -5] [5 5]\n4 4", good="BBOX [-5 -5] [10 10]\n4 4")
def outside_box(field: Field) -> Findings:
    """With `COORDS`, no point lies outside `BBOX` by over a twentieth of its extent.

    DisPerSE silently drops such points and renumbers the rest, or crashes. The second group of `BBOX` is the size of
    the box, and not its far corner.
    """
    catalogue, numbers = _catalogue(field), words(field.box, "NUMBER")
    if not catalogue or not numbers or _is_spherical(field):
        return iter(())
    origin, extent = np.array([parse_real(word.text.encode()) for word in numbers]).reshape(2, -1)
    if not (extent > 0).all():
        return iter(())
    positions = catalogue.positions
    outside = (positions < origin - MARGIN * extent) | (positions > origin + (1 + MARGIN) * extent)
    hits = across(np.logical_or, outside)
    is_corner = hits.any() and ((positions >= origin) & (positions <= extent)).all()
    by_column = positions.reshape(len(origin), -1).T
    is_by_column = hits.any() and ((by_column >= origin) & (by_column <= origin + extent)).all()

    def describe(point: int) -> Finding:
        axis = int(outside[point].argmax())
        item, span = point * len(origin) + axis, f"{origin[axis]:g} to {origin[axis] + extent[axis]:g}"
        message = f"point {point} has the coordinate {quote(field.values.word(item))}, but the box runs from {span}"
        hint = (
            "write the size in the second group of `BBOX`, not the far corner"
            if is_corner
            else "the points are stored by column; write all coordinates of the first point, then those of the next"
            if is_by_column
            else "enlarge the box, or check the units"
        )
        return Finding(
            f"{message}, so DisPerSE drops it",
            field.values.place(item),
            [("the box is here", field.box.place)],
            hint,
        )

    return fold(hits, describe)


@rule("ndfield/spherical-comment", "warning", "compat", bad="#a spherical halo\n1 120 3", good="#a round halo\n1 120 3")
def spherical_comment(field: Field) -> Findings:
    """The comment holds the word "spherical" only if the points are right ascension, declination and distance.

    That word makes DisPerSE read them so. A second column beyond 90 shows that it was not meant.
    """
    catalogue = _catalogue(field)
    if catalogue and _is_spherical(field) and catalogue.positions.shape[1] > 1:
        for point in np.flatnonzero(np.abs(catalogue.positions[:, 1]) > 90)[:1]:
            message = "the word `spherical` makes DisPerSE read the points as right ascension, declination and distance"
            related = [("but this point's second value is no declination", catalogue.place(point))]
            yield Finding(message, field.parsed.comments[0].place, related, "use another word in the comment")


@rule("ndfield/missing-coords", "warning", "compat", bad="ANDFIELD\n[3 1000]", good="ANDFIELD COORDS\n[3 1000]")
def missing_coords(field: Field) -> Findings:
    """A file with the sizes `[3 N]` and N rows of three numbers, or likewise with 2, says `COORDS`.

    Without that word DisPerSE takes the points for a grid, and writes an empty network or crashes.
    """
    sizes, values = [size.value for size in field.sizes], field.values
    if field.has_coordinates or len(sizes) != 2 or sizes[0] not in (2, 3):
        return
    if values.width == sizes[0] and len(values) == sizes[1] >= FEWEST_ROWS:
        message = (
            f"this looks like {sizes[1]:,} points in {sizes[0]}D, but without `COORDS` DisPerSE reads it as a grid"
        )
        related = [("the sizes are here", field.sizes_place)]
        if field.parsed.is_binary:
            yield Finding(message, field.sizes_place, hint="set the number before the type code to 1")
        else:
            yield Finding(message, field.parsed.part("header").place, related, "write `ANDFIELD COORDS`")


RULES = (duplicate_point, flat_catalogue, outside_box, spherical_comment, missing_coords)
