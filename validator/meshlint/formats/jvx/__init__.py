"""JavaView geometry."""

from meshlint.formats.lazy import by_root, lazy_format

ROOT = "jvx-model"

FORMAT = lazy_format(
    __name__,
    name="jvx",
    title="JavaView geometry",
    sniff=by_root(ROOT),
    extensions=(".jvx",),
)
