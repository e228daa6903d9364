"""INMOST XML meshes."""

from meshlint.engine.format import Format
from meshlint.engine.rule import rules_in
from meshlint.formats.inmost import (
    compat,
    connections,
    counts,
    data,
    datasets,
    includes,
    language,
    lost_attributes,
    lost_data,
    nodes,
    repetition,
    sets,
    topology,
)
from meshlint.formats.inmost.model import read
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
            topology,
            sets,
            data,
            compat,
            lost_attributes,
            lost_data,
        ),
    ),
)
