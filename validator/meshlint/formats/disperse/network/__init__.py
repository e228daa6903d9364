"""DisPerSE's ASCII network."""

from meshlint.formats.disperse.signatures import or_binary
from meshlint.formats.lazy import by_start, lazy_format

FORMAT = lazy_format(
    __name__,
    name="ndnet",
    title="DisPerSE network",
    sniff=or_binary(b"NDNETWORK", by_start(rb"\s*ANDNET\b")),
    extensions=(".NDnet",),
)
