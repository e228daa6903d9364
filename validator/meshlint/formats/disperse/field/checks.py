"""DisPerSE field: the reader, and the rules in the order in which they run."""

from collections.abc import Iterator

from meshlint.core.format import Context
from meshlint.core.rule import rules_in
from meshlint.data import dataset
from meshlint.data.rules import SHARED_RULES, dataset_rules
from meshlint.data.sizes import Count
from meshlint.formats.disperse import box, buffers, records, shared_rules
from meshlint.formats.disperse.field import binary, model
from meshlint.formats.disperse.field.rules import compat, counts, misreadings, points
from meshlint.formats.disperse.parsing import for_text, words
from meshlint.text.numbers import parse_real


def read(context: Context) -> model.Field | None:
    if context.source.rest.size:
        return records.read_records(context, model.GRAMMAR, binary.read_field)
    return model.read(context)


def _datasets(field: model.Field) -> Iterator[dataset.Dataset]:
    sizes = [size.value for size in field.sizes]
    if field.parsed.context.has_errors() or not field.wanted:
        return
    if field.has_coordinates:
        yield dataset.Dataset(Count(sizes[-1], "point", "the sizes", field.sizes_place), is_checked=True)
        return
    grid = dataset.Dataset(Count(field.wanted, "point", "the sizes", field.sizes_place), is_checked=True)
    grid.point_data = [dataset.Field.of(field.array)]
    if len(sizes) <= 3:
        numbers = [parse_real(word.text.encode()) for word in words(field.box, "NUMBER")] or [0.0] * len(sizes) + sizes
        padding = 3 - len(sizes)
        steps = [extent / size for extent, size in zip(numbers[len(sizes) :], sizes, strict=True)]
        grid.grid_size, grid.origin = (*sizes, *[1] * padding), numbers[: len(sizes)] + [0] * padding
        grid.spacing = steps + [1] * padding, field.sizes_place
    yield grid


RULES = (
    *rules_in(shared_rules, records, binary, box, buffers),
    *(rule if rule is counts.non_finite_coordinate else for_text(rule) for rule in rules_in(counts, compat)),
    *misreadings.RULES,
    *points.RULES,
    *dataset_rules("ndfield", _datasets, without=SHARED_RULES.keys() - {"no-finite-value"}),
)
