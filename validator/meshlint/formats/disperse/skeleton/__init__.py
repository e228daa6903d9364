"""DisPerSE's ASCII skeleton."""

from meshlint.engine.format import Format
from meshlint.engine.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.sheet import binary, starts_with
from meshlint.formats.disperse.skeleton import filaments, links, pairing, points, rules, tables
from meshlint.formats.disperse.skeleton.model import read

FORMAT = Format(
    name="ndskl",
    title="DisPerSE skeleton",
    detect=starts_with(rb"\s*ANDSKEL\b"),
    read=read,
    rules=(box.BOX_SIZE, box.BOX_EXTENT, *rules_in(shared_rules, points, filaments, tables, rules, links, pairing)),
    extensions=(".NDskl",),
    skip=binary(b"NDSKEL", "convert it with `skelconv FILE -to NDskl_ascii`"),
)
