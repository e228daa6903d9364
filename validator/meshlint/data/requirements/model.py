"""One table `[[require]]`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, Field, StrictBool, StrictInt, field_validator, model_validator

from meshlint.core.settings import SETTINGS_TABLE
from meshlint.core.wording import did_you_mean, quote

Measure = Literal["scaled-jacobian", "aspect-ratio", "min-angle", "non-orthogonality"]
_Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
_RANGES = {
    "scaled-jacobian": (-1, 1.16),
    "aspect-ratio": (1, 1e30),
    "min-angle": (0, 90),
    "non-orthogonality": (0, 180),
}


class _Table(BaseModel):
    model_config = SETTINGS_TABLE

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, table: Any) -> Any:
        known = [name.replace("_", "-") for name in cls.model_fields]
        for key in table if isinstance(table, dict) else ():
            if str(key).replace("_", "-") not in known:
                raise ValueError(_unknown("key", str(key), known))
        return table


def _unknown(kind: str, name: str, known: list[str], advice: str = "") -> str:
    synonyms = {"closed": "watertight", "embedded": "intersection-free", "tetrahedron": "tetra", "prism": "wedge"}
    guess = did_you_mean(synonyms.get(name, name), known, 0.55)
    return f"unknown {kind} {quote(name)}; {guess or advice or 'expected one of ' + ', '.join(known)}"


class Bounds(_Table):
    """Both are inclusive."""

    min: _Number | None = None
    max: _Number | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"`min` is {self.min:g}, which is above `max`, {self.max:g}; did you mean to swap them?")
        return self


class FieldNeeds(Bounds):
    """The field must be there. The bounds hold for each of its components."""

    components: Annotated[StrictInt, Field(ge=1)] | None = None
    finite: StrictBool = True


class Requirement(_Table):
    """What the meshes that `files` matches, or else all meshes, must be like."""

    files: str | tuple[str, ...] | None = None
    cell_types: tuple[str, ...] | None = None
    groups: tuple[str, ...] = ()
    connected: StrictBool = False
    conforming: StrictBool = False
    watertight: StrictBool = False
    outward: StrictBool = False
    intersection_free: StrictBool = False
    quality: dict[Measure, Bounds] = {}
    point_data: dict[str, FieldNeeds] = {}
    cell_data: dict[str, FieldNeeds] = {}

    @property
    def patterns(self) -> tuple[str, ...]:
        return (self.files,) if isinstance(self.files, str) else self.files or ()

    @property
    def keys(self) -> list[str]:
        """Those that ask for something."""
        return [name.replace("_", "-") for name in type(self).model_fields if name != "files" and getattr(self, name)]

    @field_validator("cell_types")
    @classmethod
    def _known_types(cls, types: tuple[str, ...] | None) -> tuple[str, ...] | None:
        from meshlint.mesh.cell_types import NUMBERS

        if types == ():
            raise ValueError("the list is empty, so no mesh could pass; name the types that are allowed")
        for name in (name for name in types or () if name not in NUMBERS):
            raise ValueError(_unknown("cell type", name, list(NUMBERS), "use meshio's names, such as `tetra10`"))
        return types

    @field_validator("quality", mode="before")
    @classmethod
    def _known_measures(cls, table: Any) -> Any:
        for name in (name for name in table if name not in _RANGES) if isinstance(table, dict) else ():
            raise ValueError(_unknown("measure", str(name), list(_RANGES)))
        return table

    @field_validator("quality")
    @classmethod
    def _possible_bounds(cls, table: dict[Measure, Bounds]) -> dict[Measure, Bounds]:
        for name, bounds in table.items():
            lowest, highest = _RANGES[name]
            if bounds.min is None and bounds.max is None:
                raise ValueError(f"`{name}` has no bound; give `min` or `max`")
            if (bounds.min or lowest) > highest or (highest if bounds.max is None else bounds.max) < lowest:
                values = f"from {lowest} to {int(highest)}" if highest < 1e30 else f"from {lowest} up"
                raise ValueError(f"no cell can meet this bound; `{name}` runs {values}, and `meshlint stats` shows it")
        return table
