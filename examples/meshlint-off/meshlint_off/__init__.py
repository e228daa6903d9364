"""The OFF mesh format for meshlint, without comments or colours."""

from dataclasses import dataclass

import numpy as np

from meshlint import plugin

GRAMMAR = plugin.Grammar(__name__, "off.lark", {"COUNT": "a count", "ROWS": "numbers"})
SYNTAX = plugin.Rule("off/syntax", "error", "syntax", "The file fits the grammar.", "Readers fail.", "3 one 0", "3 1 0")


@dataclass
class OffFile:
    counts: plugin.Tokens
    rows: plugin.Tokens  # the vertices, then the faces


def read(context: plugin.Context) -> OffFile | None:
    text = plugin.Text(context.source.data)
    try:
        spans = GRAMMAR.spans(text.data)
    except plugin.Refused as refusal:
        context.report(SYNTAX, refusal.finding(text))
        return None
    starts, ends = np.array(spans[:3], np.int32).T
    lines = plugin.Lines.of(text, ends[2])
    rows = plugin.Tokens.scan(text, lines.starts, lines.ends, context.limits)
    return OffFile(plugin.Tokens.scan(text, starts, ends, context.limits), rows.take(np.flatnonzero(rows.widths)))


@plugin.rule("off/line-count", "error", "count", bad="3 2 0, and 4 lines", good="3 1 0, and 4 lines")
def line_count(file: OffFile) -> plugin.Findings:
    """There is a line for each vertex and each face.

    A reader takes a face for a vertex, or runs out of data.
    """
    if (declared := int(file.counts.integers[:2].sum())) != len(file.rows):
        end = file.rows.text.place(len(file.rows.text.data.rstrip()))
        yield plugin.count_mismatch(declared, len(file.rows), "line", file.counts.place(0, 1), end)


@plugin.rule("off/face-size", "error", "count", bad="4 0 1 2", good="3 0 1 2", after=[line_count])
def face_size(file: OffFile) -> plugin.Findings:
    """A face lists as many vertices as its first number says.

    A reader gets every later face wrong.
    """
    faces = file.rows.between(file.counts.integers[0], len(file.rows))
    wrong = faces.integers[faces.offsets[:-1]] != faces.widths - 1
    hint = "start the line with its number of vertices"
    return plugin.fold(
        wrong, lambda face: plugin.Finding(f"face {face} is miscounted", faces.row_place(face), hint=hint)
    )


def datasets(file: OffFile) -> list[plugin.Dataset]:
    """What the file says, right or wrong. The shared checks do the rest."""
    count = plugin.Count(int(file.counts.integers[0]), "vertex", "the header", file.counts.place(0))
    vertices = plugin.TextArray.of("vertices", file.rows.between(0, count.value), components=3, row_noun="vertex")
    faces = plugin.NodeRows.of_tokens("faces", file.rows.between(count.value, len(file.rows)), skipped=1)
    return [plugin.Dataset(count, vertices, [plugin.CellList.of("polygon", faces, "face")])]


RULES = (SYNTAX, line_count, face_size, *plugin.dataset_rules("off", datasets, after=[face_size]))
FORMAT = plugin.Format("off", "Object File Format", lambda head: head.split()[:1] == [b"OFF"], read, RULES, [".off"])
