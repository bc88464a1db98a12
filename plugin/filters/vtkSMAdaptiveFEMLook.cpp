#include "vtkSMAdaptiveFEMLook.h"

#include <vtkCallbackCommand.h>
#include <vtkDataObject.h>
#include <vtkDataSetAttributes.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionPresets.h>
#include <vtkSMTransferFunctionProxy.h>
#include <vtkSMVectorProperty.h>

#include <algorithm>
#include <cstring>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "filters/chart.hpp"
#include "filters/displays.hpp"
#include "filters/options.hpp"

vtkStandardNewMacro(vtkSMAdaptiveFEMLook);

namespace {

constexpr int EACH_PHASE = vtkSMTransferFunctionManager::RESET_ON_APPLY_AND_TIMESTEP;

// Subdividing high-order cells beyond their nodes makes drawing four times slower, so it is for small runs.
constexpr int SMALL_RUN = 20000;

bool is_small_run(vtkSMProxy *solve) {
  return vtkSMPropertyHelper(solve, "MaxUnknowns", true).GetAsInt() <= SMALL_RUN;
}

std::vector<std::string> items(vtkPVXMLElement *hint, const char *attribute) {
  std::vector<std::string> found;
  std::istringstream text(hint->GetAttributeOrEmpty(attribute));
  for (std::string item; std::getline(text, item, ';');) found.push_back(item);
  return found;
}

// In a list of series, the values replace the entry that the first of them names.
void set_property(vtkSMProxy *proxy, vtkPVXMLElement *hint) {
  vtkSMProperty *property = proxy->GetProperty(hint->GetAttribute("property"));
  const std::vector<std::string> values = items(hint, "values");
  vtkSMPropertyHelper value(property);
  const unsigned width = vtkSMVectorProperty::SafeDownCast(property)->GetNumberOfElementsPerCommand();
  unsigned first = 0;
  while (property->GetRepeatable() && first < value.GetNumberOfElements() &&
         values[0] != value.GetAsString(first))
    first += width;
  for (const std::string &text : values)
    property->IsA("vtkSMStringVectorProperty") ? value.Set(first++, text.c_str())
                                               : value.Set(first++, number_of_text(text.c_str()));
}

// Null if the array has one already.
vtkSMProxy *new_colour_map(vtkSMSessionProxyManager *proxies, const std::string &array) {
  if (proxies->GetProxy("lookup_tables", (array + ".PVLookupTable").c_str())) return nullptr;
  vtkSMProxy *map = vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(array.c_str(), proxies);
  if (map) vtkSMPropertyHelper(map, "AutomaticRescaleRangeMode").Set(EACH_PHASE);
  return map;
}

void add_colour_map(vtkSMSessionProxyManager *proxies, const std::string &array, vtkPVXMLElement *hint) {
  vtkSMProxy *map = new_colour_map(proxies, array);
  if (!map) return;
  for (const std::string &preset : items(hint, "presets"))
    if (vtkSMTransferFunctionPresets::GetInstance()->HasPreset(preset.c_str()) &&
        vtkSMTransferFunctionProxy::ApplyPreset(map, preset.c_str()))
      break;
  if (hint->GetAttribute("log")) {
    vtkSMTransferFunctionProxy::RescaleTransferFunction(map, 1e-3, 1);
    vtkSMTransferFunctionProxy::MapControlPointsToLogSpace(map);
    vtkSMPropertyHelper(map, "UseLogScale").Set(1);
  }
  map->UpdateVTKObjects();
}

// Empty if the solve has no output.
std::string active_scalars(vtkSMSourceProxy *solve) {
  vtkPVArrayInformation *array =
      solve->GetDataInformation(0)->GetPointDataInformation()->GetAttributeInformation(
          vtkDataSetAttributes::SCALARS);
  return array ? array->GetName() : "";
}

// Without an output any name will do: FollowScalars replaces one that the output turns out to lack.
void set_up_mesh(vtkSMProxy *display) {
  auto *solve = vtkSMSourceProxy::SafeDownCast(vtkSMPropertyHelper(display, "Input").GetAsProxy());
  if (!solve) return;
  std::string array = active_scalars(solve);
  if (array.empty()) array = "u";
  new_colour_map(display->GetSessionProxyManager(), array);
  vtkSMPropertyHelper(display, "ColorArrayName").SetInputArrayToProcess(vtkDataObject::POINT, array.c_str());
  if (is_small_run(solve) && solve->GetDataInformation()->GetNumberOfCells() <= SMALL_RUN)
    vtkSMPropertyHelper(display, "NonlinearSubdivisionLevel").Set(2);
}

// The colour bar changes with it.
void recolour(vtkSMPVRepresentationProxy *mesh, const std::string &array) {
  vtkSMProxy *old_map = vtkSMPropertyHelper(mesh, "LookupTable").GetAsProxy();
  std::vector<vtkSMProxy *> with_bar;
  for (vtkSMProxy *view : consumers(mesh, "RenderView"))
    if (mesh->IsScalarBarVisible(view)) with_bar.push_back(view);
  new_colour_map(mesh->GetSessionProxyManager(), array);
  mesh->SetScalarColoring(array.c_str(), vtkDataObject::POINT);
  for (vtkSMProxy *view : with_bar) {
    vtkNew<vtkSMTransferFunctionManager>()->HideScalarBarIfNotNeeded(old_map, view);
    mesh->SetScalarBarVisibility(view, true);
  }
}

}  // namespace

void vtkSMAdaptiveFEMLook::LightenDisplays(vtkSMProxy *solve) {
  if (is_small_run(solve)) return;
  for (vtkSMProxy *display : consumers(solve, MESH_DISPLAY)) {
    vtkSMPropertyHelper level(display, "NonlinearSubdivisionLevel");
    level.Set(std::min(level.GetAsInt(), 1));
    display->UpdateVTKObjects();
  }
}

void vtkSMAdaptiveFEMLook::FollowScalars(vtkSMSourceProxy *solve, std::string &last) {
  const std::string now = active_scalars(solve);
  if (now.empty() || now == last) return;
  const std::string before = std::exchange(last, now);
  for (vtkSMProxy *display : consumers(solve, MESH_DISPLAY)) {
    auto *mesh = vtkSMPVRepresentationProxy::SafeDownCast(display);
    if (mesh && mesh->GetUsingScalarColoring() &&
        (before == vtkSMPropertyHelper(mesh, "ColorArrayName").GetInputArrayNameToProcess() ||
         !mesh->GetArrayInformationForColorArray(false)))
      recolour(mesh, now);
  }
}

// ParaView rescales a colour map either on Apply or at each time step, but never on both.
void vtkSMAdaptiveFEMLook::RescaleDisplays(vtkSMProxy *solve) {
  for (vtkSMProxy *display : consumers(solve, MESH_DISPLAY)) {
    vtkSMProxy *map = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
    auto *mesh = vtkSMPVRepresentationProxy::SafeDownCast(display);
    if (mesh && map && vtkSMPropertyHelper(map, "AutomaticRescaleRangeMode").GetAsInt() == EACH_PHASE &&
        mesh->GetUsingScalarColoring() && mesh->GetArrayInformationForColorArray(false))
      mesh->RescaleTransferFunctionToDataRange();
  }
}

void vtkSMAdaptiveFEMLook::PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement *, vtkMTimeType) {
  if (std::strcmp(proxy->GetXMLName(), MESH_DISPLAY) == 0) set_up_mesh(proxy);
  if (std::strcmp(proxy->GetXMLName(), CHART_VIEW) == 0) {
    const vtkNew<vtkCallbackCommand> follow;
    follow->SetCallback(
        [](vtkObject *view, unsigned long, void *, void *) { choose_axes(vtkSMProxy::SafeDownCast(view)); });
    proxy->AddObserver(vtkCommand::UpdateDataEvent, follow);
  }
  for (unsigned i = 0; i < proxy->GetHints()->GetNumberOfNestedElements(); i++) {
    vtkPVXMLElement *hint = proxy->GetHints()->GetNestedElement(i);
    if (std::strcmp(hint->GetName(), "Set") == 0) set_property(proxy, hint);
    if (std::strcmp(hint->GetName(), "ColourMaps") == 0)
      for (const std::string &array : items(hint, "arrays"))
        add_colour_map(proxy->GetSessionProxyManager(), array, hint);
  }
  proxy->UpdateVTKObjects();
}
