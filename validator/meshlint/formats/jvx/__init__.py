"""JavaView geometry."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.jvx import mesh
from meshlint.formats.jvx.model import read
from meshlint.formats.jvx.rules import colors, compat, correspondence, counts, neighbours
from meshlint.formats.jvx.schema import DECLARED, SCHEMA

FORMAT = Format(
    name="jvx",
    title="JavaView geometry",
    detect=SCHEMA.detect,
    read=read,
    rules=(
        *SCHEMA.rules,
        *DECLARED.values(),
        *rules_in(counts, correspondence, colors, neighbours, compat),
        *mesh.RULES,
    ),
    extensions=(".jvx",),
)
