"""Wavefront OBJ."""

import re

from meshlint.core.format import OURS, Match, Sample
from meshlint.formats.lazy import lazy_format

_RECORD = re.compile(rb"\s*(?:(?:v[tnp]?|[flp])\s+[-+.\dn]|(?:[gos]|mtllib|usemtl)(?:\s|$))")
_VERTEX = re.compile(rb"(?m)^\s*v(?:[ \t]+[-+]?[\d.]\S*){3}")


def _sniff(sample: Sample) -> Match | None:
    """Compilers and other programs write `.obj` too. Under any other name, nearly every line must be a record."""
    has_extension = sample.name.endswith(".obj")
    if not has_extension and not _VERTEX.search(sample.text, 0, 4096):
        return None
    lines = [line for line in sample.text.split(b"\n", 5000)[:5000] if line.strip() and line.lstrip()[:1] != b"#"][:50]
    records = sum(_RECORD.match(line) is not None for line in lines)
    return OURS if records > len(lines) * (0.3 if has_extension else 0.9) else None


FORMAT = lazy_format(__name__, name="obj", title="Wavefront OBJ", sniff=_sniff, usual_extensions=(".obj",))
