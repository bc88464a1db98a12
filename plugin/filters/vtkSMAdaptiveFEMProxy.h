// The client's side of the filter and the gallery: a progress bar for the solve, problem files, and the
// picture.
//
// ProblemFile and SaveProblemAs are actions. Each is emptied once it has been carried out, so that a state
// file holds the whole problem and depends on no other file.
#pragma once

#include <vtkSMSourceProxy.h>

#include <memory>
#include <string>

#include "StrataFiltersModule.h"

class Picture;

class STRATAFILTERS_EXPORT vtkSMAdaptiveFEMProxy : public vtkSMSourceProxy {
 public:
  static vtkSMAdaptiveFEMProxy *New();
  vtkTypeMacro(vtkSMAdaptiveFEMProxy, vtkSMSourceProxy);

  void UpdateVTKObjects() override;
  void UpdatePipelineInformation() override;

 protected:
  vtkSMAdaptiveFEMProxy();
  ~vtkSMAdaptiveFEMProxy() override;

  void PostUpdateData(bool using_cache) override;
  int ReadXMLAttributes(vtkSMSessionProxyManager *manager, vtkPVXMLElement *element) override;

 private:
  void LightenDisplays();
  void PreviewProblem();
  void LoadProblem();
  void SaveProblem();

  std::string Previewed;  // the file whose options are in the panel, waiting for Apply
  std::string Scalars;    // the active ones of the last output
  std::unique_ptr<Picture> Shown;
};
