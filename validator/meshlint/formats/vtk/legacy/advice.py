"""Words what the grammar of legacy VTK refuses, and names the likely cause."""

import re

from meshlint.core.finding import Finding
from meshlint.core.wording import did_you_mean, number_hint, quote, series
from meshlint.formats.vtk.legacy.headers import DATA_SECTIONS, OPERANDS, HeaderWord, Section, Spellings
from meshlint.text.incremental_parser import END

_NO_WORDS = ("VALUES", "ARRAY_NAME", "NULL_ARRAY", "METADATA", "BLANKING", END)
_ATTRIBUTES = re.compile(r"scalars|color_scalars|vectors|normals|tensors|texture_coord|\w+_ids|edge_flags", re.I)
_TYPE_NAMES = {
    r"real\*?8|f8": "double",
    r"real.*|f4": "float",
    r"(vtktype)?int8": "char",
    r"(vtktype)?uint8|uchar|byte": "unsigned_char",
    r"vtktypeint16": "short",
    r"(vtktype)?uint16": "unsigned_short",
    r"vtktypeint32": "int",
    r"(vtktype)?uint(32)?": "unsigned_int",
    r"uint64": "vtktypeuint64",
}


def refusal(
    word: HeaderWord, rest: bytes, expected: list[str], section: Section | None, spellings: Spellings
) -> Finding:
    """`rest` is what follows the word on its line, and `section` the last header, whole or not."""
    keywords = [terminal for terminal in expected if terminal not in (*OPERANDS, *_NO_WORDS)]
    wanted = [OPERANDS[terminal] for terminal in expected if terminal in OPERANDS] + list(map(quote, keywords))
    found = quote(word.text) if word.text else "the end of the file"
    message = f"expected {series(wanted, 'or', 6) or 'the end of the file'}, but found {found}"
    if section and not section.is_whole:
        message = f"in the header of {quote(section.first.text)}, {message}"
    hint = _cause(word.text, rest.split(), expected, spellings) or did_you_mean(word.text, keywords)
    return Finding(message, word.place, hint=hint or "correct or remove this word; VTK reads nothing after it")


def _cause(word: str, rest: list[bytes], expected: list[str], spellings: Spellings) -> str | None:
    upper = word.upper()
    if not word:
        return "the file seems to be cut short; write or copy it again"
    if word.startswith("#"):
        return "a legacy file has no comments after its second line; remove this one"
    if "ASCII" in expected:
        return "line 2 is a title, which may be empty but not missing; `ASCII` or `BINARY` comes after it"
    if rest and (joined := f"{upper}_{rest[0].decode(errors='replace').upper()}") in expected:
        return f"write `{joined}`, with an underscore"
    if "TYPE" in expected:
        if any(map(spellings.type.fullmatch, rest)):
            return "a name cannot hold a blank; write `%20` or `_` in its place"
        own = (name for pattern, name in _TYPE_NAMES.items() if re.fullmatch(pattern, word, re.IGNORECASE))
        return f"write `{name}`" if (name := next(own, None)) else "give the type of the values before them"
    if "TABLE_TO_USE" in expected:
        return "put the line `LOOKUP_TABLE default` before the values; a number of components must be 1 or more"
    if upper in DATA_SECTIONS and "SCALARS" in expected:
        return f"write `{upper}` once, and all its arrays after it"
    if _ATTRIBUTES.match(word) and "POINT_DATA" in expected and "SCALARS" not in expected:
        return "put `POINT_DATA n` or `CELL_DATA n` before the first array"
    if any(terminal in OPERANDS for terminal in expected):
        if "*" in word:
            return "Fortran prints asterisks for a number too wide for its field; write it with the format `I0`"
        return number_hint(word) or "complete the header"
    if spellings.keyword.fullmatch(word.encode()) and "SCALARS" in expected:
        return "give the points and cells before `POINT_DATA` and `CELL_DATA`"
    return None
