#include "filters/picture.hpp"

#include <vtkCommand.h>
#include <vtkNew.h>
#include <vtkPVDataInformation.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyManager.h>
#include <vtkSMProxySelectionModel.h>
#include <vtkSMRemoteObjectUpdateUndoElement.h>
#include <vtkSMSession.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMUndoStack.h>
#include <vtkSMUndoStackBuilder.h>
#include <vtkUndoSet.h>

#include "filters/displays.hpp"

namespace {

// Only the window has one.
vtkSMUndoStackBuilder *undo_builder() {
  return vtkSMProxyManager::IsInitialized() ? vtkSMProxyManager::GetProxyManager()->GetUndoStackBuilder()
                                            : nullptr;
}

vtkSMUndoStack *undo_stack() { return undo_builder() ? undo_builder()->GetUndoStack() : nullptr; }

bool changes(vtkUndoSet *action, vtkSMProxy *proxy) {
  for (int i = 0; action && proxy->HasGlobalID() && i < action->GetNumberOfElements(); i++) {
    auto *change = vtkSMRemoteObjectUpdateUndoElement::SafeDownCast(action->GetElement(i));
    if (change && change->GetGlobalId() == proxy->GetGlobalID()) return true;
  }
  return false;
}

bool changes_upstream(vtkUndoSet *action, vtkSMProxy *proxy) {
  for (unsigned i = 0; i < proxy->GetNumberOfProducers(); i++)
    if (proxy->GetProducerProxy(i) && changes_upstream(action, proxy->GetProducerProxy(i))) return true;
  return changes(action, proxy);
}

// The mesh's view if the action has made the displays: no other changes both.
vtkSMRenderViewProxy *view_of_first_apply(vtkUndoSet *action, vtkSMProxy *solve) {
  for (vtkSMProxy *chart : consumers(solve, HISTORY_DISPLAY))
    for (vtkSMProxy *mesh : consumers(solve, MESH_DISPLAY))
      for (vtkSMProxy *view : consumers(mesh, "RenderView"))
        if (changes(action, chart) && changes(action, mesh) && changes(action, view))
          return vtkSMRenderViewProxy::SafeDownCast(view);
  return nullptr;
}

vtkRenderWindowInteractor *any_interactor(vtkSMProxy *solve) {
  for (vtkSMProxy *mesh : consumers(solve, MESH_DISPLAY))
    for (vtkSMProxy *view : consumers(mesh, "RenderView"))
      return vtkSMRenderViewProxy::SafeDownCast(view)->GetInteractor();
  return nullptr;
}

// False if it is too early: Qt also has turns within an update, and within a change of time.
bool go_to_last_phase(vtkSMSourceProxy *solve) {
  using Value = vtkSMPropertyHelper;
  if (solve->GetSession()->GetPendingProgress()) return false;
  solve->UpdatePipelineInformation();
  if (!Value(solve, "PhasesAsTime").GetAsInt() || !Value(solve, "TimestepValues").GetNumberOfElements())
    return true;
  vtkSMProxy *scene = vtkNew<vtkSMParaViewPipelineController>()->FindAnimationScene(solve->GetSession());
  scene->InvokeCommand("GoToLast");
  return Value(Value(scene, "TimeKeeper").GetAsProxy(), "Time").GetAsDouble() ==
         Value(scene, "EndTime").GetAsDouble();
}

}  // namespace

Picture::Picture(vtkSMSourceProxy *solve) : Solve(solve) {
  if (!undo_stack()) return;
  ActionObserver = undo_stack()->AddObserver(vtkSMUndoStack::PushUndoSetEvent, this, &Picture::AfterAction);
  UndoObserver = undo_stack()->AddObserver(vtkCommand::EndEvent, this, &Picture::AfterUndoOrRedo);
}

Picture::~Picture() {
  for (const unsigned long observer : {ActionObserver, UndoObserver})
    if (undo_stack()) undo_stack()->RemoveObserver(observer);
  if (Clock) Clock->RemoveObserver(ClockObserver);
}

void Picture::AfterAction() {
  if (std::strchr(undo_stack()->GetUndoSetLabel(0), '\'')) return;
  vtkUndoSet *action = undo_stack()->GetNextUndoSet();
  vtkSMRenderViewProxy *view = view_of_first_apply(action, Solve);
  if (view) NewView = view;
  if (view || changes_upstream(action, Solve)) ShowLater();
}

void Picture::AfterUndoOrRedo() {
  vtkSMUndoStack *stack = undo_stack();
  if (changes_upstream(stack->GetInUndo() ? stack->GetNextRedoSet() : stack->GetNextUndoSet(), Solve))
    ShowLater();
}

// A timer rings when Qt has had its turn, and has made room for the chart.
void Picture::ShowLater(int tries) {
  vtkRenderWindowInteractor *clock = any_interactor(Solve);
  Tries = tries;
  if (Clock || !clock) return;
  Clock = clock;
  ClockObserver = clock->AddObserver(vtkCommand::TimerEvent, this, &Picture::Ring);
  clock->CreateOneShotTimer(10);
}

void Picture::Ring() {
  Clock->RemoveObserver(ClockObserver);
  Clock = nullptr;
  const bool was_ignoring = undo_builder()->GetIgnoreAllChanges();
  undo_builder()->SetIgnoreAllChanges(true);
  if (any_interactor(Solve) && go_to_last_phase(Solve))
    ShowNewView();
  else if (Tries)
    ShowLater(Tries - 1);
  undo_builder()->SetIgnoreAllChanges(was_ignoring);
}

void Picture::ShowNewView() {
  if (!NewView) return;
  vtkSMProxySelectionModel *active = Solve->GetSessionProxyManager()->GetSelectionModel("ActiveView");
  active->SetCurrentProxy(NewView, vtkSMProxySelectionModel::CLEAR_AND_SELECT);
  if (!Solve->GetDataInformation(0)->GetNumberOfCells()) return;
  NewView->ResetCamera();
  NewView->StillRender();
  NewView = nullptr;
}
