"""What a set needs to know about one of its members. It is small, so that thousands can be kept."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from meshlint.data.dataset import Dataset


class FieldOutline(NamedTuple):
    components: int
    type: str
    is_finite: bool


@dataclass
class Outline:
    format: str | None = None
    traits: dict[str, Any] = field(default_factory=dict)
    """What the format's reader has put into `Context.traits`."""
    fields: dict[tuple[str, str], FieldOutline] = field(default_factory=dict)
    """By "point" or "cell", and name."""
    filled: set[str] = field(default_factory=set)
    """Which of "point" and "cell" there are any of. An empty piece need not have the fields."""
    fault: str | None = None
    """The first error."""
    is_whole: bool = True
    """False if something could not be read, so that an absent field means nothing."""
    is_in_loop: bool = False

    def add(self, dataset: Dataset) -> None:
        self.is_whole &= dataset.has_all_arrays
        self.filled |= {on for on, count in (("point", dataset.point_total), ("cell", dataset.cell_total)) if count}
        for on, (header, _, array, _) in dataset.fields():
            is_finite = not array or not array.non_finite()
            self._add_field((on, header.name), FieldOutline(header.components, header.type.name, is_finite))

    def _add_field(self, key: tuple[str, str], new: FieldOutline) -> None:
        known = self.fields.setdefault(key, new)
        self.fields[key] = known._replace(is_finite=known.is_finite and new.is_finite)

    def include(self, parts: Iterable["Outline"]) -> "Outline":
        """Take in all that these parts hold."""
        for part in parts:
            self.is_whole &= part.is_whole and not part.fault
            self.filled |= part.filled
            for key, new in part.fields.items():
                self._add_field(key, new)
        return self
