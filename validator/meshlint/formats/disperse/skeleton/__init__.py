"""DisPerSE's ASCII skeleton."""

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.formats.disperse.signatures import binary, starts_with

_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="ndskl",
    title="DisPerSE skeleton",
    detect=starts_with(rb"\s*ANDSKEL\b"),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".NDskl",),
    skip=binary(b"NDSKEL", "convert it with `skelconv FILE -to NDskl_ascii`"),
)
