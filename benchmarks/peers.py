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


def vtk(path: str, copy: str = "") -> None:
    """Only reads the file. With `copy`, it also writes it there as VTK does by default."""
    if path.endswith(".vtk"):
        from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader as Reader
    else:
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader as Reader
    reader = Reader()
    reader.SetFileName(path)
    reader.Update()
    if not reader.GetOutput().GetNumberOfCells():
        sys.exit("no cell was read")
    if copy:
        from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

        writer = vtkXMLUnstructuredGridWriter()
        writer.SetInputData(reader.GetOutput())
        writer.SetFileName(copy)
        writer.Write()


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
