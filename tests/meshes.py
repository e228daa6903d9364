"""Small meshes, the defects that can be put into them, and a writer for each format."""

from dataclasses import dataclass, field, replace
from itertools import permutations, product

import numpy as np

FACES = {
    4: [(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)],
    8: [(0, 4, 7, 3), (1, 2, 6, 5), (0, 1, 5, 4), (3, 7, 6, 2), (0, 3, 2, 1), (4, 5, 6, 7)],
}
CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


@dataclass(frozen=True)
class Sample:
    kind: str
    points: np.ndarray
    cells: list = field(default_factory=list)

    @property
    def is_solid(self):
        return self.kind in ("tetrahedra", "hexahedra")

    def plus(self, points=(), cells=()):
        return replace(self, points=np.vstack([self.points, *points]), cells=[*self.cells, *cells])

    def with_point(self, point, position):
        points = self.points.copy()
        points[point] = position
        return replace(self, points=points)

    def with_cell(self, index, corners):
        return replace(self, cells=[*self.cells[:index], list(corners), *self.cells[index + 1 :]])


def grid(kind, size=2):
    """Unit squares or cubes, `size` along each axis, perhaps cut into simplices."""
    depth = size if kind in ("tetrahedra", "hexahedra") else 0
    places = [(x, y, z) for z in range(depth + 1) for y in range(size + 1) for x in range(size + 1)]
    cells = []
    for origin in product(range(size), range(size), range(max(depth, 1))):
        corners = [places.index(tuple(np.add(origin, step))) for step in CUBE[: 8 if depth else 4]]
        if kind == "tetrahedra":
            for axes in permutations(np.eye(3, dtype=int).tolist()):
                path = [places.index(tuple(at)) for at in np.cumsum([origin, *axes], axis=0)]
                cells.append(path if np.linalg.det(axes) > 0 else [path[1], path[0], *path[2:]])
        else:
            cells += [corners[:3], [corners[0], *corners[2:]]] if kind == "triangles" else [corners]
    return Sample(kind, np.array(places, float), cells)


def disguised(sample, seed):
    """The same mesh turned, scaled, moved and renumbered."""
    random = np.random.default_rng(seed)
    turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
    scale, shift = [(1, 0), (1e-9, 0), (4, 7e6), (1e9, -1e9)][seed % 4]
    order = random.permutation(len(sample.points))
    with np.errstate(invalid="ignore"):
        points = (sample.points @ (turn * np.linalg.det(turn)) * scale + shift)[np.argsort(order)]
    cells = [order[sample.cells[index]].tolist() for index in random.permutation(len(sample.cells))]
    return Sample(sample.kind, points, cells)


def fan(*sectors):
    """Triangles at the origin, each between two angles in degrees."""
    angles = sorted({angle for sector in sectors for angle in sector})
    points = [(0, 0, 0), *((np.cos(turn), np.sin(turn), 0) for turn in np.radians(angles))]
    return Sample("triangles", np.array(points), [[0, *(1 + angles.index(end) for end in one)] for one in sectors])


def spike(elevation):
    """A needle that shares only its tip with a large tetrahedron, so many degrees above that one's base."""
    rise = np.sqrt(2) * np.tan(np.radians(elevation))
    needle = np.array([1, 1, rise]) + np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 1]]) * 0.01
    points = np.vstack([[0, 0, 0], np.eye(3) * 5, needle])
    return Sample("tetrahedra", points, [[0, 1, 2, 3], [0, 4, 5, 6]])


def _copy_of_first(sample, shift):
    first, count = sample.cells[0], len(sample.points)
    return sample.points[first] + shift, list(range(count, count + len(first)))


def _apart(sample):
    points, cell = _copy_of_first(sample, [9, 0, 0])
    return sample.plus(points, [cell])


def _unmerged(sample):
    points, cell = _copy_of_first(sample, 0)
    return sample.plus(points).with_cell(0, cell)


def _lone(sample, points):
    """A mesh of one cell, so that no neighbour is affected."""
    return Sample(sample.kind, np.array(points, float), [list(range(len(points)))])


def _flat(sample):
    points = sample.points[sample.cells[0]]
    return _lone(
        sample, points @ np.diag([1, 1, 0]) + points[:, 2:] * [0.25, 0.5, 0] if sample.is_solid else LINE[: len(points)]
    )


def _crowded(sample):
    """Three simplices on one side."""
    side = [[0, 0, 0], [1, 0, 0], [0, 1, 0]][: 2 + sample.is_solid]
    tips = np.outer([1, -1, 2], [0, 0, 1] if sample.is_solid else [0, 1, 0])
    first, count = list(range(len(side))), len(side)
    return Sample(
        sample.kind,
        np.vstack([side, tips]) * 1.0,
        [[*first, count], [1, 0, *first[2:], count + 1], [*first, count + 2]],
    )


def _folded(sample):
    """Two simplices, or two boxes, of which the second lies inside the first."""
    if sample.kind == "hexahedra":
        points = np.vstack([CUBE, np.array(CUBE[4:]) * [1, 1, 0.5]])
        return Sample(sample.kind, points, [list(range(8)), [0, 1, 2, 3, 8, 9, 10, 11]])
    if sample.kind == "tetrahedra":
        return Sample(sample.kind, np.vstack([[0, 0, 0], np.eye(3), [0.2, 0.2, 0.3]]), [[0, 1, 2, 3], [0, 1, 2, 4]])
    return Sample(sample.kind, np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0.2, 0.2, 0]]), [[0, 1, 2], [1, 3, 2]])


def _moebius(sample):
    angles = np.arange(5) * 4 * np.pi / 5
    radii = 2 + np.cos(angles / 2)
    points = np.stack([radii * np.cos(angles), radii * np.sin(angles), np.sin(angles / 2)], axis=1)
    return Sample(sample.kind, points, [[(first + step) % 5 for step in range(3)] for first in range(5)])


def _collapsed(sample):
    points = np.array(CUBE, float)
    points[[4, 5]] = points[[0, 1]]
    return _lone(sample, points)


LINE = [[0, 0, 0], [1, 0, 0], [3, 0, 0], [2, 0, 0]]
ALL = ("triangles", "quadrilaterals", "tetrahedra", "hexahedra")
DEFECTS = {
    "repeated-vertex": (ALL, lambda one: one.with_cell(0, [*one.cells[0][:-1], one.cells[0][-2]])),
    "duplicate-face": (ALL, lambda one: one.plus(cells=[one.cells[0]])),
    "crowded-face": (("tetrahedra",), _crowded),
    "crowded-edge": (("triangles",), _crowded),
    "inconsistent-winding": (ALL[:2], lambda one: one.with_cell(0, one.cells[0][::-1])),
    "non-orientable": (("triangles",), _moebius),
    "unused-point": (ALL, lambda one: one.plus([[5, 5, 0]])),
    "several-regions": (ALL, _apart),
    "non-finite-coordinate": (ALL, lambda one: one.with_point(1, [np.nan, 0, 0])),
    "self-crossing-face": (ALL[1::2], lambda one: one.with_cell(0, [*one.cells[0][:-2], *one.cells[0][:-3:-1]])),
    "flat-cell": (("tetrahedra",), _flat),
    "zero-area-face": (ALL[:2], _flat),
    "collapsed-face": (("hexahedra",), _collapsed),
    "inverted-cell": (ALL[2:], lambda one: one.with_cell(0, np.roll(one.cells[0], 4 if len(one.cells[0]) == 8 else 1))),
    "folded-cell": (("triangles", "tetrahedra", "hexahedra"), _folded),
    "unshared-face": (ALL, _unmerged),
    "coincident-points": (ALL, lambda one: one.plus([one.points[0]])),
}
"""By mesh rule: the kinds of mesh that can have the defect, and a function that puts it in."""


def number(value):
    return "NaN" if np.isnan(value) else repr(float(value)).removesuffix(".0")


def rows(table, pattern="{}\n", spell=str, counted=False):
    return "".join(pattern.format(" ".join(map(spell, [len(row), *row] if counted else row))) for row in table)


def jvx(sample, in_point_set="", in_face_set=""):
    if sample.is_solid:
        cells = f"<tetraSet><tetras>\n{rows(sample.cells, '<tet>{}</tet>' + chr(10))}</tetras></tetraSet>"
    else:
        cells = f"<faceSet><faces>\n{rows(sample.cells, '<f>{}</f>' + chr(10))}</faces>{in_face_set}</faceSet>"
    points = rows(sample.points, "<p>{}</p>\n", number)
    return (
        f'<?xml version="1.0"?>\n<jvx-model><geometries><geometry>\n<pointSet dim="3"><points>\n{points}</points>'
        f"{in_point_set}</pointSet>\n{cells}\n</geometry></geometries></jvx-model>\n"
    )


def ndnet(sample):
    cells = f"{len(sample.cells[0]) - 1} {len(sample.cells)}\n{rows(sample.cells)}"
    return f"ANDNET\n3\n{len(sample.points)}\n{rows(sample.points, spell=number)}{cells}"


def connections(group, table, attributes=""):
    return f"<{group}><Connections{attributes}><![CDATA[\n{rows(table, counted=True)}]]></Connections></{group}>\n"


def inmost_file(points, body):
    nodes = rows(points, spell=lambda value: number(value).lower())
    return f"<ParallelMesh><Mesh>\n<Nodes><![CDATA[\n{nodes}]]></Nodes>\n{body}</Mesh></ParallelMesh>\n"


def inmost(sample):
    return inmost_file(sample.points, connections("Cells", sample.cells, "" if sample.is_solid else ' Dimensions="2"'))


def sides_of(sample, cell):
    return [[cell[corner] for corner in face] for face in FACES[len(cell)]] if sample.is_solid else edges_of(cell)


def edges_of(loop):
    return (
        [[loop[index - 1], corner] for index, corner in enumerate(loop)] if len(loop) > 2 else [[end] for end in loop]
    )


def inmost_by_faces(sample):
    """As INMOST itself writes a mesh: edges of nodes, faces of edges and cells of faces."""
    edges, faces = {}, {}

    def numbered(known, members):
        return known.setdefault(frozenset(members), (len(known), members))[0]

    cells = [
        [numbered(faces, [numbered(edges, edge) for edge in edges_of(side)]) for side in sides_of(sample, cell)]
        for cell in sample.cells
    ]
    body = connections("Edges", [members for _, members in edges.values()])
    body += connections("Faces", [members for _, members in faces.values()], ' Type="Edges"')
    return inmost_file(sample.points, body + connections("Cells", cells, ' Type="Faces"'))


VTK_TYPES = {"triangles": 5, "quadrilaterals": 9, "tetrahedra": 10, "hexahedra": 12}


def vtk_array(name, table, type="Int32", attributes=""):
    return f'<DataArray type="{type}" Name="{name}"{attributes}>\n{rows(table, spell=number)}</DataArray>\n'


def vtu(sample, type=None, more_arrays=""):
    points = vtk_array("xyz", sample.points, "Float64", ' NumberOfComponents="3"')
    cells = vtk_array("connectivity", sample.cells) + vtk_array("offsets", [np.cumsum(list(map(len, sample.cells)))])
    cells += vtk_array("types", [[type or VTK_TYPES[sample.kind]] * len(sample.cells)]) + more_arrays
    return (
        '<VTKFile type="UnstructuredGrid"><UnstructuredGrid>\n'
        f'<Piece NumberOfPoints="{len(sample.points)}" NumberOfCells="{len(sample.cells)}">\n'
        f"<Points>{points}</Points>\n<Cells>\n{cells}</Cells>\n</Piece></UnstructuredGrid></VTKFile>\n"
    )


def legacy_vtk(sample, type=None):
    """`type` is the VTK type of all cells, or a list with that of each."""
    count, size = len(sample.cells), sum(len(cell) + 1 for cell in sample.cells)
    return (
        f"# vtk DataFile Version 3.0\nsample\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {len(sample.points)} double\n"
        f"{rows(sample.points, spell=number)}CELLS {count} {size}\n{rows(sample.cells, counted=True)}"
        f"CELL_TYPES {count}\n{rows([np.broadcast_to(type or VTK_TYPES[sample.kind], count)])}"
    )


def face_streams(sample):
    sides = (sides_of(sample, cell) for cell in sample.cells)
    return [[len(faces), *(value for face in faces for value in (len(face), *face))] for faces in sides]


def vtk_polyhedra(sample):
    return legacy_vtk(replace(sample, cells=face_streams(sample)), 42)


_INMOST_NAMES = {"repeated-vertex": "repeated-member", "duplicate-face": "duplicate-element"}
_INMOST_NAMES |= {"crowded-edge": "crowded-face", "zero-area-face": "flat-cell", "inconsistent-winding": None}
_NDNET_NAMES = {"repeated-vertex": "degenerate-simplex", "duplicate-face": "duplicate-simplex"}
_NDNET_NAMES |= {"non-finite-coordinate": "coordinate-range", "unused-point": "unused-vertex"}
WRITERS = {
    jvx: ("jvx", ALL[:3], {"inverted-cell": None}),
    inmost: ("inmost", ALL, _INMOST_NAMES),
    inmost_by_faces: ("inmost", ALL, _INMOST_NAMES | {"inverted-cell": None}),
    vtu: ("vtk", ALL, {}),
    legacy_vtk: ("vtk", ALL, {}),
    vtk_polyhedra: ("vtk", ALL[2:], {"inverted-cell": None}),
    ndnet: ("ndnet", ALL[::2], _NDNET_NAMES | {"inverted-cell": None, "inconsistent-winding": None}),
}
"""For each writer: its rules' prefix, the kinds that it can hold, and the rules that it renames or (None) lacks."""
