#include "vtkSMErrorSeriesDomain.h"

#include <vtkObjectFactory.h>

#include <cstring>

vtkStandardNewMacro(vtkSMErrorSeriesDomain);

bool vtkSMErrorSeriesDomain::GetDefaultSeriesVisibility(const char *name) {
  return !std::strcmp(name, "error_estimate") || !std::strcmp(name, "energy_error");
}
