"""DisPerSE's persistence pairs."""

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.formats.disperse.signatures import starts_with

_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="ndpairs",
    title="DisPerSE persistence pairs",
    detect=starts_with(rb"\s*PERSISTENCE PAIRS[ \t\r]*(\n|\Z)"),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".ASCIIpairs",),
)
