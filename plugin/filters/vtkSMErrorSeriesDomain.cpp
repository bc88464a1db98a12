#include "vtkSMErrorSeriesDomain.h"

#include <vtkObjectFactory.h>

#include <cstring>

vtkStandardNewMacro(vtkSMErrorSeriesDomain);

bool vtkSMErrorSeriesDomain::GetDefaultSeriesVisibility(const char *name) {
  const char *ending = std::strrchr(name, '_');
  return !std::strcmp(name, "error_estimate") || !std::strcmp(name, "error_bound") ||
         (ending && !std::strcmp(ending, "_error") && std::strcmp(name, "max_error") != 0);
}
