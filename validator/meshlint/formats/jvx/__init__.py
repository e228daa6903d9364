"""JavaView geometry."""

from functools import partial

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.xml.parse.prolog import has_root

ROOT = "jvx-model"
_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="jvx",
    title="JavaView geometry",
    detect=partial(has_root, ROOT),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".jvx",),
)
