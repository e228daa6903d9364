"""DisPerSE network: the reader, and the rules in the order in which they run."""

from meshlint.core.format import Context
from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, buffers, records, shared_rules
from meshlint.formats.disperse.network import binary, blocks, data, mesh, model
from meshlint.formats.disperse.network.rules import compat, simplices
from meshlint.formats.disperse.parsing import for_text


def read(context: Context) -> model.Network | None:
    if context.source.rest.size:
        return records.read_records(context, model.GRAMMAR, binary.read_network)
    return model.read(context)


RULES = (
    *rules_in(shared_rules, records, box, blocks, data, simplices),
    *map(for_text, (*rules_in(compat), buffers.long_comment)),
    *mesh.RULES,
)
