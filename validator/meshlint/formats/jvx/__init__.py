"""JavaView geometry."""

from meshlint.engine.format import Format
from meshlint.engine.rule import rules_in
from meshlint.formats.jvx import colors, compat, correspondence, counts, neighbours, topology
from meshlint.formats.jvx.model import read
from meshlint.formats.jvx.schema import SCHEMA

FORMAT = Format(
    name="jvx",
    title="JavaView geometry",
    detect=SCHEMA.detect,
    read=read,
    rules=(*SCHEMA.rules, *rules_in(counts, correspondence, colors, topology, neighbours, compat)),
    extensions=(".jvx",),
)
