"""What holds only in a skeleton that was not rebuilt."""

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.data.indices import bad_index, out_of_range
from meshlint.formats.disperse.skeleton.model import Skeleton
from meshlint.formats.disperse.skeleton.rules import ranges


@rule(
    "ndskl/persistence-pair",
    "warning",
    "reference",
    bad="[CRITICAL POINTS]\n2\n2 0 1 9 1 0\n...\n1 2 1 4 1 0",
    good="[CRITICAL POINTS]\n2\n2 0 1 9 1 0\n...\n1 2 1 4 0 0",
    after=[ranges.point_type],
)
def persistence_pair(skeleton: Skeleton) -> Findings:
    """Paired critical points name each other, and their types differ by one. An unpaired point names itself.

    Persistence is computed from the pair. Rebuilt skeletons, marked `(RB)`, keep stale pairs and are not checked.
    """
    if not (points := skeleton.points) or skeleton.is_rebuilt:
        return iter(())
    pairs, types, own = points.pairs.integers, points.types.integers, np.arange(len(points.links))
    outside = out_of_range(pairs, len(own))
    partner = np.where(outside, own, pairs)
    one_way = (partner[partner] != own) & ~outside[partner]
    # Of a broken pair, report the point whose partner is sound or unpaired, and not the one that it left behind.
    one_way &= ~(one_way[partner] & ~flagged(len(own), partner[one_way]))
    wrong_type = (partner[partner] == own) & (own < partner) & (np.abs(types - types[partner]) != 1)

    def describe(point: int) -> Finding:
        other, place = partner[point], points.pairs.place(point)
        if outside[point]:
            return Finding(
                bad_index(f"the pair of critical point {point}", points.pairs.word(point), "point", len(own)),
                place,
                hint="correct the index; a point without a pair names itself",
                values=(len(own),),
            )
        message = f"critical point {point} is paired with point {other}, "
        message += f"but point {other} is paired with point {pairs[other]}"
        if wrong_type[point]:
            message = (
                f"critical points {point} and {other} are paired, "
                f"but their types {types[point]} and {types[other]} do not differ by one"
            )
        return Finding(
            message,
            place,
            [(f"the pair of point {other} is here", points.pairs.place(other))],
            hint="correct the pair or one of the types; a point without a pair names itself",
            values=(pairs[other], types[other]),
        )

    return fold((outside & (not skeleton.pairs_are_indices)) | one_way | wrong_type, describe)


@rule(
    "ndskl/filament-types",
    "warning",
    "topology",
    bad="[CRITICAL POINTS]\n2\n2 0 1 9 0 0\n...\n2 2 1 4 1 0\n...\n[FILAMENTS]\n1\n0 1 2",
    good="[CRITICAL POINTS]\n2\n2 0 1 9 0 0\n...\n1 2 1 4 1 0\n...\n[FILAMENTS]\n1\n0 1 2",
    after=[ranges.point_type, persistence_pair],
)
def filament_types(skeleton: Skeleton) -> Findings:
    """A filament joins critical points whose types differ by one. Rebuilt skeletons are not checked.

    An arc of a Morse-Smale complex can join no others.
    """
    if not (linking := skeleton.linking) or skeleton.is_rebuilt:
        return iter(())
    filaments = np.flatnonzero(~linking.disputed)
    ends = linking.filaments.ends.integers.reshape(-1, 2)[filaments]
    types = linking.points.types.integers[ends]

    def describe(hit: int) -> Finding:
        filament = int(filaments[hit])
        message = (
            f"filament {filament} joins critical points of types {types[hit, 0]} and {types[hit, 1]}, "
            "which do not differ by one"
        )
        related = [(f"the type of point {point} is here", linking.points.types.place(point)) for point in ends[hit]]
        place = linking.filaments.ends.row_place(filament)
        return Finding(
            message,
            place,
            related,
            hint="correct one of its ends, or the type of that point",
            sketch=lambda: skeleton.sketch(f"filament {filament}", filament, ends[hit]),
        )

    return fold((np.abs(types[:, 0] - types[:, 1]) != 1) & (ends[:, 0] != ends[:, 1]), describe)
