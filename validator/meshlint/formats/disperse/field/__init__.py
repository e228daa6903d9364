"""DisPerSE's field, as text and binary."""

from meshlint.formats.disperse.signatures import or_binary, text_length
from meshlint.formats.lazy import by_start, lazy_format

FORMAT = lazy_format(
    __name__,
    name="ndfield",
    title="DisPerSE field",
    sniff=or_binary(b"NDFIELD", by_start(rb"\s*(#\s*ANDFIELD|A?NDFIELD)(?![a-z_])")),
    held_length=text_length,
    extensions=(".ND", ".NDfield_ascii"),
)
