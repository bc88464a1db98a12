#include "vtkc/read.h"

#include <vtkCellData.h>
#include <vtkCellTypes.h>
#include <vtkDataObjectTreeIterator.h>
#include <vtkDataSet.h>
#include <vtkIdList.h>
#include <vtkInformation.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkRectilinearGrid.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>
#include <cstring>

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

// Some writers keep an attribute's usual name, but not its role.
vtkDataArray *rational_weights(vtkDataSet *set) {
  vtkDataArray *weights = set->GetPointData()->GetRationalWeights();
  return weights ? weights : set->GetPointData()->GetArray("RationalWeights");
}

vtkDataArray *cell_degrees(vtkDataSet *set) {
  vtkDataArray *degrees = set->GetCellData()->GetHigherOrderDegrees();
  return degrees ? degrees : set->GetCellData()->GetArray("HigherOrderDegrees");
}

double value_or(double missing, vtkDataArray *array, vtkIdType tuple, int component) {
  return array && tuple >= 0 && tuple < array->GetNumberOfTuples() &&
                 component < array->GetNumberOfComponents()
             ? array->GetComponent(tuple, component)
             : missing;
}

int marks_of(vtkUnsignedCharArray *ghosts, vtkIdType i) {
  return static_cast<int>(value_or(0, ghosts, i, 0));
}

bool is_bookkeeping(vtkDataSet *set, vtkAbstractArray *array) {
  const char *name = array->GetName();
  return !name || !*name || !std::strcmp(name, vtkDataSetAttributes::GhostArrayName()) ||
         array == set->GetPointData()->GetGlobalIds() || array == set->GetCellData()->GetGlobalIds() ||
         array == rational_weights(set) || array == cell_degrees(set);
}

vtkc_type type_of(vtkAbstractArray *array) {
  switch (array->GetDataType()) {
    case VTK_FLOAT:
    case VTK_DOUBLE: return VTKC_DOUBLE;
    case VTK_BIT:
    case VTK_UNSIGNED_CHAR: return VTKC_BYTE;
    case VTK_STRING: return VTKC_TEXT;
    default: return array->IsNumeric() ? VTKC_INT : VTKC_OTHER;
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

void vtkc_get_attribute(vtkDataObject *set, vtkc_attribute attribute, double *values) {
  vtkDataArray *array =
      attribute == VTKC_WEIGHTS ? rational_weights(as_set(set)) : as_set(set)->GetPointData()->GetGlobalIds();
  const vtkIdType count = as_set(set)->GetNumberOfPoints();
  for (vtkIdType point = 0; point < count; point++) values[point] = value_or(NAN, array, point, 0);
}

bool vtkc_each_cell(vtkDataObject *set, bool (*visit)(void *context, const vtkc_cell *cell), void *context) {
  return guarded([=] {
    vtkUnsignedCharArray *ghosts = as_set(set)->GetCellGhostArray();
    vtkUnsignedCharArray *ghost_points = as_set(set)->GetPointGhostArray();
    vtkDataArray *degrees = cell_degrees(as_set(set));
    const vtkNew<vtkIdList> points;
    const vtkIdType count = as_set(set)->GetNumberOfCells();
    for (vtkIdType i = 0; i < count; i++) {
      const int marks = marks_of(ghosts, i);
      bool hidden = marks & (vtkDataSetAttributes::HIDDENCELL | vtkDataSetAttributes::REFINEDCELL);
      as_set(set)->GetCellPoints(i, points);
      for (vtkIdType k = 0; ghost_points && k < points->GetNumberOfIds(); k++)
        hidden = hidden || marks_of(ghost_points, points->GetId(k)) & vtkDataSetAttributes::HIDDENPOINT;
      const int type = hidden ? VTK_EMPTY_CELL : as_set(set)->GetCellType(i);
      const vtkc_cell cell = {i,
                              type,
                              (marks & vtkDataSetAttributes::DUPLICATECELL) != 0,
                              points->GetNumberOfIds(),
                              points->GetPointer(0),
                              {value_or(0, degrees, i, 0), value_or(0, degrees, i, 1)}};
      if (!visit(context, &cell)) return false;
    }
    return true;
  });
}

const char *vtkc_cell_type_name(int type) { return vtkCellTypes::GetClassNameFromTypeId(type); }

vtkAbstractArray *vtkc_array_at(vtkDataObject *set, vtkc_place place, int index) {
  return set->GetAttributesAsFieldData(place)->GetAbstractArray(index);
}

vtkAbstractArray *vtkc_array_named(vtkDataObject *set, vtkc_place place, const char *name) {
  return set->GetAttributesAsFieldData(place)->GetAbstractArray(name);
}

vtkc_layout vtkc_array_layout(vtkDataObject *set, vtkAbstractArray *array) {
  return {array->GetName(), is_bookkeeping(as_set(set), array) ? VTKC_OTHER : type_of(array),
          array->GetNumberOfComponents(), array->GetNumberOfTuples()};
}

void vtkc_get_numbers(vtkAbstractArray *array, ptrdiff_t tuples, double *values) {
  const int components = array->GetNumberOfComponents();
  for (ptrdiff_t i = 0; i < tuples; i++)
    static_cast<vtkDataArray *>(array)->GetTuple(i, values + i * components);
}

const char *vtkc_get_text(vtkAbstractArray *array, ptrdiff_t index) {
  return static_cast<vtkStringArray *>(array)->GetValue(index).c_str();
}
