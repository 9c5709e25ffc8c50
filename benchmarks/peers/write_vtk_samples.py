"""Writes one model in each way that VTK can, as samples for the tests of the .vtk and .vtp readers."""

import sys
from pathlib import Path

from vtkmodules.vtkCommonCore import vtkBitArray, vtkDoubleArray, vtkIdTypeArray, vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals
from vtkmodules.vtkIOLegacy import vtkPolyDataWriter
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter


def box(*, doubles: bool, marked: bool) -> vtkPolyData:
    """Returns a box of 20 x 30 x 40 mm from (10, 20, 30): a strip round its sides, two quads, and much else."""
    points = vtkPoints()
    if doubles:
        points.SetDataTypeToDouble()
    for x, y in [(10, 20), (30, 20), (30, 50), (10, 50)]:
        points.InsertNextPoint(x, y, 70)
        points.InsertNextPoint(x, y, 30)
    model = vtkPolyData()
    model.SetPoints(points)
    model.SetVerts(cells([0], [1]))
    model.SetLines(cells([0, 3, 5]))
    model.SetPolys(cells([0, 2, 4, 6], [7, 5, 3, 1]))
    model.SetStrips(cells([0, 1, 2, 3, 4, 5, 6, 7, 0, 1]))
    normals = vtkPolyDataNormals()
    normals.SetSplitting(False)
    normals.SetInputData(model)
    normals.Update()
    model.GetPointData().SetNormals(normals.GetOutput().GetPointData().GetNormals())
    # Asking for a range leaves a METADATA block in a legacy file.
    points.GetData().GetRange(-1)
    points.GetData().SetComponentName(0, "x")
    time = vtkDoubleArray()
    time.SetName("Time value")
    time.InsertNextValue(1.5)
    time.GetRange(-1)
    bits = vtkBitArray()
    bits.SetName("Bits")
    ids = vtkIdTypeArray()
    ids.SetName("Ids")
    for n in range(11):
        bits.InsertNextValue(n % 2)
        ids.InsertNextValue(n)
    for array in (time, bits, ids, strings("Notes", "", "two words", "long " * 20)):
        model.GetFieldData().AddArray(array)
    if marked:
        model.GetFieldData().AddArray(strings("SPACE", "LPS"))
    return model


def cells(*corners: list[int]) -> vtkCellArray:
    array = vtkCellArray()
    for cell in corners:
        array.InsertNextCell(len(cell), cell)
    return array


def strings(name: str, *values: str) -> vtkStringArray:
    array = vtkStringArray()
    array.SetName(name)
    for value in values:
        array.InsertNextValue(value)
    return array


def write_legacy(folder: Path) -> None:
    for version in (42, 51):
        for binary in (False, True):
            writer = vtkPolyDataWriter()
            writer.SetInputData(box(doubles=version == 51, marked=version == 51))
            if version == 42:
                writer.SetHeader("3D Slicer output. SPACE=LPS")
            writer.SetFileVersion(version)
            writer.SetFileType(2 if binary else 1)
            writer.SetFileName(str(folder / f"{version}-{'binary' if binary else 'ascii'}.vtk"))
            writer.Write()


def write_xml(folder: Path, mode: str, compressor: str, header_bits: int, order: str) -> None:
    writer = vtkXMLPolyDataWriter()
    writer.SetInputData(box(doubles=header_bits == 64, marked=True))
    writer.SetDataMode({"ascii": 0, "inline": 1}.get(mode, 2))
    writer.SetEncodeAppendedData(mode == "base64")
    writer.SetCompressorType(["none", "zlib", "lz4", "lzma"].index(compressor))
    # Small blocks, so that the points fill several: the last of them partly as floats, and wholly as doubles.
    writer.SetBlockSize(64)
    writer.SetHeaderType(header_bits)
    writer.SetIdType(header_bits)
    writer.SetByteOrder(["big", "little"].index(order))
    writer.SetFileName(str(folder / f"{mode}-{compressor}-{header_bits}-{order}.vtp"))
    writer.Write()


def main(folder: Path) -> None:
    write_legacy(folder)
    write_xml(folder, "ascii", "none", 32, "little")
    for mode in ("inline", "base64", "raw"):
        write_xml(folder, mode, "none", 64 if mode == "inline" else 32, "big" if mode == "raw" else "little")
        write_xml(folder, mode, "zlib", 32 if mode == "inline" else 64, "big" if mode == "base64" else "little")
    write_xml(folder, "raw", "lz4", 32, "little")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
