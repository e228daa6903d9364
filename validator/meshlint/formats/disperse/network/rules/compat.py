"""Networks whose meaning is clear, but which DisPerSE refuses or misreads."""

import numpy as np

from meshlint.arrays.spans import find_all
from meshlint.core.finding import Finding, Findings, editing, fold
from meshlint.core.place import Edit
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.formats.disperse.box import blank_lines
from meshlint.formats.disperse.network.model import Network
from meshlint.formats.disperse.parsing import words
from meshlint.text.encoding_checks import carriage_returns, marked_or_wide_encoding

_MOST_DIMENSIONS = 3
_NAME_BUFFER = 255
_LINE_BUFFER = 1024
_REFUSED = "DisPerSE cannot read the file"


@rule(
    "ndnet/encoding",
    "warning",
    "compat",
    bad="<byte order mark>ANDNET",
    good="ANDNET",
    fixable=True,
)
def encoding(network: Network) -> Findings:
    """The file has no byte order mark and is not UTF-16.

    DisPerSE wants the very first bytes to be `ANDNET`.
    """
    return marked_or_wide_encoding(network.parsed.context.source, "DisPerSE")


@rule("ndnet/line-ends", "warning", "compat", bad="ANDNET<CR><LF>", good="ANDNET<LF>", fixable=True)
def line_ends(network: Network) -> Findings:
    """Lines end in LF.

    DisPerSE does not recognise a first line that ends in CRLF, and takes a CR as part of a field's name.
    """
    return carriage_returns(network.parsed.context.source, _REFUSED)


@rule("ndnet/header", "warning", "compat", bad="ANDNET<blank>\n2 # dimensions", good="ANDNET\n2", fixable=True)
def header(network: Network) -> Findings:
    """The first line is exactly `ANDNET`, and the dimension stands alone on its line.

    DisPerSE cannot read anything else, not even a trailing blank.
    """
    parsed = network.parsed
    line = parsed.lines.index_at(parsed.text.data.find(b"ANDNET"))
    if parsed.lines.raw(line).replace(b"\r", b"") != b"ANDNET":
        place = parsed.line_place(line)
        fix = editing(lambda: [Edit(place.start, place.end, b"ANDNET")])
        yield Finding(f"there are blanks around `ANDNET`, so {_REFUSED}", place, hint="remove them", fix=fix)
    for remark in words(parsed.part("dimensions"), "REMARK"):
        yield Finding(
            f"the dimension is followed by more, so {_REFUSED}", remark.place, hint="move this to the comment line"
        )


@rule(
    "ndnet/blank-line",
    "warning",
    "compat",
    bad="#comment\n\nBBOX [0 0] [1 1]",
    good="#comment\nBBOX [0 0] [1 1]",
    fixable=True,
)
def blank_line(network: Network) -> Findings:
    """No blank line comes first, or follows the comment, the box, the vertex count or `[ADDITIONAL_DATA]`.

    DisPerSE cannot read the file, or after the marker starts a bogus field. netconv itself writes one after a comment.
    """
    parsed = network.parsed
    gaps = [
        (-1, _REFUSED),
        *((word.line, _REFUSED) for word in (*parsed.comments, *parsed.part("box")[:1], parsed.part("count")[0])),
    ]
    gaps += [(word.line, "DisPerSE starts a bogus field") for word in parsed.part("data")[:1] if network.fields]
    return blank_lines(parsed, gaps)


@rule("ndnet/misplaced-comment", "warning", "compat", bad="0 0\n# the far corner\n1 1", good="0 0\n1 1")
def misplaced_comment(network: Network) -> Findings:
    """There is at most one comment line: after the dimension, with `#` in the first column.

    DisPerSE refuses any other in the header, and crashes on one among the vertices or simplices. Text after the vertex
    count or a block's head is fine.
    """
    parsed, box = network.parsed, network.parsed.part("box")
    heads = [parsed.lines.index_at(block.type_place.start) for block in network.blocks]
    in_body = network.body_comments[~np.isin(parsed.lines.ends.searchsorted(network.body_comments), heads)]
    in_header = [
        word.place.start
        for index, word in enumerate(parsed.comments)
        if index or word.place.start != parsed.lines.starts[word.line] or (box and word.line > box.line)
    ]

    def describe(at: int) -> Finding:
        place = parsed.text.place(at, parsed.line_place(parsed.lines.index_at(at)).end)
        return Finding(
            "DisPerSE cannot read a comment here",
            place,
            hint="keep one comment, unindented, on the line after the dimension",
        )

    return fold(np.append(in_header, in_body).astype(int), describe)


@rule("ndnet/first-vertex", "warning", "compat", bad="2\n0 0 1 0", good="2\n0 0\n1 0")
def first_vertex(network: Network) -> Findings:
    """The first vertex stands alone on its line. Later ones may be laid out freely.

    DisPerSE counts the numbers on that line to learn the dimension.
    """
    tokens, lines, width = network.vertices.tokens, network.parsed.lines, network.dimensions.value
    if tokens.size and (on_line := tokens.item_at(lines.ends[lines.index_at(tokens.starts[0])]) + 1) != width:
        message = f"the first line of vertices has {on_line:,} numbers in place of {width}, so {_REFUSED}"
        yield Finding(message, tokens.place(0, on_line - 1), hint="give the first vertex a line of its own")


@rule("ndnet/unsupported", "warning", "compat", bad="ANDNET\n4", good="ANDNET\n3")
def unsupported(network: Network) -> Findings:
    """There are at most three dimensions, at least one vertex, and no block of type 0.

    DisPerSE refuses the first two. It reads the rows of a type 0 block as the heads of further blocks.
    """
    if network.dimensions.value > _MOST_DIMENSIONS:
        yield Finding(
            f"DisPerSE takes up to {_MOST_DIMENSIONS} dimensions, but this network has {network.dimensions.value}",
            network.dimensions.place,
            hint="project the network, or analyse it with another program",
        )
    if network.vertices.count == 0 and network.vertices.count_is_sure:
        yield Finding(
            "DisPerSE refuses a network without vertices",
            network.vertices.count_place,
            hint="check that the program which wrote it found any points",
        )
    for block in network.blocks:
        if block.type == 0:
            yield Finding(
                "DisPerSE misreads a block of type 0", block.type_place, hint="remove it; the vertices need no block"
            )


@rule("ndnet/field-name", "warning", "compat", bad="field_value<blank>", good="field_value")
def field_name(network: Network) -> Findings:
    """A field's name has no blanks around it, and is shorter than 255 bytes.

    The name is the whole line, so mse does not find `field_value` with a trailing blank. A long one overruns a buffer.
    """
    lines = network.parsed.lines
    for field in network.fields:
        line = lines.raw(lines.index_at(field.place.start))
        if len(line) >= _NAME_BUFFER:
            yield Finding(
                f"this name has {len(line):,} bytes, and DisPerSE has room for {_NAME_BUFFER - 1}",
                field.place,
                hint="choose a shorter name",
            )
        elif line != line.strip():
            yield Finding(
                f"DisPerSE takes the blanks around {quote(field.name)} as part of the name",
                field.place,
                hint="remove them",
            )


@rule("ndnet/long-line", "warning", "compat", bad="2 14<2,000 blanks>", good="2 14")
def long_line(network: Network) -> Findings:
    """The head of a block and the data marker have lines of under 1,024 bytes.

    DisPerSE copies them into a buffer of that size.
    """
    lines = network.parsed.lines
    for place in (
        *(block.type_place for block in network.blocks),
        *(word.place for word in network.parsed.part("data")[:1]),
    ):
        if len(lines.raw(lines.index_at(place.start))) >= _LINE_BUFFER - 1:
            yield Finding(
                f"this line overruns a buffer of {_LINE_BUFFER:,} bytes in DisPerSE", place, hint="shorten it"
            )


@rule("ndnet/nan-spelling", "warning", "compat", bad="1.5 -nan(ind)", good="1.5 nan")
def nan_spelling(network: Network) -> Findings:
    """No value is spelt as `nan(ind)`, as Windows prints it.

    DisPerSE stops at the parenthesis, loses the rest of the field, and takes its values for further fields.
    """
    text = network.parsed.text
    if not network.fields or network.parsed.context.has_errors():
        return iter(())
    marks = find_all(text.data, b"(", network.fields[0].place.end).tolist()
    names = {network.parsed.lines.index_at(field.place.start) for field in network.fields}
    marks = [
        at
        for at in marks
        if text.data[at - 3 : at].lower() == b"nan" and network.parsed.lines.index_at(at) not in names
    ]
    message = "DisPerSE stops at this parenthesis, and loses the rest of the field"
    return fold(marks, lambda at: Finding(message, text.place(at - 3, at + 1), hint="write `nan`, or a number"))
