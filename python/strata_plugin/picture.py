"""What the window shows after Apply; plugin/filters/picture.hpp explains."""
from __future__ import annotations

from typing import Any

from paraview.modules import vtkRemotingServerManager as manager

from .proxies import HISTORY_DISPLAY, MESH_DISPLAY, SOLVES, consumers, is_new, registered


def start() -> None:
    builder = manager.vtkSMProxyManager.GetProxyManager().GetUndoStackBuilder()
    stack = builder and builder.GetUndoStack()
    if stack and is_new(stack):
        stack.AddObserver(int(stack.PushUndoSetEvent), _after_action)


def _after_action(stack: Any, _: str) -> None:
    if "'" in stack.GetUndoSetLabel(0):
        return
    action = stack.GetNextUndoSet()
    changes = map(action.GetElement, range(action.GetNumberOfElements()))
    changed = {change.GetGlobalId() for change in changes if change.IsA("vtkSMRemoteObjectUpdateUndoElement")}
    for solve in registered("sources", *SOLVES):
        view = _view_of_first_apply(solve, changed)
        if view or consumers(solve, MESH_DISPLAY) and _was_changed_upstream(solve, changed):
            _show(solve, view)


def _was_changed_upstream(proxy: Any, changed: set[int]) -> bool:
    producers = [proxy.GetProducerProxy(i) for i in range(proxy.GetNumberOfProducers())]
    return proxy.GetGlobalID() in changed or any(_was_changed_upstream(p, changed) for p in producers if p)


def _view_of_first_apply(solve: Any, changed: set[int]) -> Any:
    for chart in consumers(solve, HISTORY_DISPLAY):
        for mesh in consumers(solve, MESH_DISPLAY):
            for view in consumers(mesh, "RenderView"):
                if {chart.GetGlobalID(), mesh.GetGlobalID(), view.GetGlobalID()} <= changed:
                    return view
    return None


def _show(solve: Any, view: Any) -> None:
    scene = manager.vtkSMParaViewPipelineController().FindAnimationScene(solve.GetSession())
    has_mesh = solve.GetDataInformation(0).GetNumberOfCells() > 0
    if scene and has_mesh and solve.GetProperty("PhasesAsTime").GetElement(0):
        scene.InvokeCommand("GoToLast")
    if view:
        solve.unframed_by_strata = view.GetGlobalID()
        active = solve.GetSessionProxyManager().GetSelectionModel("ActiveView")
        active.SetCurrentProxy(view, active.CLEAR_AND_SELECT)
    for view in registered("views", "RenderView"):
        if has_mesh and view.GetGlobalID() == getattr(solve, "unframed_by_strata", None):
            del solve.unframed_by_strata
            _frame_later(view)


def _frame_later(view: Any) -> None:
    def frame(clock: Any, _: str) -> None:
        clock.RemoveObserver(observer)
        view.ResetCamera()
        view.StillRender()

    observer = view.GetInteractor().AddObserver("TimerEvent", frame)
    view.GetInteractor().CreateOneShotTimer(1)
