"""Reads the records of a binary PLY file, and finds the line of the header that explains data of another size."""

import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from meshlint.arrays.indexing import offsets_of, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Integers
from meshlint.core.finding import Finding
from meshlint.core.raw import RawBytes
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, plural
from meshlint.data.array import ArrayType, Numbers
from meshlint.data.binary_array import BinaryArray
from meshlint.data.dataset import NodeRows
from meshlint.data.faults import BYTE_ORDER, COUNT_MISMATCH, FaultLog
from meshlint.formats.surfaces.ply.header import Element, PlyHeader

INDEX_LISTS = ("vertex_indices", "vertex_index")
_MOST_SUSPECTS = 4


class _Records(NamedTuple):
    """The whole records of one element that the data holds."""

    start: int
    end: int
    found: int
    lengths: Integers
    """(records, lists) the length of each list; one row stands for all if the records are alike."""


class _Data:
    def __init__(self, data: memoryview, order: str) -> None:
        self.data, self.order = data, order

    def records(self, element: Element, start: int, most: int) -> _Records:
        """Up to `most` records from this offset. Mostly all are like the first, which spares a walk."""
        first = self._walk(element, start, min(most, 1))
        if not first.found:
            return first
        size = first.end - start
        alike = first._replace(found=(count := min(most, (len(self.data) - start) // size)), end=start + count * size)
        offset, lengths = start, iter(first.lengths[0].tolist())
        for one in element.properties:
            length = next(lengths) if one.length_type else 1
            if one.length_type and (self._strided(one.length_type, offset, alike, 1) != length).any():
                return self._walk(element, start, most)
            offset += (one.length_type.width if one.length_type else 0) + length * one.header.type.width
        return alike if count == most or not element.has_lists else self._walk(element, start, most)

    def _strided(self, type: ArrayType, offset: int, records: _Records, width: int) -> Numbers:
        strides = ((records.end - records.start) // records.found, type.width)
        return np.ndarray((records.found, width), self.order + type.code, self.data, offset, strides)

    def _walk(self, element: Element, start: int, most: int) -> _Records:
        steps = [
            (
                one.length_type
                and struct.Struct(self.order + np.dtype(one.length_type.code).char.replace("l", "q").replace("L", "Q")),
                one.header.type.width,
            )
            for one in element.properties
        ]
        data, size, end, count, lengths = self.data, len(self.data), start, 0, []
        while count < most:
            at = end
            for prefix, width in steps:
                if not prefix:
                    at += width
                elif at + prefix.size <= size and (length := prefix.unpack_from(data, at)[0]) >= 0:
                    lengths.append(length)
                    at += prefix.size + length * width
                else:
                    at = size + 1
            if at > size:
                break
            end, count = at, count + 1
        lists = sum(1 for prefix, _ in steps if prefix)
        return _Records(start, end, count, np.array(lengths[: count * lists], np.int64).reshape(count, lists))

    def columns(self, element: Element, records: _Records) -> Iterator[tuple[Numbers, Integers | None]]:
        """For each property, all its values, and for a list (records,) their numbers."""
        count, lists = records.found, iter(records.lengths.T)
        widths = [next(lists) if one.length_type else np.ones(len(records.lengths), int) for one in element.properties]
        heads = [one.length_type.width if one.length_type else 0 for one in element.properties]
        sizes = [
            head + width * one.header.type.width
            for one, head, width in zip(element.properties, heads, widths, strict=True)
        ]
        at = records.start + np.cumsum(sum(sizes)) - sum(sizes)
        for one, head, width, size in zip(element.properties, heads, widths, sizes, strict=True):
            type = one.header.type
            if len(records.lengths) < count:
                values = self._strided(type, int(at[0]) + head, records, int(width[0])).ravel()
            else:
                chosen = np.frombuffer(self.data, np.uint8)[ranges(at + head, size - head)]
                values = chosen.view(self.order + type.code)
            yield values, np.broadcast_to(width, count) if one.length_type else None
            at = at + size

    def layout(self, elements: list[Element]) -> list[_Records]:
        found: list[_Records] = []
        for element in elements:
            found.append(self.records(element, found[-1].end if found else 0, element.count))
        return found

    def fits(self, elements: list[Element], layout: list[_Records]) -> bool:
        """Whether all records are there, and nothing but a line end follows."""
        is_whole = all(records.found == element.count for element, records in zip(elements, layout, strict=True))
        end = layout[-1].end if layout else 0
        return is_whole and bytes(self.data[end : end + 3]) in (b"", b"\n", b"\r\n")

    def makes_sense(self, elements: list[Element]) -> bool:
        """Whether the data fits these elements, and its faces name vertices that exist."""
        if not self.fits(elements, layout := self.layout(elements)):
            return False
        vertices = next((one.count for one in elements if one.name == "vertex"), 0)
        for element, records in zip(elements, layout, strict=True):
            for one, (values, widths) in (
                zip(element.properties, self.columns(element, records), strict=False) if element.has_lists else ()
            ):
                is_faces = one.header.name in INDEX_LISTS and widths is not None and len(values)
                if is_faces and not (0 <= values.min() <= values.max() < vertices and np.min(widths) > 1):  # type: ignore[arg-type]
                    return False
        return True


def read_binary(faults: FaultLog, header: PlyHeader) -> None:
    raw, order = faults.context.source.rest, "<" if "little" in header.encoding else ">"
    for element in header.elements:
        faults.context.limits.check_cells(min(element.count, raw.size), 0, element.count_place, plural(element.name))
    data = _Data(raw.read(0, raw.size), order)
    layout = data.layout(header.elements)
    if not data.fits(header.elements, layout) or _may_be_swapped(data, header, layout):
        faults.add(*_cause(data, header, layout))
        return
    for element, records in zip(header.elements, layout, strict=True):
        for one, (values, widths) in zip(element.properties, data.columns(element, records), strict=True):
            array = BinaryArray(one.header, RawBytes(np.ascontiguousarray(values).view(np.uint8).data), order)
            offsets = None if widths is None else offsets_of(widths)
            element.values[one.header.name] = (
                array if offsets is None else NodeRows(Ragged(offsets, array.integers()), array, offsets[:-1])
            )


def _swapped(data: _Data) -> _Data:
    return _Data(data.data, "<" if data.order == ">" else ">")


def _may_be_swapped(data: _Data, header: PlyHeader, layout: list[_Records]) -> bool:
    """One look at the first records spares a sound file the whole test."""
    heads = [
        (one, data.records(one, records.start, min(records.found, 8)))
        for one, records in zip(header.elements, layout, strict=True)
    ]
    lists = (values for one, head in heads for values, widths in data.columns(one, head) if widths is not None)
    is_odd = any(
        values.dtype.kind != "f" and not 0 <= values.min() <= values.max() < 1 << 24 for values in lists if len(values)
    )
    return is_odd and _swapped(data).makes_sense(header.elements)


def _cause(data: _Data, header: PlyHeader, layout: list[_Records]) -> tuple[Rule, Finding]:
    elements = header.elements
    if any(one.has_lists for one in elements) and _swapped(data).makes_sense(elements):
        found, declared = ("big", "little") if data.order == "<" else ("little", "big")
        message = f"the data is {found}-endian, but the header declares {declared}-endian"
        return BYTE_ORDER, Finding(message, header.encoding_place, hint=f"write `binary_{found}_endian`")
    for position, element in enumerate(elements[:_MOST_SUSPECTS]):
        for changed, finding in _corrections(data, element, layout, position, elements):
            if data.makes_sense([*elements[:position], changed, *elements[position + 1 :]]):
                return COUNT_MISMATCH, finding
    for element, records in zip(elements, layout, strict=True):
        if records.found < element.count:
            message = f"{amount(element.count, element.name)} are declared, but the data ends after {records.found:,}"
            hint = "the file seems to be cut short; write or copy it again, or correct the counts and the types"
            return COUNT_MISMATCH, Finding(message, element.count_place, hint=hint, ends_early=True)
    surplus = amount(len(data.data) - (layout[-1].end if layout else 0), "byte")
    place = elements[-1].count_place if elements else header.encoding_place
    hint = "correct the counts, or declare every property that is written with its type"
    return COUNT_MISMATCH, Finding(
        f"the data goes on for {surplus} after all that the header declares", place, hint=hint
    )


def _corrections(
    data: _Data, element: Element, layout: list[_Records], position: int, elements: list[Element]
) -> Iterator[tuple[Element, Finding]]:
    """The element as it would be without one typical mistake, each with the finding that names that mistake."""
    start, name = layout[position].start, element.name

    def recounted(count: int) -> tuple[Element, Finding]:
        message = f"{amount(element.count, name)} are declared, but the data holds {count:,}"
        hint = f"write {count} here" + ", unless the file was cut short" * (count < element.count)
        return replace(element, count=count), Finding(
            message, element.count_place, hint=hint, ends_early=count < element.count
        )

    for old, new in (
        ("f4", "double"),
        ("f8", "float"),
        ("i4", "short"),
        ("i4", "int64"),
        ("u4", "ushort"),
        ("u1", "float"),
    ):
        type = ArrayType.of({"float": "f4"}.get(new, new))
        if first := next((one.header for one in element.properties if one.header.type.code == old), None):
            retyped = [
                one._replace(header=replace(one.header, type=type)) if one.header.type.code == old else one
                for one in element.properties
            ]
            message = f"{first.title} is declared as `{first.type.name}`, but the data has the size of `{new}`"
            yield replace(element, properties=retyped), Finding(message, first.place, hint="declare what is written")
    for one in (one for one in element.properties[:_MOST_SUSPECTS] if one.length_type):
        for new, code in ("uchar", "u1"), ("int", "i4"):
            retyped = [
                other._replace(length_type=ArrayType(new, code)) if other is one else other
                for other in element.properties
            ]
            message = f"the lengths of {one.header.title} are written as `{new}`, but are not declared so"
            yield (
                replace(element, properties=retyped),
                Finding(message, one.header.place, hint="declare what is written"),
            )
    if element.has_lists:
        yield from [recounted(data.records(element, start, 1 << 62).found)] if position == len(elements) - 1 else []
        return
    # What follows has a known size if all its faces are triangles, or all quadrilaterals.
    declared = sum(one.header.type.width for one in element.properties)
    for corners in 3, 4:
        sizes = (
            later.count
            * ((one.length_type.width + corners * one.header.type.width) if one.length_type else one.header.type.width)
            for later in elements[position + 1 :]
            for one in later.properties
        )
        room = len(data.data) - start - sum(sizes)
        if room > 0 and element.count and room % element.count == 0 and room // element.count < 4096:
            size, last = room // element.count, element.properties[-1]
            message = f"the properties take {declared} bytes for each {name}, but the data has {size}"
            hint = (
                "declare each property that is written"
                if size > declared
                else "remove the property that is not written"
            )
            padding = [last._replace(header=replace(last.header, type=ArrayType.of("u1")))] * size
            yield replace(element, properties=padding), Finding(message, last.header.place, hint=hint)
        if room >= 0 and room % declared == 0:
            yield recounted(room // declared)
