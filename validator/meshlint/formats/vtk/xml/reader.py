"""Reads a VTK XML file into the model."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.place import FILE_START
from meshlint.core.wording import nearest, quote
from meshlint.data.dataset import Dataset
from meshlint.data.faults import MISSING_PART, FaultLog
from meshlint.formats.vtk.faults import ENCODING, INFORMATION_KEY, VERSION
from meshlint.formats.vtk.model import ImageFrame, VtkFile
from meshlint.formats.vtk.xml import EXTENSIONS, KINDS, SERIAL
from meshlint.formats.vtk.xml.arrays import Arrays
from meshlint.formats.vtk.xml.collection import check_collection
from meshlint.formats.vtk.xml.composite import check_composite
from meshlint.formats.vtk.xml.cutting import cut
from meshlint.formats.vtk.xml.elements import ARRAYS, Element
from meshlint.formats.vtk.xml.faults import (
    EXTENSION,
    EXTENT,
    EXTENT_GAP,
    MISSING_KIND,
    NOT_AN_ARRAY,
    PARTIAL_EXTENT,
    WRONG_KIND,
)
from meshlint.formats.vtk.xml.parallel import FRAME, check_parallel_set
from meshlint.formats.vtk.xml.pieces import PieceReader, read_field_data
from meshlint.formats.vtk.xml.schema import SCHEMA
from meshlint.text.encoding_checks import wide_encoding
from meshlint.text.numbers import parse_int, parse_real
from meshlint.xml.parse.files import parse_file

_STARTS_WITH_A_NUMBER = re.compile(r"[-+]?(?:\.?\d|inf|nan)", re.IGNORECASE)
MOST_ELEMENTS = 200_000
_KNOWN_ENCODINGS = ("utf-8", "iso8859-1", "ascii")
_DEFAULTS = {
    "NumberOfComponents": "1", "byte_order": "LittleEndian", "header_type": "UInt32", "encoding": "base64",
    "Origin": "0 0 0", "Spacing": "1 1 1", "Direction": "1 0 0 0 1 0 0 0 1", "GhostLevel": "0", "part": "0",
    "NumberOfVerts": "0", "NumberOfLines": "0", "NumberOfStrips": "0", "NumberOfPolys": "0",
}  # fmt: skip
_TYPE_NAMES = {"double": "Float64", "real": "Float32", "float": "Float32", "int": "Int32", "integer": "Int32"}


def read(context: Context) -> VtkFile | None:
    text, appended = cut(context.source.data)
    parsed = parse_file(context, text)
    document = parsed and SCHEMA.validate(*parsed, context)
    if not document:
        return None
    file, root = VtkFile([], document=document), Element.root_of(document)
    if len(document.tree) > MOST_ELEMENTS:
        context.give_up(f"since the file has over {MOST_ELEMENTS:,} elements", root.place)
        return file
    with FaultLog(context) as faults:
        elements = list(_known_elements(root))
        _check_names(faults, elements)
        if not (data_set := root.child(*KINDS)):
            return file
        _check_root(faults, root, data_set)
        _check_extents(faults, data_set)
        file.frames = list(_image_frames(data_set))
        context.traits["kind"], is_composite = data_set.name, data_set.name.startswith("vtk")
        if data_set.name not in ("ImageData", "Collection") and not is_composite and not data_set.children("Piece"):
            _report_no_piece(faults, data_set)
        arrays = Arrays(faults, root, [one for one in elements if one.name in ARRAYS], appended)
        for holder in (*data_set.children("FieldData"), *root.children("FieldData")):
            file.field_data += read_field_data(faults, arrays, holder)
        if data_set.name == "Collection":
            check_collection(faults, data_set)
        elif is_composite:
            check_composite(faults, root, data_set)
        elif data_set.name not in SERIAL.values():
            check_parallel_set(faults, data_set)
        else:
            _read_pieces(faults, arrays, data_set, file)
    return file


def _report_no_piece(faults: FaultLog, data_set: Element) -> None:
    hint = "add a `Piece`; an empty data set has one with no points"
    if stranger := next((one for one in data_set.children() if not one.is_known), None):
        hint = f"if {quote(stranger.name)} is meant to be one, rename it"
    faults.add(MISSING_PART, Finding(f"`{data_set.name}` has no `Piece`, so VTK refuses it", data_set.place, hint=hint))


def _image_frames(data_set: Element) -> Iterator[ImageFrame]:
    whole = data_set.extent("WholeExtent") if data_set.name.endswith("ImageData") else None
    for name in ("Origin", "Direction"):
        if whole and (reals := data_set.reals(name)):
            yield ImageFrame(name, reals, data_set.place_of(name), whole.size)


def _known_elements(element: Element) -> Iterator[Element]:
    yield element
    for child in element.children() if element.name not in ARRAYS else ():
        yield from _known_elements(child) if child.is_known and not element.name.endswith("Array") else ()


def _read_pieces(faults: FaultLog, arrays: Arrays, data_set: Element, file: VtkFile) -> None:
    pieces = data_set.children("Piece")
    faults.context.traits |= {name: data_set.reals(name) for name in FRAME if data_set.name == "ImageData"}
    if len(pieces) == 1 and data_set.name not in ("UnstructuredGrid", "PolyData"):
        faults.context.traits["Extent"] = pieces[0].extent("Extent")
    for number, element in enumerate(pieces):
        suffix = f" of piece {number}" if len(pieces) > 1 else ""
        file.datasets.append(PieceReader(faults, arrays, element, data_set.name, suffix).read())
        for cells in file.datasets[-1].cell_lists:
            cells.has_old_lagrange_order = arrays.root.version < (2, 1)
        if data_set.name == "ImageData" and (extent := element.extent("Extent")):
            _place_image(file.datasets[-1], data_set, extent.low)


def _place_image(piece: Dataset, image: Element, first_indices: tuple[int, ...]) -> None:
    spacing = image.reals("Spacing") or [1, 1, 1]
    piece.spacing, piece.direction = (spacing, image.place_of("Spacing")), image.reals("Direction") or piece.direction
    shift = np.reshape(piece.direction, (3, 3)) @ np.multiply(first_indices, spacing)
    piece.origin = (shift + (image.reals("Origin") or 0)).tolist()


def _check_names(faults: FaultLog, elements: list[Element]) -> None:
    """The schema allows any attribute and only warns of a strange element. This is where VTK minds."""
    found, rules = faults.context.found, SCHEMA.own_rules
    has_binary = any(one.get("format") == "binary" or one.get("offset") for one in elements)
    for element in elements:
        type = element.document.type[element.index]
        known = element.document.types[type].attributes if is_present(type) else {}
        for name in element.attributes.keys() - known.keys() - {"RangeMin", "RangeMax", "IdType"}:
            if guess := nearest(name, known.keys() - element.attributes.keys(), 0.85):
                place = element.document.tree.attribute_place(element.attributes[name])
                message = f"VTK skips {quote(name)}; did you mean `{guess}`?"
                is_idle = _changes_nothing(element, guess, element.get(name) or "", has_binary=has_binary)
                if not known[guess].required:
                    faults.add(
                        rules.unknown_attribute,
                        Finding(message, place, hint=f"rename it to `{guess}`", is_note=is_idle),
                    )
        for key in element.children("InformationKey") if element.name in ARRAYS else ():
            _check_information_key(faults, key)
        if element.name in ("PointData", "CellData", "Points", "Coordinates"):
            for child in (child for child in element.children() if not child.is_known):
                message = f"{quote(child.name)} stands in `{element.name}`, where VTK allows only arrays"
                faults.add(NOT_AN_ARRAY, Finding(message, child.place, hint="rename it to `DataArray`, or remove it"))
                faults.context.withdraw(rules.unknown_element, [child.place])
    for index, finding in enumerate(found.get(rules.invalid_value, ())):
        word = faults.context.source.data[finding.place.start : finding.place.end].decode(errors="replace").lower()
        if word in _TYPE_NAMES and (finding.place.pointer or "").endswith("@type"):
            found[rules.invalid_value][index] = replace(finding, hint=f"write `{_TYPE_NAMES[word]}`")


def _changes_nothing(element: Element, attribute: str, value: str, *, has_binary: bool) -> bool:
    """Whether VTK would read the same if the element had this attribute."""
    if attribute == "format":
        return value != "binary" or "offset" in element.attributes
    if attribute in ("byte_order", "header_type", "compressor") and not has_binary:
        return True
    words = [f"{parse_real(word.encode()):g}" if _STARTS_WITH_A_NUMBER.match(word) else word for word in value.split()]
    return not words or attribute == "version" or " ".join(words) == _DEFAULTS.get(attribute)


def _check_information_key(faults: FaultLog, key: Element) -> None:
    values, tree = [one for one in key.children() if one.name == "Value"], key.document.tree
    needed = ("name", "location", "length")[: 2 + bool(values)]
    is_numeric = (key.get("name") or "").endswith("RANGE")
    usable = [one for one in values if not is_numeric or _STARTS_WITH_A_NUMBER.match(tree.text_of(one.index))]
    indices = {(one.get("index") or "").strip() for one in usable}
    length = (key.get("length") or "0").strip()
    absent = next(index for index in count() if str(index) not in indices)
    problems = [f"has no `{name}`" for name in needed if name not in key.attributes]
    if values or is_numeric:
        problems += [f"has no {'number' if is_numeric else 'value'} with the index {absent}"] * (
            not length.isdecimal() or absent < parse_int(length)
        )
    if problems:
        hint = "complete the key, or remove it; VTK works ranges out by itself"
        faults.add(INFORMATION_KEY, Finding(f"this `InformationKey` {problems[0]}", key.place, hint=hint))


def _check_root(faults: FaultLog, root: Element, data_set: Element) -> None:
    source, path, kind = faults.context.source, faults.context.path, data_set.name
    faults.add(ENCODING, wide_encoding(source, "VTK"))
    if not source.wide and not source.misdeclared and source.encoding not in _KNOWN_ENCODINGS:
        message = f"the file declares the encoding {source.encoding}, which VTK does not know"
        faults.add(ENCODING, Finding(message, FILE_START, hint="save it as UTF-8, and declare that"))
    if not (declared := root.get("type")):
        message = "`VTKFile` has no `type`, so VTK cannot tell which of its readers the file is for"
        faults.add(MISSING_KIND, Finding(message, root.place, hint=f'write `type="{kind}"`'))
    elif declared != kind:
        message = f"the file declares the type `{declared}`, but its child is `{kind}`"
        related = [("the data set is here", data_set.place)]
        faults.add(WRONG_KIND, Finding(message, root.place_of("type"), related, f'write `type="{kind}"`'))
    if path and kind in EXTENSIONS.values() and (promised := EXTENSIONS.get(path.suffix.lower(), kind)) != kind:
        right = next(extension for extension, its_kind in EXTENSIONS.items() if its_kind == kind)
        message = f"the file is of the type `{kind}`, but ParaView takes a {path.suffix} file for `{promised}`"
        faults.add(EXTENSION, Finding(message, data_set.place, hint=f"give it the extension {right}"))
    if root.version >= (3, 0):
        message = f"the file is of version {quote(root.get('version') or '')}, but the last that VTK knows is 2.3"
        faults.add(VERSION, Finding(message, root.place_of("version"), hint='write `version="1.0"`'))


def _check_extents(faults: FaultLog, data_set: Element) -> None:
    whole = (
        data_set.extent("WholeExtent") if "Unstructured" not in data_set.name and "Poly" not in data_set.name else None
    )
    pieces = [(piece, piece.extent("Extent")) for piece in data_set.children("Piece")] if whole else []
    if not whole or not pieces:
        return
    whole_is_here = [("the whole extent is given here", data_set.place_of("WholeExtent"))]
    inside = [extent for _, extent in pieces if extent and whole.holds(extent)]
    for piece, extent in pieces:
        if extent and not whole.holds(extent):
            message = f"the piece's extent {extent} does not lie within the whole extent {whole}"
            hint = "correct one of the two; each is the first and the last point's index along x, y and z"
            faults.add(EXTENT, Finding(message, piece.place_of("Extent"), whole_is_here, hint))
    if len(inside) == len(pieces) and (gap := whole.gap(inside)):
        is_one_of_a_set = len(pieces) == 1 and not data_set.name.startswith("P")
        message = f"the pieces do not cover `WholeExtent`: cell {gap} is in none"
        hint = "let each piece start at the index at which its neighbour ends, or correct `WholeExtent`"
        if is_one_of_a_set:
            hint = "unless this file is a piece of a parallel set, make `WholeExtent` the piece's extent"
        finding = Finding(message, data_set.place_of("WholeExtent"), hint=hint)
        faults.add(PARTIAL_EXTENT if is_one_of_a_set else EXTENT_GAP, finding)
