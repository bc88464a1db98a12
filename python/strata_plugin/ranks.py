"""The ranks of a parallel ParaView. Each makes the same calls; rank 0 solves, and holds the outputs."""
from __future__ import annotations

from typing import Any

from vtkmodules.vtkCommonCore import vtkIntArray
from vtkmodules.vtkCommonDataModel import vtkMultiBlockDataSet
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from strata import _vtk

PARTS_TAG = 19880  # any MPI tag that VTK's own filters do not use


def _controller() -> Any:
    return vtkMultiProcessController.GetGlobalController()


def count() -> int:
    return int(_controller().GetNumberOfProcesses()) if _controller() else 1


def own() -> int:
    return int(_controller().GetLocalProcessId()) if _controller() else 0


def broadcast(number: int) -> int:
    if count() == 1:
        return number
    array = vtkIntArray()
    array.InsertNextValue(number)
    _controller().Broadcast(array, 0)
    return int(array.GetValue(0))


def gather(data: Any) -> list[tuple[str, Any]]:
    """On rank 0, the parts of every rank's data."""
    parts = _vtk.parts_of(data)
    if own() == 0:
        for rank in range(1, count()):
            parts += _vtk.parts_of(_controller().ReceiveDataObject(rank, PARTS_TAG))
        return parts
    blocks = vtkMultiBlockDataSet()
    for index, (name, part) in enumerate(parts):
        blocks.SetBlock(index, part)
        blocks.GetMetaData(index).Set(blocks.NAME(), name)
    _controller().Send(blocks, 0, PARTS_TAG)
    return []
