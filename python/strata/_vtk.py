"""Between VTK's objects and arrays. Only what needs VTK imports this module."""
from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _library as c

try:
    from vtkmodules import vtkCommonCore as core
    from vtkmodules import vtkCommonDataModel as model
    from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
    from vtkmodules.vtkFiltersCore import vtkAppendFilter
except ImportError as cause:
    raise ImportError("VTK's grids need the package vtk, which PyVista and ParaView bring along") from cause

TRIANGLE, LAGRANGE_TRIANGLE = model.VTK_TRIANGLE, model.VTK_LAGRANGE_TRIANGLE


def add_array(attributes: Any, name: str, values: NDArray[Any]) -> None:
    if values.dtype.kind in "UO":
        array = core.vtkStringArray()
        array.SetNumberOfComponents(int(np.prod(values.shape[1:])))
        for text in values.flat:
            array.InsertNextValue(text)
    else:
        array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    attributes.AddArray(array)


def grid_of(
    xyz: NDArray[np.float64],
    types: NDArray[np.uint8],
    offsets: NDArray[Any],
    nodes: NDArray[Any],
    point_data: Mapping[str, NDArray[Any]],
    cell_data: Mapping[str, NDArray[Any]],
) -> Any:
    points, cells, grid = core.vtkPoints(), model.vtkCellArray(), model.vtkUnstructuredGrid()
    points.SetData(numpy_to_vtk(xyz, deep=True))
    cells.SetData(*(numpy_to_vtkIdTypeArray(ids.astype(np.int64), deep=True) for ids in (offsets, nodes)))
    grid.SetPoints(points)
    grid.SetCells(numpy_to_vtk(types, deep=True), cells)
    for attributes, arrays in (grid.GetPointData(), point_data), (grid.GetCellData(), cell_data):
        for name, values in arrays.items():
            add_array(attributes, name, values)
    return grid


def _unstructured(data: Any) -> Any:
    """It stays as it is when a pipeline refills `data`."""
    grid = model.vtkUnstructuredGrid()
    if data.IsA("vtkUnstructuredGrid"):
        grid.ShallowCopy(data)
        return grid
    stored = data.GetPoints() if data.IsA("vtkPointSet") else None
    stored = data.GetXCoordinates() if data.IsA("vtkRectilinearGrid") else stored
    is_single = stored is not None and stored.GetDataType() == core.VTK_FLOAT
    convert = vtkAppendFilter()
    convert.SetOutputPointsPrecision(convert.SINGLE_PRECISION if is_single else convert.DOUBLE_PRECISION)
    convert.SetInputData(data)
    convert.Update()
    grid.CopyStructure(convert.GetOutput())
    grid.GetPointData().ShallowCopy(data.GetPointData())
    grid.GetCellData().ShallowCopy(data.GetCellData())
    return grid


def parts_of(data: Any, name: str = "") -> list[tuple[str, Any]]:
    """The data sets that have cells, however deeply they are nested, with the names of their blocks."""
    if not isinstance(data, model.vtkCompositeDataSet):
        has_cells = isinstance(data, model.vtkDataSet) and data.GetNumberOfCells()
        return [(name, _unstructured(data))] if has_cells else []
    parts, child = [], data.NewIterator()
    if child.IsA("vtkDataObjectTreeIterator"):
        child.VisitOnlyLeavesOff()
        child.TraverseSubTreeOff()
    child.InitTraversal()
    while not child.IsDoneWithTraversal():
        own = child.GetCurrentMetaData().Get(data.NAME()) if child.HasCurrentMetaData() else None
        parts += parts_of(child.GetCurrentDataObject(), own or name)
        child.GoToNextItem()
    return parts


def _numbers(array: Any) -> NDArray[Any]:
    if array.GetDataType() == core.VTK_BIT:
        array, bits = core.vtkUnsignedCharArray(), array
        array.DeepCopy(bits)
    return np.asarray(vtk_to_numpy(array))


def _c_arrays(grid: Any) -> Iterator[c.CArray]:
    points, cells = grid.GetPointData(), grid.GetCellData()
    for place, attributes, count, (special, usual_name) in (
        (c.ON_POINTS, points, grid.GetNumberOfPoints(), (points.GetRationalWeights(), "RationalWeights")),
        (c.ON_CELLS, cells, grid.GetNumberOfCells(), (cells.GetHigherOrderDegrees(), "HigherOrderDegrees")),
    ):
        for array in map(attributes.GetArray, range(attributes.GetNumberOfArrays())):
            if array is None or array is attributes.GetGlobalIds() or array.GetNumberOfTuples() < count:
                continue
            if name := usual_name if array is special else array.GetName():
                name = name if isinstance(name, str) else c.decode(name)  # bytes, if it is not UTF-8
                yield c.c_array(name, place, _numbers(array)[:count])


def c_grid(name: str, grid: Any) -> c.CGrid:
    """One of the parts. It keeps alive all that it points to."""
    points, cells = grid.GetNumberOfPoints(), grid.GetNumberOfCells()
    if max(points, cells) >= 2**31:
        raise c.InputError(f"the input has over {2**31 - 1} points or cells")
    xyz = _numbers(grid.GetPoints().GetData()) if points else np.empty((0, 3))
    ids = np.full(points, np.nan)
    if grid.GetPointData().GetGlobalIds() is not None:
        known = _numbers(grid.GetPointData().GetGlobalIds()).ravel()[:points]
        ids[: len(known)] = known
    values = [
        np.ascontiguousarray(xyz, np.float64),
        ids,
        np.ascontiguousarray(_numbers(grid.GetCellTypesArray()), np.uint8),
        np.ascontiguousarray(_numbers(grid.GetCells().GetOffsetsArray()), np.int64),
        np.ascontiguousarray(_numbers(grid.GetCells().GetConnectivityArray()), np.int64),
    ]
    arrays = list(_c_arrays(grid))
    result = c.CGrid(
        c.encode(name),
        *(points, cells, len(arrays), xyz.dtype == np.float32),
        *(array.ctypes.data for array in values),
        (c.CArray * len(arrays))(*arrays),
    )
    result.owner = values, arrays, grid
    return result
