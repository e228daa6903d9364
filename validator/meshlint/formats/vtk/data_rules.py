"""The rules on the data arrays and the axes of a VTK file."""

from collections.abc import Iterator

import numpy as np

from meshlint.constraints.unique import unique
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, series
from meshlint.formats.vtk.model import Attribute, VtkFile
from meshlint.formats.vtk.values import DataArray

ROLE_COMPONENTS = {
    "Vectors": (3,),
    "Normals": (3,),
    "Tangents": (3,),
    "Tensors": (6, 9),
    "TCoords": (1, 2, 3),
    "GlobalIds": (1,),
    "PedigreeIds": (1,),
}


def _groups(file: VtkFile) -> Iterator[tuple[str, list[Attribute]]]:
    yield "field", file.field_data
    for piece in file.pieces:
        yield from (("point", piece.point_data), ("cell", piece.cell_data))


@rule(
    "vtk/duplicate-name",
    "warning",
    "reference",
    bad="VECTORS u float\n1 0 0\nVECTORS u float\n0 1 0",
    good="VECTORS u float\n1 0 0\nVECTORS v float\n0 1 0",
)
def duplicate_name(file: VtkFile) -> Findings:
    """The arrays on the points, those on the cells, and those of the field data each have different names.

    VTK keeps only one of them.
    """

    def among(kind: str, attributes: list[Attribute]) -> Findings:
        numbers: dict[str, int] = {}
        headers = [attribute.header for attribute in attributes]
        keys = np.array([numbers.setdefault(header.name, len(numbers)) for header in headers])
        return unique(
            keys,
            lambda later, _: f"two {kind} arrays are named {headers[later].title}, and VTK keeps only one",
            lambda item: headers[item].place,
        )

    for kind, attributes in _groups(file):
        yield from among(kind, attributes) if len(attributes) > 1 else ()


@rule(
    "vtk/role-components",
    "warning",
    "count",
    bad='<PointData Vectors="p"><DataArray Name="p" type="Float32">',
    good='<PointData Scalars="p"><DataArray Name="p" type="Float32">',
)
def role_components(file: VtkFile) -> Findings:
    """An array that is picked for a role has the components for it: 3 for vectors and normals, 6 or 9 for tensors.

    VTK warns, and the role stays empty.
    """
    for _, attributes in _groups(file):
        for header, role, _array in attributes:
            if role in ROLE_COMPONENTS and header.components not in ROLE_COMPONENTS[role]:
                message = f"{header.title} has {amount(header.components, 'component')}, but its role `{role}` needs "
                hint = f"correct `NumberOfComponents`, or pick another array as `{role}`"
                yield Finding(message + series(ROLE_COMPONENTS[role], "or"), header.place, hint=hint)


@rule(
    "vtk/axis-order",
    "warning",
    "geometry",
    bad="X_COORDINATES 3 float\n0 2 1",
    good="X_COORDINATES 3 float\n0 1 2",
)
def axis_order(file: VtkFile) -> Findings:
    """Along each axis of a rectilinear grid or an image, the coordinates are finite, and all rise or all fall.

    Otherwise a whole layer of cells is flat, or is folded over its neighbours.
    """

    def along(array: DataArray, count: int) -> Findings:
        coordinates = array.reals(count)
        steps = np.sign(np.diff(coordinates))
        direction = 1 if np.nansum(steps) >= 0 else -1
        wrong = ~np.isfinite(coordinates)
        if not wrong.any():
            wrong[1:] = steps != direction

        def describe(item: int) -> Finding:
            problem = "is not finite"
            if np.isfinite(coordinates[item]):
                problem = f"follows {array.word(item - 1)}, although the others {'rise' if direction > 0 else 'fall'}"
            message = f"in {array.title}, the coordinate {array.word(item)} {problem}"
            return Finding(message, array.place(item), hint="correct the coordinate, or write it with more digits")

        return fold(wrong, describe)

    for piece in file.pieces:
        for array, count in piece.axes:
            yield from along(array, count)
        if piece.spacing and piece.grid_size:
            steps, place = piece.spacing
            for axis, step, points in zip("xyz", steps, piece.grid_size, strict=True):
                if points > 1 and not 0 < abs(step) < np.inf:
                    message = f"the spacing along {axis} is {step:g}, although there are {points:,} points along it"
                    yield Finding(message, place, hint="write the distance between neighbouring points")
