"""DisPerSE's ASCII network."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.network import blocks, data, mesh
from meshlint.formats.disperse.network.model import read
from meshlint.formats.disperse.network.rules import compat, simplices
from meshlint.formats.disperse.parsing import binary, starts_with

FORMAT = Format(
    name="ndnet",
    title="DisPerSE network",
    detect=starts_with(rb"\s*ANDNET\b"),
    read=read,
    rules=(*rules_in(shared_rules, box, blocks, data, simplices, compat), *mesh.RULES),
    extensions=(".NDnet",),
    skip=binary(b"NDNETWORK", "convert it with `netconv FILE -to NDnet_ascii`"),
)
