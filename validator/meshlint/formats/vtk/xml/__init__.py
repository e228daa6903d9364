"""VTK XML files of every kind."""

import re
from functools import partial

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks
from meshlint.formats.vtk.xml.cutting import text_length
from meshlint.xml.parse.prolog import find_root, has_root

SERIAL = {"u": "UnstructuredGrid", "p": "PolyData", "i": "ImageData", "s": "StructuredGrid", "r": "RectilinearGrid"}
EXTENSIONS = {
    **{f".vt{letter}": kind for letter, kind in SERIAL.items()},
    **{f".pvt{letter}": f"P{kind}" for letter, kind in SERIAL.items()},
    ".pvd": "Collection",
}
ROOT = "VTKFile"
_CHECKS = DeferredChecks(__name__)

_UNREAD_KINDS = (
    rb"P?Table|P?HyperTreeGrid|P?HyperOctree|P?StatisticalModel|vtk(?:MultiBlock|MultiPiece|MultiGroup|Composite"
    rb"|Hierarchical|HierarchicalBox|Partitioned)DataSet|vtkPartitionedDataSetCollection|vtk(?:Non)?OverlappingAMR"
)
_UNREAD_CHILD = re.compile(rb"[^>]*>\s*(?:<!--.*?-->\s*)*+<(%s)[\s/>]" % _UNREAD_KINDS, re.DOTALL)


def _unread_kind(head: bytes) -> str | None:
    root = find_root(head) if b"VTKFile" in head else None
    kind = _UNREAD_CHILD.match(head, root.end()) if root and root[1] == b"VTKFile" else None
    return kind[1].decode() if kind else None


FORMAT = Format(
    name="vtkxml",
    title="VTK XML",
    detect=partial(has_root, ROOT),
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=tuple(EXTENSIONS),
    unread_kind=_unread_kind,
    text_length=text_length,
)
