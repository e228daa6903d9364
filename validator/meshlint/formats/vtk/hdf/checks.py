"""VTKHDF: the reader, and the rules in the order in which they run."""

import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from meshlint.arrays.blocks import LONGEST_BLOCK
from meshlint.core.file_rules import NOT_CHECKED
from meshlint.core.finding import Finding
from meshlint.core.format import Context, Skipped, unread_kind
from meshlint.core.lifetime import after_check
from meshlint.core.limits import Unreadable
from meshlint.core.rule import rules_in
from meshlint.core.wording import did_you_mean, quote
from meshlint.data import steps as step_rules
from meshlint.data.dataset import Dataset
from meshlint.data.hdf5 import nodes
from meshlint.data.rules import dataset_rules
from meshlint.formats.vtk import data_rules
from meshlint.formats.vtk.faults import VERSION
from meshlint.formats.vtk.hdf import groups, times
from meshlint.formats.vtk.hdf.groups import Group, misfit
from meshlint.formats.vtk.hdf.images import read_image
from meshlint.formats.vtk.hdf.meshes import MeshReader
from meshlint.formats.vtk.model import VtkFile
from meshlint.formats.vtk.rules import INAPPLICABLE, OVERRIDES

_READ = ("UnstructuredGrid", "PolyData", "ImageData")
_COMPOSITES = ("MultiBlockDataSet", "PartitionedDataSetCollection")
_UNREAD = ("OverlappingAMR", "HyperTreeGrid", "RectilinearGrid", "StructuredGrid", "Table")
_MOST_BLOCKS = 100_000


@dataclass
class HdfFile(VtkFile):
    """`datasets` holds only the first step of each image."""

    parts: list[Dataset | Callable[[], Dataset]] = field(default_factory=list)
    first_steps: times.Steps | None = None


def read(context: Context) -> HdfFile:
    root = Group(nodes.Hdf5(context), _on_disk(context), "/VTKHDF")
    if not root.exists:
        raise misfit("the file has no group `/VTKHDF`", root.place, "write the data set into a group of that name")
    if (version := root.integers("Version", 2))[0] > 2:
        message = f"the file is of version {version[0]}.{version[1]}, but VTK knows only 1 and 2"
        context.report(VERSION, Finding(message, root.place_of("@Version"), hint="write the version 2 2"))
    file, kind = HdfFile([]), root.word("Type")
    context.traits["kind"] = kind
    if kind in _UNREAD:
        raise Skipped(unread_kind("VTKHDF", kind))
    if kind not in _COMPOSITES:
        _read_block(context, root, "", file)
        return file
    filled: dict[str, int] = {}
    for name in (name for name in root.names if name not in ("Assembly", "FieldData", "Steps")):
        try:
            block = root.group(name)
            filled[name] = _read_block(context, block, f" of {quote(name)}", file) if block.names else 0
        except Unreadable as error:
            context.report(error.rule, error.finding)
    _check_indices(context, root, kind)
    context.traits["groups"] = filled | dict(_assembly(root.group("Assembly"), root))
    return file


def _on_disk(context: Context) -> Path:
    """HDF5 needs a file. Standard input and archives are copied to one."""
    data, path = context.source.rest, context.path
    if path and path.is_file() and path.stat().st_size == data.size:
        return path
    descriptor, name = tempfile.mkstemp(".vtkhdf")
    after_check(lambda: os.unlink(name))
    with open(descriptor, "wb") as copy:
        for start in range(0, data.size, LONGEST_BLOCK):
            copy.write(data.read(start, LONGEST_BLOCK))
    return Path(name)


def _read_block(context: Context, block: Group, suffix: str, file: HdfFile) -> int:
    """Gives the number of its data sets."""
    kind, place = block.word("Type"), block.place_of("@Type")
    if kind in _UNREAD:
        skip = unread_kind("VTKHDF", kind)
        context.report(NOT_CHECKED, Finding(f"skipped: {skip.message}", place, hint=skip.hint))
        return 1
    if kind not in _READ:
        hint = did_you_mean(kind, (*_READ, *_COMPOSITES, *_UNREAD), 0.5) or "write a type such as `UnstructuredGrid`"
        raise misfit(f"VTK knows no `Type` {quote(kind)}", place, hint)
    steps = times.Steps(context, block)
    if steps.exists:
        first = file.first_steps = file.first_steps or steps
        if not np.array_equal(first.times, steps.times):
            message = f"the times of `{block.path}` are not those of `{first.group.path}`"
            context.report(times.TIME_ORDER, Finding(message, steps.group.place, hint="give all blocks the same steps"))
    before = len(file.parts)
    if kind == "ImageData":
        images = read_image(context, block, steps, file.frames)
        file.datasets += images[:1]
        file.parts += images
    else:
        file.parts += MeshReader(context, block, steps, suffix, is_polydata=kind == "PolyData").datasets()
    return len(file.parts) - before


def _check_indices(context: Context, root: Group, kind: str) -> None:
    if "Assembly" not in root.names:
        raise misfit(f"a `{kind}` needs the group `Assembly`", root.place, "add it, with a soft link to each block")
    firsts: dict[int, str] = {}
    for block in map(root.group, root.names if kind == "PartitionedDataSetCollection" else []):
        first = firsts.setdefault(block.integers("Index", 1)[0], block.path) if "Type" in block.attributes else None
        if first and first != block.path:
            error = misfit(f"`{block.path}` has the `Index` of `{first}`", block.place, "give each block its own")
            context.report(error.rule, error.finding)


def _assembly(assembly: Group, root: Group) -> list[tuple[str, int]]:
    """The names in the tree of blocks, each with whether something is below it."""
    found: list[tuple[str, int]] = []
    pending = [assembly]
    while pending and len(found) < _MOST_BLOCKS:
        parent = pending.pop()
        for name in parent.names if "Type" not in parent.attributes and parent.path.count("/") < 32 else ():
            if not (child := parent.group(name)).exists:
                hint = f"link to a group of `{root.path}`, by its whole path"
                raise misfit(f"the link {quote(name)} leads to no block", child.place, hint)
            found.append((name, len(child.names)))
            pending.append(child)
    return found


RULES = (
    *rules_in(nodes, groups, times, step_rules),
    VERSION,
    data_rules.axis_order,
    data_rules.image_frame,
    *dataset_rules("vtkhdf", lambda file: file.parts, OVERRIDES, without=(*INAPPLICABLE, "bad-number", "value-range")),
)
