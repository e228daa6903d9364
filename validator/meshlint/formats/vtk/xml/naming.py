"""The files that the elements of a set name."""

from meshlint.core.finding import Finding
from meshlint.data.faults import FaultLog
from meshlint.data.members import BROKEN_MEMBER, Member, members_of
from meshlint.formats.vtk.faults import MISSING_PIECE, UNCHECKED_PIECE
from meshlint.formats.vtk.xml.elements import Element


def named_members(faults: FaultLog, elements: list[Element], attribute: str) -> list[tuple[Element, Member]]:
    """Each element that names a file in this attribute, and that file."""
    for element in (element for element in elements if element.get(attribute) == ""):
        hint = "write the path of the file, relative to this one"
        faults.add(MISSING_PIECE, Finding(f"`{attribute}` is empty", element.place_of(attribute), hint=hint))
    naming = [element for element in elements if element.get(attribute)]
    names = [(element.get(attribute) or "", element.place_of(attribute)) for element in naming]
    unreadable = MISSING_PIECE if attribute == "Source" else BROKEN_MEMBER
    members = members_of(faults.context, names, MISSING_PIECE, UNCHECKED_PIECE, unreadable)
    return list(zip(naming, members, strict=True))
