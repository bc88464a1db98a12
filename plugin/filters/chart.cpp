#include "filters/chart.hpp"

#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

#include "filters/displays.hpp"

using Value = vtkSMPropertyHelper;

static void choose_for(vtkSMProxy *view, vtkSMProxy *display) {
  auto *solve = vtkSMSourceProxy::SafeDownCast(Value(display, "Input").GetAsProxy());
  if (!solve) return;
  vtkPVDataSetAttributesInformation *rows =
      solve->GetDataInformation(Value(display, "Input").GetOutputPort())->GetRowDataInformation();
  const bool frames = rows->GetArrayInformation("time") && rows->GetArrayInformation("steps");
  const char *title = Value(view, "BottomAxisTitle").GetAsString(), *axis = frames ? "time" : "unknowns";
  if (!rows->GetNumberOfArrays() || !title || std::strcmp(title, frames ? "unknowns" : "time") != 0) return;
  Value(view, "BottomAxisTitle").Set(axis);
  Value(view, "LeftAxisTitle").Set(frames ? "" : "error");
  for (const char *scale : {"BottomAxisLogScale", "LeftAxisLogScale"}) Value(view, scale).Set(!frames);
  view->UpdateVTKObjects();
  Value(display, "XArrayName").Set(axis);
  Value(display, "SeriesVisibility").SetNumberOfElements(0);
  display->GetProperty("SeriesVisibility")->ResetToDomainDefaults();
  display->UpdateVTKObjects();
}

void choose_axes(vtkSMProxy *view) {
  const Value shown(view, "Representations");
  for (unsigned i = 0; i < shown.GetNumberOfElements(); i++) {
    vtkSMProxy *display = shown.GetAsProxy(i);
    if (std::strcmp(display->GetXMLName(), HISTORY_DISPLAY) == 0 && Value(display, "Visibility").GetAsInt()) {
      choose_for(view, display);
      return;
    }
  }
}
