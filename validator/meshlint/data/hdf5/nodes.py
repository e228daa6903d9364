"""The groups and datasets of HDF5 files, and their values as arrays."""

import re
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.lifetime import after_check
from meshlint.core.limits import UNPACKED_SIZE, LimitExceeded, Unreadable
from meshlint.core.named_files import HOW_TO_ALLOW, NotFollowed, hint_for_missing, named_file
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import quote, shorten
from meshlint.data.array import Array, ArrayType, CountedArray, Header, NumberArray, Numbers
from meshlint.data.hdf5.process import Hdf5Error, Library
from meshlint.data.members import quote_path

DAMAGED = Rule(
    "hdf5/damaged", "error", "syntax",
    "The HDF5 library can read the file, and every file that its links and virtual datasets lead to is there.",
    "A job that is killed while it writes leaves a file that no program opens. A lost source is read as zeros.",
    "$ head -c 5000 run.h5 > copy.h5", "$ cp run.h5 copy.h5",
)  # fmt: skip
NOT_READ = Rule(
    "hdf5/not-read", "warning", "compat",
    "No writer has locked an HDF5 file, its compression filters are installed, and it leads to no file out of bounds.",
    "The file may well be sound, but it was not checked.",
    "solver & meshlint run.vtkhdf", "solver && meshlint run.vtkhdf",
)  # fmt: skip
_MOST_LINKS = 8


@dataclass(frozen=True)
class Node:
    """A group or a dataset."""

    file: Path
    name: str
    attributes: dict[str, list[Any]]
    children: list[str] | None = None
    shape: tuple[int, ...] = ()
    type: str = ""
    """NumPy's code for a dataset's numbers; empty for anything else."""
    sources: list[tuple[str, str | None]] = field(default_factory=list)
    """The other files that hold the values, each with its dataset unless it is raw."""
    chunk: int = 0
    unknown_filters: list[str] = field(default_factory=list)

    @property
    def size(self) -> int:
        return prod(self.shape)


def start_early() -> None:
    """Have the helper get ready while other work is done."""
    Library()


class Hdf5:
    """The HDF5 files of one check. Its methods raise `Unreadable`, with a finding at the place that they are given."""

    def __init__(self, context: Context) -> None:
        self._context, self._library = context, Library()
        self._nodes: dict[tuple[Path, str], Node | None] = {}
        after_check(self._library.close_files)

    def ask(self, place: Place, request: str, file: Path, *arguments: object) -> Any:
        try:
            return self._library.ask(request, str(file), *arguments)
        except Hdf5Error as error:
            title = "the file" if place.start < 0 else quote_path(file.name)
            if re.search("lock file|already open for write", str(error)):
                hint = "wait for the program that writes it; if that was killed, run `h5clear -s`"
                raise Unreadable(NOT_READ, Finding(f"{title} is locked by its writer", place, hint=hint)) from None
            cut = re.search(r"truncated file: eof = (\d+).*stored_eof = (\d+)", str(error))
            reason = f"it has {int(cut[1]):,} of its {int(cut[2]):,} bytes" if cut else shorten(str(error), 150)
            message = f"{title} is {'cut short' if cut else 'damaged'}: {reason}"
            hint = "write or copy it again; a program must close an HDF5 file before it ends"
            raise Unreadable(DAMAGED, Finding(message, place, hint=hint, ends_early=bool(cut))) from None

    def node(self, file: Path, name: str, place: Place, links: int = 0) -> Node | None:
        if (file, name) not in self._nodes:
            found = self.ask(place, "describe", file, name) if links < _MOST_LINKS else None
            if found and "file" in found:
                node = self.node(self._other_file(file, found["file"], place), found["name"], place, links + 1)
            else:
                node = found and Node(file, name, **found)
                for source, dataset in dict.fromkeys(node.sources if node else ()):
                    other = file if source == "." else self._other_file(file, source, place)
                    if dataset and not self.node(other, dataset, place, links + 1):
                        message = f"{quote(name)} takes its values from {quote(dataset)}, which {other.name} lacks"
                        raise Unreadable(DAMAGED, Finding(message, place, hint="write that file again"))
            self._nodes[file, name] = node
        return self._nodes[file, name]

    def _other_file(self, file: Path, name: str, place: Place) -> Path:
        context = self._context
        try:
            path = named_file(
                context.path and file, name, [*context.folders, *filter(None, [context.path and context.path.parent])]
            )
        except NotFollowed as reason:
            message = f"{quote_path(name)} was not read, because {reason}"
            raise Unreadable(NOT_READ, Finding(message, place, hint=HOW_TO_ALLOW)) from None
        except FileNotFoundError:
            message = f"the data is in the file {quote_path(name)}, which is not there"
            raise Unreadable(DAMAGED, Finding(message, place, hint=hint_for_missing(file, name))) from None
        context.also_read.append(path)
        return path

    def array(self, node: Node, name: str, place: Place, components: int = 1) -> Array:
        if node.unknown_filters:
            message = (
                f"{quote(name)} is compressed with the filter {quote(node.unknown_filters[0])}, which is not installed"
            )
            hint = "set HDF5_PLUGIN_PATH to a folder with that filter, such as that of the package hdf5plugin"
            raise Unreadable(NOT_READ, Finding(message, place, hint=hint))
        limit = self._context.limits.unpacked_size
        if node.chunk > limit:
            raise LimitExceeded(UNPACKED_SIZE, f"one chunk of {quote(name)} unpacks to over {limit:,} bytes", place)
        if not node.type:
            return CountedArray(Header(name, place, ArrayType("string", "u1", "string"), components), node.size)
        self._context.limits.check_array(node.size * int(node.type[1:]), quote(name), place)
        return _Values(Header(name, place, ArrayType.of(node.type), components), self, node)


class _Values(NumberArray):
    """A dataset, read on demand."""

    def __init__(self, header: Header, files: Hdf5, node: Node) -> None:
        super().__init__(header, node.size)
        self._files, self._node = files, node

    def values(self, start: int, stop: int) -> Numbers:
        if start >= (stop := min(stop, self.size)):
            return np.zeros(0, self._node.type)
        found: Numbers = self._files.ask(self.header.place, "read", self._node.file, self._node.name, start, stop)
        return found
