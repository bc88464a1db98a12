// The history as a line chart. ParaView's own complains at every render of a series that is all NaN, as an
// unknown true error is, and of a table with one row.
#pragma once

#include <vtkXYChartRepresentation.h>

#include "StrataFiltersModule.h"

class STRATAFILTERS_EXPORT vtkConvergenceRepresentation : public vtkXYChartRepresentation {
 public:
  static vtkConvergenceRepresentation *New();
  vtkTypeMacro(vtkConvergenceRepresentation, vtkXYChartRepresentation);

 protected:
  vtkConvergenceRepresentation() = default;

  void PrepareForRendering() override;
};
