#include "vtkConvergenceRepresentation.h"

#include <vtkChartXY.h>
#include <vtkContextMapper2D.h>
#include <vtkDataArray.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPlot.h>
#include <vtkTable.h>
#include <vtkVariantArray.h>

vtkStandardNewMacro(vtkConvergenceRepresentation);

namespace {

void hide_if_unknown(vtkPlot *plot) {
  vtkDataArray *values = plot->GetData()->GetInputArrayToProcess(1, plot->GetInput());
  const double *range = values ? values->GetFiniteRange() : nullptr;
  if (range && range[0] > range[1]) plot->SetVisible(false);
}

void repeat_lone_row(vtkPlot *plot) {
  if (plot->GetInput()->GetNumberOfRows() != 1) return;
  const vtkNew<vtkTable> twice;
  twice->DeepCopy(plot->GetInput());
  twice->InsertNextRow(plot->GetInput()->GetRow(0));
  plot->GetData()->SetInputData(twice);
}

}  // namespace

void vtkConvergenceRepresentation::PrepareForRendering() {
  Superclass::PrepareForRendering();
  for (vtkIdType i = 0; GetChart() && i < GetChart()->GetNumberOfPlots(); i++) {
    vtkPlot *plot = GetChart()->GetPlot(i);
    if (!plot->GetVisible() || !plot->GetInput()) continue;
    hide_if_unknown(plot);
    repeat_lone_row(plot);
  }
}
