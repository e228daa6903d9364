"""INMOST XML meshes."""

from meshlint.core.format import Format
from meshlint.core.rule import rules_in
from meshlint.formats.inmost import connections, counts, datasets, includes, language, mesh, nodes, repetition
from meshlint.formats.inmost.model import read
from meshlint.formats.inmost.rules import compat, data, lost_attributes, lost_data, scrambling, sets
from meshlint.formats.inmost.schema import SCHEMA

FORMAT = Format(
    name="inmost",
    title="INMOST XML mesh",
    detect=SCHEMA.detect,
    read=read,
    rules=(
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
    ),
)
