#include "bridge/objects.h"

#include <vtkMPIController.h>
#include <vtkTable.h>

vtkDataObject *table_create(void) { return vtkTable::New(); }

void ranks_start(void) {
  vtkMPIController *controller = vtkMPIController::New();
  controller->Initialize(nullptr, nullptr);
  vtkMultiProcessController::SetGlobalController(controller);
}

void ranks_stop(void) { vtkMultiProcessController::GetGlobalController()->Finalize(); }
