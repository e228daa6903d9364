"""The header of a PLY file: its elements and their properties."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lark import Token

from meshlint.core.finding import Finding
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import nearest, quote
from meshlint.data.array import Array, ArrayType, Header
from meshlint.data.dataset import NodeRows
from meshlint.data.faults import FaultLog
from meshlint.formats.surfaces.ply import HEADER_END
from meshlint.formats.surfaces.shared import NAMES
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.numbers import parse_int
from meshlint.text.source_map import Text

_NAMES = {"TYPE": "a type such as `float`, `int` or `uchar`", "NAME": "a name", "COMMENT": "", "FREE_TEXT": ""}
_NAMES |= {"ENCODING": "`ascii`, `binary_little_endian` or `binary_big_endian`", "VERSION": "`1.0`"}
GRAMMAR = Grammar("meshlint.grammars", "ply.lark", NAMES | _NAMES)
_CODES = {
    "char": "i1",
    "uchar": "u1",
    "short": "i2",
    "ushort": "u2",
    "int": "i4",
    "uint": "u4",
    "float": "f4",
    "double": "f8",
}

SYNTAX = Rule(
    "ply/syntax", "error", "syntax",
    "The header gives the format, then each element with its properties, and ends in `end_header`.",
    "Readers fail without saying where, or load wrong data.",
    "property real x", "property float x",
)  # fmt: skip
FREE_TEXT = Rule(
    "ply/free-text", "warning", "syntax",
    "Each line of the header starts with a keyword. One that resembles none is a note.",
    "Readers skip the line or fail. A misspelt `property` shifts every later value.",
    "proprety float z", "property float z",
)  # fmt: skip


class Property(NamedTuple):
    header: Header
    length_type: ArrayType | None = None
    """For a list, the type of the number that precedes its values."""


@dataclass
class Element:
    name: str
    count: int
    count_place: Place
    properties: list[Property] = field(default_factory=list)
    values: dict[str, Array | NodeRows] = field(default_factory=dict)
    """By property, once the data is read: an array, or for a list its rows."""

    @property
    def has_lists(self) -> bool:
        return any(one.length_type for one in self.properties)


class PlyHeader(NamedTuple):
    encoding: str
    encoding_place: Place
    elements: list[Element]
    length: int


def _type(name: str) -> ArrayType:
    return ArrayType(str(name), _CODES.get(name) or ArrayType.of(str(name)).code)


def _place(token: Token) -> Place:
    return Place(token.start_pos or 0, token.end_pos or 0)


def read_header(faults: FaultLog) -> PlyHeader | None:
    data = faults.context.source.data
    end = HEADER_END.search(data if data.endswith(b"\n") or len(data) > 1 << 18 else data + b"\n", 0, 1 << 20)
    length = end.end() if end else min(len(data), 1 << 16)
    try:
        tree = GRAMMAR.parse(data[:length] + b"\n")
    except Refused as refusal:
        finding = refusal.finding(Text(data))
        is_unended = not end and "end_header" in refusal.literals
        faults.add(SYNTAX, replace(finding, hint="end the header with a line `end_header`") if is_unended else finding)
        return None
    for text in tree.scan_values(lambda token: getattr(token, "type", "") == "FREE_TEXT"):
        guess = nearest(text.split()[0], ("comment", "element", "property", "format"))
        message, hint = f"{quote(text.split()[0])} is no keyword", f"start the line with `{guess or 'comment'}`"
        faults.add(FREE_TEXT, Finding(message, _place(text), hint=hint, is_note=not guess))
    elements: list[Element] = []
    for line in tree.iter_subtrees_topdown():
        words = [word for word in line.children if isinstance(word, Token)]
        if line.data == "format":
            encoding = words[0]
        elif line.data == "element":
            elements.append(Element(str(words[0]), parse_int(words[1]), _place(words[1])))
        elif line.data in ("scalar", "list"):
            header = Header(words[-1].encode("latin-1").decode(errors="replace"), _place(words[-1]), _type(words[-2]))
            elements[-1].properties.append(Property(header, _type(words[0]) if line.data == "list" else None))
            if line.data == "list" and _type(words[0]).is_real:
                message = f"the length of a list cannot be of the type `{words[0]}`"
                faults.add(SYNTAX, Finding(message, _place(words[0]), hint="write `uchar`"))
                return None
    return PlyHeader(str(encoding), _place(encoding), [one for one in elements if one.properties], length)
