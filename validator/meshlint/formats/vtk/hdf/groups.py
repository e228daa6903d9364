"""A group of a VTKHDF file, and the parts that it must have."""

from math import prod
from pathlib import Path
from typing import Any

from meshlint.arrays.types import Integers
from meshlint.core.finding import Finding
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place, pointed_at
from meshlint.core.rule import Rule
from meshlint.core.wording import nearest, quote
from meshlint.data.array import Array
from meshlint.data.hdf5.nodes import Hdf5, Node

LAYOUT = Rule(
    "vtkhdf/layout", "error", "schema",
    "Each group has the attributes and the datasets that its `Type` calls for, in their shapes and types.",
    "VTK refuses the file, or loads it without its cells or points.",
    "/VTKHDF/Types: int64", "/VTKHDF/Types: uint8",
)  # fmt: skip
_MOST_COUNTS = 1 << 24


def misfit(message: str, place: Place, hint: str) -> Unreadable:
    return Unreadable(LAYOUT, Finding(message, place, hint=hint))


class Group:
    """Its methods raise `Unreadable` for a part that is absent or of the wrong kind."""

    def __init__(self, files: Hdf5, file: Path, path: str) -> None:
        self._files, self._file, self.path, self.place = files, file, path, pointed_at(path)
        node = files.node(file, path, self.place)
        self.exists = bool(node and node.children is not None)
        self.names: list[str] = (node and node.children) or []
        self.attributes = node.attributes if node else {}

    def group(self, name: str) -> "Group":
        return Group(self._files, self._file, f"{self.path}/{name}")

    def place_of(self, name: str) -> Place:
        return pointed_at(f"{self.path}/{name}")

    def _absent(self, what: str, name: str, present: Any) -> Unreadable:
        guess = nearest(name, present, 0.8)
        hint = f"rename {quote(guess)}; letter case matters" if guess and guess != name else f"add the {what}"
        return misfit(f"`{self.path}` has no {what} `{name}`", self.place, hint)

    def numbers(self, name: str, count: int, default: list[float] | None = None) -> list[Any]:
        """The numbers of an attribute."""
        if name not in self.attributes and default is None:
            raise self._absent("attribute", name, self.attributes)
        values = self.attributes.get(name, default) or []
        if len(values) != count or any(isinstance(value, str) or value != value for value in values):
            message = f"the attribute `{name}` is {quote(str(values))}, but must be {count} number{'s' * (count > 1)}"
            raise misfit(message, self.place_of(f"@{name}"), "write it as an array of numbers, not as text")
        return values

    def integers(self, name: str, count: int) -> list[int]:
        return [int(min(max(value, -(1 << 61)), 1 << 61)) for value in self.numbers(name, count)]

    def word(self, name: str) -> str:
        if name not in self.attributes:
            raise self._absent("attribute", name, self.attributes)
        return "".join(map(str, self.attributes[name])).rstrip("\0")

    def dataset(self, name: str) -> Node:
        node = self._files.node(self._file, f"{self.path}/{name}", self.place_of(name))
        if not node or node.children is not None:
            raise self._absent("dataset", name, self.names)
        return node

    def array(self, name: str, axes: int = 1) -> Array:
        """A dataset whose first axes run through the tuples, and whose others through the components."""
        node = self.dataset(name)
        return self._files.array(node, name, self.place_of(name), max(prod(node.shape[axes:]), 1))

    def indices(self, name: str) -> Array:
        array = self.array(name)
        if array.header.type.is_real or array.header.type.kind != "number":
            message = f"`{name}` holds values of the type {array.header.type.name}, but must hold integers"
            raise misfit(message, array.header.place, "write it as 64-bit integers")
        return array

    def counts(self, name: str) -> Integers:
        """(n,) a small dataset of counts or offsets."""
        array = self.indices(name)
        if array.size > _MOST_COUNTS:
            raise misfit(f"`{name}` has {array.size:,} values", array.header.place, "write one for each part or step")
        values = array.integers().astype(int)
        if len(values) and values.min() < 0:
            raise misfit(f"`{name}` holds {values.min():,}", array.header.place, "write a number of 0 or more")
        return values
