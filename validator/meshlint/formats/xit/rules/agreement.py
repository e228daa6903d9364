"""The second half of the proof: the entries agree with each other, on every facet and in orientation."""

from meshlint.arrays.indexing import is_absent
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.formats.xit.model import XitFile
from meshlint.formats.xit.patches import Fault
from meshlint.formats.xit.pictures import crack_sketch, entry_sketch
from meshlint.formats.xit.rules.proof import PREMISES, fault_place
from meshlint.formats.xit.verdicts import Verdicts


def _disagreement(table: XitFile, verdicts: Verdicts, entry: int, how: str) -> Finding:
    cases, (facet, other, other_facet) = verdicts.cases, verdicts.witnesses[entry].tolist()
    where = f"on facet {facet}" if facet == other_facet else f"on the opposite facets {facet} and {other_facet}"
    related = [(f"{cases.name(other)} is here, and agrees with the rest", table.entries.place(other))]
    message = (
        f"{cases.name(entry)} and entry {other} agree {where} but "
        f"{how.format('it' if facet == other_facet else 'them')}"
    )
    return Finding(
        message,
        table.entries.place(entry),
        related,
        f"make this entry meet the facet as entry {other} does",
        sketch=lambda: crack_sketch(cases, (entry, facet), (other, other_facet)),
    )


@rule(
    "xit/crack",
    "error",
    "topology",
    bad="<s> 2 0 5 9 1 4 10 </s>",
    good="<s> 4 0 4 9 4 10 9 10 1 9 1 5 9 </s>",
    after=PREMISES,
)
def crack(table: XitFile) -> Findings:
    """Entries with the same states on a facet, or on two opposite facets, leave the same trace there.

    Otherwise two neighbouring cells do not join, and the surface has a crack. Each entry may be sound by itself.
    """
    if verdicts := table.verdicts:
        how = "cut {} differently, which leaves a crack"
        yield from fold(verdicts.having(Fault.CRACK), lambda entry: _disagreement(table, verdicts, entry, how))


def _turned(table: XitFile, verdicts: Verdicts, against: str) -> Findings:
    def describe(entry: int) -> Finding:
        simplex = int(verdicts.faults.simplex[entry])
        if is_absent(simplex):
            return _disagreement(table, verdicts, entry, "give the surface opposite sides along {}")
        message = f"{verdicts.cases.name(entry)} has its simplex {simplex} turned against {against}"
        place, hint = fault_place(verdicts, entry, Fault.TURNED), "swap two indices of each such simplex"
        return Finding(
            message, place, hint=hint, sketch=lambda: entry_sketch(verdicts.cases, entry, simplex, (), directed=True)
        )

    return fold(verdicts.having(Fault.TURNED), describe)


@rule(
    "xit/wrong-orientation",
    "error",
    "topology",
    bad="<s> 1 0 1 2 </s>",
    good="<s> 1 1 0 2 </s>",
    after=PREMISES,
)
def wrong_orientation(table: XitFile) -> Findings:
    """In a table that declares `isoPolyOrientation`, every simplex faces that way.

    Normals flip in every cell of that case, and volumes come out wrong.
    """
    if (verdicts := table.verdicts) and verdicts.declared_side:
        if verdicts.declaration_is_wrong:
            actual = "NegativeOrient" if verdicts.declared_side > 0 else "PositiveOrient"
            yield Finding(
                f"the simplices face the other way, as `{actual}` has them",
                table.claim_place("isoPolyOrientation"),
                hint=f"write `{actual}`",
            )
        yield from _turned(
            table, verdicts, "the rest of the table" if verdicts.declaration_is_wrong else "the declared orientation"
        )


@rule(
    "xit/inconsistent-orientation",
    "warning",
    "topology",
    bad="<s> 1 0 1 2 </s>",
    good="<s> 1 1 0 2 </s>",
    after=PREMISES,
)
def inconsistent_orientation(table: XitFile) -> Findings:
    """In a table that declares no orientation, as in version 1.0, all simplices face the same way.

    Normals flip in every cell of that case. Version 2.0 can say `NoOrient` where that is meant.
    """
    if (verdicts := table.verdicts) and not verdicts.declared_side:
        yield from _turned(table, verdicts, "the rest of the table")


@rule(
    "xit/inside-out-patch",
    "warning",
    "topology",
    bad="<s> 3 0 4 2 0 4 2 </s>",
    good="<s> 3 4 0 0 2 2 4 </s>",
    after=PREMISES,
)
def inside_out_patch(table: XitFile) -> Findings:
    """A closed patch through equal vertices alone faces the same way as the rest of the table.

    It leaves no crack, but its normals are flipped and its volume counts as negative. Entry 2280 of the published
    cube with equal vertices has this fault.
    """
    if verdicts := table.verdicts:

        def describe(entry: int) -> Finding:
            return Finding(
                f"{verdicts.cases.name(entry)} has a closed patch that is inside out",
                table.entries.place(entry),
                hint="swap two indices of each of its simplices",
                sketch=lambda: entry_sketch(verdicts.cases, entry, 0, (), directed=True),
            )

        yield from fold(verdicts.having(Fault.INSIDE_OUT), describe)


@rule(
    "xit/asymmetric-facet",
    "warning",
    "topology",
    bad="<s> 2 0 2 5 3 1 6 </s>\n...\n<s> 4 4 0 2 7 4 2 1 4 7 3 1 7 </s>",
    good="<s> 4 0 1 5 1 6 5 6 3 5 3 2 5 </s>\n...\n<s> 2 0 1 4 3 2 7 </s>",
    after=PREMISES,
)
def asymmetric_facet(table: XitFile) -> Findings:
    """In a `BINARY` table in 3D, a facet that has no opposite one is cut alike however it is turned or mirrored.

    Such a facet, like a pyramid's base, meets a turned or mirrored copy of itself, and the surface cracks there.
    """
    if verdicts := table.verdicts:
        how = "cut {} differently once one is turned or mirrored, which leaves a crack"
        yield from fold(verdicts.having(Fault.ASYMMETRIC), lambda entry: _disagreement(table, verdicts, entry, how))
