"""INMOST XML meshes."""

from meshlint.formats.lazy import by_root, lazy_format

ROOT = "ParallelMesh"

FORMAT = lazy_format(
    __name__,
    name="inmost",
    title="INMOST XML mesh",
    sniff=by_root(ROOT),
)
