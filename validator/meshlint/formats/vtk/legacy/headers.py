"""The headers of a legacy file: their grammar, and what each says about the values after it."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from meshlint.core.place import Place
from meshlint.data.array import Array, ArrayType, Header
from meshlint.data.sizes import Count
from meshlint.text.grammar import Grammar
from meshlint.text.incremental_parser import IncrementalParser
from meshlint.text.numbers import parse_int

OPERANDS = {
    "NAME": "a name",
    "COUNT": "a count",
    "COMPONENTS": "a positive number of components",
    "TEXTURE_AXES": "1, 2 or 3",
    "INTEGER": "an integer",
    "REAL": "a number",
    "TYPE": "a type such as `int`, `float` or `double`",
    "TABLE_TO_USE": "`LOOKUP_TABLE`",
}
"""The terminals that continue a header, and what messages call them. Every other word starts one."""
GRAMMAR = Grammar("meshlint.grammars", "vtk.lark", OPERANDS)

CELL_LISTS = ("CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS")
DATA_SECTIONS = {"POINT_DATA": "point", "CELL_DATA": "cell"}
_FIXED_COMPONENTS = {"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6}
_TYPES = {
    "bit": "u1", "char": "i1", "signed_char": "i1", "unsigned_char": "u1", "short": "i2", "unsigned_short": "u2",
    "int": "i4", "unsigned_int": "u4", "vtkidtype": "i4", "long": "i8", "unsigned_long": "u8", "vtktypeint64": "i8",
    "vtktypeuint64": "u8", "float": "f4", "double": "f8", "string": "u1", "utf8_string": "u1", "variant": "u1",
}  # fmt: skip
_INT = ArrayType("int", "i4")


class HeaderWord(NamedTuple):
    text: str
    place: Place

    @property
    def number(self) -> int:
        return parse_int(self.text)


@dataclass
class Section:
    """A header, and the values after it."""

    keyword: str
    """The terminal of its first word."""
    first: HeaderWord
    operands: dict[str, list[HeaderWord]] = field(default_factory=dict)
    """Its other words, by terminal."""
    tuples: Count | None = None
    array: Array | None = None
    is_whole: bool = True
    """False if the header breaks off at a word that the grammar refuses."""

    @property
    def counts(self) -> list[HeaderWord]:
        return self.operands.get("COUNT", [])

    @property
    def place(self) -> Place:
        return self.first.place

    def count(self, noun: str, index: int = 0) -> Count:
        word = self.counts[index]
        source = f"`{self.keyword}`" if self.keyword != "ARRAY_NAME" else "its header"
        return Count(word.number, noun, source, word.place)


def value_type(word: str) -> ArrayType:
    """The type that VTK takes a word for. Its name is VTK's own."""
    name = next((name for name in _TYPES if word.lower().startswith(name)), "double")
    if name in ("string", "utf8_string", "variant"):
        return ArrayType(name, "u1", "string")
    return ArrayType(name, _TYPES[name], "bit" if name == "bit" else "char" if name == "char" else "number")


def announced(section: Section, cell_list: Section | None, owners: Count | None, binary: bool) -> tuple[Header, Count]:
    """The array that a header announces, and its number of tuples.

    `cell_list` is the last header of a list of cells, and `owners` the count of the `POINT_DATA` or `CELL_DATA`.
    """
    keyword, operands = section.keyword, section.operands
    type = value_type(operands["TYPE"][0].text) if "TYPE" in operands else _INT
    name = operands["NAME"][0] if "NAME" in operands else section.first
    given = operands.get("COMPONENTS") or operands.get("TEXTURE_AXES")
    components = given[0].number if given else _FIXED_COMPONENTS.get(keyword, 1)
    if keyword in ("COLOR_SCALARS", "LOOKUP_TABLE"):
        type = ArrayType("unsigned_char", "u1") if binary else ArrayType("float", "f4", "colour")
    if keyword == "ARRAY_NAME":
        tuples = section.count("tuple")
    elif keyword == "LOOKUP_TABLE":
        components, tuples = 4, section.count("colour")
    elif keyword == "POINTS":
        components, tuples = 3, section.count("point")
    elif keyword in CELL_LISTS:
        tuples = section.count("value", 1)
    elif keyword in ("OFFSETS", "CONNECTIVITY") and cell_list:
        tuples = cell_list.count("value", keyword == "CONNECTIVITY")
    else:
        tuples = section.count("value") if section.counts or not owners else owners
    return Header(name.text, name.place, type, components, "VTK"), tuples


class Spellings(NamedTuple):
    keyword: re.Pattern[bytes]
    """A word that starts a header."""
    type: re.Pattern[bytes]
    array_header: re.Pattern[bytes]
    """The header of an array in a `FIELD`."""


@cache
def _spellings(patterns: tuple[tuple[str, bytes], ...]) -> Spellings:
    keywords = b"|".join(pattern for name, pattern in patterns if name not in (*OPERANDS, "SIGNATURE"))
    type = dict(patterns)["TYPE"]
    array_header = rb"[^\x00- ]{1,4096}\s+[0-9]+\s+[0-9]+\s*(?:%s)" % type
    return Spellings(re.compile(keywords), re.compile(type), re.compile(array_header))


def spellings(parser: IncrementalParser) -> Spellings:
    return _spellings(tuple((name, pattern.pattern) for name, pattern in parser.patterns.items()))
