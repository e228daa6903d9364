"""IJK isosurface tables."""

from meshlint.formats.lazy import by_root, lazy_format

ROOT = "isotable"

FORMAT = lazy_format(
    __name__,
    name="xit",
    title="IJK isosurface table",
    sniff=by_root(ROOT),
    extensions=(".xit",),
)
