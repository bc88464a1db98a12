#include "vtkSMAdaptiveFEMProxy.h"

#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMCoreUtilities.h>
#include <vtkSMPropertyIterator.h>
#include <vtkSMSession.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMUncheckedPropertyHelper.h>
#include <vtkSmartPointer.h>

#include <filesystem>
#include <memory>

#include "bridge/save.h"
#include "filters/chart.hpp"
#include "filters/displays.hpp"
#include "filters/options.hpp"
#include "filters/picture.hpp"
#include "vtkSMAdaptiveFEMLook.h"

vtkStandardNewMacro(vtkSMAdaptiveFEMProxy);

namespace {

using Problem = std::unique_ptr<strata_problem, decltype(&strata_problem_destroy)>;

Problem default_problem(strata_error *error) {
  strata_problem *problem = nullptr;
  strata_problem_create(&problem, error);
  return {problem, strata_problem_destroy};
}

std::string text_of(const vtkSMPropertyHelper &value) {
  return value.GetAsString() ? value.GetAsString() : "";
}

// Calls visit(option's name, property, whether it holds text) until that returns false.
template <class Visit>
bool each_option(vtkSMProxy *proxy, Visit visit) {
  const auto next = vtk::TakeSmartPointer(proxy->NewPropertyIterator());
  for (next->Begin(); !next->IsAtEnd(); next->Next()) {
    auto *property = vtkSMVectorProperty::SafeDownCast(next->GetProperty());
    if (property && property->GetInitialString() &&
        !visit(property->GetInitialString(), property, property->IsA("vtkSMStringVectorProperty")))
      return false;
  }
  return true;
}

bool copy_from_file(vtkSMProxy *proxy, const std::string &path, bool until_applied) {
  const Problem problem = default_problem(nullptr);
  if (!problem || strata_problem_load(problem.get(), path.c_str(), nullptr) != STRATA_OK) return false;
  return each_option(proxy, [&](const char *name, vtkSMProperty *property, bool is_text) {
    vtkSMPropertyHelper value(property);
    value.SetUseUnchecked(until_applied);
    const char *text = strata_problem_get(problem.get(), name);
    is_text ? value.Set(text) : value.Set(number_of_text(text));
    return true;
  });
}

// The file that the input was read from, as a problem file at `path` would name it; or "".
std::string mesh_file(vtkSMProxy *proxy, const std::string &path) {
  vtkSMProxy *input = vtkSMPropertyHelper(proxy, "Input").GetAsProxy();
  const char *property = input ? vtkSMCoreUtilities::GetFileNameProperty(input) : nullptr;
  if (!property || input->GetProperty("Input") || !vtkSMPropertyHelper(input, property).GetNumberOfElements())
    return "";
  std::error_code ignored;
  const auto mesh = std::filesystem::absolute(text_of(vtkSMPropertyHelper(input, property)), ignored);
  return std::filesystem::relative(mesh, std::filesystem::absolute(path, ignored).parent_path(), ignored);
}

bool copy_to_file(vtkSMProxy *proxy, const std::string &path, strata_error *error) {
  const Problem problem = default_problem(error);
  const auto set = [&](const char *name, const std::string &text) {
    return strata_problem_set(problem.get(), name, text.c_str(), error) == STRATA_OK;
  };
  const auto copy = [&](const char *name, vtkSMProperty *property, bool is_text) {
    const vtkSMUncheckedPropertyHelper value(property);  // Apply may not have reached it yet
    return set(name, is_text ? text_of(value) : text_of_number(value.GetAsDouble()));
  };
  return problem && set("mesh", mesh_file(proxy, path)) && each_option(proxy, copy) &&
         save_problem(problem.get(), path.c_str(), error) == STRATA_OK;
}

}  // namespace

vtkSMAdaptiveFEMProxy::vtkSMAdaptiveFEMProxy() : Shown(std::make_unique<Picture>(this)) {}
vtkSMAdaptiveFEMProxy::~vtkSMAdaptiveFEMProxy() = default;

void vtkSMAdaptiveFEMProxy::UpdateVTKObjects() {
  if (GetProperty("ProblemFile")) {
    LoadProblem();
    SaveProblem();
  }
  Superclass::UpdateVTKObjects();
}

// ParaView expects this pass to be quick, and shows no progress during it unless asked.
void vtkSMAdaptiveFEMProxy::UpdatePipelineInformation() {
  GetSession()->PrepareProgress();
  Superclass::UpdatePipelineInformation();
  GetSession()->CleanupPendingProgress();
}

// A script that changes a property and then asks only for data must see the new time steps too.
void vtkSMAdaptiveFEMProxy::PostUpdateData(bool using_cache) {
  Superclass::PostUpdateData(using_cache);
  if (using_cache) return;
  UpdatePropertyInformation();
  vtkSMAdaptiveFEMLook::FollowScalars(this, Scalars);
  vtkSMAdaptiveFEMLook::RescaleDisplays(this);
  for (vtkSMProxy *display : consumers(this, HISTORY_DISPLAY))  // a chart from a state has no observer
    for (vtkSMProxy *view : consumers(display, CHART_VIEW)) choose_axes(view);
}

int vtkSMAdaptiveFEMProxy::ReadXMLAttributes(vtkSMSessionProxyManager *manager, vtkPVXMLElement *element) {
  if (!Superclass::ReadXMLAttributes(manager, element)) return 0;
  GetProperty("MaxUnknowns")
      ->AddObserver(vtkCommand::ModifiedEvent, this, &vtkSMAdaptiveFEMProxy::LightenDisplays);
  if (vtkSMProperty *file = GetProperty("ProblemFile"))
    file->AddObserver(vtkCommand::UncheckedPropertyModifiedEvent, this,
                      &vtkSMAdaptiveFEMProxy::PreviewProblem);
  return 1;
}

void vtkSMAdaptiveFEMProxy::LightenDisplays() { vtkSMAdaptiveFEMLook::LightenDisplays(this); }

// Fills the panel as soon as a file is chosen in it. A script sets the checked value at the same time.
void vtkSMAdaptiveFEMProxy::PreviewProblem() {
  const std::string path = text_of(vtkSMUncheckedPropertyHelper(this, "ProblemFile"));
  if (path == Previewed || (!path.empty() && path == text_of(vtkSMPropertyHelper(this, "ProblemFile"))))
    return;
  Previewed = !path.empty() && copy_from_file(this, path, true) ? path : "";
}

// What was edited in the panel after the preview stands.
void vtkSMAdaptiveFEMProxy::LoadProblem() {
  vtkSMPropertyHelper file(this, "ProblemFile");
  const std::string path = text_of(file);
  if (!path.empty() && (path == Previewed || copy_from_file(this, path, false))) file.Set("");
}

void vtkSMAdaptiveFEMProxy::SaveProblem() {
  vtkSMPropertyHelper file(this, "SaveProblemAs");
  const std::string path = text_of(file);
  if (path.empty()) return;
  file.Set("");
  strata_error error;
  if (!copy_to_file(this, path, &error)) vtkErrorMacro(<< error.message);
}
