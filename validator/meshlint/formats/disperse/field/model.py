"""A field as arrays."""

from dataclasses import dataclass, replace
from math import prod

from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.data.array import Array
from meshlint.data.array_tokens import array_of
from meshlint.formats.disperse.box import check_box, check_box_spelling, check_commented_box
from meshlint.formats.disperse.parsing import SEPARATORS, ParsedFile, Part, Word, grammar, parse, words
from meshlint.formats.disperse.values import check_numbers
from meshlint.text.numbers import HUGE, parse_real
from meshlint.text.tokens import Tokens

GRAMMAR = grammar("ndfield")
MOST_SPACE_DIMENSIONS = 3


@dataclass(frozen=True)
class Field:
    parsed: ParsedFile
    sizes: list[Word]
    has_coordinates: bool
    values: Tokens
    """For a binary grid there are none, since only `array` is needed."""
    array: Array
    all_numbers: bool
    box: Part
    """The `BBOX` line before the values, or an empty part."""
    late_boxes: list[Part]

    @property
    def wanted(self) -> int:
        return min(prod(size.value for size in self.sizes), HUGE)

    @property
    def sizes_place(self) -> Place:
        return self.sizes[0].place._replace(end=self.sizes[-1].place.end)

    @property
    def looks_swapped(self) -> bool:
        sizes = [size.value for size in self.sizes]
        if not self.has_coordinates or len(sizes) != 2:
            return False
        if self.box:
            return 2 * sizes[0] != len(words(self.box, "NUMBER")) == 2 * sizes[1] and (
                sizes[0] > MOST_SPACE_DIMENSIONS or self.values.width == sizes[1]
            )
        return sizes[0] > MOST_SPACE_DIMENSIONS >= sizes[1] > 0 and self.values.width != sizes[0]


def read(context: Context) -> Field | None:
    parsed = parse(context, GRAMMAR)
    if parsed is None:
        return None
    sizes, boxes = words(parsed.part("sizes"), "INT"), list(parsed.parts.get("box", ()))
    first = next((word.line for word in words(parsed.part("start"), "VALUES")), len(parsed.lines))
    box = boxes.pop(0) if boxes and boxes[0].line < first else Part()
    lines = parsed.lines.cut_at(b"#")[0]
    if late := [late.line for late in boxes]:
        lines = replace(lines, ends=lines.ends.copy())
        lines.ends[late] = lines.starts[late]
    values = parsed.rows(first, None, lines, SEPARATORS)
    if values.size:
        parsed.name_section("values", int(values.starts[0]), values.item_at)
    has_coordinates = any("coords" in remark.text.lower() for remark in words(parsed.part("header"), "REMARK"))
    array = array_of("values", values, parsed.part("header").place)
    field = Field(parsed, sizes, has_coordinates, values, array, check_numbers(parsed, values), box, boxes)
    if check_field_box(field):
        check_box_spelling(parsed, box)
    check_commented_box(parsed, box)
    parsed.hold_to_grammar(lambda: [("values", values)])
    return field


def check_field_box(field: Field) -> bool:
    """Whether there is a box of the right size."""
    dimensions = field.sizes[0].value if field.has_coordinates else len(field.sizes)
    source = "the first size gives the dimension" if field.has_coordinates else "there is a dimension for each size"
    # For points, an extent that is all 0 asks DisPerSE to work the box out.
    is_unset = not any(parse_real(word.text.encode()) for word in words(field.box, "NUMBER")[dimensions:])
    return not field.looks_swapped and check_box(
        field.parsed,
        field.box,
        dimensions,
        (source, field.sizes_place),
        flat_is_fine=field.has_coordinates and is_unset,
    )
