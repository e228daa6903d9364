"""The OFF mesh format for meshlint, without comments or colours."""

from dataclasses import dataclass

import numpy as np

from meshlint import plugin

GRAMMAR = plugin.Grammar(__name__, "off.lark", {"COUNT": "a count", "ROWS": "numbers"})
SYNTAX = plugin.Rule("off/syntax", "error", "syntax", "The file fits the grammar.", "Readers fail.", "3 one 0", "3 1 0")


@dataclass
class Mesh:
    counts: plugin.Tokens
    rows: plugin.Tokens  # the vertices, then the faces


def read(reading: plugin.Reading) -> Mesh | None:
    text = plugin.Text(reading.source.data)
    try:
        spans = GRAMMAR.spans(text.data)
    except plugin.Refused as refusal:
        reading.report(SYNTAX, refusal.finding(text))
        return None
    starts, ends = np.array(spans[:3], np.int32).T
    lines = plugin.Lines.of(text, ends[2])
    rows = plugin.Tokens.scan(text, lines.starts, lines.ends, reading.limits)
    return Mesh(plugin.Tokens.scan(text, starts, ends, reading.limits), rows.take(np.flatnonzero(rows.widths)))


@plugin.rule("off/line-count", "error", "count", bad="3 2 0, and 4 lines", good="3 1 0, and 4 lines")
def line_count(mesh: Mesh) -> plugin.Findings:
    """There is a line for each vertex and each face.

    A reader takes a face for a vertex, or runs out of data.
    """
    if (declared := int(mesh.counts.integers[:2].sum())) != len(mesh.rows):
        end = mesh.rows.text.place(len(mesh.rows.text.data.rstrip()))
        yield plugin.count_mismatch(declared, len(mesh.rows), "line", mesh.counts.place(0, 1), end)


@plugin.rule("off/face-size", "error", "count", bad="4 0 1 2", good="3 0 1 2", after=[line_count])
def face_size(mesh: Mesh) -> plugin.Findings:
    """A face lists as many vertices as its first number says.

    A reader gets every later face wrong.
    """
    faces = mesh.rows.between(mesh.counts.integers[0], len(mesh.rows))
    wrong = faces.integers[faces.offsets[:-1]] != faces.widths - 1
    return plugin.fold(wrong, lambda face: plugin.Finding(f"face {face} is miscounted", faces.row_place(face)))


@plugin.rule("off/index-range", "error", "index", bad="3 0 1 3", good="3 0 1 2", after=[face_size])
def index_range(mesh: Mesh) -> plugin.Findings:
    """Every index of a face names a vertex.

    A reader goes out of bounds.
    """
    count = int(mesh.counts.integers[0])
    faces = mesh.rows.between(count, len(mesh.rows))
    is_index = ~np.isin(np.arange(faces.size), faces.offsets)
    return plugin.index_range(faces, count, "vertex", "face {}".format, mesh.counts.place(0), where=is_index)


RULES = (SYNTAX, line_count, face_size, index_range)
FORMAT = plugin.Format("off", "Object File Format", lambda head: head.split()[:1] == [b"OFF"], read, RULES, [".off"])
