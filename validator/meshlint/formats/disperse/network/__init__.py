"""DisPerSE's ASCII network."""

from meshlint.engine.format import Format
from meshlint.engine.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.network import blocks, compat, data, rules
from meshlint.formats.disperse.network.model import read
from meshlint.formats.disperse.sheet import binary, starts_with

FORMAT = Format(
    name="ndnet",
    title="DisPerSE network",
    detect=starts_with(rb"\s*ANDNET\b"),
    read=read,
    rules=rules_in(shared_rules, box, blocks, data, rules, compat),
    extensions=(".NDnet",),
    skip=binary(b"NDNETWORK", "convert it with `netconv FILE -to NDnet_ascii`"),
)
