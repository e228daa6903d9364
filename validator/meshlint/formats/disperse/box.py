"""The BBOX line, and the comment and blank lines around it."""

import re
from collections.abc import Iterable

from meshlint.core.finding import Finding, Findings, Remark, editing, fold
from meshlint.core.place import Edit, Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, number_hint, quote
from meshlint.formats.disperse.parsing import ParsedFile, Part, words
from meshlint.formats.disperse.shared_rules import NOT_A_NUMBER
from meshlint.text.numbers import parse_real

_VISIBLE = re.compile(rb"\S")

BOX_SIZE = Rule(
    "disperse/bbox-size",
    "error",
    "count",
    "`BBOX` gives an origin and an extent for each dimension. With `COORDS`, the first size is the dimension.",
    "DisPerSE refuses the file.",
    "ANDNET\n2\n...\nBBOX [0,0,0] [2,2,2]",
    "ANDNET\n2\n...\nBBOX [0,0] [2,2]",
)
BOX_EXTENT = Rule(
    "disperse/bbox-extent",
    "warning",
    "geometry",
    "Every number of `BBOX` is finite, no extent is negative, and in a field none is zero, unless all are for points.",
    "The second group is an extent, not a corner. DisPerSE loads a bad one silently, or computes its own box.",
    "BBOX [0 0] [-8 8]",
    "BBOX [-8 0] [8 8]",
)
BOX_SPELLING = Rule(
    "disperse/bbox-spelling",
    "warning",
    "compat",
    "In a network or field, the `BBOX` line has no tab and nothing after the box.",
    "DisPerSE counts either as one more item, and refuses the file.",
    "BBOX [0 0] [8 8] # in Mpc",
    "BBOX [0 0] [8 8]",
    fixable=True,
)


COMMENTED_BOX = Rule(
    "disperse/bbox-in-comment",
    "warning",
    "compat",
    "In a network or field without a box, no comment of the header holds `BBOX`.",
    "DisPerSE silently ignores a box behind `#`, as `numpy.savetxt` writes one, and refuses one in a second comment.",
    "# BBOX [0 0] [8 8]",
    "BBOX [0 0] [8 8]",
)


def check_box(parsed: ParsedFile, box: Part, dimensions: int, declared: Remark, *, flat_is_fine: bool = True) -> bool:
    """Whether there is a box of the right size."""
    if not box:
        return False
    numbers, report = words(box, "NUMBER"), parsed.context.report
    if len(numbers) != 2 * dimensions:
        remark = next((word for word in words(box, "REMARK") if word.text[0] != "#"), None)
        if remark and len(numbers) < 2 * dimensions:
            token = remark.text.replace("]", " ").replace(",", " ").split()[0]
            place = parsed.text.place(remark.place.start, remark.place.start + len(token.encode()))
            report(
                NOT_A_NUMBER,
                Finding(f"{quote(token)} is not a number", place, hint=number_hint(token) or "write a decimal number"),
            )
        else:
            message = (
                f"`BBOX` has {amount(len(numbers), 'number')}, but needs {2 * dimensions:,}: an origin and an extent"
            )
            report(
                BOX_SIZE,
                Finding(
                    f"{message} in {amount(dimensions, 'dimension')}",
                    parsed.line_place(box.line),
                    [declared],
                    hint="write `BBOX [origin] [size]`, with one number for each dimension in each group",
                    values=(len(numbers), 2 * dimensions),
                ),
            )
        return False
    for index, word in enumerate(numbers):
        value = parse_real(word.text.encode())
        if not abs(value) < float("inf"):
            report(
                BOX_EXTENT,
                Finding(
                    f"the box has the number {quote(word.text)}, which is not finite",
                    word.place,
                    hint="work the box out again from the points, or remove the line",
                ),
            )
        elif index >= dimensions and (value < 0 or (value == 0 and not flat_is_fine)):
            hint = "write the box's size in the second group, not its far corner"
            report(
                BOX_EXTENT,
                Finding(f"the box has the extent {quote(word.text)}, which is not positive", word.place, hint=hint),
            )
        else:
            continue
        break
    return True


def check_box_spelling(parsed: ParsedFile, box: Part) -> None:
    for remark in words(box, "REMARK"):
        message = "DisPerSE refuses a `BBOX` line that goes on after the box"
        parsed.context.report(BOX_SPELLING, Finding(message, remark.place, hint="move this to the comment line"))
    start, end = box.place.start, parsed.line_place(box.line).end
    if (tab := parsed.text.data.find(b"\t", start, end)) >= 0:
        fix = editing(lambda: [Edit(start, end, parsed.text.data[start:end].replace(b"\t", b" ").rstrip())])
        finding = Finding(
            "DisPerSE refuses a tab in the `BBOX` line", parsed.text.place(tab, tab + 1), hint="write a blank", fix=fix
        )
        parsed.context.report(BOX_SPELLING, finding)


def check_commented_box(parsed: ParsedFile, box: Part) -> None:
    """DisPerSE looks for the box in the line after the first comment, and for nothing but the word in it."""
    first, second, *_ = *parsed.comments, None, None
    if first and not box and re.search(r"BBOX[\s\[]+[-+.\d]", first.text):
        message, hint = "this box stands behind `#`, so DisPerSE ignores it", "put it on a line of its own, without `#`"
        parsed.context.report(COMMENTED_BOX, Finding(message, first.place, hint=hint))
    elif first and second and not box and second.line == first.line + 1 and "BBOX" in second.text:
        message = "DisPerSE takes a second comment with the word `BBOX` for the box, and refuses the file"
        parsed.context.report(COMMENTED_BOX, Finding(message, second.place, hint="remove the `#`, or the whole line"))


def blank_lines(parsed: ParsedFile, gaps: Iterable[tuple[int, str]]) -> Findings:
    """The blank lines that follow each of these lines, given with what DisPerSE makes of them. -1 is the start."""
    for line, consequence in gaps:
        yield from _blank_run(parsed, line + 1, consequence)


def _blank_run(parsed: ParsedFile, first: int, consequence: str) -> Findings:
    if first >= len(parsed.lines) or parsed.lines.raw(first).strip():
        return iter(())
    data, start = parsed.text.data, int(parsed.lines.starts[first])
    end = data.rfind(b"\n", start, visible.start() if (visible := _VISIBLE.search(data, start)) else len(data)) + 1
    fix = editing(lambda: [Edit(start, end, b"")])
    place: Place = parsed.text.place(start)
    return fold(
        [first] * (end > start),
        lambda _: Finding(f"this line is blank, so {consequence}", place, hint="remove it", fix=fix),
    )
