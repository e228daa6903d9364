"""The ranges of a skeleton's values and indices."""

import numpy as np

from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import quote, series
from meshlint.data.finite import finite_coordinates
from meshlint.data.indices import index_range, out_of_range
from meshlint.formats.disperse.skeleton.model import Skeleton
from meshlint.text.tokens import Tokens


def _within(column: Tokens, noun: str, highest: int, meaning: str) -> Findings:
    def describe(point: int) -> Finding:
        message = (
            f"critical point {point} has the {noun} {quote(column.word(point))}, but it must be from 0 to {highest}"
        )
        return Finding(message, column.place(point), hint=meaning, values=(highest,))

    return fold(out_of_range(column.integers, highest + 1), describe)


@rule("ndskl/point-type", "error", "value", bad="ANDSKEL\n2\n...\n7 8 1 6 4 1", good="ANDSKEL\n2\n...\n2 8 1 6 4 1")
def point_type(skeleton: Skeleton) -> Findings:
    """A critical point's type is from 0, a minimum, to the dimension, a maximum, or one more for a bifurcation.

    Readers load any type without a word.
    """
    if skeleton.points:
        meaning = f"write 0 for a minimum, {skeleton.dimensions} for a maximum, and a number between for a saddle"
        yield from _within(skeleton.points.types, "type", skeleton.dimensions + 1, meaning)


@rule("ndskl/boundary-flag", "error", "value", bad="2 0.5 1.5 9.7 3 4", good="2 0.5 1.5 9.7 3 0")
def boundary_flag(skeleton: Skeleton) -> Findings:
    """A critical point's boundary flag is 0, 1, 2 or 3.

    Filters on the flag would keep or drop the point by chance.
    """
    if skeleton.points:
        yield from _within(
            skeleton.points.column(-1),
            "boundary flag",
            3,
            "write 0 for inside, 1 for on the boundary, 2 for outside, or 3 for at infinity",
        )


@rule(
    "ndskl/index-range",
    "error",
    "index",
    bad="[CRITICAL POINTS]\n2\n...\n[FILAMENTS]\n1\n0 2 2",
    good="[CRITICAL POINTS]\n2\n...\n[FILAMENTS]\n1\n0 1 2",
)
def indices_in_range(skeleton: Skeleton) -> Findings:
    """Every link and filament, and unless the skeleton was rebuilt every pair, names critical points and filaments that
    exist. Both are numbered from 0.

    Most readers load the file, and the analysis fails later or goes wrong.
    """
    points, filaments = skeleton.points, skeleton.filaments
    if points:

        def linker(link: int) -> str:
            return f"critical point {points.owners[link]}"

        yield from index_range(points.destinations, len(points.links), "critical point", linker, points.count.place)
        if skeleton.pairs_are_indices:
            pair = "the pair of critical point {}".format
            yield from index_range(points.pairs, len(points.links), "critical point", pair, points.count.place)
        if filaments:
            yield from index_range(points.filaments, len(filaments.ends), "filament", linker, filaments.count.place)
            yield from index_range(
                filaments.ends, len(points.links), "critical point", "filament {}".format, points.count.place
            )


@rule("ndskl/non-finite-coordinate", "warning", "value", bad=" 0.5 nan", good=" 0.5 1.5")
def non_finite_coordinate(skeleton: Skeleton) -> Findings:
    """Every position and every sample is finite. Values and data may be `inf` or `nan`.

    Lengths and plots of the filament come out as nonsense.
    """
    points, filaments = skeleton.points, skeleton.filaments
    positions = [points.rows.select(points.position_items(np.arange(len(points.links))).ravel())] if points else []
    for tokens in (*positions, *([filaments.tokens] if filaments else [])):
        yield from finite_coordinates(tokens)


@rule(
    "ndskl/data-mismatch",
    "warning",
    "value",
    bad="[CRITICAL POINTS]\n1\n2 0 1 9 0 0\n...\n[CRITICAL POINTS DATA]\n1\nfield_value\n90",
    good="[CRITICAL POINTS]\n1\n2 0 1 9 0 0\n...\n[CRITICAL POINTS DATA]\n1\nfield_value\n9",
)
def data_mismatch(skeleton: Skeleton) -> Findings:
    """The data fields `persistence_pair` and `field_value` repeat each point's own pair and value.

    Otherwise the rows are out of order, or one of the two was edited.
    """
    points, data = skeleton.points, skeleton.point_data
    for name, column in {"persistence_pair": -2, "field_value": -3}.items():
        if points and data and (copy := data.column(name)):
            yield from _copies(name, copy, points.column(column))


def _copies(name: str, copy: Tokens, own: Tokens) -> Findings:
    def describe(point: int) -> Finding:
        message = (
            f"`{name}` of critical point {point} is {quote(copy.word(point))}, "
            f"but its own line has {quote(own.word(point))}"
        )
        return Finding(
            message,
            copy.place(point),
            [("here", own.place(point))],
            hint="look for a lost or swapped row of data, or write the skeleton again",
            values=(own.word(point),),
        )

    every = np.arange(copy.size)
    return fold(copy.differ(every, own, every), describe)


@rule("ndskl/unusual-layout", "note", "compat", bad="2 4 3 7 3 0\n 2 3 1 4 2", good="2 4 3 7 3 0\n 2\n 3 1\n 4 2")
def unusual_layout(skeleton: Skeleton) -> Findings:
    """The skeleton has a comment, a box and both data sections, and one link or sample on a line, as skelconv writes.

    The specification allows other layouts, but the public Python readers, such as pydisperse, fail on them.
    """
    parsed, points, filaments = skeleton.parsed, skeleton.points, skeleton.filaments
    if parsed.is_binary:
        return
    oddities = {
        "no comment": not parsed.comments,
        "no `BBOX`": not parsed.part("box"),
        "a data section missing": not parsed.part("point_data") or not parsed.part("filament_data"),
        "several links on a line": points
        and (np.diff(parsed.lines.ends.searchsorted(points.filaments.starts[:1000])) == 0).any(),
        "several samples on a line": filaments
        and len(filaments.tokens) < len(filaments.ends) + filaments.sample_counts.sum(),
    }
    if found := [oddity for oddity, applies in oddities.items() if applies]:
        yield Finding(
            f"public Python readers fail on a skeleton with {series(found)}",
            parsed.line_place(0),
            hint="write it again with `skelconv FILE -to NDskl_ascii`",
        )
