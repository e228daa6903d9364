"""The rules on the data arrays and the axes of a VTK file."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, series
from meshlint.data.array import Array, Header
from meshlint.data.dataset import GHOSTS, Dataset, Field
from meshlint.data.unique import unique
from meshlint.formats.vtk.model import VtkFile

ROLE_COMPONENTS = {
    "Vectors": (3,),
    "Normals": (3,),
    "Tangents": (3,),
    "Tensors": (6, 9),
    "TCoords": (1, 2, 3),
    "GlobalIds": (1,),
    "PedigreeIds": (1,),
    "HigherOrderDegrees": (3,),
}


def _groups(file: VtkFile) -> Iterator[tuple[str, list[Field]]]:
    yield "field", file.field_data
    for piece in file.datasets:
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

    def among(kind: str, attributes: list[Field]) -> Findings:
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
        for header, role, *_ in attributes:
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

    def along(array: Array, count: int) -> Findings:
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

    for piece in file.datasets:
        for array, count in piece.axes:
            yield from along(array, count)
        if piece.spacing and piece.grid_size and piece is file.datasets[0]:
            steps, place = piece.spacing
            for axis, step, points in zip("xyz", steps, piece.grid_size, strict=True):
                if points > 1 and not 0 < abs(step) < np.inf:
                    message = f"the spacing along {axis} is {step:g}, although there are {points:,} points along it"
                    yield Finding(message, place, hint="write the distance between neighbouring points")


@rule(
    "vtk/padded-name",
    "warning",
    "value",
    bad='<DataArray type="Float32" Name="heat    ">',
    good='<DataArray type="Float32" Name="heat">',
)
def padded_name(file: VtkFile) -> Findings:
    """No array's name ends in a blank.

    VTK keeps the blanks, so a script or a state file that asks for the name as it is shown finds no array.
    """
    headers = [one.header for _, attributes in _groups(file) for one in attributes]
    padded = [header for header in headers if header.name.endswith((" ", "%20"))]

    def describe(hit: int) -> Finding:
        hint = "remove the blanks; in Fortran, write `trim(name)`"
        return Finding(f"the name {padded[hit].title} ends in a blank", padded[hit].place, hint=hint)

    return fold(range(len(padded)), describe)


@rule(
    "vtk/ghost-type",
    "warning",
    "compat",
    bad='<DataArray type="Int32" Name="vtkGhostType">',
    good='<DataArray type="UInt8" Name="vtkGhostType">',
)
def ghost_type(file: VtkFile) -> Findings:
    """`vtkGhostType` holds one unsigned byte for each point or cell.

    VTK silently takes any other array for plain data, so ghosts are drawn and counted twice.
    """
    for kind, attributes in _groups(file):
        for header in (one.header for one in attributes if one.header.name == GHOSTS and kind != "field"):
            if header.type.code != "u1" or header.type.kind != "number":
                message = f"{header.title} has the type `{header.type.name}`, so VTK takes no {kind} for a ghost"
                yield Finding(message, header.place, hint="write it as `UInt8`, or in a legacy file as `unsigned_char`")


@rule(
    "vtk/image-frame",
    "warning",
    "geometry",
    bad='<ImageData Direction="1 0 0 1 0 0 0 0 0">',
    good='<ImageData Direction="1 0 0 0 1 0 0 0 1">',
)
def image_frame(file: VtkFile) -> Findings:
    """The origin and the direction of an image are finite, and its axes point in different directions.

    VTK loads the image without a word. Its points then have no position, or all its cells are flat.
    """
    for frame in file.frames:
        if not np.isfinite(frame.numbers).all():
            hint = "look for an unset value in the program that wrote it"
            yield Finding(f"`{frame.name}` is not finite, so no point has a position", frame.place, hint=hint)
        elif frame.name == "Direction":
            axes = np.reshape(frame.numbers, (3, 3))[:, np.array(frame.size) > 1]
            if axes.size and np.linalg.matrix_rank(axes) < axes.shape[1]:
                hint = "write a rotation matrix, row by row; without a rotation that is `1 0 0 0 1 0 0 0 1`"
                yield Finding("`Direction` is singular, so every cell is flat", frame.place, hint=hint)


@rule(
    "vtk/piece-arrays",
    "warning",
    "compat",
    bad='<Piece>... Name="p" ... Name="t" ...</Piece>\n<Piece>... Name="t" ... Name="p" ...</Piece>',
    good='<Piece>... Name="p" ... Name="t" ...</Piece>\n<Piece>... Name="p" ... Name="t" ...</Piece>',
)
def piece_arrays(file: VtkFile) -> Findings:
    """All pieces of one file have the same arrays, in the same order, of the same types and components.

    VTK takes the arrays from the first piece, and fills them by position. Values are silently swapped or unset.
    """
    filled = [
        piece for piece in file.datasets if piece.point_count and piece.point_count.value and piece.has_all_arrays
    ]
    with_cells = [piece for piece in filled if piece.cell_lists or piece.grid_size]
    for kind, pieces in (("point", filled), ("cell", with_cells)):
        headers = [
            [one.header for one in (piece.point_data if kind == "point" else piece.cell_data)] for piece in pieces
        ]
        differences = (
            _difference(kind, headers[0], own, piece) for own, piece in zip(headers[1:], pieces[1:], strict=True)
        )
        found = list(filter(None, differences))
        yield from fold(range(len(found)), found.__getitem__)


def _difference(kind: str, wanted: list[Header], own: list[Header], piece: Dataset) -> Finding | None:
    """The first way in which the arrays of a piece differ from those of the first one."""
    assert piece.point_count
    where, by_name = f"the {kind} data{piece.suffix}", {header.name: header for header in own}
    hint = "write the same arrays to every piece, in one order"
    for first, header in zip_longest(wanted, own):
        related = [("the first piece has it here", first.place)] if first else []
        if first and (not header or first.name not in by_name):
            return Finding(f"{first.title} is missing from {where}", piece.point_count.place, related, hint)
        if not first or header.name not in (one.name for one in wanted):
            return Finding(f"{header.title} is in {where}, but not in the first piece", header.place, hint=hint)
        if header.name != first.name:
            return Finding(
                f"{where} has {header.title} where the first piece has {first.title}", header.place, related, hint
            )
        if (header.type, header.components) != (first.type, first.components):
            found, needed = (f"{amount(one.components, 'component')} of `{one.type.name}`" for one in (header, first))
            return Finding(
                f"{header.title} has {found} in {where}, but {needed} in the first piece", header.place, related, hint
            )
    return None
