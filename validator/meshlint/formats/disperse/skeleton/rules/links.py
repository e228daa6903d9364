"""The links of the critical points against the filament table."""

import numpy as np

from meshlint.core.finding import Finding, Findings, Remark, fold
from meshlint.core.rule import rule
from meshlint.formats.disperse.skeleton.linking import Linking
from meshlint.formats.disperse.skeleton.model import Skeleton


def _link(linking: Linking, link: int) -> tuple[int, int, int]:
    points = linking.points
    return int(points.owners[link]), int(points.destinations.integers[link]), int(points.filaments.integers[link])


def _defined_here(linking: Linking, filament: int) -> Remark:
    return f"filament {filament} is here", linking.filaments.heads.row_place(filament)


@rule(
    "ndskl/link-mismatch",
    "error",
    "topology",
    bad="2 0 1 9 0 0\n 1\n 4 0\n...\n[FILAMENTS]\n4\n3 0 2",
    good="2 0 1 9 0 0\n 1\n 3 0\n...\n[FILAMENTS]\n4\n3 0 2",
)
def link_mismatch(skeleton: Skeleton) -> Findings:
    """Each link of a critical point names a filament that joins it to the link's other point, and names it once.

    A walk over the skeleton arrives somewhere else than the filament leads.
    """
    if not (linking := skeleton.linking):
        return iter(())

    def describe(link: int) -> Finding:
        point, far, filament = _link(linking, link)
        first, second = linking.filaments.ends.rows.row(filament)
        message = (
            f"critical point {point} says that filament {filament} leads to point {far}, "
            f"but it joins points {first} and {second}"
        )
        if linking.repeated[link]:
            message = f"critical point {point} lists filament {filament} twice"
        caption = f"filament {filament}, and the link from point {point} to point {far}"
        place, related = linking.points.link_place(link), [_defined_here(linking, filament)]
        return Finding(
            message,
            place,
            related,
            "correct the link, which is the other point and then the filament",
            sketch=lambda: skeleton.sketch(caption, filament, [point, far], "the link"),
            values=(first, second),
        )

    return fold(linking.mismatched | linking.repeated, describe)


@rule(
    "ndskl/unlisted-filament",
    "error",
    "topology",
    bad="2 8 1 6 4 1\n 0\n...\n4 2 2",
    good="2 8 1 6 4 1\n 1\n 4 3\n...\n4 2 2",
)
def unlisted_filament(skeleton: Skeleton) -> Findings:
    """Each filament is among the links of both its end points.

    A walk over the skeleton never enters it from that end.
    """
    if not (linking := skeleton.linking):
        return iter(())

    def describe(end: int) -> Finding:
        point, filament = int(linking.filaments.ends.integers[end]), end // 2
        message = f"filament {filament} ends at critical point {point}, which does not list it"
        related = [(f"critical point {point} is here", linking.points.rows.row_place(point))]
        caption = f"filament {filament} and point {point}"
        return Finding(
            message,
            linking.filaments.ends.place(end),
            related,
            "add the link to that point and raise its number of links, or correct this end",
            sketch=lambda: skeleton.sketch(caption, filament, [point]),
        )

    return fold(linking.unlisted, describe)


@rule(
    "ndskl/filament-zero-bug",
    "warning",
    "topology",
    bad="2 8 1 6 4 1\n 2\n 4 3\n 4 0",
    good="2 8 1 6 4 1\n 2\n 4 3\n 4 4",
)
def filament_zero_bug(skeleton: Skeleton) -> Findings:
    """Finds a bug of DisPerSE's own writer: where several filaments join two points, a link may get filament 0.

    The filament table is right, but the true filament is listed by no link, and pydisperse refuses the file.
    """
    if not (linking := skeleton.linking):
        return iter(())

    def describe(link: int) -> Finding:
        point, far, _ = _link(linking, link)
        ends = np.sort(linking.filaments.ends.integers.reshape(-1, 2), axis=1)
        filament = int(np.flatnonzero((ends == sorted((point, far))).all(axis=1))[-1])
        message = (
            f"the link from critical point {point} to {far} has `filId` "
            "0 in place of one of the filaments that join them"
        )
        hint = "this is a known bug of DisPerSE's writer; trust the filament table, not the links"
        caption = f"the filaments between points {point} and {far}"
        place, related = linking.points.filaments.place(link), [_defined_here(linking, filament)]
        return Finding(message, place, related, hint, sketch=lambda: skeleton.sketch(caption, filament, [point, far]))

    return fold(linking.writer_bug, describe)


@rule(
    "ndskl/end-sample",
    "error",
    "geometry",
    bad="[CRITICAL POINTS]\n2\n2 0 1 9 0 0\n...\n[FILAMENTS]\n1\n0 1 2\n 0 5\n 2 1",
    good="[CRITICAL POINTS]\n2\n2 0 1 9 0 0\n...\n[FILAMENTS]\n1\n0 1 2\n 0 1\n 2 1",
)
def end_sample(skeleton: Skeleton) -> Findings:
    """A filament's first and last sample are at its two critical points, to six digits.

    Otherwise the filament or a point is displaced, or the samples run backwards. Readers load it without a word.
    """
    if not (linking := skeleton.linking):
        return iter(())
    points, filaments = linking.points, linking.filaments
    ends = np.flatnonzero(np.repeat(~linking.disputed & (filaments.sample_counts >= 2), 2))
    samples = filaments.sample_items(ends // 2, ends % 2 * (filaments.sample_counts[ends // 2] - 1))
    positions = points.position_items(filaments.ends.integers[ends])

    def describe(hit: int) -> Finding:
        filament, point = int(ends[hit] // 2), int(filaments.ends.integers[ends[hit]])
        found = " ".join(filaments.tokens.word(item)[:14] for item in samples[hit, :4])
        wanted = " ".join(points.rows.word(item)[:14] for item in positions[hit, :4])
        message = (
            f"filament {filament} {'ends' if ends[hit] % 2 else 'starts'} at ({found}), "
            f"but its critical point {point} is at ({wanted})"
        )
        related = [
            (f"critical point {point} is here", points.rows.place(positions[hit, 0], positions[hit, -1])),
            _defined_here(linking, filament),
        ]
        place = filaments.tokens.place(samples[hit, 0], samples[hit, -1])
        return Finding(
            message,
            place,
            related,
            "the samples run from the filament's first point to its second; correct the sample or the point",
            sketch=lambda: skeleton.sketch(f"filament {filament} misses point {point}", filament, [point]),
            values=(found, wanted),
        )

    return fold(np.flatnonzero(filaments.tokens.differ(samples, points.rows, positions).any(axis=1)), describe)


@rule("ndskl/loop-filament", "warning", "topology", bad="3 3 5", good="3 4 5")
def loop_filament(skeleton: Skeleton) -> Findings:
    """No filament joins a critical point to itself.

    Nothing forbids it, but DisPerSE was never seen to write one.
    """
    if not (linking := skeleton.linking):
        return iter(())
    ends = linking.filaments.ends

    def describe(filament: int) -> Finding:
        point = ends.integers[2 * filament]
        message = f"filament {filament} joins critical point {point} to itself"
        return Finding(
            message,
            ends.row_place(filament),
            hint="correct one of its ends, or remove the filament and its links",
            sketch=lambda: skeleton.sketch(message, filament, [point]),
        )

    return fold((ends.integers[::2] == ends.integers[1::2]) & ~linking.disputed, describe)
