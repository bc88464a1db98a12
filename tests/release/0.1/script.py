"""A pvpython script written against release 0.1, which opens what that release stored."""
from typing import Any

import numpy as np
from paraview import servermanager, simple
from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject


def data(source: Any, time: float | None = None, port: int = 0) -> Any:
    source.UpdatePipeline(time)
    return WrapDataObject(source.GetClientSideObject().GetOutputDataObject(port))


def check_close(values: Any, expected: Any) -> None:
    assert np.size(values) > 0
    np.testing.assert_allclose(values, expected, rtol=0, atol=1e-9, equal_nan=False)


def check_solution(grid: Any) -> None:
    """That of problem.ini."""
    x, y, _ = grid.Points.T
    check_close(grid.PointData["u"], x**2 * y + y**2)
    check_close(grid.PointData["flux"][:, 0], -2 * 2 * x * y - 0.5 * (x**2 + 2 * y))


def pipeline_state() -> None:
    simple.LoadState("pipeline.pvsm")
    solve = simple.FindSource("solve")
    check_solution(data(solve, 2))
    check_close(data(solve, port=1).RowData["flux_2"], [3, 3, 3])
    assert list(solve.TimestepValues) == [0, 1, 2] and solve.StopReason == "max_phases"

    grid = data(simple.FindSource("interpolant"))
    check_close(grid.PointData["u"], grid.Points[:, 0] * grid.Points[:, 1])
    gallery = simple.FindSource("gallery")
    assert data(gallery, port=1).RowData["cycles"][-1] == 3

    (view,) = simple.GetRenderViews()
    simple.Render(view)
    display = servermanager.GetRepresentation(solve, view)
    assert display.GetXMLName() == "AdaptiveFEMRepresentation" and display.Representation == "Wireframe"
    assert list(display.ColorArrayName) == ["CELLS", "error_indicator"]


def chart_state() -> None:
    """It knows fewer options and columns than the release. Those that came later must not be drawn."""
    simple.LoadState("chart.pvsm")
    simple.Render(simple.GetViews()[0])
    chart = simple.GetViews()[0].GetClientSideObject().GetChart()
    plots = map(chart.GetPlot, range(chart.GetNumberOfPlots()))
    drawn = sorted(plot.GetLabel() for plot in plots if plot.GetVisible() and plot.GetInput())
    assert drawn == ["energy_error", "error_estimate"], drawn
    assert simple.FindSource("solve").StopReason == "max_unknowns"


def result() -> None:
    stored = simple.OpenDataFile("result.pvd")
    assert list(stored.TimestepValues) == [0, 1]
    check_solution(data(stored, 1))
    again = data(simple.AdaptiveFEMSolve(Input=stored, Degree=1, MaxPhases=1))
    x, y, _ = again.Points.T
    check_close(again.PointData["input_u"], x**2 * y + y**2)


def problem_file() -> None:
    mesh = simple.OpenDataFile("square.msh")
    assert mesh.GetXMLName() == "StrataMeshReader"
    solve = simple.AdaptiveFEMSolve(Input=mesh, ProblemFile="problem.ini")
    check_solution(data(solve))
    solve.SaveProblemAs = "saved.ini"
    check_solution(data(simple.AdaptiveFEMSolve(Input=mesh, ProblemFile="saved.ini")))


for part in pipeline_state, chart_state, result, problem_file:
    part()
    simple.ResetSession()
