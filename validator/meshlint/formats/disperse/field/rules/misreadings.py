"""Fields that break no rule of the format, but which DisPerSE takes for something else."""

import re

from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.formats.disperse.field.model import Field
from meshlint.formats.disperse.parsing import words

_WINDOWS_NAN = re.compile(rb"#(?<=1\.#)(?:[QS]NAN|IN[DF]|[QSIJ])\w*")


@rule("ndfield/size-of-one", "warning", "compat", bad="[6 5 1]", good="[6 5]")
def size_of_one(field: Field) -> Findings:
    """No axis of a grid has the size 1.

    mse crashes on such a grid in 3D. In 2D it copes, and this is a note.
    """
    if not field.has_coordinates and field.wanted and not field.parsed.context.has_errors():
        for size in [size for size in field.sizes if size.value == 1][:1]:
            message, hint = "a size is 1, on which mse crashes in 3D", "leave that axis out, in the box too"
            yield Finding(message, size.place, hint=hint, is_note=len(field.sizes) < 3)


@rule("ndfield/misread-remark", "warning", "compat", bad="[6 5] # BBOX follows", good="[6 5]")
def misread_remark(field: Field) -> Findings:
    """The line of the sizes does not hold `BBOX`, nor that of `COORDS` both `ra` and `dec` or both `px` and `py`.

    DisPerSE refuses the first. It takes the second for a survey, and loops for ever.
    """
    hint = "move this to the comment line"
    for remark in words(field.parsed.part("sizes"), "REMARK"):
        if "BBOX" in remark.text:
            yield Finding("DisPerSE refuses a file with `BBOX` on the line of its sizes", remark.place, hint=hint)
    header = field.parsed.part("header")
    line = " ".join(word.text for word in header)
    for first, second in ("ra", "dec"), ("px", "py"):
        if field.has_coordinates and first in line and second in line:
            message = f"the first line holds `{first}` and `{second}`, so DisPerSE takes the file for a survey"
            yield Finding(message, header[-1].place, hint=hint)


@rule("ndfield/windows-nan", "warning", "compat", bad="1.5 1.#QNAN", good="1.5 nan")
def windows_nan(field: Field) -> Findings:
    """No value is spelt as `1.#QNAN` or `1.#INF`, as old Windows compilers print them.

    DisPerSE takes `#` for the start of a comment, and silently loads 1.
    """
    text = field.parsed.text
    found = (
        list(_WINDOWS_NAN.finditer(text.data, int(field.values.starts[0]))) if field.values.size and text.data else []
    )

    def describe(hit: int) -> Finding:
        start, end = found[hit].start() - len("1."), found[hit].end()
        return Finding(
            f"DisPerSE loads {quote(text.data[start:end])} as 1", text.place(start, end), hint="write `nan` or `inf`"
        )

    return fold(range(len(found)), describe)


RULES = (size_of_one, misread_remark, windows_nan)
