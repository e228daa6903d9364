"""IJK isosurface tables."""

from functools import partial

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.xml.parse.prolog import has_root

ROOT = "isotable"
_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="xit",
    title="IJK isosurface table",
    detect=partial(has_root, ROOT),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".xit",),
)
