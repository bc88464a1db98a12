// The client's side of the filter and the gallery: a progress bar for the solve, and problem files.
//
// ProblemFile and SaveProblemAs are actions. Each is emptied once it has been carried out, so that a state
// file holds the whole problem and depends on no other file.
#pragma once

#include <vtkSMSourceProxy.h>

#include <string>

#include "StrataFiltersModule.h"

class STRATAFILTERS_EXPORT vtkSMAdaptiveFEMProxy : public vtkSMSourceProxy {
 public:
  static vtkSMAdaptiveFEMProxy *New();
  vtkTypeMacro(vtkSMAdaptiveFEMProxy, vtkSMSourceProxy);

  void UpdateVTKObjects() override;
  void UpdatePipelineInformation() override;

 protected:
  vtkSMAdaptiveFEMProxy() = default;

  void PostUpdateData(bool using_cache) override;
  int ReadXMLAttributes(vtkSMSessionProxyManager *manager, vtkPVXMLElement *element) override;

 private:
  void LightenDisplays();
  void PreviewProblem();
  void LoadProblem();
  void SaveProblem();

  std::string Previewed;  // the file whose options are in the panel, waiting for Apply
};
