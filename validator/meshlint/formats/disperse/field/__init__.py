"""DisPerSE's ASCII field."""

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.formats.disperse.signatures import binary, starts_with

_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="ndfield",
    title="DisPerSE field",
    detect=starts_with(rb"\s*(#\s*ANDFIELD|A?NDFIELD)(?![a-z_])"),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".ND", ".NDfield_ascii"),
    skip=binary(b"NDFIELD", "convert it with `fieldconv FILE -to NDfield_ascii`"),
)
