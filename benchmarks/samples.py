"""Sound files of each format, of any size. The benchmarks and the property tests both use them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]


@dataclass
class Sample:
    """A file's text, with the ranges that hold numbers, for the peer that only converts them."""

    data: bytearray = field(default_factory=bytearray)
    numbers: list[tuple[int, int]] = field(default_factory=list)

    def text(self, text: str) -> None:
        self.data += text.encode()

    def rows(self, template: str, matrix: Array) -> None:
        start = len(self.data)
        for first in range(0, len(matrix), 50_000):
            part = matrix[first : first + 50_000]
            self.text(template * len(part) % tuple(part.ravel().tolist()))
        self.numbers.append((start, len(self.data)))


def _surface(columns: int, rows: int, seed: int) -> tuple[Array, Array]:
    """A rough sheet of points, and its triangles."""
    random = np.random.default_rng(seed)
    x, y = np.meshgrid(np.arange(columns), np.arange(rows), indexing="ij")
    points = np.stack([x.ravel(), y.ravel(), 0 * x.ravel()], axis=1) + random.uniform(-0.3, 0.3, (x.size, 3))
    corner = (x * rows + y)[:-1, :-1].ravel()
    halves = [corner, corner + rows, corner + 1, corner + rows, corner + rows + 1, corner + 1]
    return points, np.stack(halves, axis=1).reshape(-1, 3)


def jvx(points: int, seed: int = 0) -> Sample:
    """About twice as many triangles as points."""
    side = max(2, round(points**0.5))
    coordinates, faces = _surface(side, side, seed)
    sample = Sample()
    sample.text('<?xml version="1.0" encoding="ISO-8859-1"?>\n<jvx-model>\n<geometries>\n<geometry name="sheet">\n')
    sample.text(f'<pointSet dim="3">\n<points num="{len(coordinates)}">\n')
    sample.rows("<p>%.5f %.5f %.5f</p>\n", coordinates)
    sample.text(f'</points>\n</pointSet>\n<faceSet>\n<faces num="{len(faces)}">\n')
    sample.rows("<f>%d %d %d</f>\n", faces)
    sample.text("</faces>\n</faceSet>\n</geometry>\n</geometries>\n</jvx-model>\n")
    return sample


def ndnet(vertices: int, seed: int = 0) -> Sample:
    side = max(2, round(vertices**0.5))
    coordinates, triangles = _surface(side, side, seed)
    sample = Sample()
    sample.text(f"ANDNET\n3\n#sheet\nBBOX [-1,-1,-1] [{side + 1},{side + 1},2]\n{len(coordinates)}\n")
    sample.rows("%g %g %g\n", coordinates)
    sample.text(f"2 {len(triangles)}\n")
    sample.rows("%d %d %d\n", triangles)
    sample.text("[ADDITIONAL_DATA]\nfield_value\n0\n")
    sample.rows("%g\n", np.random.default_rng(seed).lognormal(size=len(coordinates)))
    return sample


def ndfield(values: int, seed: int = 0) -> Sample:
    side = max(2, round(values ** (1 / 3)))
    sample = Sample()
    sample.text(f"ANDFIELD\n[{side} {side} {side}]\n#noise\nBBOX [0,0,0] [{side},{side},{side}]\n")
    sample.rows("%g\n", np.random.default_rng(seed).lognormal(size=side**3))
    return sample


def ndpairs(pairs: int, seed: int = 0) -> Sample:
    sample, random = Sample(), np.random.default_rng(seed)
    sample.text("PERSISTENCE PAIRS\n2\n")
    for type in range(2):
        sample.text(f"{pairs // 2} {type}\n")
        sample.rows("%g %g\n", np.sort(random.lognormal(size=(pairs // 2, 2))))
    return sample


def ndskl(points: int, seed: int = 0, samples: int = 8) -> Sample:
    """A ring of saddles and maxima, each joined to the four nearest of the other type."""
    count, random, sample = max(8, points // 2 * 2), np.random.default_rng(seed), Sample()
    own = np.arange(count)
    positions, values = random.uniform(0, 100, (count, 3)).round(3), (random.random(count) + own % 2).round(4)
    steps = np.array([-3, -1, 1, 3])
    far = (own[:, None] + steps) % count
    filament = np.where(own[:, None] % 2, 2 * far + np.arange(4)[::-1], 2 * own[:, None] + np.arange(4))
    sample.text(f"ANDSKEL\n3\n#ring\nBBOX [0,0,0] [100,100,100]\n[CRITICAL POINTS]\n{count}\n")
    links = np.stack([far, filament], axis=2).reshape(count, -1)
    sample.rows(
        "%d %g %g %g %g %d 0\n 4\n" + " %d %d\n" * 4, np.column_stack([2 + own % 2, positions, values, own ^ 1, links])
    )
    first, second = np.repeat(own[::2], 4), far[::2].ravel()
    along = np.linspace(0, 1, samples)[:, None]
    paths = positions[first, None] * (1 - along) + positions[second, None] * along
    sample.text(f"[FILAMENTS]\n{len(first)}\n")
    sample.rows(
        f"%d %d {samples}\n" + " %g %g %g\n" * samples, np.column_stack([first, second, paths.reshape(len(first), -1)])
    )
    sample.text("[CRITICAL POINTS DATA]\n3\npersistence\npersistence_pair\nfield_value\n")
    sample.rows("%.7g %d %.7g\n", np.column_stack([np.abs(values - values[own ^ 1]), own ^ 1, values]))
    sample.text("[FILAMENTS DATA]\n3\nfield_value\norientation\nlog_field_value\n")
    along_filaments = random.lognormal(size=len(first) * samples)
    sample.rows("%.7g 1 %.7g\n", np.column_stack([along_filaments, np.log10(along_filaments)]))
    return sample


def _numbered(shapes: list[tuple[int, ...]]) -> Iterator[Array]:
    """Arrays of these shapes, numbered on from one to the next."""
    first = 0
    for shape in shapes:
        yield first + np.arange(np.prod(shape)).reshape(shape)
        first += int(np.prod(shape))


def _low_and_high(numbers: Array, axis: int) -> tuple[Array, Array]:
    return np.delete(numbers, -1, axis).ravel(), np.delete(numbers, 0, axis).ravel()


def inmost(cells: int, seed: int = 0) -> Sample:
    """A block of hexahedra as edges, faces and cells, as INMOST's writer has them."""
    side, random, sample = max(1, round(cells ** (1 / 3))), np.random.default_rng(seed), Sample()
    nodes = np.arange((side + 1) ** 3).reshape((side + 1,) * 3)
    edges = list(_numbered([tuple(side + (axis != along) for axis in range(3)) for along in range(3)]))
    planes = list(combinations(range(3), 2))
    faces = list(_numbered([tuple(side + (axis not in plane) for axis in range(3)) for plane in planes]))
    loops = [(*_low_and_high(edges[first], second), *_low_and_high(edges[second], first)) for first, second in planes]
    records = {
        ("Edges", "Nodes"): np.concatenate([np.column_stack(_low_and_high(nodes, axis)) for axis in range(3)]),
        ("Faces", "Edges"): np.concatenate([np.column_stack([a, d, b, c]) for a, b, c, d in loops]),
        ("Cells", "Faces"): np.column_stack(
            [end for of, plane in zip(faces, planes, strict=True) for end in _low_and_high(of, 3 - sum(plane))]
        ),
    }

    def content(opening: str, template: str, matrix: Array) -> None:
        sample.text(f"<{opening}>\n<![CDATA[\n")
        sample.rows(template, matrix)
        sample.text(f"]]>\n</{opening.split()[0]}>\n")

    sample.text("<ParallelMesh>\n<Mesh>\n")
    coordinates = np.indices(nodes.shape).reshape(3, -1).T + random.uniform(-0.2, 0.2, (nodes.size, 3))
    content(f'Nodes Number="{nodes.size}" Dimensions="3"', "%g %g %g\n", coordinates)
    for (kind, member), rows in records.items():
        sample.text(f"<{kind}>\n")
        content(f'Connections Number="{len(rows)}" Type="{member}"', f"{rows.shape[1]}{' %d' * rows.shape[1]}\n", rows)
        sample.text(f"</{kind}>\n")
    counts = {"Nodes": nodes.size, "Faces": len(records["Faces", "Edges"]), "Cells": side**3}
    tags = {"PERM": ("Cells", 3), "PORO": ("Cells", 1), "SHIFT": ("Nodes", 3), "FLUX": ("Faces", 1)}
    sample.text("<Tags>\n")
    sample.text(
        "".join(f'<Tag Name="{name}" Size="{size}" Definition="{kind}"/>\n' for name, (kind, size) in tags.items())
    )
    sample.text("</Tags>\n<Data>\n")
    for name, (kind, size) in tags.items():
        template = "{%g,%g,%g}\n" if size > 1 else "%g\n"
        content(f'DataSet TagName="{name}" SetType="{kind}"', template, random.normal(size=(counts[kind], size)))
    sample.text("</Data>\n</Mesh>\n</ParallelMesh>\n")
    return sample


def pef(entities: int, seed: int = 0) -> Sample:
    own, random, sample = np.arange(max(2, entities)), np.random.default_rng(seed), Sample()
    sample.text('<?xml version="1.0"?>\n<PEFExchange xmlns="http://www.posc.org/pef">\n')
    sample.text('<UomBlock><uomReference uid="m"/></UomBlock>\n<ExchangeData>\n')
    template = (
        '<WELL id="w%d">\n<identifier><string>Well %d</string></identifier>\n'
        '<depth><quantity uom="#m">%.2f</quantity></depth>\n'
        "<spud_date><date><year>%d</year><month>%d</month><day>%d</day></date></spud_date>\n"
        '<offset_well><instance-ref refTo="w%d"/></offset_well>\n</WELL>\n'
    )
    dates = random.integers((1950, 1, 1), (2020, 13, 29), (len(own), 3))
    sample.rows(
        template, np.column_stack([own, own, random.uniform(100, 5000, len(own)), dates, random.permutation(own)])
    )
    sample.text("</ExchangeData>\n</PEFExchange>\n")
    return sample


def ndsurvey(points: int, seed: int = 0) -> Sample:
    sample = Sample()
    sample.text("# px py pz\n")
    sample.rows("%.6f %.6f %.6f\n", np.random.default_rng(seed).uniform(0, 1000, (points, 3)))
    return sample


def hexahedra(cells: int, seed: int = 0) -> tuple[Array, Array]:
    """A block of irregular hexahedra: (points, 3) their positions, and (cells, 8) their corners."""
    side = max(1, round(cells ** (1 / 3)))
    nodes = np.arange((side + 1) ** 3).reshape((side + 1,) * 3)
    jitter = np.random.default_rng(seed).uniform(-0.2, 0.2, (nodes.size, 3))
    base = [nodes[0, 0, 0], nodes[1, 0, 0], nodes[1, 1, 0], nodes[0, 1, 0]]
    corners = nodes[:-1, :-1, :-1].reshape(-1, 1) + np.array([*base, *(corner + 1 for corner in base)])
    return np.indices(nodes.shape).reshape(3, -1).T + jitter, corners


def vtu(cells: int, seed: int = 0) -> Sample:
    (points, corners), sample = hexahedra(cells, seed), Sample()

    def array(attributes: str, template: str, matrix: Array) -> None:
        sample.text(f'<DataArray {attributes} format="ascii">\n')
        sample.rows(template, matrix)
        sample.text("</DataArray>\n")

    sample.text('<VTKFile type="UnstructuredGrid" version="1.0">\n<UnstructuredGrid>\n')
    sample.text(f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(corners)}">\n<Points>\n')
    array('type="Float64" NumberOfComponents="3"', "%.9g %.9g %.9g\n", points)
    sample.text("</Points>\n<Cells>\n")
    array('type="Int64" Name="connectivity"', "%d" + " %d" * 7 + "\n", corners)
    array('type="Int64" Name="offsets"', "%d\n", 8 * np.arange(1, len(corners) + 1))
    array('type="UInt8" Name="types"', "%d\n", np.full(len(corners), 12))
    sample.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")
    return sample


def legacy_vtk(cells: int, seed: int = 0) -> Sample:
    (points, corners), sample = hexahedra(cells, seed), Sample()
    sample.text(f"# vtk DataFile Version 3.0\nblock\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {len(points)} double\n")
    sample.rows("%.9g %.9g %.9g\n", points)
    sample.text(f"CELLS {len(corners)} {9 * len(corners)}\n")
    sample.rows("8" + " %d" * 8 + "\n", corners)
    sample.text(f"CELL_TYPES {len(corners)}\n")
    sample.rows("%d\n", np.full(len(corners), 12))
    return sample
