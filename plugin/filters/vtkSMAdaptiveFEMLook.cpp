#include "vtkSMAdaptiveFEMLook.h"

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkPlotPoints.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>

#include <algorithm>
#include <cstring>
#include <string>
#include <vector>

vtkStandardNewMacro(vtkSMAdaptiveFEMLook);

namespace {

constexpr const char *MESH_DISPLAY = "AdaptiveFEMRepresentation";
constexpr int EACH_PHASE = vtkSMTransferFunctionManager::RESET_ON_APPLY_AND_TIMESTEP;

// Subdividing high-order cells beyond their nodes makes drawing four times slower, so it is for small runs.
constexpr int SMALL_RUN = 20000;

bool is_small_run(vtkSMProxy *solve) {
  return vtkSMPropertyHelper(solve, "MaxUnknowns", true).GetAsInt() <= SMALL_RUN;
}

std::vector<vtkSMProxy *> mesh_displays(vtkSMProxy *solve) {
  std::vector<vtkSMProxy *> displays;
  for (unsigned i = 0; i < solve->GetNumberOfConsumers(); i++) {
    vtkSMProxy *consumer = solve->GetConsumerProxy(i);
    if (consumer && std::strcmp(consumer->GetXMLName(), MESH_DISPLAY) == 0) displays.push_back(consumer);
  }
  return displays;
}

// Null if the array has a colour map already.
vtkSMProxy *new_colour_map(vtkSMProxy *display, const std::string &array) {
  vtkSMSessionProxyManager *proxies = display->GetSessionProxyManager();
  if (proxies->GetProxy("lookup_tables", (array + ".PVLookupTable").c_str())) return nullptr;
  vtkSMProxy *map = vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(array.c_str(), proxies);
  if (!map) return nullptr;
  vtkSMPropertyHelper(map, "AutomaticRescaleRangeMode").Set(EACH_PHASE);
  map->UpdateVTKObjects();
  return map;
}

void set_up_mesh(vtkSMProxy *display) {
  vtkSMPropertyHelper(display, "ColorArrayName").SetInputArrayToProcess(vtkDataObject::POINT, "u");
  auto *solve = vtkSMSourceProxy::SafeDownCast(vtkSMPropertyHelper(display, "Input").GetAsProxy());
  if (solve && is_small_run(solve) && solve->GetDataInformation()->GetNumberOfCells() <= SMALL_RUN)
    vtkSMPropertyHelper(display, "NonlinearSubdivisionLevel").Set(2);
  const double dark[3] = {0.15, 0.15, 0.15};
  vtkSMPropertyHelper(display, "EdgeColor").Set(dark, 3);
  for (const char *array : {"u", "error", "flux", "level", "generation", "birth_phase", "dual"})
    new_colour_map(display, array);
  for (const char *array : {"error_indicator", "dual_indicator", "goal_indicator"}) {
    vtkSMProxy *map = new_colour_map(display, array);
    if (!map) continue;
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
  set_series(display, "SeriesColor",
             {"error_estimate", "0.12", "0.47", "0.71", "error_bound", "0.17", "0.55", "0.24", "energy_error",
              "0.89", "0.42", "0.04"});
  set_series(display, "SeriesMarkerStyle",
             {"error_estimate", std::to_string(vtkPlotPoints::CIRCLE), "error_bound",
              std::to_string(vtkPlotPoints::DIAMOND)});
  set_series(display, "SeriesMarkerSize", {"error_estimate", "8", "error_bound", "10"});
}

void set_up_chart(vtkSMProxy *view) {
  vtkSMPropertyHelper(view, "BottomAxisTitle").Set("unknowns");
  vtkSMPropertyHelper(view, "BottomAxisLogScale").Set(1);
  vtkSMPropertyHelper(view, "LeftAxisTitle").Set("error");
  vtkSMPropertyHelper(view, "LeftAxisLogScale").Set(1);
}

}  // namespace

void vtkSMAdaptiveFEMLook::LightenDisplays(vtkSMProxy *solve) {
  if (is_small_run(solve)) return;
  for (vtkSMProxy *display : mesh_displays(solve)) {
    vtkSMPropertyHelper level(display, "NonlinearSubdivisionLevel");
    level.Set(std::min(level.GetAsInt(), 1));
    display->UpdateVTKObjects();
  }
}

// ParaView rescales a colour map either on Apply or at each time step, but never on both.
void vtkSMAdaptiveFEMLook::RescaleDisplays(vtkSMProxy *solve) {
  for (vtkSMProxy *display : mesh_displays(solve)) {
    vtkSMProxy *map = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
    if (map && vtkSMPropertyHelper(map, "AutomaticRescaleRangeMode").GetAsInt() == EACH_PHASE &&
        vtkSMPVRepresentationProxy::GetUsingScalarColoring(display) &&
        vtkSMPVRepresentationProxy::GetArrayInformationForColorArray(display, false))
      vtkSMPVRepresentationProxy::RescaleTransferFunctionToDataRange(display);
  }
}

void vtkSMAdaptiveFEMLook::PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement *, vtkMTimeType) {
  const std::string name = proxy->GetXMLName();
  if (name == MESH_DISPLAY) set_up_mesh(proxy);
  if (name == "ConvergenceRepresentation") set_up_history(proxy);
  if (name == "ConvergenceChartView") set_up_chart(proxy);
  proxy->UpdateVTKObjects();
}
