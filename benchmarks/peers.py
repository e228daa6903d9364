"""The peers that are Python programs: `python peers.py NAME PATH [ARGUMENT]`. Each imports only what it needs."""

import json
import sys
from pathlib import Path


def fromstring(path: str, ranges: str) -> None:
    """Converts every number as a float, and checks nothing. It is told where the numbers are."""
    import numpy as np

    data = Path(path).read_bytes()
    for start, end in json.loads(ranges):
        part = data[start:end]
        np.fromstring(part.translate(bytes.maketrans(b"{,}", b"   ")) if part[:1] == b"{" else part, sep=" ")


def xmlschema(folder: str, schema_file: str) -> None:
    """Builds the schema once, and validates each file of a folder."""
    from xmlschema import XMLSchema

    schema = XMLSchema(schema_file)
    if not all([schema.is_valid(str(path)) for path in sorted(Path(folder).iterdir())]):  # noqa: C419
        sys.exit("a file is not valid")


def vtk(path: str) -> None:
    """Only reads the file, or each file of a folder."""
    if path.endswith(".vtk"):
        from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader as Reader
    elif path.endswith(".vti"):
        from vtkmodules.vtkIOXML import vtkXMLImageDataReader as Reader
    else:
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader as Reader
    for file in sorted(Path(path).iterdir()) if Path(path).is_dir() else [path]:
        reader = Reader()
        reader.SetFileName(str(file))
        reader.Update()
        if not reader.GetOutput().GetNumberOfCells():
            sys.exit("no cell was read")


def pyvista(path: str) -> None:
    """Reads the file, and runs `validate_mesh`."""
    import pyvista

    pyvista.read(path).validate_mesh()


def gmsh(path: str) -> None:
    """Only opens the file."""
    import gmsh

    gmsh.initialize()
    gmsh.open(path)


def trimesh(path: str) -> None:
    """Loads the file, and asks whether it is watertight."""
    import trimesh

    if not trimesh.load_mesh(path).is_watertight:
        sys.exit("the surface is not closed")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
