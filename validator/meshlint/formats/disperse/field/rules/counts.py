"""The sizes of a field against its values."""

import numpy as np

from meshlint.arrays.spans import as_array
from meshlint.core.finding import Finding, Findings, Remark
from meshlint.core.rule import rule
from meshlint.core.wording import amount, there_are
from meshlint.data.finite import finite_coordinates
from meshlint.formats.disperse.field.model import Field
from meshlint.text.scanner import DIGITS, SIGNED


@rule("ndfield/coords-sizes", "error", "count", bad="ANDFIELD COORDS\n[100 3]", good="ANDFIELD COORDS\n[3 100]")
def coords_sizes(field: Field) -> Findings:
    """With `COORDS` the sizes are the dimension, then the number of points.

    With swapped sizes DisPerSE refuses the box, or without one loads nonsense or crashes. One size gives no points.
    """
    if field.has_coordinates and len(field.sizes) == 1:
        yield Finding(
            f"`COORDS` needs two sizes, the dimension and the number of points, but the file gives {len(field.sizes)}",
            field.sizes_place,
            hint="write, say, `[3 1000]` for 1,000 points in 3D; for a grid, remove `COORDS`",
        )
    elif field.looks_swapped:
        first, second = (size.value for size in field.sizes)
        related = [(f"the box has {amount(second, 'dimension')}", field.box.place)] if field.box else []
        message = f"these sizes mean {amount(second, 'point')} in {amount(first, 'dimension')}"
        yield Finding(
            message,
            field.sizes_place,
            related,
            f"the sizes seem to be swapped; write `[{second} {first}]`",
            values=(first, second),
        )


@rule("ndfield/value-count", "error", "count", bad="[2 2]\n1 2 3", good="[2 2]\n1 2 3 4")
def value_count(field: Field) -> Findings:
    """The number of values is the product of the sizes.

    DisPerSE refuses too few. It drops a surplus, mostly without a word, so an extra column scrambles every point.
    """
    values, wanted = field.values, field.wanted
    if values.size == wanted or not field.all_numbers or (field.has_coordinates and len(field.sizes) == 1):
        return
    message = f"the sizes call for {amount(wanted, 'value')}, but {there_are(values.size, 'value')} listed"
    if values.size > wanted:
        related = [("the first one too many is here", values.place(wanted))]
    else:
        related = [
            (
                "the values end here",
                values.place(values.size - 1) if values.size else field.parsed.after(len(field.parsed.lines)),
            )
        ]
    hint, evidence = _likely_cause(field)
    yield Finding(message, field.sizes_place, [*evidence, *related], hint, values=(values.size, wanted))


def _likely_cause(field: Field) -> tuple[str, list[Remark]]:
    values, wanted = field.values, field.wanted
    after = as_array(values.text.data).take(values.starts + values.lengths, mode="clip")[:-1]
    adjacent = values.starts[:-1] + values.lengths[:-1] + 1 == values.starts[1:]
    commas = np.flatnonzero((after == ord(",")) & adjacent & (values.kinds[:-1] <= SIGNED))
    if len(commas) and values.size - len(commas) == wanted:
        place = values.place(commas[0], commas[0] + 1)
        return "a decimal comma splits a number in two; write decimal points", [("this counts as two values", place)]
    if values.width > 1 and wanted and wanted % len(values) == 0 and values.size > wanted:
        firsts = values.select(values.offsets[:-1])
        is_id = len(values) > 1 and (firsts.kinds == DIGITS).all() and (np.diff(firsts.integers) > 0).all()
        cause = "the first column looks like an id; remove it" if is_id else "remove the extra column"
        return f"each line has {values.width} values in place of {wanted // len(values)}: {cause}", []
    if not field.has_coordinates and len(field.sizes) == 1 and wanted and values.size in (2 * wanted, 3 * wanted):
        return f"for points, write `ANDFIELD COORDS` and `[{values.size // wanted} {wanted}]`", []
    usual = int(np.median(values.widths)) if values.size else 0
    odd = np.flatnonzero(values.widths != usual)
    if len(odd) == 1 and usual * len(values) == wanted:
        return "give that line as many values as the others", [
            (
                f"this line has {amount(values.widths[odd[0]], 'value')}, and the others {usual}",
                values.row_place(odd[0]),
            )
        ]
    if field.has_coordinates and values.size < wanted and field.parsed.comments and field.box:
        return "the file may be cut short; fieldconv itself writes only a part of the points", []
    return f"{'restore the missing' if values.size < wanted else 'remove the surplus'} values, or correct the sizes", []


@rule("ndfield/bbox-among-values", "error", "syntax", bad="[2]\n1\nBBOX [0] [2]\n2", good="[2]\nBBOX [0] [2]\n1\n2")
def bbox_among_values(field: Field) -> Findings:
    """No `BBOX` line stands among the values, and there is only one before them.

    DisPerSE reads the line as values, so all that follow are shifted.
    """
    last = field.values.starts[-1] if field.values.size else -1
    for box in field.late_boxes:
        if box.place.start < last:
            yield Finding(
                "DisPerSE reads this `BBOX` line as values", box.place, hint="give the box once, before the values"
            )


@rule(
    "ndfield/non-finite-coordinate",
    "warning",
    "value",
    bad="ANDFIELD COORDS\n[2 1]\n0 nan",
    good="ANDFIELD COORDS\n[2 1]\n0 1",
)
def non_finite_coordinate(field: Field) -> Findings:
    """With `COORDS`, every value is finite. On a grid, `nan` and `inf` are fine.

    Such a point has no place in a triangulation.
    """
    if field.has_coordinates and field.all_numbers:
        yield from finite_coordinates(field.values)
