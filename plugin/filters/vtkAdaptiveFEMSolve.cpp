#include "vtkAdaptiveFEMSolve.h"

#include <vtkDataArray.h>
#include <vtkDataObject.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include "bridge/job.h"
#include "filters/options.hpp"

using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkStandardNewMacro(vtkAdaptiveFEMSolve);

// Of the solve that made the data, or -1.
static double phase_of(vtkDataObject *data) {
  vtkDataArray *phase = data ? data->GetFieldData()->GetArray("phase") : nullptr;
  return phase && data->GetFieldData()->HasArray("stop_reason") ? phase->GetRange()[1] : -1;
}

static bool has_failed(vtkDataObject *data) {
  return data->GetFieldData()->GetAbstractArray("stop_reason")->GetVariantValue(0).ToString() == "error";
}

void vtkAdaptiveFEMSolve::Pose(solve_job *job, vtkDataObject *input) {
  job_take_input(job, input);
  const int steps = GetInputInformation()->Length(Pipeline::TIME_STEPS());
  const double phase = phase_of(input);
  if (PhasesAsTime && !InputHasPhases && steps > 1)
    job_warn(job, "the input is taken at its first time step; with Phases As Time off, each is solved");
  if (!PhasesAsTime && phase >= 0 && phase + 1 < steps && !input->GetFieldData()->HasArray("time"))
    job_warn(job,
             "the input is an early phase of another solve; for its last, turn Phases As Time off there");
  if (PhasesAsTime && InputHasPhases && input->GetFieldData()->HasArray("time"))
    job_warn(job, "the input is taken at its last frame; with Phases As Time off, each is solved");
  if (phase >= 0 && has_failed(input)) job_warn(job, "the input is the last phase of a solve that failed");
  AvailableNames = described(strata_domain_describe, job->domain);
  ApplyOptions(job);
  if (!ProblemFile.empty()) job_load_file(job, ProblemFile.c_str());
}

// Naming composite data here keeps the pipeline from running the filter on one block at a time.
int vtkAdaptiveFEMSolve::FillInputPortInformation(int, vtkInformation *info) {
  info->Set(INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
  info->Append(INPUT_REQUIRED_DATA_TYPE(), "vtkCompositeDataSet");
  return 1;
}

int vtkAdaptiveFEMSolve::RequestInformation(vtkInformation *request, vtkInformationVector **inputs,
                                            vtkInformationVector *outputs) {
  if (PhasesAsTime) {
    int port = 0;
    vtkAlgorithm *producer = GetInputAlgorithm(0, 0, port);
    InputHasPhases = false;
    RequestUpdateExtent(request, inputs, outputs);
    producer->Update(port);
    InputHasPhases = vtkc_broadcast(phase_of(producer->GetOutputDataObject(port)) == 0);
    RequestUpdateExtent(request, inputs, outputs);
    producer->Update(port);
  }
  return Superclass::RequestInformation(request, inputs, outputs);
}

// The request is the same whatever is asked of this filter, so that the input is not made twice.
int vtkAdaptiveFEMSolve::RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs,
                                             vtkInformationVector *) {
  vtkInformation *input = inputs[0]->GetInformationObject(0);
  input->Set(Pipeline::UPDATE_PIECE_NUMBER(), vtkc_rank());
  input->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), vtkc_rank_count());
  input->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), vtkc_rank_count() > 1 ? 1 : 0);
  if (input->Has(Pipeline::WHOLE_EXTENT()))
    input->Set(Pipeline::UPDATE_EXTENT(), input->Get(Pipeline::WHOLE_EXTENT()), 6);
  if (!PhasesAsTime) return 1;
  if (input->Has(Pipeline::TIME_RANGE()))  // a phase is no time of the input's
    input->Set(Pipeline::UPDATE_TIME_STEP(), input->Get(Pipeline::TIME_RANGE())[InputHasPhases]);
  else
    input->Remove(Pipeline::UPDATE_TIME_STEP());
  return 1;
}
