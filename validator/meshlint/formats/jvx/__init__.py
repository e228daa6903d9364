"""JavaView geometry."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.jvx import mesh
from meshlint.formats.jvx.model import read
from meshlint.formats.jvx.rules import colors, correspondence, counts, markup, neighbours, numbers
from meshlint.formats.jvx.schema import DECLARED, SCHEMA

FORMAT = Format(
    name="jvx",
    title="JavaView geometry",
    detect=SCHEMA.detect,
    read=read,
    rules=(
        *SCHEMA.rules,
        *DECLARED.values(),
        *rules_in(counts, correspondence, colors, neighbours, markup, numbers),
        *mesh.RULES,
    ),
    extensions=(".jvx",),
)
