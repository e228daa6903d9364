"""INMOST XML meshes."""

from functools import partial

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.xml.parse.prolog import has_root

ROOT = "ParallelMesh"
_CHECKS = DeferredChecks(__name__)

FORMAT = Format(
    name="inmost",
    title="INMOST XML mesh",
    detect=partial(has_root, ROOT),
    read=_CHECKS.read,
    rules=_CHECKS,
)
