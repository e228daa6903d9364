"""What DisPerSE makes of the names in a catalogue's first line."""

import re
from typing import NamedTuple

from meshlint.core.finding import Finding, Findings
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import quote
from meshlint.formats.disperse.signatures import looks_like_a_header

KNOWN = ("px", "py", "pz", "vx", "vy", "vz", "id", "ra", "dec", "dist", "z", "mass")
"""In the order in which DisPerSE tries them. A name counts as the first of which it is the start."""
_MOST_COLUMNS = 100
_LIKE_A_DISTANCE = re.compile(r"redshift|^z_?(spec|phot|obs|cmb|helio)|dist|^cz$|^chi$|^r_?com")

HEADER = Rule(
    "ndsurvey/header",
    "error",
    "syntax",
    "The first line names the columns, among them `px` and `py`, or `ra` and `dec`, in lower case.",
    "DisPerSE does not recognise the file, or finds no coordinates in it.",
    "# RA DEC Z",
    "# ra dec z",
)
COLUMN_NAME = Rule(
    "ndsurvey/column-name",
    "warning",
    "compat",
    "DisPerSE takes each column for what its name says, and finds the third coordinate if there is one.",
    "It takes a name for the first known one that starts so, lets a later column win, and ignores unknown names, all "
    "without a word.",
    "# ra dec redshift r",
    "# ra dec z mag_r",
)


class Column(NamedTuple):
    name: str
    place: Place

    @property
    def meaning(self) -> str | None:
        return next((known for known in KNOWN if known.startswith(self.name.lower())), None)


def coordinate_columns(columns: list[Column]) -> list[int]:
    """The positions of the columns that give a point's coordinates, in the order of the axes."""
    at = {column.meaning: index for index, column in enumerate(columns)}
    third = "dist" if "dist" in at else "z"
    axes = (
        ("px", "py", "pz") if {"px", "py"} <= at.keys() else ("ra", "dec", third) if {"ra", "dec"} <= at.keys() else ()
    )
    return [at[axis] for axis in axes if axis in at]


def header_faults(columns: list[Column], line: Place) -> Findings:
    text = " ".join(column.name for column in columns)
    is_recognised = ("px" in text and "py" in text) or ("ra" in text and "dec" in text)
    if is_recognised and coordinate_columns(columns):
        return
    if looks_like_a_header(text.encode()):
        hint = "write the names in lower case"
    elif is_recognised:
        hint = "use exactly those names, without quotes or suffixes, and separate them with blanks or commas"
    else:
        hint = "make the very first line `# px py pz` or `# ra dec z`"
    yield Finding("DisPerSE finds neither the columns `px` and `py` nor `ra` and `dec` here", line, hint=hint)


def name_faults(columns: list[Column]) -> Findings:
    seen: dict[str, Column] = {}
    for column in columns:
        if not (meaning := column.meaning):
            continue
        earlier = [(f"it replaces {quote(seen[meaning].name)}", seen[meaning].place)] if meaning in seen else []
        if earlier or column.name.lower() != meaning:
            message = f"DisPerSE takes the column {quote(column.name)} for `{meaning}`"
            if column.name == meaning:
                message = f"this is a second column for `{meaning}`, and DisPerSE keeps only the last"
            yield Finding(message, column.place, earlier, f"rename it, or write `{meaning}` once if that is meant")
        seen.setdefault(meaning, column)
    if {"px", "py", "ra", "dec"} <= seen.keys():
        message = "with `ra` and `dec` present, DisPerSE takes `px`, `py` and `pz` for angles and a distance"
        yield Finding(message, seen["ra"].place, hint="keep one system of coordinates, and rename the other")
    elif len(coordinate_columns(columns)) == 2:
        wanted = "`pz`" if "px" in seen else "`z` or `dist`"
        unread = (
            one
            for one in columns
            if (one.name.lower() == "z" if "px" in seen else _LIKE_A_DISTANCE.search(one.name.lower()))
        )
        if column_of_depth := next(unread, None):
            message = (
                f"DisPerSE does not take {quote(column_of_depth.name)} for a coordinate, and loads the catalogue as 2D"
            )
            yield Finding(
                message, column_of_depth.place, hint=f"call the column {wanted} if it is the third coordinate"
            )
    if len(columns) > _MOST_COLUMNS:
        message = f"there are {len(columns):,} columns, and over {_MOST_COLUMNS} overrun a buffer in DisPerSE"
        yield Finding(message, columns[_MOST_COLUMNS].place, hint="keep only the columns that DisPerSE uses")
