"""DisPerSE's ASCII field."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.field.model import read
from meshlint.formats.disperse.field.rules import compat, counts, points
from meshlint.formats.disperse.parsing import binary, starts_with

FORMAT = Format(
    name="ndfield",
    title="DisPerSE field",
    detect=starts_with(rb"\s*(#\s*ANDFIELD|A?NDFIELD)(?![a-z_])"),
    read=read,
    rules=(*rules_in(shared_rules, box, counts, compat), *points.RULES),
    extensions=(".ND", ".NDfield_ascii"),
    skip=binary(b"NDFIELD", "convert it with `fieldconv FILE -to NDfield_ascii`"),
)
