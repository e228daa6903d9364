"""IJK isosurface tables."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.xit.model import read
from meshlint.formats.xit.rules import agreement, claims, compat, constraints, indices, polytope, proof
from meshlint.formats.xit.schema import DECLARED, SCHEMA

FORMAT = Format(
    name="xit",
    title="IJK isosurface table",
    detect=SCHEMA.detect,
    read=read,
    rules=(
        *SCHEMA.rules,
        *DECLARED.values(),
        *rules_in(constraints, indices, polytope, proof, agreement, claims, compat),
    ),
    extensions=(".xit",),
)
