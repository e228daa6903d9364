"""DisPerSE's network, as text and binary."""

from meshlint.formats.disperse.signatures import or_binary, text_length
from meshlint.formats.lazy import by_start, lazy_format

FORMAT = lazy_format(
    __name__,
    name="ndnet",
    title="DisPerSE network",
    sniff=or_binary(b"NDNETWORK", by_start(rb"\s*ANDNET\b")),
    held_length=text_length,
    extensions=(".NDnet",),
)
