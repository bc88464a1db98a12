#include "vtkc/ranks.h"

#include <vtkAppendFilter.h>
#include <vtkCellData.h>
#include <vtkExtractCells.h>
#include <vtkIdList.h>
#include <vtkIdTypeArray.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkMultiProcessController.h>
#include <vtkPointData.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <numeric>
#include <vector>

#include "vtkc/guard.hpp"
#include "vtkc/read.h"

namespace {

constexpr int PIECE_TAG = 19880;  // any MPI tag that VTK's own filters do not use

vtkMultiProcessController *controller() { return vtkMultiProcessController::GetGlobalController(); }

bool on_all_ranks(bool holds) {
  const int own = holds;
  int all = 0;
  return controller()->AllReduce(&own, &all, 1, vtkCommunicator::MIN_OP) && holds && all;
}

// VTK sends an image's origin and spacing as rounded text, and leaves out its direction.
void make_points_explicit(vtkMultiBlockDataSet *parts) {
  for (unsigned i = 0; i < parts->GetNumberOfBlocks(); i++) {
    if (vtkPointSet::SafeDownCast(parts->GetBlock(i))) continue;
    const vtkNew<vtkAppendFilter> append;
    append->SetOutputPointsPrecision(vtkAlgorithm::DOUBLE_PRECISION);
    append->AddInputData(parts->GetBlock(i));
    append->Update();
    parts->SetBlock(i, append->GetOutput());
  }
}

void append_parts(vtkMultiBlockDataSet *parts, vtkDataObject *more) {
  for (int i = 0; i < vtkc_part_count(more); i++) {
    const unsigned index = parts->GetNumberOfBlocks();
    parts->SetBlock(index, vtkc_part(more, i));
    parts->GetMetaData(index)->Set(vtkCompositeDataSet::NAME(), vtkc_part_name(more, i));
  }
}

// With these, filters downstream can tell a seam between pieces from a slit.
bool number_points(vtkDataSet *grid) {
  const vtkNew<vtkIdTypeArray> ids;
  ids->SetName("GlobalPointIds");
  if (!ids->SetNumberOfValues(grid->GetNumberOfPoints())) return false;
  std::iota(ids->GetPointer(0), ids->GetPointer(0) + ids->GetNumberOfValues(), 0);
  return grid->GetPointData()->SetGlobalIds(ids) >= 0;
}

vtkSmartPointer<vtkUnstructuredGrid> extract(vtkDataObject *grid, const int *cells, int count) {
  const vtkNew<vtkIdList> ids;
  ids->SetNumberOfIds(count);
  std::copy_n(cells, count, ids->GetPointer(0));
  const vtkNew<vtkExtractCells> extractor;
  extractor->SetInputData(grid);
  extractor->SetCellList(ids);
  extractor->Update();
  vtkUnstructuredGrid *piece = extractor->GetOutput();
  if (!vtkc_array_named(grid, VTKC_CELLS, "vtkOriginalCellIds"))
    piece->GetCellData()->RemoveArray("vtkOriginalCellIds");
  piece->GetFieldData()->ShallowCopy(grid->GetFieldData());
  return piece;
}

// The other ranks are waiting, so each gets a message whatever goes wrong.
bool send_pieces(vtkDataObject *grid, const int *cells, const int *first) {
  bool ok = !cells || guarded([=] { return number_points(static_cast<vtkDataSet *>(grid)); });
  const vtkNew<vtkUnstructuredGrid> nothing;
  for (int rank = vtkc_rank_count() - 1; rank >= 0; rank--) {
    vtkSmartPointer<vtkUnstructuredGrid> piece;
    if (cells && ok) {
      piece = guarded([=] { return extract(grid, cells + first[rank], first[rank + 1] - first[rank]); });
      ok = piece != nullptr;
    }
    if (!piece) piece = nothing;
    if (rank > 0)
      ok = controller()->Send(piece, rank, PIECE_TAG) && ok;
    else
      grid->ShallowCopy(piece);
  }
  return ok;
}

}  // namespace

int vtkc_rank(void) { return controller() ? controller()->GetLocalProcessId() : 0; }

int vtkc_rank_count(void) { return controller() ? controller()->GetNumberOfProcesses() : 1; }

int vtkc_broadcast(int value) {
  if (vtkc_rank_count() > 1) controller()->Broadcast(&value, 1, 0);
  return value;
}

bool vtkc_gather(vtkDataObject *parts) {
  auto *list = static_cast<vtkMultiBlockDataSet *>(parts);
  if (vtkc_rank_count() == 1) return list != nullptr;
  const bool sends = vtkc_rank() > 0;
  const bool ready = list && (!sends || guarded([=] { return make_points_explicit(list), true; }));
  return on_all_ranks(ready) && guarded([=] {
           const vtkNew<vtkMultiBlockDataSet> nothing;
           std::vector<vtkSmartPointer<vtkDataObject>> received;
           if (!controller()->Gather(sends ? list : nothing.Get(), received, 0)) return false;
           for (const auto &more : received)
             if (more) append_parts(list, more);
           return true;
         });
}

bool vtkc_scatter(vtkDataObject *grid, const int *cells, const int *first) {
  return guarded([=] {
    if (vtkc_rank() == 0) return send_pieces(grid, cells, first);
    const auto piece = vtk::TakeSmartPointer(controller()->ReceiveDataObject(0, PIECE_TAG));
    if (piece) grid->ShallowCopy(piece);
    return piece != nullptr;
  });
}
