"""VTK XML files of every kind."""

import re

from meshlint.core.format import OURS, Match, Sample, unread_kind
from meshlint.formats.lazy import lazy_format
from meshlint.formats.vtk.xml.cutting import bulk_data, text_length
from meshlint.xml.parse.prolog import find_root

SERIAL = {"u": "UnstructuredGrid", "p": "PolyData", "i": "ImageData", "s": "StructuredGrid", "r": "RectilinearGrid"}
EXTENSIONS = {
    **{f".vt{letter}": kind for letter, kind in SERIAL.items()},
    **{f".pvt{letter}": f"P{kind}" for letter, kind in SERIAL.items()},
    ".pvd": "Collection",
    ".vtm": "vtkMultiBlockDataSet",
    ".vtpd": "vtkPartitionedDataSet",
    ".vtpc": "vtkPartitionedDataSetCollection",
    ".vthb": "vtkOverlappingAMR",
}
KINDS = (*EXTENSIONS.values(), "vtkNonOverlappingAMR")
ROOT = "VTKFile"

_UNREAD_KINDS = (
    rb"P?Table|P?HyperTreeGrid|P?HyperOctree|P?StatisticalModel|vtk(?:MultiPiece|MultiGroup|Composite"
    rb"|Hierarchical|HierarchicalBox)DataSet"
)
_UNREAD_CHILD = re.compile(rb"[^>]*>\s*(?:<!--.*?-->\s*)*+<(%s)[\s/>]" % _UNREAD_KINDS, re.DOTALL)


def _sniff(sample: Sample) -> Match | None:
    root = find_root(sample.text)
    if not root or root[1].decode(errors="replace") != ROOT:
        return None
    kind = _UNREAD_CHILD.match(sample.text, root.end())
    return unread_kind("VTK XML", kind[1].decode()) if kind else OURS


FORMAT = lazy_format(
    __name__,
    name="vtkxml",
    title="VTK XML",
    sniff=_sniff,
    extensions=tuple(EXTENSIONS),
    set_extensions=tuple(extension for extension, kind in EXTENSIONS.items() if kind not in SERIAL.values()),
    text_length=text_length,
    bulk_spans=bulk_data,
)
