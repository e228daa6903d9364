"""DisPerSE's ASCII skeleton."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.parsing import binary, starts_with
from meshlint.formats.disperse.skeleton import filaments, points, tables
from meshlint.formats.disperse.skeleton.model import read
from meshlint.formats.disperse.skeleton.rules import links, pairing, ranges

FORMAT = Format(
    name="ndskl",
    title="DisPerSE skeleton",
    detect=starts_with(rb"\s*ANDSKEL\b"),
    read=read,
    rules=(box.BOX_SIZE, box.BOX_EXTENT, *rules_in(shared_rules, points, filaments, tables, ranges, links, pairing)),
    extensions=(".NDskl",),
    skip=binary(b"NDSKEL", "convert it with `skelconv FILE -to NDskl_ascii`"),
)
