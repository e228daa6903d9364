"""Valid XML that JavaView cannot load."""

import re

import numpy as np

from meshlint.arrays.spans import as_array, find_all
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.rule import rule
from meshlint.formats.jvx.model import JvxFile
from meshlint.text.saving import marked_or_wide_encoding

_TAG = re.compile(rb"</?[A-Za-z][^<>]*>")


@rule(
    "jvx/encoding",
    "warning",
    "compat",
    bad="saved as UTF-8 with a byte order mark",
    good="saved as UTF-8",
    fixable=True,
)
def encoding(model: JvxFile) -> Findings:
    """The file has no byte order mark and is not UTF-16.

    JavaView loads nothing from such a file.
    """
    return marked_or_wide_encoding(model.document.reading.source, "JavaView")


@rule("jvx/no-declaration", "warning", "compat", bad="<jvx-model>", good='<?xml version="1.0"?>\n<jvx-model>')
def no_declaration(model: JvxFile) -> Findings:
    """The file starts with an XML declaration.

    JavaView loads nothing from a file without one.
    """
    if model.document.reading.source.data.find(b"<?xml", 0, model.tree.place(0).start) < 0:
        message = "there is no XML declaration, so JavaView loads nothing"
        yield Finding(message, Place(0, 0), hint='start the file with `<?xml version="1.0"?>`')


@rule("jvx/tag-in-comment", "warning", "compat", bad="<!-- <p>0 0 0</p> -->", good="<!-- was 0 0 0 -->")
def tag_in_comment(model: JvxFile) -> Findings:
    """No comment holds a tag.

    JavaView loads nothing from such a file.
    """
    text = model.document.asides.text
    tags = [
        tag.span() for start, end in model.document.asides.comments if (tag := _TAG.search(text.data, start + 4, end))
    ]
    message = "this comment holds a tag, so JavaView loads nothing"
    return fold(
        range(len(tags)), lambda hit: Finding(message, text.place(*tags[hit]), hint="remove the comment or the tag")
    )


@rule("jvx/single-quoted-dim", "warning", "compat", bad="<pointSet dim='3'>", good='<pointSet dim="3">')
def single_quoted_dim(model: JvxFile) -> Findings:
    """`dim` stands in double quotes.

    JavaView throws an exception.
    """
    tree = model.tree
    dims = tree.attribute(model.document.of_type("pointSet", "textures"), "dim")
    dims = dims[dims >= 0]
    hits = dims[as_array(tree.text.data)[tree.attributes.value_end[dims]] == ord("'")]
    message = "JavaView cannot read `dim` in single quotes"
    return fold(hits, lambda dim: Finding(message, tree.value_place(dim), hint="use double quotes"))


@rule("jvx/line-break-in-point", "warning", "compat", bad="<p>0 0\n1</p>", good="<p>0 0 1</p>")
def line_break_in_point(model: JvxFile) -> Findings:
    """The coordinates of a point stand on one line.

    JavaView misreads a point with a line break between them.
    """
    points, tokens = model.points, model.points.tokens
    rows = np.flatnonzero(tokens.widths > 1)
    if not len(rows):
        return
    firsts, lasts = tokens.starts[tokens.offsets[rows]], tokens.starts[tokens.offsets[rows + 1] - 1]
    breaks = np.append(find_all(model.tree.text.data, b"\n", int(firsts[0]), int(lasts[-1])), lasts[-1])
    hits = rows[breaks[breaks.searchsorted(firsts)] < lasts]
    hint = "put its coordinates on one line"
    yield from fold(
        hits,
        lambda row: Finding(
            f"JavaView misreads {points.name(row)}, which has a line break", points.place(row), hint=hint
        ),
    )


@rule(
    "jvx/grey-color",
    "warning",
    "compat",
    bad='<color type="grey">128</color>',
    good='<color type="rgb">128 128 128</color>',
)
def grey_color(model: JvxFile) -> Findings:
    """No colour has the type `grey`.

    The specification has it, but JavaView 5 refuses a colour of one component.
    """
    types = model.tree.attribute(model.document.of_type("color", "colors"), "type")
    greys = types[model.document.values_where(types, lambda type: type.strip() == "grey")]
    return model.document.at_values(
        greys, "JavaView 5 refuses `grey` colours", "give each value three times, under `rgb`"
    )
