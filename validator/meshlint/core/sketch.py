"""Small format-neutral drawings of the place of a fault."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Role = Literal["fault", "related", "context"]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Point(_Frozen):
    position: tuple[float, float, float]
    label: str = ""
    role: Role = "context"


class Stroke(_Frozen):
    """A polygon, or a path of segments, through points of its panel."""

    points: tuple[int, ...]
    filled: bool
    role: Role
    label: str = ""
    directed: bool = False


class Panel(_Frozen):
    caption: str
    points: tuple[Point, ...]
    strokes: tuple[Stroke, ...]


class Sketch(_Frozen):
    panels: tuple[Panel, ...]
