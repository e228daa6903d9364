"""Meshes and verdicts from Gmsh, which is an independent writer and judge."""

from contextlib import contextmanager

import numpy as np
import pytest

try:
    import gmsh
except OSError:  # its package links to the libraries of its window
    gmsh = None


@contextmanager
def session(**options):
    if not gmsh:
        pytest.skip("Gmsh needs libGLU and the X11 libraries; .ci/run lists them")
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        yield gmsh.model
    finally:
        gmsh.finalize()


def write_box(path, shape="tetra", order=1, size=0.6, groups=True, views=False, partitions=0, **options):
    """A unit cube of tetrahedra, hexahedra or wedges, with the groups `inlet` and `fluid`."""
    with session(MeshSizeMax=size, MeshSizeMin=size, **options) as model:
        square = model.occ.addRectangle(0, 0, 0, 1, 1)
        model.occ.extrude([(2, square)], 0, 0, 1, *(() if shape == "tetra" else ([2], [], True)))
        model.occ.synchronize()
        if shape == "hexahedron":
            model.mesh.setTransfiniteSurface(square)
            model.mesh.setRecombine(2, square)
        if groups:
            model.addPhysicalGroup(2, [square], name="inlet")
            model.addPhysicalGroup(3, [1], name="fluid")
        model.mesh.generate(3)
        model.mesh.setOrder(order)
        if partitions:
            model.mesh.partition(partitions)
        gmsh.write(str(path))
        if views:
            _append_views(model, path)
    return path


def _append_views(model, path):
    gmsh.option.setNumber("PostProcessing.SaveMesh", 0)
    gmsh.option.setNumber("PostProcessing.Binary", gmsh.option.getNumber("Mesh.Binary"))
    nodes, elements = model.mesh.getNodes()[0], model.mesh.getElements(3)[1][0]
    for name, kind, tags, width in (
        ("u", "NodeData", nodes, 3),
        ("k", "ElementData", elements, 1),
        ("s", "ElementNodeData", elements, 4),
    ):
        view = gmsh.view.add(name)
        gmsh.view.addModelData(
            view,
            0,
            model.getCurrent(),
            kind,
            tags,
            np.ones((len(tags), width)).tolist(),
            numComponents=3 if width == 3 else 1,
        )
        gmsh.view.write(view, str(path), append=True)


def random_cells(path, type, count, noise, seed=0):
    """Write separate cells of one of Gmsh's types, with their nodes moved. Gives each one's least Jacobian over its greatest."""
    with session() as model:
        _, dimension, order, width, reference, _ = model.mesh.getElementProperties(type)
        reference = np.reshape(reference, (width, dimension))
        moves = (
            np.random.default_rng(seed).normal(size=(count, width, dimension))
            * np.linspace(0, noise, count)[:, None, None]
        )
        cells = np.pad(reference + moves * np.ptp(reference) / order**2, ((0, 0), (0, 0), (0, 3 - dimension)))
        cells[:, :, 0] += 10 * np.arange(count)[:, None]
        tags, nodes = np.arange(1, count + 1), np.arange(1, count * width + 1)
        model.addDiscreteEntity(dimension, 1)
        model.mesh.addNodes(dimension, 1, nodes, cells.ravel())
        model.mesh.addElementsByType(1, type, tags, nodes)
        gmsh.write(str(path))
        least, greatest = (model.mesh.getElementQualities(tags, name) for name in ("minDetJac", "maxDetJac"))
    return least / np.maximum(np.abs(greatest), np.abs(least)), greatest > 0, cells
