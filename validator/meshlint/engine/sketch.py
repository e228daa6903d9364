"""Small format-neutral drawings of the place of a fault."""

from collections.abc import Callable, Iterable
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from meshlint.engine.arrays import Array

Role = Literal["fault", "related", "context"]
MOST_SHAPES = 150
MOST_POINTS = 400


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Point(_Frozen):
    position: tuple[float, float, float]
    label: str = ""
    role: Role = "context"


class Shape(_Frozen):
    """A polygon, or a path of segments, through points of its panel."""

    points: tuple[int, ...]
    filled: bool
    role: Role
    label: str = ""
    directed: bool = False


class Panel(_Frozen):
    caption: str
    points: tuple[Point, ...]
    shapes: tuple[Shape, ...]


class Sketch(_Frozen):
    panels: tuple[Panel, ...]


class Drawing:
    """Collects shapes over the file's own vertex numbers. Add the important ones first: the size is capped."""

    def __init__(self, caption: str, coordinates: Callable[[Array], Array], name: Callable[[int], str] = str) -> None:
        self.caption, self.coordinates, self.name = caption, coordinates, name
        self.roles: dict[int, Role] = {}
        self.shapes: list[Shape] = []

    def point(self, vertex: int, role: Role = "fault") -> None:
        self.roles[int(vertex)] = role

    def polygon(self, vertices: Iterable[int], role: Role, label: str = "", *, directed: bool = False) -> None:
        self._add(vertices, role, label, filled=True, directed=directed)

    def path(self, vertices: Iterable[int], role: Role, label: str = "", *, directed: bool = False) -> None:
        self._add(vertices, role, label, filled=False, directed=directed)

    def _add(self, vertices: Iterable[int], role: Role, label: str, *, filled: bool, directed: bool) -> None:
        points = tuple(int(vertex) for vertex in vertices)
        if len(self.shapes) >= MOST_SHAPES or len(self.roles.keys() | points) > MOST_POINTS or len(points) > 1000:
            return
        for vertex in points:
            self.roles.setdefault(vertex, "context")
        self.shapes.append(Shape(points=points, filled=filled, role=role, label=label, directed=directed))

    def panel(self) -> Panel | None:
        """None where there is nothing to draw, or a coordinate is not finite."""
        if not self.roles:
            return None
        positions = _in_unit_space(self.coordinates(np.array(list(self.roles))))
        if positions is None:
            return None
        local = {vertex: index for index, vertex in enumerate(self.roles)}
        points = (
            Point(position=position, label=self.name(vertex), role=role)
            for (vertex, role), position in zip(self.roles.items(), positions.round(3).tolist(), strict=True)
        )
        shapes = (shape.model_copy(update={"points": tuple(map(local.get, shape.points))}) for shape in self.shapes)
        return Panel(caption=self.caption, points=tuple(points), shapes=tuple(shapes))


def sketch_of(*drawings: Drawing) -> Sketch | None:
    panels = tuple(filter(None, (drawing.panel() for drawing in drawings)))
    return Sketch(panels=panels) if panels else None


def _in_unit_space(coordinates: Array) -> Array | None:
    """Centre and scale. Axes beyond the third are laid along slanted directions."""
    if not (np.abs(coordinates) < 1e150).all():
        return None
    axes = np.arange(coordinates.shape[1])
    projection = 0.45 * np.stack([np.cos(axes * 2.4), np.sin(axes * 2.4), np.cos(axes * 0.9)], axis=1)
    projection[:3] = np.eye(3)[: len(axes)]
    positions = coordinates @ projection
    positions -= (positions.min(axis=0) + positions.max(axis=0)) / 2
    scaled: Array = positions / (np.linalg.norm(positions, axis=1).max() or 1)
    return scaled
