"""Composite data sets: the tree of blocks in a .vtm, .vtpd, .vtpc or .vthb."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from meshlint.core.finding import Finding
from meshlint.core.wording import series
from meshlint.data.faults import FaultLog
from meshlint.data.members import Member
from meshlint.formats.vtk.faults import MEMBER_KIND
from meshlint.formats.vtk.grids import Extent
from meshlint.formats.vtk.xml import EXTENSIONS, SERIAL
from meshlint.formats.vtk.xml.elements import Element
from meshlint.formats.vtk.xml.faults import BLOCK_TREE, PIECE_DIFFERENCE
from meshlint.formats.vtk.xml.naming import named_members
from meshlint.text.numbers import parse_int

_BRANCHES = ("Block", "Piece", "Partitions")
_LEAF_EXTENSIONS = (*(f".vt{letter}" for letter in SERIAL), ".vtt", ".htg", ".vtstat")


def check_composite(faults: FaultLog, root: Element, composite: Element) -> None:
    leaves = list(_leaves(faults, composite))
    has_old_layout = any("group" in leaf.attributes or "dataset" in leaf.attributes for leaf in leaves)
    if composite.name == "vtkMultiBlockDataSet" and root.version < (1, 0) and leaves and not has_old_layout:
        message = "VTK expects an older layout in a .vtm below version 1.0, and loads this one as empty"
        faults.add(BLOCK_TREE, Finding(message, root.place_of("version"), hint='write `version="1.0"`'))
    blocks = {}
    for leaf, member in named_members(faults, [leaf for leaf in leaves if leaf.get("file")], "file"):
        _check_kind(faults, member, is_amr=composite.name.endswith("AMR"))
        _check_box(faults, leaf, member)
        blocks[leaf.index] = bool(not member.sound_outline or member.sound_outline.filled)
    faults.context.traits["groups"] = dict(_named_blocks(composite, blocks))


def _named_blocks(parent: Element, is_filled: dict[int, bool]) -> Iterator[tuple[str, int]]:
    """The name of each block, and how many of its files hold anything."""

    def filled(element: Element) -> int:
        return is_filled.get(element.index, 0) + sum(map(filled, element.children("DataSet", *_BRANCHES)))

    for child in parent.children("DataSet", *_BRANCHES):
        if name := child.get("name"):
            yield name, filled(child)
        yield from _named_blocks(child, is_filled)


def _leaves(faults: FaultLog, parent: Element) -> Iterator[Element]:
    firsts: dict[int, Element] = {}
    for child in parent.children("DataSet", *_BRANCHES):
        if (index := child.get("index")) and (first := firsts.setdefault(parse_int(index), child)) is not child:
            message = f"two blocks have the index {parse_int(index)}, so VTK silently loses one or both"
            related = [("first here", first.place_of("index"))]
            faults.add(BLOCK_TREE, Finding(message, child.place_of("index"), related, "give each its own index"))
        yield from [child] if child.name == "DataSet" else _leaves(faults, child)


def _check_kind(faults: FaultLog, member: Member, *, is_amr: bool) -> None:
    """VTK picks the reader of a block by its extension alone."""
    extension, allowed = PurePosixPath(member.name).suffix, (".vti",) if is_amr else _LEAF_EXTENSIONS
    outline = member.sound_outline
    if extension not in allowed:
        message = f"VTK has no reader for {member.title} in a composite data set, and leaves the block empty"
        faults.add(MEMBER_KIND, Finding(message, member.place, hint=f"write it as {series(allowed[:5], 'or')}"))
    elif outline and (kind := outline.traits.get("kind", outline.format)) != EXTENSIONS.get(extension, kind):
        message = f"{member.title} holds `{kind}`, but VTK takes it for `{EXTENSIONS[extension]}`"
        faults.add(MEMBER_KIND, Finding(message, member.place, hint="give the file the extension of its kind"))


def _check_box(faults: FaultLog, leaf: Element, member: Member) -> None:
    box: Extent | None = leaf.extent("amr_box")
    extent = member.sound_outline and member.sound_outline.traits.get("Extent")
    if (
        box
        and extent
        and any(points > 1 and points - 1 != cells for points, cells in zip(extent.size, box.size, strict=True))
    ):
        cells = " x ".join(str(max(points - 1, 1)) for points in extent.size)
        message = f"`amr_box` has {' x '.join(map(str, box.size))} cells, but {member.title} has {cells}"
        hint = "write the first and the last cell's index along each axis, not the points'"
        faults.add(PIECE_DIFFERENCE, Finding(message, leaf.place_of("amr_box"), hint=hint))
