"""What the header of version 2.0 says about the table."""

import numpy as np

from meshlint.arrays.indexing import ABSENT, is_absent
from meshlint.core.finding import Finding, Findings
from meshlint.core.rule import rule
from meshlint.core.wording import amount, quote
from meshlint.formats.xit.cases import Cases, kind_of
from meshlint.formats.xit.model import XitFile
from meshlint.formats.xit.patches import Patches
from meshlint.formats.xit.pictures import entry_sketch
from meshlint.formats.xit.rules import constraints, proof


@rule(
    "xit/header-claim",
    "warning",
    "value",
    bad="<polyShape> Cube </polyShape>",
    good="<polyShape> Simplex </polyShape>",
    after=[constraints.simplex_dimension, constraints.coordinate_count, constraints.wrong_encoding],
)
def header_claim(table: XitFile) -> Findings:
    """`tableType`, `polyShape` and `polyVertexLabelType` agree with the dimensions, the polytope and the encoding.

    IJK overrules a wrong type without a word, and believes a wrong shape.
    """
    if not table.dimensions or not 0 < table.dimension < 64:
        return
    dimension, count = table.dimension, len(table.vertices.items)
    actual = "IVOL" if table.simplex_dimension == dimension else "ISOSURFACE"
    if table.word("tableType") in {"ivol", "isosurface"} - {actual.lower()}:
        yield Finding(
            f"`tableType` is `{table.word('tableType').upper()}`, but the dimensions make it `{actual}`",
            table.place("tableType"),
            [("they are given here", table.dimensions.row_place(0))],
            hint=f"write `{actual}`, or correct the second number of `dimension`",
        )
    corners = {
        "cube": 2**dimension,
        "simplex": dimension + 1,
        "pyramid": 2 ** (dimension - 1) + 1,
        "simplexprism": 2 * dimension,
    }
    if table.vertices.is_whole and (wanted := corners.get(table.word("poly", "polyShape"), count)) != count:
        message = (
            f"the shape {quote(table.word('poly', 'polyShape'))} has {amount(wanted, 'vertex')} in {dimension}D, "
            f"but the polytope has {count:,}"
        )
        yield Finding(
            message,
            table.place("poly", "polyShape"),
            hint="name the shape that the vertices make, or restore the lost ones",
        )
    compiled_schema, claimed = table.document.compiled_schema, table.claim("polyVertexLabelType")
    if claimed and (kind := kind_of(table)):
        fitting, unstated = (compiled_schema.value_named(f"{name}Labels") for name in (kind, "unstated"))
        if not (compiled_schema.is_sure_of(fitting, claimed) or compiled_schema.is_sure_of(unstated, claimed)):
            written = table.tree.text_of(table.tree.find("table", "tableProperties", "polyVertexLabelType"))
            wanted = compiled_schema.plan.values[fitting].wanted
            message = f"the label type is {quote(written)}, but this table needs {wanted}"
            yield Finding(message, table.claim_place("polyVertexLabelType"), hint="write that, or correct the encoding")


@rule(
    "xit/separation-claim",
    "warning",
    "topology",
    bad="<separationType> SeparatePos </separationType>",
    good="<separationType> SeparateNeg </separationType>",
    after=proof.PREMISES,
)
def separation_claim(table: XitFile) -> Findings:
    """In a `BINARY` table in 2D or 3D, `separationType` and `separateOpposite` say what the entries do.

    Programs pick a table by these, and two tables that differ in them do not fit together.
    """
    verdicts = table.verdicts
    if (
        not verdicts
        or verdicts.missing
        or verdicts.faults.kind.any()
        or verdicts.cases.kind != "iso"
        or table.dimension not in (2, 3)
    ):
        return
    cases = verdicts.cases
    wanted = {"separateneg": 0, "separatepos": 1}.get(table.claim("separationType"))
    if wanted is not None and (entry := _separating(cases, 1 - wanted)) is not None:
        message = (
            f"{cases.name(entry)} cuts off the {'negative' if wanted else 'positive'} "
            "corners of a square whose signs alternate"
        )
        related = [("the entry is here", table.entries.place(entry))]
        yield Finding(
            message,
            table.claim_place("separationType"),
            related,
            hint="correct `separationType`, or generate the table again with the separation that is meant",
            sketch=lambda: entry_sketch(cases, entry, ABSENT, ()),
        )
    masks = cases.polytope.masks.values()
    if (
        len(cases.polytope.coordinates) == 8
        and len(masks) == 6
        and table.claim("separateOpposite") in ("true", "false")
    ):
        pairs = [
            pair for pair in range(256) if pair.bit_count() == 2 and not any(pair & mask == pair for mask in masks)
        ]
        separated = all(len(cases.simplices(entry)) == 2 for pair in pairs for entry in (pair, 255 - pair))
        if pairs and separated != (table.claim("separateOpposite") == "true"):
            found = "keep opposite corners apart" if separated else "join opposite corners by a tube"
            message = f"`separateOpposite` is `{'false' if separated else 'true'}`, but the entries {found}"
            yield Finding(
                message,
                table.claim_place("separateOpposite"),
                hint="correct `separateOpposite`, or generate the table again with the setting that is meant",
            )


def _separating(cases: Cases, state: int) -> int | None:
    """An entry that cuts off the corners of this state on a square whose signs alternate."""
    polytope = cases.polytope
    squares = {-1: list(range(len(polytope.coordinates)))} if polytope.dimension == 2 else polytope.facets
    for facet, corners in squares.items():
        adjacent = polytope.edges[(polytope.edges == corners[0]).any(axis=1)]
        for diagonal in [corner for corner in corners if corner not in adjacent and len(corners) == 4]:
            entry = 1 << corners[0] | 1 << diagonal
            patches = Patches(cases, np.array([entry]))
            segment = patches.simplices[0] if is_absent(facet) else patches.ridges.vertices[patches.trace(facet)[0]]
            if any(entry >> int(corner) & 1 == state for corner in np.intersect1d(*cases.ends[segment])):
                return entry
    return None
