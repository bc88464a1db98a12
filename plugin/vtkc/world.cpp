#include "vtkc/world.h"

#include <vtkMultiProcessController.h>
#ifdef STRATA_MPI
#include <vtkMPIController.h>
#endif

namespace {

constexpr int MESSAGE_TAG = 19881;  // any MPI tag that VTK's own filters do not use

vtkMultiProcessController *world() { return vtkMultiProcessController::GetGlobalController(); }

}  // namespace

#ifdef STRATA_MPI
bool vtkc_world_join(void) {
  vtkMPIController *controller = vtkMPIController::New();
  controller->Initialize(nullptr, nullptr);
  vtkMultiProcessController::SetGlobalController(controller);
  return true;
}

int vtkc_world_sender(void) {
  int waiting = 0, sender = -1;
  if (auto *controller = vtkMPIController::SafeDownCast(world()))
    controller->Iprobe(vtkMultiProcessController::ANY_SOURCE, MESSAGE_TAG, &waiting, &sender);
  return waiting ? sender : -1;
}
#else
bool vtkc_world_join(void) { return false; }
int vtkc_world_sender(void) { return -1; }
#endif

void vtkc_world_leave(void) {
  vtkMultiProcessController *controller = world();
  if (!controller) return;
  controller->Finalize();
  vtkMultiProcessController::SetGlobalController(nullptr);
  controller->Delete();
}

void vtkc_world_share(int from, void *bytes, int size) {
  if (world()) world()->Broadcast(static_cast<char *>(bytes), size, from);
}

void vtkc_world_send(int to, const void *bytes, int size) {
  world()->Send(static_cast<const char *>(bytes), size, to, MESSAGE_TAG);
}

void vtkc_world_receive(int from, void *bytes, int size) {
  world()->Receive(static_cast<char *>(bytes), size, from, MESSAGE_TAG);
}
