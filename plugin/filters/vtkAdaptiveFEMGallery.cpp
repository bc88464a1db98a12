#include "vtkAdaptiveFEMGallery.h"

#include <vtkObjectFactory.h>

#include "bridge/describe.h"

vtkStandardNewMacro(vtkAdaptiveFEMGallery);

vtkAdaptiveFEMGallery::vtkAdaptiveFEMGallery() {
  SetNumberOfInputPorts(0);
  for (int i = 0; strata_gallery_name(i); i++) Problems->InsertNextValue(strata_gallery_name(i));
}

void vtkAdaptiveFEMGallery::Pose(solve_job *job, vtkDataObject *) {
  job_load_gallery(job, Problem.c_str());
  ApplyOptions(job);
  char equation[4096];
  describe_equation(job, equation, sizeof equation);
  const auto index = static_cast<int>(Problems->LookupValue(Problem));
  Description = index < 0 ? "" : std::string(strata_gallery_description(index)) + "\n" + equation;
}
