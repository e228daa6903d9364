"""STL: the readers of its two forms, and its rules."""

import re
from dataclasses import dataclass, replace

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import unpaired
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.spans import words_at
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, editing
from meshlint.core.format import Context
from meshlint.core.place import Edit, Place, pointed_at
from meshlint.core.raw import RawBytes
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.core.wording import amount, quote
from meshlint.data.array import Array, ArrayType, Header, MemoryArray
from meshlint.data.dataset import Dataset, Field, Group
from meshlint.data.faults import BYTE_ORDER, COUNT_MISMATCH, SURPLUS_VALUES, FaultLog
from meshlint.data.merging import merged_triangles
from meshlint.data.rules import RuleOverride
from meshlint.data.text_array import TextArray
from meshlint.formats.surfaces.shared import NAMES, check_rows, encoding_rule, surface_rules
from meshlint.formats.surfaces.stl import HEADER_SIZE, RECORD_SIZE
from meshlint.text.encoding_checks import marked_or_wide_encoding
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.rows import row_rule
from meshlint.text.scanner import OTHER
from meshlint.text.source_map import Text
from meshlint.text.tokens import Tokens

GRAMMAR = Grammar(
    "meshlint.grammars", "stl.lark", NAMES | {"VALUE": "a number", "SOLID": "`solid`", "END_SOLID": "`endsolid`"}
)
_FACET = b"facet normal 0 0 0 outer loop vertex 0 0 0 vertex 0 0 0 vertex 0 0 0 endloop endfacet".split()
_VALUES = np.array([position for position, word in enumerate(_FACET) if word == b"0"], np.int32)
_MOST_IRREGULAR_TOKENS = 200_000
_COUNT = pointed_at("/header/count")

SYNTAX = Rule(
    "stl/syntax", "error", "syntax",
    "Text is `solid`, facets of a normal and three vertices with three numbers each, and `endsolid`.",
    "Readers fail without saying where, or silently load nothing. VTK tries the text as binary, and may load garbage.",
    "vertex 0 1", "vertex 0 1 0",
)  # fmt: skip
SPELLING = Rule(
    "stl/spelling", "warning", "compat",
    "Text has its keywords in lower case.",
    "VTK takes any other text for a binary file, and refuses it or loads garbage.",
    "FACET NORMAL 0 0 1", "facet normal 0 0 1", fixable=True,
)  # fmt: skip
ENCODING = encoding_rule("stl", "VTK takes it for a binary file, and refuses it or loads garbage.")


@dataclass
class StlFile:
    datasets: list[Dataset]


def read(context: Context) -> StlFile:
    with FaultLog(context) as faults:
        dataset = _read_binary(faults) if context.source.rest.size else _read_text(faults)
    return StlFile([dataset] if dataset else [])


def _read_binary(faults: FaultLog) -> Dataset | None:
    data = faults.context.source.rest
    if data.size < HEADER_SIZE:
        message = f"the file has {amount(data.size, 'byte')}, but the header of a binary STL alone has {HEADER_SIZE}"
        faults.add(COUNT_MISMATCH, Finding(message, _COUNT, hint="write or copy the file again", ends_early=True))
        return None
    count_bytes, length = data.head(HEADER_SIZE)[80:], data.size - HEADER_SIZE
    declared, (count, rest) = int.from_bytes(count_bytes, "little"), divmod(length, RECORD_SIZE)
    claim = f"the header declares {amount(declared, 'facet')}"
    if declared != count and not rest and int.from_bytes(count_bytes, "big") == count:
        message = f"the file is big-endian: {claim} where {count:,} is meant"
        faults.add(BYTE_ORDER, Finding(message, _COUNT, hint="write the count and all numbers little-endian"))
        return None
    if declared and length % declared == 0 and length // declared in (36, 38, 48, 49, 51, 52, 96, 98, 104):
        message = f"{claim}, whose records then have {length // declared} bytes each in place of {RECORD_SIZE}"
        hint = "write 12 4-byte floats and 2 spare bytes for each facet, without padding"
        faults.add(COUNT_MISMATCH, Finding(message, _COUNT, hint=hint))
        return None
    if rest and declared > count:
        message = f"{claim}, but the file is cut short within facet {count:,}"
        hint = f"write or copy the file again: {amount(declared * RECORD_SIZE - length, 'byte')} must follow"
        faults.add(COUNT_MISMATCH, Finding(message, _COUNT, hint=hint, ends_early=True))
        return None
    if rest:
        message = f"{claim}, but {amount(length - declared * RECORD_SIZE, 'more byte')} follow them"
        rule = SURPLUS_VALUES if declared == count else COUNT_MISMATCH
        faults.add(rule, Finding(message, _COUNT, hint="remove what follows; trimesh loads such a file as empty"))
        count = declared
    faults.context.limits.check_cells(count, 9 * count, _COUNT)
    records = np.frombuffer(data.read(HEADER_SIZE, count * RECORD_SIZE), [("numbers", "<f4", 12), ("spare", "<u2")])
    normals = _binary_array("normal", records["numbers"][:, :3].reshape(-1, 3), 3)
    dataset = _dataset(_binary_array("vertices", records["numbers"][:, 3:].reshape(-1, 3), 9), normals)
    if declared != count:
        faults.add(COUNT_MISMATCH, _wrong_count(claim, declared, dataset))
    return dataset


def _binary_array(name: str, values: np.ndarray, per_facet: int) -> Array:
    def place(item: int, _last: int) -> Place:
        return pointed_at(f"/facets/{item // per_facet}/{name}")

    return MemoryArray(Header(name, pointed_at("/facets"), ArrayType.of("f4"), 3), values, place)


def _wrong_count(claim: str, declared: int, dataset: Dataset) -> Finding:
    """A count that is too high may be right for a file that was cut. A closed surface shows that it was not."""
    count = dataset.cell_total
    corners = dataset.cell_lists[0].nodes.rows.values.reshape(-1, 3)
    edges = edge_keys(corners, np.roll(corners, 1, axis=1)).ravel().view(np.uint64)
    is_settled = declared < count or (count > 0 and not len(unpaired(edges)))

    def fix(source: Source) -> Source:
        data = source.rest.head(source.rest.size)
        return replace(source, rest=RawBytes(data[:80] + count.to_bytes(4, "little") + data[HEADER_SIZE:]))

    hint = f"write {count} as the count" + ("" if is_settled else ", unless the file was cut short")
    message = f"{claim}, but the file holds {count:,}"
    return Finding(message, _COUNT, hint=hint, fix=fix if is_settled else None, ends_early=not is_settled)


def _dataset(corners: Array, normals: Array | None) -> Dataset:
    dataset = merged_triangles(corners, "facet")
    dataset.cell_data = [Field.of(normals, "Normals")] if normals else []
    return dataset


def _read_text(faults: FaultLog) -> Dataset | None:
    context, text = faults.context, Text(faults.context.source.data)
    faults.add(ENCODING, marked_or_wide_encoding(context.source, "VTK"))
    tokens = Tokens.scan(text, np.array([0]), np.array([len(text.data)]), context.limits, any_words=True)
    firsts = _regular_facets(tokens)
    solids = _check_structure(faults, tokens, firsts)
    if len(firsts) and not (keyword := tokens.raw(int(firsts[0]))).islower():
        message = f"VTK does not know the keyword {quote(keyword)} in capitals"
        words = re.compile(
            rb"(?im)\b(?:facet normal|outer loop|vertex|endloop|endfacet)\b(?=[-+.\deE \t\r]*$)|^\s*(?:end)?solid\b"
        )
        fix = editing(lambda: (Edit(*word.span(), word[0].lower()) for word in words.finditer(text.data)))
        faults.add(SPELLING, Finding(message, tokens.place(int(firsts[0])), hint="write it in lower case", fix=fix))
    normals, corners = (tokens.select((firsts[:, None] + part).ravel(), 3) for part in (_VALUES[:3], _VALUES[3:]))
    starts = tokens.starts[firsts]
    del tokens
    has_normals = not check_rows(faults, SYNTAX, row_rule(GRAMMAR, "normal"), normals).any()
    if check_rows(faults, SYNTAX, row_rule(GRAMMAR, "point"), corners).any() or solids is None:
        return None
    dataset = _dataset(
        TextArray.of("vertex", corners, "f8", 3), TextArray.of("normal", normals, "f8", 3) if has_normals else None
    )
    dataset.regions = np.searchsorted([start for _, start in solids], starts) - 1
    sizes = np.bincount(dataset.regions, minlength=len(solids)).tolist()
    dataset.groups = [Group(name, size) for (name, _), size in zip(solids, sizes, strict=True) if name]
    return dataset


def _regular_facets(tokens: Tokens) -> Indices:
    """(facets,) the first token of each run of tokens that has a facet's keywords in their places."""

    def is_word(items: Indices, word: bytes) -> Indices:
        mask, lower = np.uint64((1 << 8 * len(word)) - 1), np.uint64(0x2020202020202020)
        spelling = (words_at(tokens.text.data, tokens.starts[items]) | lower) & mask
        return np.asarray((spelling == int.from_bytes(word, "little")) & (tokens.lengths[items] == len(word)))

    room = max(tokens.size - len(_FACET) + 1, 0)
    firsts = indices_of((tokens.kinds[:room] == OTHER) & (tokens.lengths[:room] == len(_FACET[0])))
    for position, word in enumerate(_FACET):
        firsts = firsts if word == b"0" else firsts[is_word(firsts + position, word)]
    return firsts


def _check_structure(faults: FaultLog, tokens: Tokens, firsts: Indices) -> list[tuple[str, int]] | None:
    """Give the grammar all but the facets that only repeat the one before. Gives each solid's name and offset."""
    repeats = firsts[1:][np.diff(firsts) == len(_FACET)]
    runs = np.flatnonzero(np.diff(repeats, prepend=-2 * len(_FACET)) != len(_FACET))
    lasts = np.append(repeats[runs[1:] - 1], repeats[-1:]) + len(_FACET) - 1
    left_out = np.column_stack([tokens.starts[repeats[runs]], tokens.starts[lasts] + tokens.lengths[lasts]])
    short = tokens.text.edited([], left_out.astype(np.int32))
    try:
        tree = GRAMMAR.parse(short.data)
    except Refused as refusal:
        finding = refusal.finding(short)
        if not refusal.found:
            finding = replace(finding, hint="the file is cut short; write or copy it again", ends_early=True)
        elif refusal.found.lower() == "vertex" and "endloop" in refusal.literals:
            finding = replace(finding, hint="a facet has three vertices; split a polygon into triangles")
        faults.add(SYNTAX, finding)
        return None
    heads = tree.scan_values(lambda token: getattr(token, "type", "") == "SOLID")
    return [
        (head[5:].encode("latin-1").decode(errors="replace").strip(), short.place(head.start_pos or 0).start)
        for head in heads
    ]


RULES = (
    SYNTAX,
    ENCODING,
    SPELLING,
    *surface_rules(
        "stl",
        {
            "non-finite-coordinate": RuleOverride(
                "error", "VTK refuses the file, and trimesh silently drops the facet."
            ),
            "count-mismatch": RuleOverride("error", "meshio and trimesh silently load nothing.", fixable=True),
        },
        *("index-range", "node-count", "too-few-nodes", "value-range", "row-width", "missing-part", "swapped-values"),
        *("no-finite-value", "zero-normal", "reversed-point-normal", "unused-point", "coincident-points"),
    ),
)
