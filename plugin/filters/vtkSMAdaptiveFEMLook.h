// Sets up the displays and the chart of xml/Displays.xml when they are first made. It does not run when a
// state is loaded, and leaves colour maps that exist already, so the user's own choices stand.
#pragma once

#include <vtkSMProxyInitializationHelper.h>

#include <string>

#include "StrataFiltersModule.h"

class vtkSMSourceProxy;

class STRATAFILTERS_EXPORT vtkSMAdaptiveFEMLook : public vtkSMProxyInitializationHelper {
 public:
  static vtkSMAdaptiveFEMLook *New();
  vtkTypeMacro(vtkSMAdaptiveFEMLook, vtkSMProxyInitializationHelper);

  void PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement *, vtkMTimeType) override;

  // These keep the mesh displays of a solve right, after MaxUnknowns or the data has changed.
  static void LightenDisplays(vtkSMProxy *solve);
  static void RescaleDisplays(vtkSMProxy *solve);

  // When the active scalars are no longer `last`, as after a change of physics, they colour the displays that
  // had the old ones, or an array that is gone.
  static void FollowScalars(vtkSMSourceProxy *solve, std::string &last);

 protected:
  vtkSMAdaptiveFEMLook() = default;
};
