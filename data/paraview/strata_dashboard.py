"""A ParaView macro: shows a solve's mesh, solution, hierarchical coefficients and convergence side by side.

It takes the selected Adaptive FEM Solve or Adaptive FEM Gallery, or else makes the gallery's L-shape.
"""
from typing import Any

from paraview import simple

CAPTION = '"phase %d: %d unknowns, error estimate %.2e" % (phase[0], unknowns[0], error_estimate[0])'
FRAME_CAPTION = '"t = %.3g: %d unknowns" % (time[0], unknowns[0])'
INK = [0.1, 0.1, 0.1]


def set_properties(proxy: Any, **values: Any) -> None:
    for name, value in values.items():
        setattr(proxy, name, value)


def plain_view() -> Any:
    view = simple.CreateView("RenderView")
    set_properties(
        view,
        InteractionMode="2D",
        OrientationAxesVisibility=0,
        CameraParallelProjection=1,
        UseColorPaletteForBackground=0,
        Background=[1, 1, 1],
        UseLight=0,
    )
    return view


def colour(display: Any, view: Any, place: str, array: str, title: str) -> None:
    simple.ColorBy(display, (place, array))
    display.RescaleTransferFunctionToDataRange(False, True)
    display.SetScalarBarVisibility(view, True)
    set_properties(
        simple.GetScalarBar(display.LookupTable, view),
        Title=title,
        ComponentTitle="",
        HorizontalTitle=1,
        TitleColor=INK,
        LabelColor=INK,
        ScalarBarLength=0.6,
        TitleFontSize=14,
        LabelFontSize=12,
        WindowLocation="Any Location",
        Position=[0.84, 0.12],
    )


def frame(view: Any, solve: Any, aspect: float) -> None:
    """Looks straight at the domain, with room for the caption above it and the colour bar beside it.

    `aspect` is the expected width of the view over its height: the GUI sizes it only after a macro has ended.
    """
    bounds = solve.GetDataInformation().GetBounds()
    sizes = [high - low for low, high in zip(bounds[::2], bounds[1::2])]
    normal = sizes.index(min(sizes))
    across, up = [axis for axis in range(3) if axis != normal]
    scale = max(sizes[up] / 0.86, sizes[across] / aspect / 0.72) / 2
    centre = [(low + high) / 2 for low, high in zip(bounds[::2], bounds[1::2])]
    centre[across] += 0.23 * scale * aspect
    centre[up] += 0.06 * scale
    eye = list(centre)
    eye[normal] += 4 * scale * (-1 if normal == 1 else 1)
    simple.Render(view)  # the first one resets the camera
    set_properties(
        view,
        CameraFocalPoint=centre,
        CameraPosition=eye,
        CameraParallelScale=scale,
        CameraViewUp=[float(axis == up) for axis in range(3)],
    )
    simple.Render(view)


def caption(solve: Any, view: Any) -> None:
    solve.UpdatePipeline()
    has_frames = "time" in solve.FieldData.keys()
    text = simple.PythonAnnotation(
        registrationName="Caption",
        Input=solve,
        ArrayAssociation="Field Data",
        Expression=FRAME_CAPTION if has_frames else CAPTION,
    )
    simple.Show(text, view, Color=INK, FontSize=16, WindowLocation="Upper Center")


def mesh_view(solve: Any, straight: bool = False) -> Any:
    """Edges that are known to be straight are drawn from corner to corner, which is cleanest."""
    view = plain_view()
    display = simple.Show(solve, view, NonlinearSubdivisionLevel=0 if straight else 1)
    colour(display, view, "CELLS", "error_indicator", "error indicator")
    caption(solve, view)
    return view


def solution_view(solve: Any) -> Any:
    """It shows the active scalars: u, a system's first field, or a solid's von Mises stress."""
    view = plain_view()
    solve.UpdatePipeline()
    name = solve.GetPointDataInformation().GetFieldData().GetAttributeInformation(0).GetName()
    colour(simple.Show(solve, view, Representation="Surface"), view, "POINTS", name, name)
    return view


def coefficient_view(solve: Any) -> Any:
    """The coefficients belong to the nodes and span many decades, so they are dots on a log scale."""
    view = plain_view()
    array = "hierarchical_coefficient"
    count = solve.PointData[array].GetNumberOfComponents()
    components = [f"abs({array}_{k})" for k in range(count)] if count > 1 else [f"abs({array})"]
    sizes = simple.Calculator(
        registrationName="Coefficients",
        Input=solve,
        ResultArrayName="log_coefficient",
        Function=f"log10(max({', '.join(components)}, 1e-9))",
    )
    display = simple.Show(sizes, view, Representation="Points", PointSize=3)
    colour(display, view, "POINTS", "log_coefficient", "log coefficient")
    display.LookupTable.ApplyPreset("Inferno (matplotlib)", True)
    display.LookupTable.AutomaticRescaleRangeMode = "Clamp and update every timestep"
    return view


def history_view(solve: Any) -> Any:
    view = simple.CreateView("ConvergenceChartView")
    simple.Show(simple.OutputPort(solve, 1), view)
    return view


def dashboard(solve: Any) -> Any:
    layout = simple.CreateLayout("Strata")
    layout.SplitVertical(0, 0.5)
    layout.SplitHorizontal(1, 0.5)
    layout.SplitHorizontal(2, 0.5)
    views = [mesh_view(solve), solution_view(solve), coefficient_view(solve), history_view(solve)]
    for cell, view in enumerate(views, start=3):
        layout.AssignView(cell, view)
    for view in views[:3]:
        frame(view, solve, 1.28)
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.SetActiveSource(solve)
    simple.SetActiveView(views[0])
    return layout


def selected_solve() -> Any:
    source = simple.GetActiveSource()
    return source if source and source.GetXMLName().startswith("AdaptiveFEM") else simple.AdaptiveFEMGallery()


if __name__ in ("__main__", "__vtkconsole__"):
    dashboard(selected_solve())
