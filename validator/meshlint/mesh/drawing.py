"""Builds the sketch of a fault from the points of a file."""

from collections.abc import Callable, Iterable

import numpy as np

from meshlint.arrays.types import Indices, Reals
from meshlint.core.sketch import Panel, Point, Role, Sketch, Stroke

MOST_STROKES = 150
MOST_POINTS = 400


class Drawing:
    """Collects strokes over the file's own vertex numbers. Add the important ones first: the size is capped."""

    def __init__(self, caption: str, coordinates: Callable[[Indices], Reals], name: Callable[[int], str] = str) -> None:
        self.caption, self.coordinates, self.name = caption, coordinates, name
        self.roles: dict[int, Role] = {}
        self.strokes: list[Stroke] = []
        self._bends: list[Reals] = []

    def bend(self, position: Reals) -> int:
        """A number for a further point on a curved edge, at position: (axes,)."""
        self._bends.append(position)
        return -len(self._bends)

    def _positions(self, vertices: Indices) -> Reals:
        if not self._bends:
            return self.coordinates(vertices)
        found = self.coordinates(np.maximum(vertices, 0))
        found[vertices < 0] = np.array(self._bends)[-1 - vertices[vertices < 0]]
        return found

    def point(self, vertex: int, role: Role = "fault") -> None:
        self.roles[int(vertex)] = role

    def polygon(self, vertices: Iterable[int], role: Role, label: str = "", *, directed: bool = False) -> None:
        self._add(vertices, role, label, filled=True, directed=directed)

    def path(self, vertices: Iterable[int], role: Role, label: str = "", *, directed: bool = False) -> None:
        self._add(vertices, role, label, filled=False, directed=directed)

    def _add(self, vertices: Iterable[int], role: Role, label: str, *, filled: bool, directed: bool) -> None:
        points = tuple(int(vertex) for vertex in vertices)
        if len(self.strokes) >= MOST_STROKES or len(self.roles.keys() | points) > MOST_POINTS or len(points) > 1000:
            return
        for vertex in points:
            self.roles.setdefault(vertex, "context")
        self.strokes.append(Stroke(points=points, filled=filled, role=role, label=label, directed=directed))

    def panel(self) -> Panel | None:
        """The finished drawing; None where there is nothing to draw, or a coordinate is not finite."""
        if not self.roles:
            return None
        positions = _in_unit_space(self._positions(np.array(list(self.roles))))
        if positions is None:
            return None
        local = {vertex: index for index, vertex in enumerate(self.roles)}
        points = (
            Point(position=position, label="" if vertex < 0 and self._bends else self.name(vertex), role=role)
            for (vertex, role), position in zip(self.roles.items(), positions.round(3).tolist(), strict=True)
        )
        strokes = (
            stroke.model_copy(update={"points": tuple(map(local.get, stroke.points))}) for stroke in self.strokes
        )
        return Panel(caption=self.caption, points=tuple(points), strokes=tuple(strokes))


def sketch_of(*drawings: Drawing) -> Sketch | None:
    panels = tuple(filter(None, (drawing.panel() for drawing in drawings)))
    return Sketch(panels=panels) if panels else None


def _in_unit_space(coordinates: Reals) -> Reals | None:
    """For coordinates: (n, axes), gives (n, 3) centred and scaled. Axes beyond the third are laid aslant."""
    if not (np.abs(coordinates) < 1e150).all():
        return None
    axes = np.arange(coordinates.shape[1])
    projection = 0.45 * np.stack([np.cos(axes * 2.4), np.sin(axes * 2.4), np.cos(axes * 0.9)], axis=1)
    projection[:3] = np.eye(3)[: len(axes)]
    positions = coordinates @ projection
    positions -= (positions.min(axis=0) + positions.max(axis=0)) / 2
    scaled: Reals = positions / (np.linalg.norm(positions, axis=1).max() or 1)
    return scaled
