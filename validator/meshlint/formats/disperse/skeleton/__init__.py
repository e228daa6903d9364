"""DisPerSE's skeleton, as text and binary."""

from meshlint.formats.disperse.signatures import or_binary, text_length
from meshlint.formats.lazy import by_start, lazy_format

FORMAT = lazy_format(
    __name__,
    name="ndskl",
    title="DisPerSE skeleton",
    sniff=or_binary(b"NDSKEL", by_start(rb"\s*ANDSKEL\b")),
    held_length=text_length,
    extensions=(".NDskl",),
)
