"""DisPerSE skeleton: the reader, and the rules in the order in which they run."""

from meshlint.core.format import Context
from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, records, shared_rules
from meshlint.formats.disperse.skeleton import binary, filaments, model, points, segments, tables
from meshlint.formats.disperse.skeleton.rules import links, pairing, ranges


def read(context: Context) -> model.Skeleton | None:
    if context.source.rest.size:
        return records.read_records(context, model.GRAMMAR, binary.read_skeleton)
    return model.read(context)


RULES = (
    box.BOX_SIZE,
    box.BOX_EXTENT,
    *rules_in(shared_rules, records, segments, points, filaments, tables, ranges, links, pairing),
)
