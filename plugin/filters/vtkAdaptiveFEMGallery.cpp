#include "vtkAdaptiveFEMGallery.h"

#include <vtkObjectFactory.h>

#include "bridge/job.h"
#include "filters/options.hpp"

vtkStandardNewMacro(vtkAdaptiveFEMGallery);

vtkAdaptiveFEMGallery::vtkAdaptiveFEMGallery() {
  SetNumberOfInputPorts(0);
  for (int i = 0; strata_gallery_name(i); i++) Problems->InsertNextValue(strata_gallery_name(i));
}

void vtkAdaptiveFEMGallery::Pose(solve_job *job, vtkDataObject *) {
  job_load_gallery(job, Problem.c_str());
  ApplyOptions(job);
  const std::string equation = job->problem ? described(strata_problem_describe, job->problem) : "";
  const auto index = static_cast<int>(Problems->LookupValue(Problem));
  Description = index < 0 ? "" : std::string(strata_gallery_description(index)) + "\n" + equation;
}
