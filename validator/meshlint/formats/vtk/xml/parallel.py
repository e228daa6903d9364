"""Holds the pieces of a parallel set, such as a .pvtu, to what the set declares."""

import numpy as np

from meshlint.core.finding import Finding, Remark, fold
from meshlint.core.wording import amount, did_you_mean, nearest, quote
from meshlint.data.faults import MISSING_PART, FaultLog
from meshlint.data.members import Member
from meshlint.data.outline import Outline
from meshlint.data.steps import REPEATED_STEP
from meshlint.formats.vtk.faults import MISSING_PIECE
from meshlint.formats.vtk.grids import Extent
from meshlint.formats.vtk.xml.arrays import value_type
from meshlint.formats.vtk.xml.elements import Element
from meshlint.formats.vtk.xml.faults import PIECE_DIFFERENCE, PIECE_MISMATCH, POINT_COMPONENTS
from meshlint.formats.vtk.xml.naming import named_members

_DECLARATIONS = ("PDataArray", "PArray", "DataArray")
FRAME = {"Origin": [0.0] * 3, "Spacing": [1.0] * 3, "Direction": [1.0, 0, 0, 0, 1, 0, 0, 0, 1]}
"""The attributes that place an image, and their defaults."""

_Pieces = list[tuple[Member, Outline]]


def check_parallel_set(faults: FaultLog, parallel: Element) -> None:
    for points in parallel.children("PPoints"):
        for array in (one for one in points.children(*_DECLARATIONS) if one.components != 3):
            message = f"the points are declared with {amount(array.components, 'component')}, but VTK needs 3"
            hint = 'write `NumberOfComponents="3"`'
            faults.add(POINT_COMPONENTS, Finding(message, array.place_of("NumberOfComponents"), hint=hint))
    kind, pieces = parallel.name[1:], []
    firsts: dict[object, Member] = {}
    for element, member in named_members(faults, parallel.children("Piece"), "Source"):
        first = firsts.setdefault((member.path, element.extent("Extent")), member)
        if not (outline := member.sound_outline):
            continue
        if first is not member and outline.filled:
            message = f"the piece {member.title} is named twice, so VTK loads its cells twice"
            hint = "name each piece once; every process must write a file of its own"
            faults.add(REPEATED_STEP, Finding(message, member.place, [("first here", first.place)], hint))
        if outline.traits.get("kind") != kind:
            message = f"the piece {member.title} holds `{outline.traits.get('kind', outline.format)}`, not `{kind}`"
            faults.add(MISSING_PIECE, Finding(message, member.place, hint="name the right file, or write it again"))
            continue
        _check_extent(faults, element, member, outline)
        pieces.append((member, outline))
    if parallel.name == "PImageData":
        _check_frame(faults, parallel, pieces)
    elif any("point" in outline.filled for _, outline in pieces):
        _check_declared_points(faults, parallel)
    for holder, on in ("PointData", "point"), ("CellData", "cell"):
        filled = [(member, outline) for member, outline in pieces if on in outline.filled and outline.is_whole]
        _check_arrays(faults, parallel, holder, on, filled)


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


def _check_extent(faults: FaultLog, piece: Element, member: Member, outline: Outline) -> None:
    extent: Extent | None = piece.extent("Extent")
    if extent and (own := outline.traits.get("Extent")) and not own.holds(extent):
        message = f"the piece {member.title} is given the extent {extent}, but holds only {own}"
        faults.add(PIECE_MISMATCH, Finding(message, piece.place_of("Extent"), hint="write the piece's own extent"))


def _check_frame(faults: FaultLog, parallel: Element, pieces: _Pieces) -> None:
    def spelt(numbers: list[float]) -> str:
        return " ".join(f"{number:g}" for number in numbers)

    for name, default in FRAME.items():
        declared = parallel.reals(name) or default
        for member, outline in pieces:
            own = outline.traits.get(name) or default
            if not parallel.is_refused(name) and not np.allclose(own, declared, rtol=1e-5, atol=0, equal_nan=True):
                message = f"`{name}` is {spelt(declared)} here, but {spelt(own)} in {member.title}; VTK uses the set's"
                hint = f"give the set and all its pieces the same `{name}`; `Extent` says where a piece lies"
                faults.add(PIECE_DIFFERENCE, Finding(message, parallel.place_of(name), _named_here(member), hint))


def _named_here(member: Member) -> list[Remark]:
    return [("the piece is named here", member.place)]


def _check_arrays(faults: FaultLog, parallel: Element, holder: str, on: str, pieces: _Pieces) -> None:
    declarations = [array for one in parallel.children(f"P{holder}") for array in one.children(*_DECLARATIONS)]
    declared = {array.get("Name") or "" for array in declarations}
    undeclared: dict[str, Member] = {}
    for member, outline in pieces:
        undeclared |= {name: member for where, name in outline.fields if where == on and name not in declared}
    misnamed = [_check_array(faults, array, holder, on, pieces, list(undeclared)) for array in declarations]
    for name, member in (pair for pair in undeclared.items() if pair[0] not in misnamed):
        message = f"{member.title} has the {on} array {quote(name)}, but the set does not declare it, so VTK drops it"
        hint = f"add a `PDataArray` for it to `P{holder}`"
        place = (parallel.child(f"P{holder}") or parallel).place
        faults.add(PIECE_DIFFERENCE, Finding(message, place, _named_here(member), hint, values=(name,)))


def _check_array(
    faults: FaultLog, declared: Element, holder: str, on: str, pieces: _Pieces, undeclared: list[str]
) -> str | None:
    """Gives the name that the array seems to have in the pieces, if they lack the declared one."""
    name, type, components = declared.get("Name") or "", declared.get("type"), declared.components
    found = [outline.fields.get((on, name)) for _, outline in pieces]

    def absent(piece: int) -> Finding:
        member = pieces[piece][0]
        hint = did_you_mean(name, undeclared) or "write the array to every piece, or remove its declaration"
        message = f"{quote(name) if name else 'an array without a name'} is declared, but is not in the `{holder}`"
        return Finding(f"{message} of {member.title}", declared.place_of("Name"), _named_here(member), hint)

    lacking = [piece for piece, own in enumerate(found) if not own]
    faults.add(PIECE_MISMATCH, fold(lacking, absent))
    for own in dict.fromkeys(found):
        member = pieces[found.index(own)][0]
        if own and own.components != components:
            message = f"{quote(name)} is declared with {amount(components, 'component')}, but has {own.components}"
            hint = f'write `NumberOfComponents="{own.components}"`'
            place = declared.place_of("NumberOfComponents")
            faults.add(PIECE_MISMATCH, Finding(f"{message} in {member.title}", place, _named_here(member), hint))
        elif own and type and own.type != type:
            message = (
                f"{quote(name)} is declared as `{type}`, but is `{own.type}` in {member.title}, so VTK converts it"
            )
            source, target = value_type(own.type), value_type(type)
            is_harmless = np.can_cast(source.code, target.code) or (source.is_real and target.is_real)
            hint, place = f'write `type="{own.type}"`', declared.place_of("type")
            faults.add(PIECE_DIFFERENCE, Finding(message, place, _named_here(member), hint, is_note=is_harmless))
    return nearest(name, undeclared) if lacking else None
