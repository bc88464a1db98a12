"""What the window shows after Apply, Undo and Redo; plugin/filters/picture.hpp explains."""
from __future__ import annotations

from typing import Any

from paraview.modules import vtkRemotingServerManager as manager
from paraview.modules.vtkRemotingServerManager import vtkSMPropertyHelper as Value

from .proxies import HISTORY_DISPLAY, MESH_DISPLAY, SOLVES, consumers, is_new, registered


def _undo_builder() -> Any:
    return manager.vtkSMProxyManager.GetProxyManager().GetUndoStackBuilder()


def start() -> None:
    stack = _undo_builder() and _undo_builder().GetUndoStack()
    if stack and is_new(stack):
        stack.AddObserver(int(stack.PushUndoSetEvent), _after_action)
        stack.AddObserver("EndEvent", _after_undo_or_redo)


def _changed_by(action: Any) -> set[int]:
    changes = map(action.GetElement, range(action.GetNumberOfElements())) if action else ()
    return {change.GetGlobalId() for change in changes if change.IsA("vtkSMRemoteObjectUpdateUndoElement")}


def _upstream(proxy: Any) -> set[int]:
    producers = [proxy.GetProducerProxy(i) for i in range(proxy.GetNumberOfProducers())]
    return {proxy.GetGlobalID()}.union(*(_upstream(producer) for producer in producers if producer))


def _views(solve: Any) -> list[Any]:
    return [view for mesh in consumers(solve, MESH_DISPLAY) for view in consumers(mesh, "RenderView")]


def _after_action(stack: Any, _: str) -> None:
    if "'" in stack.GetUndoSetLabel(0):
        return
    changed = _changed_by(stack.GetNextUndoSet())
    for solve in registered("sources", *SOLVES):
        made = consumers(solve, HISTORY_DISPLAY), consumers(solve, MESH_DISPLAY), _views(solve)
        charts, meshes, views = ({proxy.GetGlobalID() for proxy in kind} & changed for kind in made)
        is_first = charts and meshes and views
        if is_first:
            solve.new_views_of_strata = views  # until they have shown a mesh
        if is_first or changed & _upstream(solve):
            _show_later(solve)


def _after_undo_or_redo(stack: Any, _: str) -> None:
    changed = _changed_by(stack.GetNextRedoSet() if stack.GetInUndo() else stack.GetNextUndoSet())
    for solve in registered("sources", *SOLVES):
        if changed & _upstream(solve):
            _show_later(solve)


def _show_later(solve: Any, tries: int = 100) -> None:
    def ring(clock: Any, _: str) -> None:
        clock.RemoveObserver(observer)
        was_ignoring = _undo_builder().GetIgnoreAllChanges()
        _undo_builder().SetIgnoreAllChanges(True)
        try:
            if _views(solve) and _go_to_last_phase(solve):
                _show_new_view(solve)
            elif tries:
                _show_later(solve, tries - 1)
        finally:
            _undo_builder().SetIgnoreAllChanges(was_ignoring)

    for view in _views(solve)[:1]:
        observer = view.GetInteractor().AddObserver("TimerEvent", ring)
        view.GetInteractor().CreateOneShotTimer(10)


def _go_to_last_phase(solve: Any) -> bool:
    if solve.GetSession().GetPendingProgress():
        return False
    solve.UpdatePipelineInformation()
    if not (Value(solve, "PhasesAsTime").GetAsInt() and Value(solve, "TimestepValues").GetNumberOfElements()):
        return True
    scene = manager.vtkSMParaViewPipelineController().FindAnimationScene(solve.GetSession())
    scene.InvokeCommand("GoToLast")
    now = Value(Value(scene, "TimeKeeper").GetAsProxy(), "Time").GetAsDouble()
    return bool(now == Value(scene, "EndTime").GetAsDouble())


def _show_new_view(solve: Any) -> None:
    for view in _views(solve):
        if view.GetGlobalID() in getattr(solve, "new_views_of_strata", ()):
            active = solve.GetSessionProxyManager().GetSelectionModel("ActiveView")
            active.SetCurrentProxy(view, active.CLEAR_AND_SELECT)
            if solve.GetDataInformation(0).GetNumberOfCells():
                solve.new_views_of_strata = ()
                view.ResetCamera()
                view.StillRender()
