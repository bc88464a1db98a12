// The filter: solves on its input.
#pragma once

#include "vtkAdaptiveFEMAlgorithm.h"

class STRATAFILTERS_EXPORT vtkAdaptiveFEMSolve : public vtkAdaptiveFEMAlgorithm {
 public:
  static vtkAdaptiveFEMSolve *New();
  vtkTypeMacro(vtkAdaptiveFEMSolve, vtkAdaptiveFEMAlgorithm);

  // Its options override the others. The proxy passes on only a file that it failed to load itself, so that
  // the failure is reported like any other.
  vtkSetStdStringFromCharMacro(ProblemFile);

  const char *GetAvailableNames() { return AvailableNames.c_str(); }

 protected:
  vtkAdaptiveFEMSolve() = default;

  void Pose(solve_job *job, vtkDataObject *input) override;
  int FillInputPortInformation(int, vtkInformation *info) override;
  int RequestInformation(vtkInformation *request, vtkInformationVector **inputs,
                         vtkInformationVector *outputs) override;
  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *) override;

 private:
  std::string ProblemFile;
  std::string AvailableNames;
  bool InputHasPhases = false;  // its time steps are those of another solve
};
