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
#include <vtkSMSessionProxyManager.h>
#include <vtkSMUndoStack.h>
#include <vtkSMUndoStackBuilder.h>
#include <vtkUndoSet.h>

#include "filters/displays.hpp"

namespace {

// Only the window has one.
vtkSMUndoStack *undo_stack() {
  vtkSMUndoStackBuilder *builder = vtkSMProxyManager::IsInitialized()
                                       ? vtkSMProxyManager::GetProxyManager()->GetUndoStackBuilder()
                                       : nullptr;
  return builder ? builder->GetUndoStack() : nullptr;
}

bool was_changed(vtkSMProxy *proxy) {
  vtkUndoSet *action = undo_stack()->GetNextUndoSet();
  for (int i = 0; action && proxy->HasGlobalID() && i < action->GetNumberOfElements(); i++) {
    auto *change = vtkSMRemoteObjectUpdateUndoElement::SafeDownCast(action->GetElement(i));
    if (change && change->GetGlobalId() == proxy->GetGlobalID()) return true;
  }
  return false;
}

bool was_changed_upstream(vtkSMProxy *proxy) {
  for (unsigned i = 0; i < proxy->GetNumberOfProducers(); i++)
    if (proxy->GetProducerProxy(i) && was_changed_upstream(proxy->GetProducerProxy(i))) return true;
  return was_changed(proxy);
}

// The mesh's view if the action has made the displays: no other changes both.
vtkSMRenderViewProxy *view_of_first_apply(vtkSMProxy *solve) {
  for (vtkSMProxy *chart : consumers(solve, HISTORY_DISPLAY))
    for (vtkSMProxy *mesh : consumers(solve, MESH_DISPLAY))
      for (vtkSMProxy *view : consumers(mesh, "RenderView"))
        if (was_changed(chart) && was_changed(mesh) && was_changed(view))
          return vtkSMRenderViewProxy::SafeDownCast(view);
  return nullptr;
}

}  // namespace

Picture::Picture(vtkSMSourceProxy *solve) : Solve(solve) {
  if (undo_stack())
    ActionObserver = undo_stack()->AddObserver(vtkSMUndoStack::PushUndoSetEvent, this, &Picture::AfterAction);
}

Picture::~Picture() {
  if (undo_stack()) undo_stack()->RemoveObserver(ActionObserver);
  if (Clock) Clock->RemoveObserver(ClockObserver);
}

void Picture::AfterAction() {
  if (consumers(Solve, MESH_DISPLAY).empty() || std::strchr(undo_stack()->GetUndoSetLabel(0), '\'')) return;
  vtkSMRenderViewProxy *view = view_of_first_apply(Solve);
  if (!view && !was_changed_upstream(Solve)) return;
  vtkSMProxy *scene = vtkNew<vtkSMParaViewPipelineController>()->FindAnimationScene(Solve->GetSession());
  const bool has_mesh = Solve->GetDataInformation(0)->GetNumberOfCells() > 0;
  if (scene && has_mesh && vtkSMPropertyHelper(Solve, "PhasesAsTime").GetAsInt())
    scene->InvokeCommand("GoToLast");
  if (view) {
    Unframed = view;
    if (vtkSMProxySelectionModel *active = Solve->GetSessionProxyManager()->GetSelectionModel("ActiveView"))
      active->SetCurrentProxy(view, vtkSMProxySelectionModel::CLEAR_AND_SELECT);
  }
  // The view shrinks beside the chart only when Qt has its turn, and so does a timer ring.
  if (!Unframed || Clock || !Unframed->GetInteractor() || !has_mesh) return;
  Clock = Unframed->GetInteractor();
  ClockObserver = Clock->AddObserver(vtkCommand::TimerEvent, this, &Picture::Frame);
  Unframed->GetInteractor()->CreateOneShotTimer(1);
}

void Picture::Frame() {
  Clock->RemoveObserver(ClockObserver);
  if (Unframed) {
    Unframed->ResetCamera();
    Unframed->StillRender();
  }
  Unframed = nullptr;
  Clock = nullptr;
}
