#include "bridge/objects.h"

#include <vtkCellData.h>
#include <vtkGenericCell.h>
#include <vtkPointData.h>
#include <vtkTable.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <vector>

vtkDataObject *table_create(void) { return vtkTable::New(); }

void locate_in_cell(vtkDataObject *grid, int cell, const double rs[2], double xyz[3]) {
  const vtkNew<vtkGenericCell> shape;
  static_cast<vtkDataSet *>(grid)->GetCell(cell, shape);
  std::vector<double> weights(shape->GetNumberOfPoints());
  const double parameters[3] = {rs[0], rs[1], 0};
  int piece = 0;
  shape->EvaluateLocation(piece, parameters, xyz, weights.data());
}

void lagrange_parameters(int corners, int size, int node, double rs[2]) {
  const vtkNew<vtkUnstructuredGrid> grid;
  const vtkNew<vtkPoints> points;
  const std::vector<vtkIdType> ids(size);
  points->InsertNextPoint(0, 0, 0);
  grid->SetPoints(points);
  grid->InsertNextCell(corners == 2   ? VTK_LAGRANGE_CURVE
                       : corners == 3 ? VTK_LAGRANGE_TRIANGLE
                                      : VTK_LAGRANGE_QUADRILATERAL,
                       size, ids.data());
  std::copy_n(grid->GetCell(0)->GetParametricCoords() + 3 * static_cast<ptrdiff_t>(node), 2, rs);
}

void assign_roles(vtkDataObject *grid) {
  static_cast<vtkDataSet *>(grid)->GetPointData()->SetActiveRationalWeights("RationalWeights");
  static_cast<vtkDataSet *>(grid)->GetCellData()->SetActiveHigherOrderDegrees("HigherOrderDegrees");
}
