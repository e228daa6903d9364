"""Bounds that keep any file from exhausting time or memory."""

from functools import partial

from pydantic import BaseModel, ConfigDict, Field

from meshlint.core.finding import Finding
from meshlint.core.lifetime import after_check
from meshlint.core.place import FILE_START, Place
from meshlint.core.rule import Rule
from meshlint.core.settings import SETTINGS_TABLE

LARGEST_OFFSET = (1 << 31) - (1 << 16)  # offsets are 32-bit integers


class Limits(BaseModel):
    """Sizes are in bytes."""

    model_config = SETTINGS_TABLE | ConfigDict(strict=True)

    file_size: int = Field(default=2_000_000_000, gt=0, le=LARGEST_OFFSET)
    unpacked_size: int = Field(default=1 << 29, gt=0)
    data_size: int = Field(default=1 << 42, gt=0)
    cells: int = Field(default=250_000_000, gt=0, le=LARGEST_OFFSET)
    nesting: int = Field(default=256, gt=0, le=10_000)
    entity_expansion: int = Field(default=1 << 20, gt=0, le=1 << 29)
    token_length: int = Field(default=4096, gt=0, le=65_000)

    @property
    def unpacked_text(self) -> int:
        """The most that an archive may unpack to, since all of that is held."""
        return min(self.unpacked_size, LARGEST_OFFSET)

    def check_array(self, size: int, title: str, place: Place) -> None:
        """Refuse an array of so many bytes, if that is over the limit."""
        if size > self.data_size:
            raise LimitExceeded(DATA_SIZE, f"{title} has {size:,} bytes, and the limit is {self.data_size:,}", place)

    def check_cells(self, count: int, indices: int, place: Place, noun: str = "cells") -> None:
        """Refuse a piece with so many cells or points, before its arrays are read."""
        if indices > LARGEST_OFFSET:
            message = f"this piece has {indices:,} indices, and meshlint takes no more than 2^31 in one"
            raise Unreadable(CELLS, Finding(message, place, hint="write the mesh in several pieces"))
        if count > self.cells:
            hint = "write the mesh in several pieces" if count > LARGEST_OFFSET else None
            raise LimitExceeded(CELLS, f"this piece has {count:,} {noun}, and the limit is {self.cells:,}", place, hint)


class Unreadable(Exception):
    """Ends the check of one file, or of a part of it. What was found before is still reported."""

    def __init__(self, rule: Rule, finding: Finding) -> None:
        super().__init__(finding.message)
        self.rule, self.finding = rule, finding
        after_check(partial(self.with_traceback, None))  # one that a reader keeps would hold the file in a cycle


class LimitExceeded(Unreadable):
    def __init__(self, rule: Rule, message: str, place: Place | None = None, hint: str | None = None) -> None:
        hint = hint or f"if the file is sound, raise `limits.{rule.id.partition('/')[2]}` in the configuration"
        super().__init__(rule, Finding(message, place or FILE_START, hint=hint))


def _limit(name: str, summary: str, why: str, bad: str, good: str) -> Rule:
    return Rule(f"limit/{name}", "error", "limit", summary, f"{why} The rest of the file is not checked.", bad, good)


FILE_SIZE = _limit(
    "file-size",
    "The file's text is no larger than `limits.file-size`, and can be checked in the memory at hand.",
    "meshlint holds text in memory, and reads binary data on demand. A limit that you set counts the whole file.",
    "[limits]\nfile-size = 1_000",
    "[limits]\nfile-size = 2_000_000_000",
)
UNPACKED_SIZE = _limit(
    "unpacked-size",
    "An archive, or one block of a compressed array, unpacks to no more than `limits.unpacked-size`.",
    "A small file can unpack to more than any machine holds. A limit that you set counts all arrays of a file.",
    "[limits]\nunpacked-size = 1_000",
    "[limits]\nunpacked-size = 2_000_000_000",
)
DATA_SIZE = _limit(
    "data-size",
    "No binary, compressed or HDF5 array holds more than `limits.data-size`.",
    "Such arrays are read block by block, which takes little memory, but a small file can declare one that takes days.",
    "[limits]\ndata-size = 1_000",
    "[limits]\ndata-size = 8_000_000_000_000",
)
CELLS = _limit(
    "cells",
    "No piece of a mesh has more points or cells than `limits.cells`, nor over 2^31 indices. Images may.",
    "meshlint holds the mesh of one piece in memory, at about 200 bytes for a hexahedron.",
    "[limits]\ncells = 1_000",
    "[limits]\ncells = 500_000_000",
)
NESTING = _limit(
    "nesting",
    "XML elements are nested no deeper than `limits.nesting`.",
    "No geometry format needs more than a dozen levels, and deep nesting overflows readers' stacks.",
    "<a><a><a> ... </a></a></a>",
    "<a><b/></a>",
)
ENTITY_EXPANSION = _limit(
    "entity-expansion",
    "The entities that an XML file declares expand to no more than `limits.entity-expansion` in all.",
    "A few nested entities can expand to gigabytes.",
    '<!ENTITY b "&a;&a;&a;">\n<!ENTITY c "&b;&b;&b;">\n...',
    '<!ENTITY origin "0 0 0">',
)
TOKEN_LENGTH = _limit(
    "token-length",
    "No number is longer than `limits.token-length`.",
    "No program writes such a number; separators were lost or the file is damaged.",
    "<f>0 1 20100210321042 ... 9</f>",
    "<f>0 1 2</f>",
)


CHECK_ENDED = Rule(
    "limit/check-ended",
    "warning",
    "limit",
    "No check had to end early, at one of the caps that bound the time spent on a file.",
    "What follows that place was not checked. The caps are listed in docs/limits.md.",
    "<a></A><b></B><c></C><d></D><e></E><f></F><g></G>",
    "<a></a><b></b><c></c><d></d><e></e><f></f><g></g>",
)
