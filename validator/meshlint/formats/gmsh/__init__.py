"""Gmsh's MSH files, versions 2 and 4.1, as text and binary."""

import re

from meshlint.core.format import OURS, Match, Sample
from meshlint.core.raw import RawBytes
from meshlint.formats.lazy import lazy_format

_START = re.compile(rb"\s*(?:\$Comments\b[\s\S]*?\$EndComments\s+)?\$MeshFormat\s+(?:(\d+(?:\.\d+)?)\s+(\d)\b)?")


def _sniff(sample: Sample) -> Match | None:
    start = _START.match(sample.text)
    version = "1" if re.match(rb"\s*\$NOD\s", sample.text) else start and start[1] and start[1].decode()
    if version and not 2 <= float(version) < 3 and float(version) != 4.1:
        hint = "convert it with `gmsh FILE -save -format msh41 -o NEW.msh`"
        return Match("unread", f"meshlint does not check Gmsh files of version {version[:10]}", hint)
    return OURS if start else None


def _text_length(data: RawBytes) -> int:
    """A binary file is all read on demand."""
    start = _START.match(data.head(1 << 16))
    return 0 if start and start[2] == b"1" else data.size


FORMAT = lazy_format(
    __name__, name="gmsh", title="Gmsh MSH", sniff=_sniff, usual_extensions=(".msh",), held_length=_text_length
)
