"""INMOST XML mesh: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.inmost import connections, counts, datasets, includes, language, mesh, nodes, repetition
from meshlint.formats.inmost.model import read
from meshlint.formats.inmost.rules import compat, data, lost_attributes, lost_data, scrambling, sets
from meshlint.formats.inmost.schema import SCHEMA

__all__ = ["RULES", "read"]

RULES = (
    *SCHEMA.rules,
    *rules_in(
        includes,
        language,
        repetition,
        counts,
        nodes,
        connections,
        datasets,
        sets,
        data,
        compat,
        lost_attributes,
        lost_data,
        scrambling,
    ),
    *mesh.RULES,
)
