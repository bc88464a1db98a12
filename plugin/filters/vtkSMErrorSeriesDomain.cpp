#include "vtkSMErrorSeriesDomain.h"

#include <vtkObjectFactory.h>

#include <algorithm>
#include <cstring>
#include <string>

vtkStandardNewMacro(vtkSMErrorSeriesDomain);

bool vtkSMErrorSeriesDomain::GetDefaultSeriesVisibility(const char *name) {
  const auto has = [this](const std::string &column) {
    unsigned index = 0;
    return IsInDomain(column.c_str(), index) != 0;
  };
  const auto is_quantity = [&](const std::string &column) { return has(column + "_error"); };
  if (has("time") && has("steps"))
    return is_quantity(name) || (!std::strcmp(name, "integral") &&
                                 std::none_of(GetStrings().begin(), GetStrings().end(), is_quantity));
  const char *ending = std::strrchr(name, '_');
  return !std::strcmp(name, "error_estimate") || !std::strcmp(name, "error_bound") ||
         (ending && !std::strcmp(ending, "_error") && std::strcmp(name, "max_error") != 0);
}
