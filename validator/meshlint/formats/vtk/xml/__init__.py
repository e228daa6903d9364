"""VTK XML files of every kind."""

import re

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.vtk.rules import SHARED_RULES
from meshlint.formats.vtk.xml import faults
from meshlint.formats.vtk.xml.cutting import text_length
from meshlint.formats.vtk.xml.reader import EXTENSIONS, read
from meshlint.formats.vtk.xml.schema import DECLARED, SCHEMA
from meshlint.xml.parse.prolog import find_root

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
    detect=SCHEMA.detect,
    read=read,
    rules=(*SCHEMA.rules, *DECLARED.values(), *rules_in(faults), *SHARED_RULES),
    extensions=tuple(EXTENSIONS),
    unread_kind=_unread_kind,
    text_length=text_length,
)
