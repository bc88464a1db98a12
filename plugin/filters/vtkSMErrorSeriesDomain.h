// Which columns of the history the convergence chart shows at first: the errors; or of frames the quantities,
// or else the integral. ParaView would show every one that it has not been told about: a new boundary rule's
// flux, or a column that a saved state does not know.
#pragma once

#include <vtkSMChartSeriesSelectionDomain.h>

#include "StrataFiltersModule.h"

class STRATAFILTERS_EXPORT vtkSMErrorSeriesDomain : public vtkSMChartSeriesSelectionDomain {
 public:
  static vtkSMErrorSeriesDomain *New();
  vtkTypeMacro(vtkSMErrorSeriesDomain, vtkSMChartSeriesSelectionDomain);

 protected:
  vtkSMErrorSeriesDomain() = default;

  bool GetDefaultSeriesVisibility(const char *name) override;
};
