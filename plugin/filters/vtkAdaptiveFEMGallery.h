// The source: solves one of the built-in problems.
#pragma once

#include <vtkNew.h>
#include <vtkStringArray.h>

#include "vtkAdaptiveFEMAlgorithm.h"

class STRATAFILTERS_EXPORT vtkAdaptiveFEMGallery : public vtkAdaptiveFEMAlgorithm {
 public:
  static vtkAdaptiveFEMGallery *New();
  vtkTypeMacro(vtkAdaptiveFEMGallery, vtkAdaptiveFEMAlgorithm);

  vtkSetStdStringFromCharMacro(Problem);

  vtkStringArray *GetProblems() { return Problems; }
  const char *GetDescription() { return Description.c_str(); }

 protected:
  vtkAdaptiveFEMGallery();

  void Pose(solve_job *job, vtkDataObject *) override;

 private:
  std::string Problem;
  std::string Description;
  vtkNew<vtkStringArray> Problems;
};
