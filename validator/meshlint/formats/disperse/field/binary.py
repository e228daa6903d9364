"""Reads a binary field. The values of a grid are never held."""

from math import prod

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.place import pointed_at
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.data.array import Array, MemoryArray
from meshlint.data.array_tokens import ArrayTokens
from meshlint.data.cursor import CutShort
from meshlint.formats.disperse.field.model import Field, check_field_box
from meshlint.formats.disperse.records import COMMENT_LENGTH, HEADER, MOST_DIMENSIONS, Misfit, Records, word

_CODES = {1 << bit: code for bit, code in enumerate(("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"))}
_HEADER_START, _RESERVED = 28, 160
_FEWEST_POINTS = 32
"""A grid of 2 or 3 by so many values may be a catalogue of points."""
_VALUES = pointed_at("/values")

VALUE_TYPE = Rule(
    "ndfield/value-type",
    "warning",
    "value",
    "The values of a binary field do not look like reals that are declared as integers, or the other way round.",
    "DisPerSE silently computes on garbage.",
    "type: 16 (int32)\nvalues: float32",
    "type: 256 (float32)\nvalues: float32",
)


def read_field(records: Records) -> Field:
    _refuse_layout_without_comment(records)
    with records.record("header"):
        records.read_comment()
        dimensions = records.dimensions().value
        all_sizes = records.numbers("i4", MOST_DIMENSIONS, "the header").tolist()
        has_coordinates, type = records.numbers("i4", 2, "the header").tolist()
        origin, extent = records.numbers("f8", 2 * MOST_DIMENSIONS, "the header").reshape(2, -1)[:, :dimensions]
        records.take(_RESERVED, "the header")
    sizes = all_sizes[: 2 if has_coordinates else dimensions]
    _check_header(sizes, dimensions if has_coordinates else None, type)
    array = _values(records, sizes, type)
    records.parsed.context.report(VALUE_TYPE, _mistyped(array, type) or ())
    if extent.any() or not has_coordinates:  # for points, DisPerSE works out a box that is all 0
        records.set_box(origin, extent)
    may_be_points = len(sizes) == 2 and sizes[0] in (2, 3) and _FEWEST_POINTS <= sizes[1] < 1 << 24
    held = array if has_coordinates or may_be_points else MemoryArray.named("values", _VALUES, np.zeros(0))
    field = Field(
        records.parsed,
        [word("INT", size, "/sizes") for size in sizes],
        bool(has_coordinates),
        ArrayTokens.of(held, sizes[0]),
        array,
        True,
        records.parsed.part("box"),
        [],
    )
    check_field_box(field)
    return field


def _refuse_layout_without_comment(records: Records) -> None:
    def is_header_at(offset: int) -> bool:
        """Whether the dimension and the type make sense if the former stands here."""
        data = records.data.read(offset, 4 * (MOST_DIMENSIONS + 3))
        numbers = np.frombuffer(data[: len(data) // 4 * 4], records.order + "i4").tolist()
        return len(numbers) == MOST_DIMENSIONS + 3 and 1 <= numbers[0] <= MOST_DIMENSIONS and numbers[-1] in _CODES

    if is_header_at(_HEADER_START) and not is_header_at(_HEADER_START + COMMENT_LENGTH):
        hint = f"put a comment of {COMMENT_LENGTH} bytes before the dimension; the table in the manual omits it"
        raise Misfit("the header lacks its comment, so DisPerSE refuses the file", hint)


def _check_header(sizes: list[int], point_dimensions: int | None, type: int) -> None:
    shown, place = " ".join(map(str, sizes)), pointed_at("/sizes")
    if type not in _CODES:
        hint = "write 256 for 32-bit floats, 512 for 64-bit floats, or 16 for 32-bit integers"
        raise Misfit(f"the type code is {type:,}, and must be one of 1, 2, 4, ... 512", hint, HEADER)
    if min(sizes) < 1:
        hint = "give each axis a size of 1 or more, or lower the number of dimensions"
        raise Misfit(f"the sizes are {shown}, on which mse crashes or hangs", hint, place)
    if point_dimensions not in (None, sizes[0]):
        hint = f"make the number of dimensions {sizes[0]}, if the points have so many coordinates"
        if sizes[1] == point_dimensions:
            hint = f"the sizes seem to be swapped; write {sizes[1]} {sizes[0]}"
        message = (
            f"the sizes mean {amount(sizes[1], 'point')} in {sizes[0]:,}D, but the header says {point_dimensions}D"
        )
        raise Misfit(message, hint, place)


def _values(records: Records, sizes: list[int], type: int) -> Array:
    count, code = prod(sizes), _CODES[type]
    records.place, width = _VALUES, int(code[1])
    marker = records.integer("u4", "the values")
    needed, written = count * width, records.left - 4
    is_whole = marker == written % (1 << 32)
    if written == needed or (records.left >= needed and marker == needed % (1 << 32)):
        return records.array("values", _VALUES, code, count)
    if records.left < needed and not is_whole:
        raise CutShort(f"the {amount(count, 'value')}", needed, records.left)
    hint = "correct the sizes, the number of dimensions or the type code, so that they fit what is written"
    if written % count == 0 and written // count in (1, 2, 4, 8):
        fitting = [f"{key} for {np.dtype(name)}" for key, name in _CODES.items() if int(name[1]) == written // count]
        hint = f"the type code is wrong: each value has {written // count} bytes, so write {' or '.join(fitting[::-1])}"
    message = f"the sizes {' '.join(map(str, sizes))} call for {amount(count, f'{np.dtype(code)} value')}"
    raise Misfit(f"{message}, but the file holds {written / width:,.12g}", hint, _VALUES)


def _mistyped(array: Array, type: int) -> Finding | None:
    """Small integers are subnormal when read as reals, and ordinary reals are huge when read as integers."""
    width, sample = array.header.type.width, array.values(array.size // 2, array.size // 2 + 1024)
    sample = sample[sample != 0]
    if width < 4 or len(np.unique(sample)) < 8:
        return None
    sizes = np.abs(sample.view(f"{sample.dtype.byteorder}f{width}"))
    if array.header.type.is_real and (sizes < np.finfo(sizes.dtype).smallest_normal).all():
        meant, code = "integers", {4: 16, 8: 64}[width]
    elif not array.header.type.is_real and ((sizes > 1e-12) & (sizes < 1e12)).all() and np.ptp(sample) > 1 << 22:
        meant, code = "reals", {4: 256, 8: 512}[width]
    else:
        return None
    message = f"the type code {type} says {array.header.type.name}, but the values look like {meant}"
    return Finding(message, _VALUES, hint=f"write the type code {code}")
