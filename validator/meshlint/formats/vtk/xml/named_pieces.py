"""Files that name files: parallel sets such as .pvtu, and .pvd collections."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from xml.parsers import expat

from meshlint.core.finding import Finding
from meshlint.core.named_files import NotFollowed, named_file
from meshlint.core.wording import amount, did_you_mean, quote
from meshlint.data.faults import MISSING_PART, FaultLog
from meshlint.formats.vtk.grids import Extent
from meshlint.formats.vtk.xml.elements import ARRAYS, Element
from meshlint.formats.vtk.xml.faults import MISSING_PIECE, PIECE_MISMATCH, POINT_COMPONENTS, UNCHECKED_PIECE
from meshlint.text.numbers import parse_int

_DECLARATIONS = ("PDataArray", "PArray", "DataArray")
_CHUNK = 1 << 16


@dataclass
class _Outline:
    """What the tags of a piece's file say. Its values are checked when that file itself is."""

    kind: str = ""
    pieces: list[dict[str, str]] = field(default_factory=list)
    arrays: list[dict[tuple[str, str], int]] = field(default_factory=list)
    """For each piece: by holder and name, an array's components."""
    is_whole: bool = False


class _Enough(Exception):
    """Ends the reading of an outline."""


def _outline_of(path: Path, most_bytes: int) -> _Outline:
    outline = _Outline()
    open_elements: list[str] = []

    def enter(name: str, attributes: dict[str, str]) -> None:
        if len(open_elements) == 1 and open_elements[0] == "VTKFile":
            outline.kind = name
        elif len(open_elements) == 2 and name == "Piece":
            outline.pieces.append(attributes)
            outline.arrays.append({})
        elif len(open_elements) == 4 and open_elements[2] == "Piece" and name in ARRAYS:
            components = attributes.get("NumberOfComponents", "").strip()
            key = open_elements[3], attributes.get("Name", "")
            outline.arrays[-1].setdefault(key, max(parse_int(components), 1) if components.isdecimal() else 1)
        open_elements.append(name)

    def leave(_name: str) -> None:
        open_elements.pop()
        if len(open_elements) == 1:
            outline.is_whole = True
            raise _Enough

    def refuse_entities(*_declaration: object) -> None:
        raise _Enough

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler, parser.EntityDeclHandler = enter, leave, refuse_entities
    with path.open("rb") as stream, suppress(_Enough, expat.ExpatError, ValueError, LookupError):
        while stream.tell() < most_bytes and len(open_elements) < _CHUNK and (chunk := stream.read(_CHUNK)):
            parser.Parse(chunk)
    return outline


def follow(faults: FaultLog, element: Element, attribute: str) -> Path | None:
    """The file that an attribute names, if it is there and may be opened."""
    name, checked = element.get(attribute), faults.context.path
    if name == "":
        hint = "write the path of the file, relative to this one"
        faults.add(MISSING_PIECE, Finding(f"`{attribute}` is empty", element.place_of(attribute), hint=hint))
    if not name:
        return None
    try:
        path = named_file(checked, name)
    except NotFollowed as reason:
        hint = "check the set by its path, with its pieces beside it or in a folder below"
        message = f"{quote(name)} was not checked, because {reason}"
        faults.add(UNCHECKED_PIECE, Finding(message, element.place_of(attribute), hint=hint))
    except FileNotFoundError:
        hint = "restore the file, or correct its path, which is relative to the file that names it"
        hint = "separate folders with `/`" if "\\" in name else hint
        faults.add(MISSING_PIECE, Finding(f"there is no file {quote(name)}", element.place_of(attribute), hint=hint))
    else:
        return path
    return None


def check_parallel_set(faults: FaultLog, parallel: Element) -> None:
    outlines: dict[Path, _Outline] = {}
    for points in parallel.children("PPoints"):
        for array in (one for one in points.children(*_DECLARATIONS) if one.components != 3):
            message = f"the points are declared with {amount(array.components, 'component')}, but VTK needs 3"
            hint = 'write `NumberOfComponents="3"`'
            faults.add(POINT_COMPONENTS, Finding(message, array.place_of("NumberOfComponents"), hint=hint))
    for piece in parallel.children("Piece"):
        if not (path := follow(faults, piece, "Source")):
            continue
        try:
            outline = outlines[path] = outlines.get(path) or _outline_of(path, faults.context.limits.file_size)
        except OSError:
            outline = _Outline()
        name, kind = quote(piece.get("Source") or ""), parallel.name[1:]
        if outline.kind != kind or not outline.is_whole:
            problem = (
                f"holds `{outline.kind}`, not `{kind}`" if outline.kind not in ("", kind) else "is no whole VTK file"
            )
            hint = "run meshlint on that file, or name the right one"
            faults.add(MISSING_PIECE, Finding(f"the piece {name} {problem}", piece.place_of("Source"), hint=hint))
        else:
            _check_piece(faults, parallel, piece, outline)
    has_points = any(_has(attributes, "Points") for one in outlines.values() for attributes in one.pieces)
    if has_points and parallel.name != "PImageData":
        _check_declared_points(faults, parallel)


def _check_declared_points(faults: FaultLog, parallel: Element) -> None:
    """VTK ignores a declaration of the points that has too few arrays or too many."""
    holder, wanted = ("PCoordinates", 3) if parallel.name == "PRectilinearGrid" else ("PPoints", 1)
    declared = parallel.child(holder)
    if not declared or not (count := len(declared.children())):
        hint = f"add `{holder}`, with a `PDataArray` for each array of coordinates"
        faults.add(MISSING_PART, Finding(f"`{parallel.name}` declares no `{holder}`", parallel.place, hint=hint))
    elif count != wanted:
        message = f"`{holder}` declares {amount(count, 'array')}, but VTK needs exactly {wanted}"
        hint = f"write one `PDataArray` for {'each of x, y and z' if wanted == 3 else 'the positions'}, and no other"
        faults.add(MISSING_PART, Finding(message, declared.place, hint=hint))


def _has(piece: dict[str, str], things: str) -> bool:
    """Whether a piece has any "Points" or "Cells". An empty one need not have the arrays."""
    with suppress(ValueError):
        if bounds := [int(word) for word in piece.get("Extent", "").split()]:
            return all(low <= high for low, high in zip(bounds[::2], bounds[1::2], strict=True))
    names = ("Points",) if things == "Points" else ("Cells", "Verts", "Lines", "Strips", "Polys")
    return any(piece.get(f"NumberOf{name}", "").strip(" 0+") for name in names)


def _check_piece(faults: FaultLog, parallel: Element, piece: Element, outline: _Outline) -> None:
    name = quote(piece.get("Source") or "")
    named_here = [("the piece is named here", piece.place_of("Source"))]
    extent = piece.extent("Extent")
    if extent and len(outline.pieces) == 1 and (own := outline.pieces[0].get("Extent", "").split()):
        with suppress(ValueError):
            bounds = tuple(map(int, own))
            if len(bounds) == 6 and not Extent(bounds[::2], bounds[1::2]).holds(extent):
                message = f"the piece {name} is given the extent {extent}, but holds only {' '.join(own)}"
                faults.add(
                    PIECE_MISMATCH, Finding(message, piece.place_of("Extent"), hint="write the piece's own extent")
                )
    for holder, things in (("PointData", "Points"), ("CellData", "Cells")):
        declarations = [array for one in parallel.children(f"P{holder}") for array in one.children(*_DECLARATIONS)]
        filled = [arrays for one, arrays in zip(outline.pieces, outline.arrays, strict=True) if _has(one, things)]
        for declared, arrays in product(declarations, filled):
            array = declared.get("Name") or ""
            components = arrays.get((holder, array))
            if components is None:
                hint = did_you_mean(array, (own for where, own in arrays if where == holder))
                hint = hint or "write the array to every piece, or remove its declaration"
                what = quote(array) if array else "an array without a name"
                message = f"{what} is declared, but is not in the `{holder}` of {name}"
                faults.add(PIECE_MISMATCH, Finding(message, declared.place_of("Name"), named_here, hint))
            elif components != declared.components:
                message = f"{quote(array)} is declared with {amount(declared.components, 'component')}, "
                message += f"but has {components} in {name}"
                hint = f'write `NumberOfComponents="{components}"`'
                faults.add(PIECE_MISMATCH, Finding(message, declared.place_of("NumberOfComponents"), named_here, hint))
