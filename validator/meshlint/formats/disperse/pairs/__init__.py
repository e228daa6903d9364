"""DisPerSE's persistence pairs."""

from meshlint.formats.lazy import by_start, lazy_format

FORMAT = lazy_format(
    __name__,
    name="ndpairs",
    title="DisPerSE persistence pairs",
    sniff=by_start(rb"\s*PERSISTENCE PAIRS[ \t\r]*(\n|\Z)"),
    extensions=(".ASCIIpairs",),
)
