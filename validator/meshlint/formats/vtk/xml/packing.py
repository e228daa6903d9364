"""Finds each binary array's payload, and holds them all to the packing that the file declares."""

import re
import sys
from bisect import bisect_right
from itertools import product

from meshlint.core.finding import Finding
from meshlint.core.gaps import GappedBytes
from meshlint.core.place import Place
from meshlint.core.wording import quote, series
from meshlint.data.faults import FaultLog
from meshlint.formats.vtk.xml.cutting import Appended
from meshlint.formats.vtk.xml.elements import Element
from meshlint.formats.vtk.xml.faults import APPENDED_DATA, PACKING, SHARED_OFFSET
from meshlint.formats.vtk.xml.inflating import LZ4, LZMA, ZLIB
from meshlint.formats.vtk.xml.payloads import BASE64_RUN, Packing, Payload, decode_base64
from meshlint.text.numbers import parse_int

_ORDERS = {"LittleEndian": "<", "BigEndian": ">"}
_ATTRIBUTES = ("header_type", "byte_order", "compressor")
_START = re.compile(rb"\s*(_?)")
_LINE_END = re.compile(rb"\r?\n")
_ENOUGH_TO_TELL = 8


def declared_packing(root: Element) -> Packing:
    order = _ORDERS.get(root.get("byte_order") or "", "<" if sys.byteorder == "little" else ">")
    return Packing(8 if root.get("header_type") == "UInt64" else 4, order, root.get("compressor") or "")


def real_packing(faults: FaultLog, root: Element, payloads: list[Payload]) -> Packing:
    """The declared packing, unless most payloads fit another. That is one fault, and the check goes on with it."""
    declared = declared_packing(root)

    def fits_most(packing: Packing) -> bool:
        return 2 * sum(payload.fits(packing) for payload in telling) > len(telling)

    def differences(packing: Packing) -> list[str]:
        return [name for name, one, other in zip(_ATTRIBUTES, packing, declared, strict=True) if one != other]

    telling = [payload for payload in payloads if payload.is_filled][:200]
    if not telling or fits_most(declared):
        return declared
    others = (Packing(*one) for one in product((4, 8), "<>", ("", ZLIB, LZ4, LZMA)))
    real = next(filter(fits_most, sorted(others, key=lambda one: len(differences(one)))), declared)
    if wrong := [name for name in differences(real) if not root.is_refused(name)]:
        found, said = ({"header_type": f"have {one.word}-byte headers", **_traits(one)} for one in (real, declared))
        values = {"header_type": f"UInt{8 * real.word}", "compressor": real.compressor}
        values["byte_order"] = next(name for name, order in _ORDERS.items() if order == real.order)
        changes = (f'write `{name}="{values[name]}"`' if values[name] else f"remove `{name}`" for name in wrong)
        message = f"the binary arrays {series(found[name] for name in wrong)}, "
        message += f"but `VTKFile` tells VTK that they {series(said[name] for name in wrong)}"
        faults.add(PACKING, Finding(message, root.place_of(wrong[0]), hint=series(changes)))
    return real


def _traits(packing: Packing) -> dict[str, str]:
    method = packing.compressor.removeprefix("vtk").removesuffix("DataCompressor")
    return {
        "byte_order": "are little-endian" if packing.order == "<" else "are big-endian",
        "compressor": f"are compressed with {method}" if method else "are not compressed",
    }


def appended_payloads(
    faults: FaultLog, file: GappedBytes, root: Element, arrays: list[Element], appended: Appended | None
) -> dict[int, Payload]:
    """By element: the payloads of the arrays that have an `offset`. Each reaches to the next one's offset."""
    holder = root.child("AppendedData")
    if not arrays:
        return {}
    if not holder or not appended:
        hint = "restore `AppendedData` after the data set; if the values are in the arrays themselves, remove `offset`"
        message = "this array has an `offset`, but the file has no appended data"
        faults.add(APPENDED_DATA, Finding(message, arrays[0].place_of("offset"), hint=hint))
        return {}
    start, stop = file.offset_of(_data_start(faults, appended)), file.offset_of(appended.end)
    is_raw = _is_raw(faults, holder, file.part(start, stop).head(64))
    offsets = {array.index: parse_int(array.get("offset") or "0") for array in arrays}
    start += _stray_line_end(faults, file, (start, stop), sorted(set(offsets.values())), root, is_raw=is_raw)
    length = stop - start
    bounds = [*sorted({offset for offset in offsets.values() if offset < length}), length]
    if not is_raw and _counts_decoded_bytes(file, start, bounds, declared_packing(root)):
        array = next(array for array in arrays if offsets[array.index] == bounds[1])
        message = f"the offset {bounds[1]:,} counts decoded bytes, but in base64 VTK counts characters"
        hint = "add up the lengths of the encoded arrays, each with its header and padding"
        faults.add(APPENDED_DATA, Finding(message, array.place_of("offset"), hint=hint))
        return {}

    def payload_at(offset: int) -> Payload:
        end = start + bounds[bisect_right(bounds, offset)]
        tail = file.part(max(start + offset, end - 64), end).head(64)
        blanks = len(tail) - len(tail.rstrip())
        if is_raw:
            return Payload(file.part(start + offset, end), slack=blanks)
        return decode_base64(file, start + offset, end - blanks)

    by_offset = {offset: payload_at(offset) for offset in bounds[:-1]}
    for array in (array for array in arrays if offsets[array.index] not in by_offset):
        message = f"the offset {offsets[array.index]:,} lies beyond the appended data, which has {length:,} bytes"
        hint = "count each offset from the byte after the `_`; or the file was cut short"
        related = [("the appended data starts here", Place(file.place_of(start), file.place_of(start)))]
        faults.add(APPENDED_DATA, Finding(message, array.place_of("offset"), related, hint, ends_early=True))
    packing = declared_packing(root)
    has_gaps = bounds[0] > 0 or not all(payload.fits(packing) and _is_all(payload) for payload in by_offset.values())
    filled = [one for one in arrays if (payload := by_offset.get(offsets[one.index])) and payload.is_filled]
    for array in _check_shared_offsets(faults, arrays if has_gaps else filled, offsets, has_gaps=has_gaps):
        del offsets[array.index]
    return {element: by_offset[offset] for element, offset in offsets.items() if offset in by_offset}


def _stray_line_end(
    faults: FaultLog, file: GappedBytes, span: tuple[int, int], offsets: list[int], root: Element, *, is_raw: bool
) -> int:
    """The length of a line end after the `_` that the offsets do not count. A byte count may start with those bytes."""
    start, end = span
    line_end = _LINE_END.match(file.part(start, end).head(2))
    if not line_end or offsets[0]:
        return 0
    size = min(offsets[1] if len(offsets) > 1 else end, end - start - line_end.end())
    as_written, shifted = (Payload(file.part(at, at + size)) for at in (start, start + line_end.end()))
    if is_raw and (as_written.is_plausible(declared_packing(root)) or not shifted.is_plausible(declared_packing(root))):
        return 0
    message = "a line end follows the `_`, and VTK takes it for the start of the appended data"
    hint = "write the first array right after the `_`; in Fortran, use `advance='no'` or stream access"
    faults.add(APPENDED_DATA, Finding(message, Place(file.place_of(start) - 1, file.place_of(start)), hint=hint))
    return len(line_end[0])


def drop_uncounted_payloads(
    faults: FaultLog, arrays: list[Element], payloads: dict[int, Payload], packing: Packing
) -> None:
    """If the appended arrays are bare values, that is one fault, and their payloads are removed."""

    def is_bare(array: Element) -> bool:
        payload, bits = payloads[array.index], re.search(r"\d+", array.get("type") or "")
        tuple_size = array.components * (int(bits[0]) // 8 if bits else 1)
        claimed, held = payload.claimed_size(packing) or 0, payload.first.size
        is_nearly_right = held > 16 and held / 4 < claimed <= held + 8
        return held % tuple_size <= payload.slack and not is_nearly_right and not payload.fits(packing)

    present = [array for array in arrays if array.index in payloads]
    if len(present) < 2 or packing.compressor or sum(map(is_bare, present)) < 0.75 * len(present):
        return
    if not is_bare(min(present, key=lambda array: parse_int(array.get("offset") or ""))):
        return
    message = "the appended arrays have no byte count before their values"
    hint = f"start each array with its size in bytes, as a {packing.word}-byte integer, and count that in the offsets"
    faults.add(APPENDED_DATA, Finding(message, present[0].place_of("offset"), hint=hint))
    for array in present:
        del payloads[array.index]


def drop_shifted_payloads(
    faults: FaultLog, arrays: list[Element], payloads: dict[int, Payload], packing: Packing
) -> None:
    """Bytes that are lost or added shift all later arrays. That is one fault, and those payloads are removed."""
    ordered = sorted(
        (one for one in arrays if one.index in payloads), key=lambda one: parse_int(one.get("offset") or "")
    )
    astray = [one for one in ordered if not payloads[one.index].is_plausible(packing)]
    if len(astray) < 3 or len(astray) == len(ordered):
        return
    finding = Finding(
        f"the offsets of {len(astray):,} arrays, from this one on, do not lead to a header that fits the data after it",
        astray[0].place_of("offset"),
        hint="an offset is the sum of all earlier sizes and headers; or bytes were lost or added before it",
    )
    faults.add(APPENDED_DATA, finding)
    for array in astray:
        del payloads[array.index]


def _is_all(payload: Payload) -> bool:
    """Whether decoding reached the end of the text, and a second run is not a further array."""
    return not payload.stops or payload.stops[1] == payload.end


def _data_start(faults: FaultLog, appended: Appended) -> int:
    start = _START.match(faults.context.source.data, appended.start, appended.end)
    assert start
    if not start[1]:
        place = Place(start.end(), start.end())
        faults.add(APPENDED_DATA, Finding("the appended data does not start with `_`", place, hint="put `_` before it"))
    return start.end()


def _is_raw(faults: FaultLog, holder: Element, start: bytes) -> bool:
    is_raw = holder.get("encoding") == "raw"
    start = start if is_raw else start.lstrip()
    looks_raw = BASE64_RUN.fullmatch(start[:_ENOUGH_TO_TELL].rstrip(b"=")) is None
    if (
        len(start.rstrip()) < _ENOUGH_TO_TELL
        or looks_raw == is_raw
        or (looks_raw and start[:8].decode("latin-1").isprintable())
    ):
        return is_raw
    found, said = ("raw", "base64") if looks_raw else ("base64", "raw")
    message = f"the appended data is {found}, but `AppendedData` tells VTK that it is {said}"
    faults.add(PACKING, Finding(message, holder.place_of("encoding"), hint=f'write `encoding="{found}"`'))
    return looks_raw


def _counts_decoded_bytes(file: GappedBytes, start: int, bounds: list[int], packing: Packing) -> bool:
    if len(bounds) < 3:
        return False
    gap = bounds[1] - bounds[0]
    first = decode_base64(file, start + bounds[0], start + bounds[0] + min(2 * gap, 1 << 16))
    decoded = first.claimed_size(packing) or 0
    # Some writers count the padding of each of the two runs too.
    return decoded <= gap <= decoded + 4 and 3 * gap < 4 * decoded


def _check_shared_offsets(
    faults: FaultLog, arrays: list[Element], offsets: dict[int, int], *, has_gaps: bool
) -> list[Element]:
    """Gives the arrays that were never written. `has_gaps` says that some appended bytes belong to no array."""
    owners: dict[int, Element] = {}
    unwritten = []
    for array in arrays:
        first = owners.setdefault(offsets[array.index], array)
        if first is array or "TimeStep" in array.attributes:
            continue
        name, other = (quote(one.get("Name") or one.name) for one in (array, first))
        is_alike = (first.get("type"), first.components) == (array.get("type"), array.components)
        if not has_gaps and not is_alike:
            message = f"{other} has the same offset as {name}, so its own values were never written"
            related = [(f"{name} is here", array.place_of("offset"))]
            hint = "write its values, and move the later offsets on; or remove the array"
            faults.add(APPENDED_DATA, Finding(message, first.place_of("offset"), related, hint))
            unwritten += [first, array]
        elif has_gaps or name != other:
            finding = Finding(
                f"{name} has the same offset as {other}, so VTK loads the same bytes for both",
                array.place_of("offset"),
                [(f"{other} is here", first.place_of("offset"))],
                "give each array the offset of its own header",
            )
            faults.add(SHARED_OFFSET, finding)
    return list({one.index: one for one in unwritten}.values())
