"""Bounds that keep any file from exhausting time or memory."""

from pydantic import BaseModel, ConfigDict, Field

from meshlint.core.finding import Finding
from meshlint.core.place import FILE_START, Place
from meshlint.core.rule import Rule

_LARGEST_OFFSET = (1 << 31) - (1 << 16)  # offsets are 32-bit integers


class Limits(BaseModel):
    """Sizes are in bytes."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        strict=True,
        alias_generator=lambda name: name.replace("_", "-"),
        populate_by_name=True,
        defer_build=True,
    )

    file_size: int = Field(default=1 << 30, gt=0, le=_LARGEST_OFFSET)
    unpacked_size: int = Field(default=1 << 29, gt=0, le=_LARGEST_OFFSET)
    nesting: int = Field(default=256, gt=0, le=10_000)
    entity_expansion: int = Field(default=1 << 20, gt=0, le=1 << 29)
    token_length: int = Field(default=4096, gt=0, le=65_000)


class LimitExceeded(Exception):
    """Ends the check of one file. What was found before is still reported."""

    def __init__(self, rule: Rule, message: str, place: Place | None = None) -> None:
        super().__init__(message)
        self.rule = rule
        hint = f"if the file is sound, raise `limits.{rule.id.partition('/')[2]}` in the configuration"
        self.finding = Finding(message, place or FILE_START, hint=hint)


def _limit(name: str, summary: str, why: str, bad: str, good: str) -> Rule:
    return Rule(f"limit/{name}", "error", "limit", summary, f"{why} The rest of the file is not checked.", bad, good)


FILE_SIZE = _limit(
    "file-size",
    "The file is no larger than `limits.file-size`, and can be checked in the memory at hand.",
    "meshlint holds a file in memory while it checks it.",
    "[limits]\nfile-size = 1_000",
    "[limits]\nfile-size = 2_000_000_000",
)
UNPACKED_SIZE = _limit(
    "unpacked-size",
    "An archive unpacks to no more than `limits.unpacked-size`.",
    "A small archive can unpack to more than any machine holds.",
    "[limits]\nunpacked-size = 1_000",
    "[limits]\nunpacked-size = 2_000_000_000",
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
