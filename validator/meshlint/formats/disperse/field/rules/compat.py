"""Fields whose meaning is clear, but which DisPerSE refuses or misreads."""

import re

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import run_starts
from meshlint.arrays.spans import as_array, find_all
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, editing, fold, overwriting
from meshlint.core.place import Edit
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.formats.disperse.box import blank_lines
from meshlint.formats.disperse.field.model import Field
from meshlint.formats.disperse.parsing import words
from meshlint.text.encoding_checks import carriage_returns, wide_encoding

_MOST_VALUES_ON_A_LINE = 1000
_MOST_SIZES = 20
_SHIFTED = "DisPerSE reads the `BBOX` line as values and shifts all others"


@rule("ndfield/encoding", "warning", "compat", bad="A<NUL>N<NUL>D<NUL>F<NUL>I<NUL>E<NUL>L<NUL>D<NUL>", good="ANDFIELD")
def encoding(field: Field) -> Findings:
    """The file is not UTF-16. A byte order mark in UTF-8 does no harm here.

    DisPerSE refuses it as an unknown format.
    """
    return wide_encoding(field.parsed.context.source, "DisPerSE")


@rule(
    "ndfield/line-ends", "warning", "compat", bad="BBOX [0,0] [3,2]<CR><LF>", good="BBOX [0,0] [3,2]<LF>", fixable=True
)
def line_ends(field: Field) -> Findings:
    """Lines end in LF. CRLF does no harm only if there is no `BBOX` and no line ends in a separator.

    DisPerSE refuses a `BBOX` line that ends in CR, and reads a CR after a blank as the value 0.
    """
    source = field.parsed.context.source
    if b"\r" not in source.stored:
        return
    returns = find_all(source.data, b"\r", int(field.values.starts[0]) if field.values.size else len(source.data))
    if source.data != source.stored or (field.box and source.data[field.parsed.lines.ends[field.box.line] - 1] == 13):
        yield from carriage_returns(source, "DisPerSE refuses the file")
    elif np.isin(as_array(source.data)[returns - 1], list(b" ,;|[]\n")).any():
        yield from carriage_returns(
            source, "DisPerSE reads a CR after a separator, or alone on its line, as the value 0"
        )


@rule("ndfield/header", "warning", "compat", bad="NDFIELD coords", good="ANDFIELD COORDS", fixable=True)
def header(field: Field) -> Findings:
    """The first line says `ANDFIELD`, and `COORDS` in capitals.

    DisPerSE refuses the specification's `NDFIELD` as an unknown format, and silently reads `coords` as a grid.
    """
    keyword, *remarks = field.parsed.part("header")
    if not keyword.text.endswith("ANDFIELD"):
        at = keyword.place.end - len("NDFIELD")
        message = "DisPerSE refuses the header `NDFIELD` as an unknown format"
        yield Finding(message, keyword.place, hint="write `ANDFIELD`", fix=editing(lambda: [Edit(at, at, b"A")]))
    for remark in remarks:
        if "COORDS" not in remark.text and (word := re.search("(?i)coords", remark.text)):
            yield Finding(
                f"DisPerSE ignores {quote(word[0])} and reads the points as a grid", remark.place, hint="write `COORDS`"
            )


@rule("ndfield/unusable-sizes", "warning", "compat", bad="[0 12]", good="[14 12]")
def unusable_sizes(field: Field) -> Findings:
    """No size is 0, there are at most 20, with `COORDS` at most two, and no digits follow them on their line.

    mse crashes on a size of 0. DisPerSE takes every run of digits for a size, and a third size adds no points.
    """
    if not field.wanted and not field.values.size:
        yield Finding(
            "a size is 0, on which mse crashes",
            field.sizes_place,
            hint="give each axis at least one value, or leave the axis out",
        )
    if len(field.sizes) > _MOST_SIZES:
        yield Finding(
            f"DisPerSE takes at most {_MOST_SIZES} sizes, but there are {len(field.sizes)}",
            field.sizes_place,
            hint="leave out the axes of size 1, or split the field",
        )
    elif field.has_coordinates and any(size.value > 1 for size in field.sizes[2:]):
        message = "DisPerSE takes the number of points from the second size alone, and drops the rest"
        yield Finding(message, field.sizes[2].place, hint="give two sizes: the dimension and the number of points")
    for remark in words(field.parsed.part("sizes"), "REMARK"):
        if re.search("[0-9]", remark.text):
            yield Finding(
                "DisPerSE may take these digits for further sizes", remark.place, hint="move this to the comment line"
            )


@rule(
    "ndfield/blank-line",
    "warning",
    "compat",
    bad="#comment\n\nBBOX [0] [2]",
    good="#comment\nBBOX [0] [2]",
    fixable=True,
)
def blank_line(field: Field) -> Findings:
    """No blank line comes before the sizes or the `BBOX` line.

    DisPerSE refuses the first. After the second it silently reads the box as values. fieldconv itself writes one.
    """
    parsed, refused = field.parsed, "DisPerSE refuses the file"
    gaps = [(-1, refused), (parsed.part("header").line, refused)]
    if field.box:
        gaps += [(word.line, _SHIFTED) for word in (field.sizes[0], *parsed.comments) if word.line < field.box.line]
    return blank_lines(parsed, gaps)


@rule("ndfield/misplaced-bbox", "warning", "compat", bad="[2]\n1 2\nBBOX [0] [2]", good="[2]\nBBOX [0] [2]\n1 2")
def misplaced_bbox(field: Field) -> Findings:
    """`BBOX` comes right after the sizes, or after one comment that starts in the first column.

    After a second comment DisPerSE silently reads the box as values. After the values it ignores the box.
    """
    parsed = field.parsed
    comments = [word for word in parsed.comments if field.box and word.line < field.box.line]
    if len(comments) > 1:
        yield Finding(f"after a second comment, {_SHIFTED}", comments[1].place, hint="join the comments in one line")
    elif comments and comments[0].place.start != parsed.lines.starts[comments[0].line]:
        yield Finding(f"after an indented comment, {_SHIFTED}", comments[0].place, hint="put `#` in the first column")
    for box in field.late_boxes:
        if not field.values.size or box.place.start > field.values.starts[-1]:
            yield Finding("DisPerSE ignores a `BBOX` after the values", box.place, hint="move it before the values")


@rule("ndfield/tab-separator", "warning", "compat", bad="1.5<TAB>2.5", good="1.5 2.5", fixable=True)
def tab_separator(field: Field) -> Findings:
    """No two values are separated by tabs alone.

    DisPerSE reads only the first of them, and then stops with too few values.
    """
    values = field.values
    tabs = find_all(values.text.data, b"\t")
    if not len(tabs):
        return iter(())
    items = 1 + np.flatnonzero(as_array(values.text.data)[values.starts[1:] - 1] == ord("\t"))
    gap_start, gap_end = values.starts[items - 1] + values.lengths[items - 1], values.starts[items]
    wide = np.flatnonzero(gap_end - gap_start > 1)
    mixed = tabs.searchsorted(gap_end[wide]) - tabs.searchsorted(gap_start[wide]) < (gap_end - gap_start)[wide]
    hits = np.delete(gap_end - 1, wide[mixed])
    message, fix = "a tab is no separator for DisPerSE, which loses the value after it", overwriting(lambda: hits, b" ")
    return fold(hits, lambda at: Finding(message, values.text.place(at, at + 1), hint="write a blank", fix=fix))


@rule(
    "ndfield/long-line",
    "warning",
    "compat",
    bad="1 2 3 ... 1000 1001 1002",
    good="1 2 3 ... 1000\n1001 1002",
    fixable=True,
)
def long_line(field: Field) -> Findings:
    """No line has over 1,000 values.

    More overrun a buffer in DisPerSE, which crashes at about 1,100.
    """
    values, most = field.values, _MOST_VALUES_ON_A_LINE
    rows = indices_of(values.widths > most)

    def breaks() -> Indices:
        return joined([values.starts[values.offsets[row] + most : values.offsets[row + 1] : most] - 1 for row in rows])

    def describe(row: int) -> Finding:
        message = f"this line has {values.widths[row]:,} values, and over {most:,} overrun a buffer in DisPerSE"
        return Finding(
            message, values.place(values.offsets[row] + most), hint="break the line", fix=overwriting(breaks, b"\n")
        )

    return fold(rows, describe)


@rule(
    "ndfield/no-final-newline", "warning", "compat", bad="1 2 3 4<end of file>", good="1 2 3 4<newline>", fixable=True
)
def no_final_newline(field: Field) -> Findings:
    """The last line of values ends in a newline.

    DisPerSE drops the line, and then stops with too few values.
    """
    data = field.parsed.text.data
    if field.values.size and data.find(b"\n", field.values.starts[-1]) < 0:
        # In a file that is short of values, the missing newline is a sign that the last one was cut too.
        fix = editing(lambda: [Edit(len(data), len(data), b"\n")]) if field.values.size == field.wanted else None
        message = "the last line has no newline, so DisPerSE drops it"
        yield Finding(message, field.parsed.text.place(len(data)), hint="end the file with a newline", fix=fix)


@rule("ndfield/lone-tab", "warning", "compat", bad="1.5 2.5 <TAB>", good="1.5 2.5", fixable=True)
def lone_tab(field: Field) -> Findings:
    """Among the values, no tab stands alone between separators, before `#`, or on a line of its own.

    DisPerSE reads it as the value 0, which shifts every later value.
    """
    data, lines = field.parsed.text.data, field.parsed.lines
    header = field.box.line if field.box else field.sizes[0].line
    if not field.values.size or data.find(b"\t", lines.ends[header]) < 0:
        return iter(())
    tabs = find_all(data, b"\t", int(lines.ends[header]), int(lines.ends[lines.index_at(field.values.starts[-1] - 1)]))
    tabs = tabs[(tabs < field.values.starts[-1]) & (tabs < lines.cut_at(b"#")[0].ends[lines.ends.searchsorted(tabs)])]
    firsts = run_starts(tabs - np.arange(len(tabs)))
    lasts = np.append(firsts[1:], len(tabs))[: len(firsts)] - 1
    buffer, separators = as_array(data), list(b" ,;|[]\n")
    is_lone = np.isin(buffer[tabs[firsts] - 1], separators) & np.isin(buffer[tabs[lasts] + 1], [*separators, *b"#\r"])
    fix = overwriting(lambda: tabs[np.repeat(is_lone, lasts - firsts + 1)], b" ")
    message = "DisPerSE reads this lone tab as the value 0, which shifts every later value"
    return fold(
        tabs[firsts[is_lone]],
        lambda at: Finding(message, field.values.text.place(at, at + 1), hint="remove it", fix=fix),
    )
