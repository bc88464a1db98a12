#include "vtkAdaptiveFEMAlgorithm.h"

#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <vector>

#include "bridge/job.h"
#include "filters/options.hpp"

using Pipeline = vtkStreamingDemandDrivenPipeline;

namespace {

enum { MESH_PORT, HISTORY_PORT };

int show_progress(void *context, const strata_progress *progress) {
  auto *algorithm = static_cast<vtkAlgorithm *>(context);
  algorithm->UpdateProgress(progress->fraction);
  return algorithm->GetAbortExecute();
}

void announce_phases(vtkInformation *output, const solve_job *job, int count) {
  output->Remove(Pipeline::TIME_DEPENDENT_INFORMATION());
  output->Remove(Pipeline::TIME_STEPS());
  output->Remove(Pipeline::TIME_RANGE());
  if (count == 0) return;
  std::vector<double> times(count);
  for (int phase = 0; phase < count; phase++) times[phase] = job_time_of(job, phase);
  const double range[2] = {0, times.back()};
  output->Set(Pipeline::TIME_STEPS(), times.data(), count);
  output->Set(Pipeline::TIME_RANGE(), range, 2);
}

bool wants_history_only(vtkInformation *request) {
  return request->Get(vtkExecutive::FROM_OUTPUT_PORT()) == HISTORY_PORT;
}

}  // namespace

vtkAdaptiveFEMAlgorithm::vtkAdaptiveFEMAlgorithm() : Job(std::make_unique<solve_job>()) {
  SetNumberOfOutputPorts(2);
  SetProgressText("Adaptive FEM");
}

vtkAdaptiveFEMAlgorithm::~vtkAdaptiveFEMAlgorithm() { job_clear(Job.get()); }

void vtkAdaptiveFEMAlgorithm::SetOption(const char *name, const char *value) {
  const std::string text = value ? value : "";
  const auto [entry, added] = Options.try_emplace(name, text);
  if (!added && entry->second == text) return;
  entry->second = text;
  Modified();
}

void vtkAdaptiveFEMAlgorithm::SetNumber(const char *name, double value) {
  SetOption(name, text_of_number(value).c_str());
}

void vtkAdaptiveFEMAlgorithm::ApplyOptions(solve_job *job) const {
  for (const auto &[name, value] : Options) job_set(job, name.c_str(), value.c_str());
}

const char *vtkAdaptiveFEMAlgorithm::GetStopReason() {
  if (!Job->solved) return "not solved yet";
  return Job->run ? strata_run_stop_reason(Job->run) : "error";
}

int vtkAdaptiveFEMAlgorithm::FillOutputPortInformation(int port, vtkInformation *info) {
  info->Set(vtkDataObject::DATA_TYPE_NAME(), port == MESH_PORT ? "vtkUnstructuredGrid" : "vtkTable");
  return 1;
}

vtkTypeBool vtkAdaptiveFEMAlgorithm::ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                                                    vtkInformationVector *outputs) {
  if (request->Has(Pipeline::REQUEST_DATA_NOT_GENERATED()) && wants_history_only(request))
    outputs->GetInformationObject(MESH_PORT)->Set(Pipeline::DATA_NOT_GENERATED(), 1);
  return Superclass::ProcessRequest(request, inputs, outputs);
}

vtkDataObject *vtkAdaptiveFEMAlgorithm::Input() {
  return GetNumberOfInputPorts() > 0 ? GetInputDataObject(0, 0) : nullptr;
}

void vtkAdaptiveFEMAlgorithm::Begin() {
  job_begin(Job.get());
  Pose(Job.get(), Input());
  BeginTime.Modified();
  Reported = false;
}

void vtkAdaptiveFEMAlgorithm::Solve() {
  if (Job->solved) return;
  SetAbortExecute(0);
  job_solve(Job.get(), show_progress, this);
  UpdateProgress(1);
}

// Not in RequestInformation, which also runs before the first Apply.
void vtkAdaptiveFEMAlgorithm::Report() {
  if (Reported || vtkc_rank() > 0) return;
  Reported = true;
  Results = Job->phases ? described(strata_run_describe, Job->run) : "";
  const auto add_line = [this](const std::string &line) { Results += (Results.empty() ? "" : "\n") + line; };
  const bool has_failed = Job->status != STRATA_OK && Job->status != STRATA_CANCELLED;
  if (has_failed) add_line(std::string("error: ") + Job->error.message);
  for (int i = 0; job_warning(Job.get(), i); i++) {
    add_line(std::string("warning: ") + job_warning(Job.get(), i));
    vtkWarningMacro(<< job_warning(Job.get(), i));
  }
  if (has_failed) vtkErrorMacro(<< Job->error.message);
}

int vtkAdaptiveFEMAlgorithm::RequestInformation(vtkInformation *, vtkInformationVector **,
                                                vtkInformationVector *outputs) {
  outputs->GetInformationObject(MESH_PORT)->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
  outputs->GetInformationObject(HISTORY_PORT)->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
  job_clear(Job.get());
  if (!PhasesAsTime && Input()) return 1;  // the input's time steps have been passed on
  Begin();
  const bool can_wait = !PhasesAsTime || job_has_one_phase(Job.get());
  if (!can_wait) Solve();
  announce_phases(outputs->GetInformationObject(MESH_PORT), Job.get(),
                  !PhasesAsTime ? 0
                  : can_wait    ? 1
                                : Job->phases);
  announce_phases(outputs->GetInformationObject(HISTORY_PORT), Job.get(), 0);
  return 1;
}

// Bad input leaves the outputs empty and still returns 1, so that filters downstream drop their old data.
int vtkAdaptiveFEMAlgorithm::RequestData(vtkInformation *request, vtkInformationVector **,
                                         vtkInformationVector *outputs) {
  if (!PhasesAsTime && Input() && (!Job->solved || Input()->GetUpdateTime() > BeginTime)) Begin();
  Solve();
  Report();
  strata_error error;
  if (job_fill_table(Job.get(), vtkDataObject::GetData(outputs, HISTORY_PORT), &error) != STRATA_OK)
    vtkErrorMacro(<< error.message);
  if (wants_history_only(request)) return 1;

  vtkInformation *output = outputs->GetInformationObject(MESH_PORT);
  const double time = output->Get(Pipeline::UPDATE_TIME_STEP());
  const int phase =
      job_phase_at(Job.get(), PhasesAsTime && output->Has(Pipeline::UPDATE_TIME_STEP()) ? &time : nullptr);
  vtkDataObject *grid = vtkDataObject::GetData(output);
  if (job_fill_grid(Job.get(), phase, grid, &error) != STRATA_OK) vtkErrorMacro(<< error.message);
  if (PhasesAsTime && phase >= 0)
    grid->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), job_time_of(Job.get(), phase));
  return 1;
}
