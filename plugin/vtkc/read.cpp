#include "vtkc/read.h"

#include <vtkCellData.h>
#include <vtkDataObjectTreeIterator.h>
#include <vtkDataSet.h>
#include <vtkIdList.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkRectilinearGrid.h>
#include <vtkStringArray.h>

#include <climits>
#include <cmath>

#include "vtkc/guard.hpp"

static_assert(int{VTKC_POINTS} == vtkDataObject::POINT && int{VTKC_CELLS} == vtkDataObject::CELL &&
              int{VTKC_FIELD} == vtkDataObject::FIELD && int{VTKC_ROWS} == vtkDataObject::ROW);

namespace {

vtkDataSet *as_set(vtkDataObject *set) { return static_cast<vtkDataSet *>(set); }
vtkMultiBlockDataSet *as_list(vtkDataObject *parts) { return static_cast<vtkMultiBlockDataSet *>(parts); }

// A shallow copy stays as it is when the pipeline refills the original.
void append_part(vtkMultiBlockDataSet *parts, vtkDataSet *set, const char *name) {
  const unsigned index = parts->GetNumberOfBlocks();
  const auto copy = vtk::TakeSmartPointer(set->NewInstance());
  copy->ShallowCopy(set);
  parts->SetBlock(index, copy);
  parts->GetMetaData(index)->Set(vtkCompositeDataSet::NAME(), name);
}

void collect(vtkMultiBlockDataSet *parts, vtkDataObject *object, const char *name) {
  auto *set = vtkDataSet::SafeDownCast(object);
  if (set && set->GetNumberOfCells() > 0) append_part(parts, set, name);
  auto *composite = vtkCompositeDataSet::SafeDownCast(object);
  if (!composite) return;
  const auto child = vtk::TakeSmartPointer(composite->NewIterator());
  if (auto *tree = vtkDataObjectTreeIterator::SafeDownCast(child)) {
    tree->VisitOnlyLeavesOff();
    tree->TraverseSubTreeOff();
  }
  for (child->InitTraversal(); !child->IsDoneWithTraversal(); child->GoToNextItem()) {
    const char *own =
        child->HasCurrentMetaData() ? child->GetCurrentMetaData()->Get(vtkCompositeDataSet::NAME()) : nullptr;
    collect(parts, child->GetCurrentDataObject(), own && *own ? own : name);
  }
}

const char *name_of(vtkDataSet *set, vtkAbstractArray *array) {
  if (array == set->GetPointData()->GetRationalWeights()) return "RationalWeights";
  return array == set->GetCellData()->GetHigherOrderDegrees() ? "HigherOrderDegrees" : array->GetName();
}

bool fits_int(vtkDataArray *array) {
  for (int k = 0; k < array->GetNumberOfComponents(); k++)
    if (array->GetRange(k)[0] < INT_MIN || array->GetRange(k)[1] > INT_MAX) return false;
  return true;
}

template <class Value>
void copy_numbers(vtkDataArray *array, vtkc_layout layout, void *values) {
  auto *next = static_cast<Value *>(values);
  for (ptrdiff_t i = 0; i < layout.count; i++)
    for (int k = 0; k < layout.components; k++) *next++ = static_cast<Value>(array->GetComponent(i, k));
}

vtkc_type type_of(vtkAbstractArray *array) {
  switch (array->GetDataType()) {
    case VTK_FLOAT:
    case VTK_DOUBLE: return VTKC_DOUBLE;
    case VTK_BIT:
    case VTK_UNSIGNED_CHAR: return VTKC_BYTE;
    case VTK_STRING: return VTKC_TEXT;
    default:
      return !array->IsNumeric()                            ? VTKC_OTHER
             : fits_int(static_cast<vtkDataArray *>(array)) ? VTKC_INT
                                                            : VTKC_DOUBLE;
  }
}

}  // namespace

void vtkc_release(vtkDataObject *object) {
  if (object) object->Delete();
}

vtkDataObject *vtkc_parts(vtkDataObject *object) {
  return guarded([=] {
    const vtkNew<vtkMultiBlockDataSet> parts;
    collect(parts, object, "");
    if (object) parts->GetFieldData()->ShallowCopy(object->GetFieldData());
    return handed_over(parts);
  });
}

int vtkc_part_count(vtkDataObject *parts) { return static_cast<int>(as_list(parts)->GetNumberOfBlocks()); }

vtkDataObject *vtkc_part(vtkDataObject *parts, int index) { return as_list(parts)->GetBlock(index); }

const char *vtkc_part_name(vtkDataObject *parts, int index) {
  const char *name = as_list(parts)->GetMetaData(index)->Get(vtkCompositeDataSet::NAME());
  return name ? name : "";
}

ptrdiff_t vtkc_count(vtkDataObject *set, vtkc_place place) { return set->GetNumberOfElements(place); }

void vtkc_get_points(vtkDataObject *set, double *xyz) {
  const vtkIdType count = as_set(set)->GetNumberOfPoints();
  for (vtkIdType point = 0; point < count; point++) as_set(set)->GetPoint(point, xyz + 3 * point);
}

bool vtkc_has_single_precision(vtkDataObject *set) {
  if (auto *grid = vtkRectilinearGrid::SafeDownCast(set))
    return grid->GetXCoordinates() && grid->GetXCoordinates()->GetDataType() == VTK_FLOAT;
  auto *given = vtkPointSet::SafeDownCast(set);
  return given && given->GetPoints() && given->GetPoints()->GetDataType() == VTK_FLOAT;
}

void vtkc_get_global_ids(vtkDataObject *set, double *values) {
  vtkDataArray *ids = as_set(set)->GetPointData()->GetGlobalIds();
  const vtkIdType count = as_set(set)->GetNumberOfPoints(), known = ids ? ids->GetNumberOfTuples() : 0;
  for (vtkIdType i = 0; i < count; i++) values[i] = i < known ? ids->GetComponent(i, 0) : NAN;
}

bool vtkc_each_cell(vtkDataObject *set, bool (*visit)(void *context, const vtkc_cell *cell), void *context) {
  return guarded([=] {
    const vtkNew<vtkIdList> points;
    const vtkIdType count = as_set(set)->GetNumberOfCells();
    for (vtkIdType i = 0; i < count; i++) {
      as_set(set)->GetCellPoints(i, points);
      const vtkc_cell cell = {i, as_set(set)->GetCellType(i), points->GetNumberOfIds(),
                              points->GetPointer(0)};
      if (!visit(context, &cell)) return false;
    }
    return true;
  });
}

int vtkc_array_count(vtkDataObject *set, vtkc_place place) {
  return set->GetAttributesAsFieldData(place)->GetNumberOfArrays();
}

vtkAbstractArray *vtkc_array_at(vtkDataObject *set, vtkc_place place, int index) {
  return set->GetAttributesAsFieldData(place)->GetAbstractArray(index);
}

vtkAbstractArray *vtkc_array_named(vtkDataObject *set, vtkc_place place, const char *name) {
  return set->GetAttributesAsFieldData(place)->GetAbstractArray(name);
}

vtkc_layout vtkc_array_layout(vtkDataObject *set, vtkAbstractArray *array) {
  const char *name = name_of(as_set(set), array);
  const bool is_data = name && *name && array != as_set(set)->GetPointData()->GetGlobalIds() &&
                       array != as_set(set)->GetCellData()->GetGlobalIds();
  return {name, is_data ? type_of(array) : VTKC_OTHER, array->GetNumberOfComponents(),
          array->GetNumberOfTuples()};
}

void vtkc_get_numbers(vtkAbstractArray *array, vtkc_layout layout, void *values) {
  const auto copy = layout.type == VTKC_DOUBLE ? copy_numbers<double>
                    : layout.type == VTKC_INT  ? copy_numbers<int>
                                               : copy_numbers<unsigned char>;
  copy(static_cast<vtkDataArray *>(array), layout, values);
}

const char *vtkc_get_text(vtkAbstractArray *array, ptrdiff_t index) {
  return static_cast<vtkStringArray *>(array)->GetValue(index).c_str();
}
