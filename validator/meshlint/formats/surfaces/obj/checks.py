"""OBJ: the reader and its rules."""

import re
from dataclasses import dataclass, replace

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import factorize
from meshlint.arrays.indexing import offsets_of
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.spans import as_array, find_all, intern
from meshlint.arrays.types import NOTHING, Indices, Integers, Mask
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.place import FILE_START, Place
from meshlint.core.rule import Rule
from meshlint.core.wording import did_you_mean, quote
from meshlint.data.array import MemoryArray
from meshlint.data.cell_checks import index_findings
from meshlint.data.dataset import CellList, Dataset, Field, Group, NodeRows
from meshlint.data.faults import FaultLog
from meshlint.data.rules import SHARED_RULES
from meshlint.data.sizes import Count
from meshlint.data.text_array import TextArray
from meshlint.formats.surfaces.obj.materials import MATERIAL, check_materials
from meshlint.formats.surfaces.shared import NAMES, check_rows, encoding_rule, surface_rules
from meshlint.text.abridge import first_visible
from meshlint.text.encoding_checks import marked_or_wide_encoding
from meshlint.text.grammar import Grammar
from meshlint.text.lines import Lines
from meshlint.text.rows import row_rule
from meshlint.text.scanner import BLANKS
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

GRAMMAR = Grammar("meshlint.grammars", "obj.lark", NAMES)
_LISTS = {b"v": "vertex", b"vt": "texture_point", b"vn": "normal"}
_CELLS = {b"f": ("face", "polygon"), b"l": ("line", "polyline"), b"p": ("points", "polyvertex")}
_VERTEX, _TEXTURE, _NORMAL, _SURPLUS = range(4)

SYNTAX = Rule(
    "obj/syntax", "error", "syntax",
    "Each record has the values that its keyword needs, and all corners of a face have one form.",
    "Readers fail without saying where, or silently drop the record and so shift all later indices.",
    "f 1/1/1 2 3/3/3", "f 1/1/1 2/2/2 3/3/3",
)  # fmt: skip
UNKNOWN_RECORD = Rule(
    "obj/unknown-record", "warning", "syntax",
    "Each line starts with a keyword of the format.",
    "Readers skip any other line. If it was meant for a vertex, all later indices are shifted.",
    "V 0 1 0", "v 0 1 0",
)  # fmt: skip
ENCODING = encoding_rule("obj", "Readers skip the first line, and if that is a vertex, all indices are shifted.")
ABSENT_LIST = Rule(
    "obj/absent-list", "warning", "index",
    "If corners name normals or texture points, the file has some.",
    "Most readers then ignore those parts of the corners, but VTK reads beyond its lists.",
    "v 0 0 0\n...\nf 1//1 2//1 3//1", "v 0 0 0\n...\nf 1 2 3",
)  # fmt: skip
FREE_FORM = Rule(
    "obj/free-form", "note", "compat",
    "Says that the file has free-form curves or surfaces, which meshlint does not check.",
    "Most readers skip them too.",
    "cstype bezier", "f 1 2 3",
)  # fmt: skip


@dataclass
class ObjFile:
    datasets: list[Dataset]


class _Records:
    """The lines that are not empty, without comments and joined where they are continued. Arrays are (records,)."""

    def __init__(self, context: Context) -> None:
        data = context.source.data
        if b"\\" in data:  # blanks take the place of a continuation, so that every offset stays
            data = re.sub(rb"(?m)^[ \t]*#.*|\\[ \t\r]*\n", lambda found: b" " * len(found[0]), data)
        self.text, self._limits, buffer = Text(data), context.limits, as_array(data or b"\n")
        lines = Lines.of(self.text)
        marks = find_all(data, b"#")
        marks = marks[buffer[marks - 1] != ord(".")][::-1]  # `1.#IND` is a bad number, and no comment
        ends = lines.ends.copy()
        ends[lines.ends.searchsorted(marks)] = marks
        starts = first_visible(lines)
        self.starts, self.ends = starts[starts < ends], ends[starts < ends]
        # The first two bytes tell all frequent keywords.
        first, second, third = (buffer.take(self.starts + at, mode="clip") for at in range(3))
        ended = [(byte <= ord(" ")) | (self.starts + at >= self.ends) for at, byte in ((1, second), (2, third))]
        self._keys = np.where(ended[0], first, np.where(ended[1], first | second.astype(np.int32) << 8, 0))
        self._is_taken = np.zeros(len(self.starts), bool)

    def take(self, keyword: bytes, separators: bytes = BLANKS) -> tuple[Indices, Tokens]:
        """The records with a keyword of one or two letters, and a row of what follows it in each."""
        records = indices_of(self._keys == int.from_bytes(keyword, "little"))
        self._is_taken[records] = True
        starts = self.starts[records] + np.int32(len(keyword))
        return records, Tokens.scan(self.text, starts, self.ends[records], self._limits, separators)

    def place(self, record: int) -> Place:
        start = int(self.starts[record])
        return Place(start, start + len(self.text.data[start : self.ends[record]].rstrip()))

    def others(self) -> tuple[Indices, Indices, list[bytes]]:
        """The records that nobody has taken, the number of each one's text, and the distinct texts."""
        records = indices_of(~self._is_taken)
        return records, *intern(self.text.data, self.starts[records], self.ends[records])


def read(context: Context) -> ObjFile:
    with FaultLog(context) as faults:
        faults.add(ENCODING, marked_or_wide_encoding(context.source, "VTK"))
        return ObjFile([_Reader(faults).dataset])


class _Reader:
    def __init__(self, faults: FaultLog) -> None:
        self._faults, self._records = faults, _Records(faults.context)
        self._lists = [self._list(keyword, rule) for keyword, rule in _LISTS.items()]
        records, coordinates, is_sound = self._lists[_VERTEX]
        place = coordinates.place(0) if coordinates.size else FILE_START
        self.dataset = Dataset(Count(len(records), "vertex", "the file", place), first_index=1)
        if is_sound:
            first_three = np.add.outer(coordinates.offsets[:-1], np.arange(3, dtype=np.int32)).ravel()
            positions = coordinates if coordinates.width == 3 else coordinates.select(first_three, 3)
            self.dataset.points = TextArray.of("v", positions, "f8", 3)
        cell_records = [self._cells(keyword, *names) for keyword, names in _CELLS.items()]
        self._name_parts(np.sort(np.concatenate(cell_records)))
        if not is_sound and faults.has_any:  # a record that was lost has shifted the indices too
            self.dataset.cell_lists = []

    def _list(self, keyword: bytes, rule: str) -> tuple[Indices, Tokens, bool]:
        records, rows = self._records.take(keyword)
        return records, rows, not self._refused(keyword, rule, records, rows).any()

    def _refused(self, keyword: bytes, rule: str, records: Indices, rows: Tokens) -> Mask:
        if not len(rows):
            return np.zeros(0, bool)
        is_bare: Mask = rows.widths == 0
        message, hint = f"nothing follows {quote(keyword)}", "restore the values, or remove the line"
        self._faults.add(
            SYNTAX, fold(records[is_bare], lambda one: Finding(message, self._records.place(one), hint=hint))
        )
        filled = rows.regrouped(rows.offsets[np.append(True, ~is_bare)]) if is_bare.any() else rows
        is_bare[~is_bare] = check_rows(self._faults, SYNTAX, row_rule(GRAMMAR, rule, keyword), filled)
        return is_bare

    def _cells(self, keyword: bytes, rule: str, type: str) -> Indices:
        """Add the cells of one keyword to the data set. Gives their records."""
        records, tokens = self._records.take(keyword, BLANKS + b"/")
        if not len(records):
            return NOTHING
        slots = _slots(tokens)
        vertices = _part(tokens, slots == _VERTEX) if slots.any() else tokens
        refused = self._refused(keyword, rule, records, vertices)
        if not refused.any() and slots.any():
            refused = self._check_corners(tokens, slots, vertices)
        if refused.any():
            self.dataset.has_all_cells = False
            return records
        cells = CellList.of(type, self._resolved(_VERTEX, records, vertices), rule.removesuffix("s"))
        cells.first_cell = self.dataset.cell_total
        self.dataset.cell_lists.append(cells)
        for slot, noun in ((_TEXTURE, "texture point"), (_NORMAL, "normal")) if slots.any() else ():
            nodes, (listed, values, is_sound) = (
                self._resolved(slot, records, _part(tokens, slots == slot)),
                self._lists[slot],
            )
            count = Count(len(listed), noun, "the file", values.place(0) if values.size else FILE_START)
            from_zero = replace(nodes, rows=Ragged(nodes.rows.offsets, nodes.rows.values - 1))
            findings = list(index_findings(self.dataset, from_zero, count, f"{cells.noun} {{}}".format))
            is_slip = slot == _TEXTURE and len(self._lists[_NORMAL][0]) and not (slots == _NORMAL).any()
            if not len(listed):
                hint = "for a normal, write two slashes: `v//vn`" if is_slip else "restore them, or write `f 1 2 3`"
                findings = [replace(one, hint=hint) for one in findings]
            self._faults.add(SHARED_RULES["index-range"] if len(listed) or is_slip else ABSENT_LIST, findings)
            if slot == _NORMAL and keyword == b"f" and is_sound and not findings and nodes.array.size:
                self.dataset.cell_data += _own_normals(from_zero, values)
        return records

    def _resolved(self, slot: int, records: Indices, indices: Tokens) -> NodeRows:
        """The rows with each relative index made the one from 1 that it stands for."""
        nodes = NodeRows.of_tokens("indices", indices.as_integers())
        values = nodes.rows.values
        if values.min(initial=0) >= 0:
            return nodes
        listed_before = indices.spread(self._lists[slot][0].searchsorted(records))
        return replace(nodes, rows=Ragged(indices.offsets, np.where(values < 0, values + listed_before + 1, values)))

    def _check_corners(self, tokens: Tokens, slots: Integers, vertices: Tokens) -> Mask:
        """Give the grammar one corner of each form, and compare those of each row. Gives (rows,) the faulty ones."""
        heads = np.append(indices_of(slots == _VERTEX), tokens.size)
        shifted = np.left_shift(tokens.kinds, 3 * slots, dtype=np.int16)  # three bits say how a part is spelt
        forms = np.add.reduceat(shifted, heads[:-1])
        codes, firsts = factorize(forms)

        def place(corner: int) -> Place:
            return tokens.place(heads[corner], heads[corner + 1] - 1)

        def spelling(corner: int) -> bytes:
            return tokens.text.data[slice(*place(corner)[:2])]

        def misspelt(corner: int) -> Finding:
            hint = "write `v`, `v/vt`, `v//vn` or `v/vt/vn`, with whole numbers"
            return Finding(f"{quote(spelling(corner))} is no corner", place(corner), hint=hint)

        def mixed(corner: int) -> Finding:
            first = vertices.offsets[vertices.row_of(corner)]
            message = f"the corner {quote(spelling(corner))} is of another form than {quote(spelling(first))}"
            return Finding(message, place(corner), hint="give all corners of a face the same parts")

        wrong = np.array([GRAMMAR.refusal(spelling(first), "corner") is not None for first in firsts])[codes]
        self._faults.add(SYNTAX, fold(wrong, misspelt))
        if not wrong.any():
            parts = (forms & 0o70 > 0) + 2 * (forms & 0o700 > 0).view(np.int8)
            wrong = parts != vertices.spread(parts[vertices.offsets[:-1]])
            self._faults.add(SYNTAX, fold(wrong, mixed))
        return vertices.rows_with(wrong)

    def _name_parts(self, cell_records: Indices) -> None:
        """Read the records that are neither lists nor cells."""
        records, codes, texts = self._records.others()
        named: dict[bytes, dict[str, Place]] = {b"mtllib": {}, b"usemtl": {}}
        keywords = [text.split()[0] if text.split() else text for text in texts]
        kinds = {keyword: _kind_of(keyword) for keyword in list(dict.fromkeys(keywords))[:1000]}
        for first in np.unique(codes, return_index=True)[1]:
            keyword, place = keywords[codes[first]], self._records.place(records[first])
            name = texts[codes[first]][len(keyword) :].strip().decode(errors="replace")
            named.get(keyword, {}).setdefault(name, place)
            if kinds.get(keyword) == "FREE_FORM_KEYWORD":
                message, hint = "free-form curves and surfaces are not checked", "export polygons, to have them checked"
                self._faults.add(FREE_FORM, Finding(message, place, hint=hint))
            elif not kinds.get(keyword) and keyword.strip(b"\0\x1a"):
                guess = did_you_mean(keyword.decode(errors="replace"), ("v", "vt", "vn", "f", "mtllib", "usemtl"), 0.6)
                hint = guess or "make the line a comment with `#`, or remove it"
                self._faults.add(UNKNOWN_RECORD, Finding(f"{quote(keyword)} is no keyword", place, hint=hint))
        check_materials(self._faults, named[b"mtllib"], named[b"usemtl"])
        for keyword in b"o", b"g":
            chosen = np.array([one == keyword for one in keywords], bool)[codes]
            sizes = np.diff(cell_records.searchsorted(records[chosen]), append=len(cell_records))
            for text, size in zip(texts, np.bincount(codes[chosen], sizes, len(texts)).tolist(), strict=True):
                names = text.decode(errors="replace").split(None, -1 if keyword == b"g" else 1)
                self.dataset.groups += [
                    Group(name.strip(), int(size)) for name in names[1:] if names[0] == keyword.decode()
                ]


def _kind_of(keyword: bytes) -> str | None:
    """The terminal of the grammar for a record that holds no numbers of the mesh."""
    return None if GRAMMAR.refusal(keyword, "start") else str(getattr(GRAMMAR.parse(keyword).children[0], "type", ""))


def _slots(tokens: Tokens) -> Integers:
    """(tokens,) which part of its corner each index is, by the slashes before it."""
    buffer, slash = as_array(tokens.text.data), ord("/")
    slots = (buffer[tokens.starts - 1] == slash).view(np.uint8)
    slots[tokens.offsets[:-1][tokens.widths > 0]] = _VERTEX
    if slots.any():
        follows_another, has_two = np.roll(slots, 1) & slots, slots & (buffer[tokens.starts - 2] == slash)
        is_fourth = follows_another & (np.roll(follows_another | has_two, 1) | has_two)
        slots = np.where(is_fourth, _SURPLUS, slots + follows_another + has_two).astype(np.uint8)
    return np.asarray(slots)


def _part(tokens: Tokens, chosen: Mask) -> Tokens:
    """The same rows, with only the chosen tokens."""
    return tokens.select(indices_of(chosen)).regrouped(offsets_of(chosen.view(np.int8))[tokens.offsets])


def _own_normals(corners: NodeRows, normals: Tokens) -> list[Field]:
    """A face whose corners all name one normal has that for its own. The others get 0."""
    rows = corners.rows
    lowest, highest = rows.reduce(np.minimum, rows.values), rows.reduce(np.maximum, rows.values)
    is_own = (lowest == highest) & (rows.widths > 0)
    if not is_own.any() or normals.width != 3:
        return []
    vectors = normals.reals().reshape(-1, 3)[lowest] * is_own[:, None]
    header = TextArray.of("vn", normals, "f8", 3).header
    array = MemoryArray(header, vectors, lambda item, _: corners.member_place(item // 3, 0))
    return [Field(header, "Normals", array, np.arange(len(rows)))]


RULES = (
    SYNTAX,
    ENCODING,
    UNKNOWN_RECORD,
    ABSENT_LIST,
    FREE_FORM,
    MATERIAL,
    *surface_rules(
        "obj",
        {},
        *("node-count", "too-few-nodes", "row-width", "missing-part", "count-mismatch", "surplus-values"),
        *("byte-order", "swapped-values", "no-finite-value", "zero-normal", "reversed-point-normal"),
    ),
)
