"""Well-formed XML that JavaView's own parser misreads.

That parser counts `<`, `>` and `"` to find the end of a tag, also in comments. It takes an attribute's value to be what
stands between double quotes right after `=`, trims nothing, and knows no references, CDATA or instructions.
"""

import re
from collections.abc import Iterable

import numpy as np

from meshlint.arrays.blocks import blockwise, indices_of
from meshlint.arrays.indexing import is_present
from meshlint.arrays.spans import as_array, find_all
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding, Findings, Fix, editing, fold
from meshlint.core.place import FILE_START, Edit, Place
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import quote
from meshlint.formats.jvx.model import JvxFile
from meshlint.text.encoding_checks import marked_or_wide_encoding
from meshlint.xml.parse.rules import NOT_WELL_FORMED

_END_TAG = re.compile(rb"</[A-Za-z][^<>]*>")
_IGNORED_ATTRIBUTES = ("num", "generator", "date", "type")
_FREE_TEXT = ("name", "tag", "dtd")
_PLAIN = re.compile(rb"[\w .+-]*")


def _fix(model: JvxFile, edits: Iterable[Edit]) -> Fix | None:
    """Offsets in a file whose XML had to be fixed in memory are not to be trusted."""
    return None if model.document.context.reported(NOT_WELL_FORMED) else editing(lambda: sorted(edits))


@rule(
    "jvx/encoding",
    "warning",
    "compat",
    bad='<byte order mark><?xml version="1.0" encoding="UTF-8"?>',
    good='<?xml version="1.0" encoding="UTF-8"?>',
    fixable=True,
)
def encoding(model: JvxFile) -> Findings:
    """The file has no byte order mark and is not UTF-16.

    JavaView loads nothing from such a file.
    """
    return marked_or_wide_encoding(model.document.context.source, "JavaView")


@rule("jvx/no-declaration", "warning", "compat", bad="<jvx-model>", good='<?xml version="1.0"?>\n<jvx-model>')
def no_declaration(model: JvxFile) -> Findings:
    """The file starts with an XML declaration.

    JavaView loads nothing from a file without one.
    """
    if model.document.context.source.data.find(b"<?xml", 0, model.tree.place(0).start) < 0:
        message = "there is no XML declaration, so JavaView loads nothing"
        yield Finding(message, FILE_START, hint='start the file with `<?xml version="1.0"?>`')


@rule("jvx/bare-doctype", "warning", "compat", bad="<!DOCTYPE jvx-model>", good='<!DOCTYPE jvx-model SYSTEM "jvx.dtd">')
def bare_doctype(model: JvxFile) -> Findings:
    """A document type declaration holds more than the root's name.

    JavaView loads nothing otherwise.
    """
    text, doctype = model.document.non_elements.text, model.document.non_elements.doctype
    if doctype and (bare := re.compile(rb"<!DOCTYPE\s+[^\s>\[]+\s*>").match(text.data, doctype[0])):
        message = "this DOCTYPE names no DTD, so JavaView loads nothing"
        yield Finding(message, text.place(*bare.span()), hint='add `SYSTEM "jvx.dtd"`, or remove the DOCTYPE')


class _Comments:
    """The comments that JavaView reads, which are those before the end of the root. Arrays have the shape (n,)."""

    def __init__(self, model: JvxFile) -> None:
        self.non_elements = non_elements = model.document.non_elements
        self.text = non_elements.text
        before_end = np.count_nonzero(non_elements.comments[:, 0] < non_elements.root[1])
        self.starts: Indices = non_elements.comments[:before_end, 0]
        self.ends: Indices = non_elements.comments[:before_end, 1]

    def holding(self, byte: bytes) -> Indices:
        """How often each holds a byte, between its `<!--` and its `-->`."""

        def counts(starts: Indices, ends: Indices) -> Indices:
            found = find_all(self.text.data, byte, int(starts[0]), int(ends[-1]))
            return np.asarray(found.searchsorted(ends - 3) - found.searchsorted(starts + 4))

        return blockwise(counts, np.int32, self.starts, self.ends)

    def body(self, comment: int) -> bytes:
        return self.text.data[self.starts[comment] + 4 : self.ends[comment] - 3]

    def place(self, comment: int, start: int, end: int) -> Place:
        return self.text.place(self.starts[comment] + 4 + start, self.starts[comment] + 4 + end)


@once_per_document
def _comments(model: JvxFile) -> _Comments:
    return _Comments(model)


@rule("jvx/tag-in-comment", "warning", "compat", bad="<!-- <p>0 0 0</p> -->", good="<!-- was 0 0 0 -->")
def tag_in_comment(model: JvxFile) -> Findings:
    """No comment holds an end tag, or a `>` that no `<` has opened.

    JavaView ends the comment there, and mostly loads nothing. A lone start tag, such as `<script>`, does no harm.
    """
    if not len(model.document.non_elements.comments):
        return iter(())
    comments, places = _comments(model), []
    for comment in indices_of(comments.holding(b">") > 0).tolist():
        body = comments.body(comment)
        hidden = re.sub(rb'"[^"]*"|<[^<>]*>', lambda match: b" " * len(match[0]), body)
        if found := _END_TAG.search(body) or re.search(b">", hidden):
            places.append((comments.place(comment, *found.span()), quote(found[0])))

    def describe(hit: int) -> Finding:
        place, found = places[hit]
        message = f"this comment holds {found}, where JavaView ends it and then mostly loads nothing"
        return Finding(message, place, hint="remove the comment, or say it without `>`")

    return fold(range(len(places)), describe)


@rule("jvx/comment-spelling", "warning", "compat", bad='<!--a 5" pipe-->', good="<!-- a 5 inch pipe -->", fixable=True)
def comment_spelling(model: JvxFile) -> Findings:
    """Within the root a blank follows `<!--`, and no comment holds an unpaired `"`.

    JavaView loads nothing, or loses the faces.
    """
    if not len(model.document.non_elements.comments):
        return
    comments = _comments(model)
    is_tight = (as_array(comments.text.data)[comments.starts + 4] > ord(" ")) & (
        comments.starts > comments.non_elements.root[0]
    )
    tight = indices_of(is_tight)
    fix = _fix(model, (Edit(at, at, b" ") for at in (comments.place(one, 0, 0).start for one in tight)))
    message = "no blank follows `<!--`, so JavaView loads nothing"
    yield from fold(tight, lambda one: Finding(message, comments.place(one, -4, 0), hint="write `<!-- `", fix=fix))

    def describe(comment: int) -> Finding:
        at = comments.body(comment).rfind(b'"')
        message = 'this comment holds an unpaired `"`, so JavaView loses what follows'
        return Finding(message, comments.place(comment, at, at + 1), hint="remove the quote, or pair it")

    yield from fold(comments.holding(b'"') % 2 == 1, describe)


@rule(
    "jvx/unread-markup",
    "warning",
    "compat",
    bad="<title><![CDATA[Tent]]></title>",
    good="<title>Tent</title>",
    fixable=True,
)
def unread_markup(model: JvxFile) -> Findings:
    """The root holds no CDATA section and no processing instruction, and no number or value holds a reference.

    JavaView loads nothing with the first two. It does not decode a reference, and silently reads another value.
    """
    non_elements, tree = model.document.non_elements, model.tree
    text = non_elements.text

    def with_fix(spans: list[tuple[int, int]], plain: list[bytes], message: str, hint: str) -> Findings:
        places = [text.place(*span) for span in spans]
        edits = [Edit(*place[:2], new) for place, new in zip(places, plain, strict=True) if _PLAIN.fullmatch(new)]
        fix = _fix(model, edits) if edits and not non_elements.entities else None
        return fold(range(len(spans)), lambda hit: Finding(message, places[hit], hint=hint, fix=fix))

    contents = [text.data[start + len("<![CDATA[") : end - len("]]>")] for start, end in non_elements.cdata]
    yield from with_fix(
        non_elements.cdata, contents, "JavaView loads nothing from a file with CDATA", "write the text by itself"
    )
    inside = [span for span in non_elements.instructions if span[0] < non_elements.root[1]]
    message = "JavaView loads nothing from a file with a processing instruction inside the root"
    yield from fold(
        range(len(inside)), lambda hit: Finding(message, text.place(*inside[hit]), hint="move it before the root")
    )
    if not (non_elements.references or non_elements.entities):
        return
    starts = non_elements.flat_offsets([start for start, _ in non_elements.references])
    is_read = _is_in_a_value(model, starts)
    spans = [span for span, read in zip(non_elements.references, is_read, strict=True) if read]
    message, hint = (
        "JavaView does not decode this reference, and reads another value",
        "write the characters themselves",
    )
    yield from with_fix(spans, [tree.text.data[at : at + 1] for at in starts[is_read]], message, hint)
    uses = non_elements.entities
    is_read = _is_in_a_value(model, non_elements.flat_offsets([start for start, _ in uses]))
    is_read |= np.array([b"<" in text.data[start:end] for start, end in uses], bool)
    yield from fold(is_read, lambda hit: Finding(message, text.place(*uses[hit]), hint=hint))


def _is_in_a_value(model: JvxFile, offsets: Indices) -> Mask:
    """Whether each offset of the tree's text is among numbers, or in an attribute that JavaView acts on."""
    tree, read = model.tree, _read_attributes(model)
    characters = as_array(tree.text.data).take(offsets, mode="clip")
    spans = [(tree.attributes.value_start[read], tree.attributes.value_end[read])]
    spans += [(tree.content_start[elements], tree.content_end[elements]) for elements, _ in model.document.scanned]
    found = np.zeros(len(offsets), bool)
    for starts, ends in spans:
        found |= np.sort(starts).searchsorted(offsets, "right") > np.sort(ends).searchsorted(offsets, "right")
    # Nothing but a reference can put `&`, `<` or a quote into a name.
    found &= (characters != ord("&")) & (characters < 0xF8)
    return found


@once_per_document
def _read_attributes(model: JvxFile) -> Indices:
    """The written attributes whose value JavaView acts on."""
    document, attributes = model.document, model.tree.attributes
    is_ignored = [name in _IGNORED_ATTRIBUTES or ":" in name or name == "xmlns" for name in attributes.names]
    read = (
        ~np.array(is_ignored, bool)[attributes.name]
        & ~document.bad_attribute
        & is_present(document.type[attributes.owner])
    )
    read &= ~(model.tree.has_name(attributes.owner, "textures") & _named(model, "dim"))
    return indices_of(read[: len(read) - attributes.supplied])


def _named(model: JvxFile, *names: str) -> Mask:
    attributes = model.tree.attributes
    found: Mask = np.array([name in names for name in attributes.names], bool)[attributes.name]
    return found


def _misspelt(model: JvxFile, attributes: Indices, message: str, hint: str) -> Findings:
    """`message` has the fields `name` and `value`. The fix writes each attribute in the plain way."""
    tree = model.tree

    def respelt(attribute: int) -> Iterable[Edit]:
        name, value, data = (
            tree.attribute_place(attribute),
            tree.value_place(attribute),
            model.document.context.source.data,
        )
        written = data[value.start : value.end]
        if b'"' not in written and data[value.end : value.end + 1] in (b'"', b"'"):
            trimmed = written if tree.attribute_name(attribute) in _FREE_TEXT else written.strip()
            yield Edit(name.end, value.end + 1, b'="%s"' % trimmed)

    fix = _fix(model, (edit for attribute in attributes for edit in respelt(attribute)))

    def describe(attribute: int) -> Finding:
        text = message.format(name=quote(tree.attribute_name(attribute)), value=quote(tree.value_of(attribute)))
        return Finding(text, tree.value_place(attribute), hint=hint, fix=fix)

    return fold(attributes, describe)


@once_per_document
def _single_quoted(model: JvxFile) -> Indices:
    if b"'" not in model.tree.text.data:
        return np.zeros(0, int)
    read = _read_attributes(model)
    return np.compress(as_array(model.tree.text.data)[model.tree.attributes.value_end[read]] == ord("'"), read)


@rule("jvx/single-quoted-dim", "warning", "compat", bad="<pointSet dim='3'>", good='<pointSet dim="3">', fixable=True)
def single_quoted_dim(model: JvxFile) -> Findings:
    """The `dim` of a point set stands in double quotes.

    JavaView throws an exception.
    """
    if len(quoted := _single_quoted(model)):
        dims = quoted[_named(model, "dim")[quoted]]
        yield from _misspelt(model, dims, "JavaView cannot read {name} in single quotes", "use double quotes")


@rule(
    "jvx/attribute-spelling",
    "warning",
    "compat",
    bad="<faceSet face='show' edge=\"show \">",
    good='<faceSet face="show" edge="show">',
    fixable=True,
)
def attribute_spelling(model: JvxFile) -> Findings:
    """A value that JavaView acts on stands in double quotes, on the line of its `=`, without blanks at its ends.

    Otherwise JavaView takes `show` for `hide` and any other word for the default, and throws an exception on a number.
    """
    quoted, read, known = _single_quoted(model), _read_attributes(model), model.tree.attributes
    if len(quoted):
        message = "JavaView misreads {name}, because {value} stands in single quotes"
        yield from _misspelt(model, quoted[~_named(model, "dim")[quoted]], message, "use double quotes")
    buffer, starts, ends = as_array(model.tree.text.data), known.value_start[read], known.value_end[read]
    is_padded = np.minimum(buffer[starts], buffer[ends - 1]) <= ord(" ")
    if is_padded.any():
        padded = np.setdiff1d(read[is_padded & ~_named(model, *_FREE_TEXT)[read]], quoted)
        yield from _misspelt(model, padded, "JavaView misreads {name}, because of the blanks in {value}", "remove them")
    spaced = read[buffer[starts - 2] != ord("=")].tolist()
    data = model.tree.text.data
    broken = [
        one for one in spaced if b"\n" in data[data.rfind(b"=", 0, known.value_start[one]) : known.value_start[one]]
    ]
    message = "JavaView misreads {name}, because a line break follows its `=`"
    yield from _misspelt(model, np.array(broken, int), message, "put the value on the same line") if broken else ()
