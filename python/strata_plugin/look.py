"""Sets up the displays and the chart of Displays.xml when they are first made, and keeps them right."""
from __future__ import annotations

import operator
from collections.abc import Container
from typing import Any

from paraview.modules import vtkRemotingViews as views
from paraview.modules.vtkRemotingServerManager import vtkSMPropertyHelper as Value
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSetAttributes

from .proxies import HISTORY_DISPLAY, MESH_DISPLAY, consumers

EACH_PHASE = views.vtkSMTransferFunctionManager.RESET_ON_APPLY_AND_TIMESTEP
POINTS, SCALARS = vtkDataObject.POINT, vtkDataSetAttributes.SCALARS

# Subdividing high-order cells beyond their nodes makes drawing four times slower, so it is for small runs.
SMALL_RUN = 20000


def _is_small_run(solve: Any) -> bool:
    return bool(Value(solve, "MaxUnknowns", True).GetAsInt() <= SMALL_RUN)


def _set_property(found: Any, values: list[str]) -> None:
    """In a list of series, the values replace the entry that the first of them names."""
    first = 0
    while (
        found.GetRepeatable() and first < found.GetNumberOfElements() and found.GetElement(first) != values[0]
    ):
        first += found.GetNumberOfElementsPerCommand()
    kind = {"vtkSMIntVectorProperty": int, "vtkSMDoubleVectorProperty": float}.get(found.GetClassName(), str)
    for index, value in enumerate(values, first):
        found.SetElement(index, kind(value))


def _new_colour_map(proxies: Any, array: str) -> Any:
    """None if the array has one already."""
    if proxies.GetProxy("lookup_tables", f"{array}.PVLookupTable"):
        return None
    colours = views.vtkSMTransferFunctionManager().GetColorTransferFunction(array, proxies)
    Value(colours, "AutomaticRescaleRangeMode").Set(EACH_PHASE)
    return colours


def _add_colour_map(proxies: Any, array: str, hint: Any) -> None:
    colours = _new_colour_map(proxies, array)
    if not colours:
        return
    for preset in hint.GetAttributeOrEmpty("presets").split(";"):
        if views.vtkSMTransferFunctionPresets.GetInstance().HasPreset(preset) and colours.ApplyPreset(preset):
            break
    if hint.GetAttribute("log"):
        colours.RescaleTransferFunction(1e-3, 1.0)
        colours.MapControlPointsToLogSpace()
        Value(colours, "UseLogScale").Set(1)
    colours.UpdateVTKObjects()


def _is_shown_at_first(name: str, columns: Container[str], quantities: set[str]) -> bool:
    """The errors; or of frames the quantities, or else the integral."""
    if _has_frames(columns):
        return name in (quantities or {"integral"})
    return name.endswith("_error") and name != "max_error" or name in ("error_estimate", "error_bound")


def _has_frames(columns: Container[str]) -> bool:
    return "time" in columns and "steps" in columns


def _columns_of(display: Any) -> dict[str, Any]:
    source = Value(display, "Input")
    rows = source.GetAsProxy().GetDataInformation(source.GetOutputPort()).GetRowDataInformation()
    return {
        column.GetName(): column for column in map(rows.GetArrayInformation, range(rows.GetNumberOfArrays()))
    }


def _choose_series(display: Any) -> None:
    """VTK cannot draw a column without a value, or a line of one row."""
    columns = _columns_of(display)
    quantities = {name for name in columns if f"{name}_error" in columns}
    drawable = {
        name
        for name, column in columns.items()
        if column.GetNumberOfTuples() > 1 and operator.le(*column.GetComponentFiniteRange(0))
    }
    for name in columns.keys() - (drawable & display.drawable_for_strata):
        is_shown = name in drawable and _is_shown_at_first(name, columns, quantities)
        _set_property(display.GetProperty("SeriesVisibility"), [name, str(int(is_shown))])
    display.drawable_for_strata = drawable
    display.UpdateVTKObjects()


def _choose_axes(view: Any, display: Any) -> None:
    """Unless the user has given the bottom axis another title."""
    columns = _columns_of(display)
    frames = _has_frames(columns)
    axis, other = ("time", "unknowns") if frames else ("unknowns", "time")
    if not columns or Value(view, "BottomAxisTitle").GetAsString() != other:
        return
    Value(view, "BottomAxisTitle").Set(axis)
    Value(view, "LeftAxisTitle").Set("" if frames else "error")
    for scale in "BottomAxisLogScale", "LeftAxisLogScale":
        Value(view, scale).Set(int(not frames))
    view.UpdateVTKObjects()
    Value(display, "XArrayName").Set(axis)
    display.drawable_for_strata = set()


def follow_history(view: Any, _: str) -> None:
    shown = Value(view, "Representations")
    displays = [
        display
        for display in map(shown.GetAsProxy, range(shown.GetNumberOfElements()))
        if display.GetXMLName() == HISTORY_DISPLAY and Value(display, "Visibility").GetAsInt()
    ]
    for display in displays[:1]:
        _choose_axes(view, display)
    for display in displays:
        _choose_series(display)


def keep_as_loaded(proxy: Any) -> None:
    if proxy.GetXMLName() == HISTORY_DISPLAY:
        listed = proxy.GetProperty("SeriesVisibility")
        proxy.drawable_for_strata = set(map(listed.GetElement, range(0, listed.GetNumberOfElements(), 2)))


def _active_scalars(solve: Any) -> str:
    """Empty if the solve has no output."""
    array = solve.GetDataInformation(0).GetPointDataInformation().GetAttributeInformation(SCALARS)
    return str(array.GetName()) if array else ""


def _set_up_mesh(display: Any) -> None:
    """Without an output any name will do: follow_scalars replaces one that the output turns out to lack."""
    solve = Value(display, "Input").GetAsProxy()
    if not solve:
        return
    array = _active_scalars(solve) or "u"
    _new_colour_map(display.GetSessionProxyManager(), array)
    Value(display, "ColorArrayName").SetInputArrayToProcess(POINTS, array)
    if _is_small_run(solve) and solve.GetDataInformation().GetNumberOfCells() <= SMALL_RUN:
        Value(display, "NonlinearSubdivisionLevel").Set(2)


def set_up(proxy: Any) -> None:
    if proxy.GetXMLName() == MESH_DISPLAY:
        _set_up_mesh(proxy)
    for hint in map(proxy.GetHints().GetNestedElement, range(proxy.GetHints().GetNumberOfNestedElements())):
        if hint.GetName() == "Set":
            _set_property(
                proxy.GetProperty(hint.GetAttribute("property")), hint.GetAttribute("values").split(";")
            )
        elif hint.GetName() == "ColourMaps":
            for array in hint.GetAttribute("arrays").split(";"):
                _add_colour_map(proxy.GetSessionProxyManager(), array, hint)
    if proxy.GetXMLName() == HISTORY_DISPLAY:
        proxy.drawable_for_strata = set()
    proxy.UpdateVTKObjects()


def lighten_displays(solve: Any) -> None:
    for display in consumers(solve, MESH_DISPLAY) if not _is_small_run(solve) else ():
        level = Value(display, "NonlinearSubdivisionLevel")
        level.Set(min(level.GetAsInt(), 1))
        display.UpdateVTKObjects()


def _recolour(display: Any, array: str) -> None:
    """The colour bar changes with it."""
    old_colours = Value(display, "LookupTable").GetAsProxy()
    with_bar = [view for view in consumers(display, "RenderView") if display.IsScalarBarVisible(view)]
    _new_colour_map(display.GetSessionProxyManager(), array)
    display.SetScalarColoring(array, POINTS)
    for view in with_bar:
        views.vtkSMTransferFunctionManager().HideScalarBarIfNotNeeded(old_colours, view)
        display.SetScalarBarVisibility(view, True)


def follow_scalars(solve: Any) -> None:
    """New active scalars colour the displays that had the old ones, or an array that is gone."""
    before, now = getattr(solve, "scalars_of_strata", ""), _active_scalars(solve)
    if now in ("", before):
        return
    solve.scalars_of_strata = now
    for display in consumers(solve, MESH_DISPLAY):
        shown = Value(display, "ColorArrayName").GetInputArrayNameToProcess()
        if shown and (shown == before or not display.GetArrayInformationForColorArray(False)):
            _recolour(display, now)


def rescale_displays(solve: Any) -> None:
    """ParaView rescales a colour map either on Apply or at each time step, but never on both."""
    for display in consumers(solve, MESH_DISPLAY):
        colours = Value(display, "LookupTable").GetAsProxy()
        if colours and Value(colours, "AutomaticRescaleRangeMode").GetAsInt() == EACH_PHASE:
            if display.GetUsingScalarColoring() and display.GetArrayInformationForColorArray(False):
                display.RescaleTransferFunctionToDataRange()
