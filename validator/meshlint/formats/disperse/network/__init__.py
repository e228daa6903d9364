"""DisPerSE's ASCII network."""

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.formats.disperse.signatures import binary, starts_with

_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="ndnet",
    title="DisPerSE network",
    detect=starts_with(rb"\s*ANDNET\b"),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".NDnet",),
    skip=binary(b"NDNETWORK", "convert it with `netconv FILE -to NDnet_ascii`"),
)
