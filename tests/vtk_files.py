"""Small data sets of every kind, written by VTK itself in every encoding."""

from itertools import product

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules import vtkIOLegacy, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkBitArray, vtkIdList, vtkPoints, vtkStringArray

from meshes import CUBE, FACES

KINDS = {"vtu": "UnstructuredGrid", "vtp": "PolyData", "vti": "ImageData", "vts": "StructuredGrid"}
KINDS["vtr"] = "RectilinearGrid"
XML_ENCODINGS = [
    ("ascii", "None", 32, "Little"),
    *product(("inline", "base64", "raw"), ("None", "ZLib", "LZ4", "LZMA"), (32, 64), ("Little", "Big")),
]
LEGACY_ENCODINGS = list(product(("ASCII", "Binary"), (42, 51)))


def _array(name, values):
    array = numpy_to_vtk(np.asarray(values), deep=True)
    array.SetName(name)
    return array


def _points(positions):
    points = vtkPoints()
    points.SetData(_array("Points", np.array(positions, float)))
    return points


def _ids(values):
    ids = vtkIdList()
    for value in values:
        ids.InsertNextId(value)
    return ids


def _cells(*rows):
    cells = model.vtkCellArray()
    for row in rows:
        cells.InsertNextCell(_ids(row))
    return cells


def _geometry(extension):
    data = getattr(model, f"vtk{KINDS[extension]}")()
    if extension == "vtu":
        data.SetPoints(_points([*CUBE, (0.5, 0.5, 2), (1.5, 0.5, 2), *np.add(CUBE[:4], (0, 0, -1))]))
        lower = [10, 11, 12, 13, 0, 1, 2, 3]
        stream = [6, *(value for face in FACES[8] for value in (4, *(lower[corner] for corner in face)))]
        for type, nodes in (12, range(8)), (14, range(4, 9)), (42, stream), (10, (5, 6, 8, 9)):
            data.InsertNextCell(type, _ids(nodes))
    elif extension == "vtp":
        data.SetPoints(_points([(x, y, x * y / 4) for y in range(3) for x in range(3)]))
        data.SetVerts(_cells([0], [4, 8]))
        data.SetLines(_cells([0, 1, 2]))
        data.SetPolys(_cells([0, 1, 4, 3], [1, 2, 5], [1, 5, 4]))
        data.SetStrips(_cells([6, 3, 7, 4, 8, 5]))
    else:
        data.SetDimensions(3, 2, 2)
    if extension == "vts":
        data.SetPoints(_points([(x + y / 4, y, z) for z in range(2) for y in range(2) for x in range(3)]))
    for axis, values in zip("XYZ", ([0, 1, 2.5], [0, 1.0], [-1, 1.0]), strict=True) if extension == "vtr" else ():
        getattr(data, f"Set{axis}Coordinates")(_array(axis, values))
    return data


def data_set(extension):
    data, random = _geometry(extension), np.random.default_rng(1)
    points, cells = data.GetNumberOfPoints(), data.GetNumberOfCells()
    data.GetPointData().SetScalars(_array("wall pressure", random.normal(size=points).astype("f4")))
    data.GetPointData().SetVectors(_array("velocity", random.normal(size=(points, 3))))
    data.GetPointData().GetVectors().SetComponentName(1, "v")
    data.GetPointData().SetTCoords(_array("uv", random.random((points, 2)).astype("f4")))
    data.GetCellData().SetScalars(_array("colour", random.integers(0, 256, (cells, 3)).astype("u1")))
    data.GetCellData().SetTensors(_array("stress", random.normal(size=(cells, 6))))
    for code in ("i1", "u2", "i4", "u8"):
        data.GetCellData().AddArray(_array(code, random.integers(1, 100, cells).astype(code)))
    names, wet = vtkStringArray(), vtkBitArray()
    for array, name, values in (names, "names", ["inlet side", "", "50%"] * cells), (wet, "wet", [1, 0] * cells):
        array.SetName(name)
        for value in values[:cells]:
            array.InsertNextValue(value)
        data.GetCellData().AddArray(array)
    data.GetFieldData().AddArray(_array("TimeValue", [0.25]))
    return data


def write_xml(path, mode, compressor, header_bits, order):
    extension = path.suffix[1:]
    writer = getattr(vtkIOXML, f"vtkXML{KINDS[extension]}Writer")()
    writer.SetDataMode({"ascii": 0, "inline": 1}.get(mode, 2))
    writer.SetEncodeAppendedData(mode == "base64")
    writer.SetBlockSize(96)
    for setting in f"CompressorTypeTo{compressor}", f"HeaderTypeToUInt{header_bits}", f"ByteOrderTo{order}Endian":
        getattr(writer, f"Set{setting}")()
    return _written(writer, extension, path)


def write_legacy(path, extension, mode, version):
    writer = getattr(vtkIOLegacy, f"vtk{KINDS[extension].replace('ImageData', 'StructuredPoints')}Writer")()
    getattr(writer, f"SetFileTypeTo{mode}")()
    writer.SetFileVersion(version)
    return _written(writer, extension, path)


def _written(writer, extension, path):
    writer.SetInputData(data_set(extension))
    writer.SetFileName(str(path))
    assert writer.Write()
    return path
