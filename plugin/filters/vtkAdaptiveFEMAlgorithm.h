// What the filter and the gallery share: options by name, phases as time steps, and the two outputs.
//
// The number of phases is known only after the solve, and ParaView asks for time steps before it asks for
// data. So the solve runs in RequestInformation, and RequestData only takes a snapshot.
#pragma once

#include <vtkUnstructuredGridAlgorithm.h>

#include <map>
#include <memory>
#include <string>

#include "StrataFiltersModule.h"

struct solve_job;

class STRATAFILTERS_EXPORT vtkAdaptiveFEMAlgorithm : public vtkUnstructuredGridAlgorithm {
 public:
  vtkTypeMacro(vtkAdaptiveFEMAlgorithm, vtkUnstructuredGridAlgorithm);

  // `name` is one of the core's options. Values are checked by the solve.
  void SetOption(const char *name, const char *value);
  void SetNumber(const char *name, double value);

  vtkSetMacro(PhasesAsTime, bool);

  const char *GetStopReason();
  const char *GetResults() { return Results.c_str(); }

  vtkTypeBool ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                             vtkInformationVector *outputs) override;

 protected:
  vtkAdaptiveFEMAlgorithm();
  ~vtkAdaptiveFEMAlgorithm() override;

  // Gives a job that has just begun its options and its domain.
  virtual void Pose(solve_job *job, vtkDataObject *input) = 0;
  void ApplyOptions(solve_job *job) const;

  int FillOutputPortInformation(int port, vtkInformation *info) override;
  int RequestInformation(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;
  int RequestData(vtkInformation *request, vtkInformationVector **, vtkInformationVector *outputs) override;

  bool PhasesAsTime = true;

 private:
  vtkDataObject *Input();
  void Begin();
  void Solve();
  void Report();

  std::map<std::string, std::string> Options;
  std::unique_ptr<solve_job> Job;
  vtkTimeStamp BeginTime;
  bool Reported = false;
  std::string Results;
};
