#include "vtkSMAdaptiveFEMLook.h"

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPlotPoints.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>

#include <string>
#include <vector>

vtkStandardNewMacro(vtkSMAdaptiveFEMLook);

namespace {

// ParaView shows every series that it is not told about, and a new boundary rule brings a new one.
constexpr int HIDDEN_FLUXES = 32;

// Null if the array has a colour map already.
vtkSMProxy *new_colour_map(vtkSMProxy *display, const std::string &array, int rescaling) {
  vtkSMSessionProxyManager *proxies = display->GetSessionProxyManager();
  if (proxies->GetProxy("lookup_tables", (array + ".PVLookupTable").c_str())) return nullptr;
  vtkSMProxy *map = vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(array.c_str(), proxies);
  if (!map) return nullptr;
  vtkSMPropertyHelper(map, "AutomaticRescaleRangeMode").Set(rescaling);
  map->UpdateVTKObjects();
  return map;
}

void set_up_mesh(vtkSMProxy *display) {
  vtkSMPropertyHelper(display, "ColorArrayName").SetInputArrayToProcess(vtkDataObject::POINT, "u");
  vtkSMPropertyHelper(display, "NonlinearSubdivisionLevel").Set(2);
  const double dark[3] = {0.15, 0.15, 0.15};
  vtkSMPropertyHelper(display, "EdgeColor").Set(dark, 3);
  constexpr int EACH_PHASE = vtkSMTransferFunctionManager::RESET_ON_APPLY_AND_TIMESTEP;
  for (const char *array : {"u", "error", "flux", "level", "generation", "birth_phase"})
    new_colour_map(display, array, EACH_PHASE);
  if (vtkSMProxy *map = new_colour_map(display, "error_indicator", EACH_PHASE)) {
    vtkSMTransferFunctionProxy::ApplyPreset(map, "Viridis (matplotlib)");
    vtkSMTransferFunctionProxy::RescaleTransferFunction(map, 1e-3, 1);
    vtkSMTransferFunctionProxy::MapControlPointsToLogSpace(map);
    vtkSMPropertyHelper(map, "UseLogScale").Set(1);
    map->UpdateVTKObjects();
  }
}

void set_series(vtkSMProxy *display, const char *property, const std::vector<std::string> &values) {
  vtkSMStringVectorProperty::SafeDownCast(display->GetProperty(property))->SetElements(values);
}

void set_up_history(vtkSMProxy *display) {
  vtkSMPropertyHelper(display, "AttributeType").Set(vtkDataObject::ROW);
  vtkSMPropertyHelper(display, "UseIndexForXAxis").Set(0);
  vtkSMPropertyHelper(display, "XArrayName").Set("unknowns");
  std::vector<std::string> shown = {"error_estimate", "1", "energy_error", "1"};
  for (const char *column : {"phase", "unknowns", "triangles", "energy_norm", "max_error", "effectivity",
                             "cycles", "seconds", "integral"})
    shown.insert(shown.end(), {column, "0"});
  for (int rule = 1; rule <= HIDDEN_FLUXES; rule++)
    shown.insert(shown.end(), {"flux_" + std::to_string(rule), "0"});
  set_series(display, "SeriesVisibility", shown);
  set_series(display, "SeriesColor",
             {"error_estimate", "0.12", "0.47", "0.71", "energy_error", "0.89", "0.42", "0.04"});
  set_series(display, "SeriesMarkerStyle", {"error_estimate", std::to_string(vtkPlotPoints::CIRCLE)});
  set_series(display, "SeriesMarkerSize", {"error_estimate", "8"});
}

void set_up_chart(vtkSMProxy *view) {
  vtkSMPropertyHelper(view, "BottomAxisTitle").Set("unknowns");
  vtkSMPropertyHelper(view, "BottomAxisLogScale").Set(1);
  vtkSMPropertyHelper(view, "LeftAxisTitle").Set("error");
  vtkSMPropertyHelper(view, "LeftAxisLogScale").Set(1);
}

}  // namespace

void vtkSMAdaptiveFEMLook::PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement *, vtkMTimeType) {
  const std::string name = proxy->GetXMLName();
  if (name == "AdaptiveFEMRepresentation") set_up_mesh(proxy);
  if (name == "ConvergenceRepresentation") set_up_history(proxy);
  if (name == "ConvergenceChartView") set_up_chart(proxy);
  proxy->UpdateVTKObjects();
}
