#include "vtkc/fill.h"

#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkIntArray.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <climits>
#include <new>
#include <vector>

#include "vtkc/guard.hpp"

namespace {

vtkUnstructuredGrid *as_grid(vtkDataObject *grid) { return static_cast<vtkUnstructuredGrid *>(grid); }

// Shallow copies of an array share its buffer and may outlive it, so a loan must be tied to the buffer.
template <class Value>
struct with_buffer : vtkAOSDataArrayTemplate<Value> {
  static vtkObject *of(vtkAOSDataArrayTemplate<Value> *array) { return array->*(&with_buffer::Buffer); }
};

template <class Array>
vtkSmartPointer<Array> blank(int components, vtkIdType count) {
  auto array = vtkSmartPointer<Array>::New();
  array->SetNumberOfComponents(components);
  if (!array->SetNumberOfValues(count * components)) throw std::bad_alloc();
  return array;
}

template <class Array>
vtkSmartPointer<Array> numbers(int components, vtkIdType count, const void *values, vtkc_loan *loan) {
  using Value = typename Array::ValueType;
  auto *first = static_cast<Value *>(const_cast<void *>(values));
  auto array = blank<Array>(components, loan ? 0 : count);
  if (loan) {
    array->SetArray(first, count * components, 1);
    with_buffer<Value>::of(array)->AddObserver(vtkCommand::DeleteEvent, loan);
  } else {
    std::copy_n(first, count * components, array->GetPointer(0));
  }
  return array;
}

vtkSmartPointer<vtkAbstractArray> make_array(vtkc_layout layout, const void *values, vtkc_loan *loan) {
  switch (layout.type) {
    case VTKC_DOUBLE: return numbers<vtkDoubleArray>(layout.components, layout.count, values, loan);
    case VTKC_INT: return numbers<vtkIntArray>(layout.components, layout.count, values, loan);
    case VTKC_BYTE: return numbers<vtkUnsignedCharArray>(layout.components, layout.count, values, loan);
    default:
      auto texts = blank<vtkStringArray>(layout.components, layout.count);
      std::copy_n(static_cast<const char *const *>(values), texts->GetNumberOfValues(), texts->GetPointer(0));
      return texts;
  }
}

}  // namespace

vtkc_loan *vtkc_loan_open(void *owner, void (*destroy)(void *owner)) {
  vtkc_loan *loan = guarded([] { return vtkCallbackCommand::New(); });
  if (!loan) {
    destroy(owner);
    return nullptr;
  }
  loan->SetClientData(owner);
  loan->SetClientDataDeleteCallback(destroy);
  return loan;
}

void vtkc_loan_close(vtkc_loan *loan) {
  if (loan) loan->Delete();
}

vtkDataObject *vtkc_grid_create(void) {
  return guarded([] { return vtkUnstructuredGrid::New(); });
}

void vtkc_clear(vtkDataObject *object) {
  guarded([=] { return object->Initialize(), true; });
}

bool vtkc_add_array(vtkDataObject *object, vtkc_place place, vtkc_layout layout, const void *values,
                    vtkc_loan *loan) {
  return guarded([=] {
    const auto array = make_array(layout, values, loan);
    array->SetName(layout.name);
    return object->GetAttributesAsFieldData(place)->AddArray(array) >= 0;
  });
}

bool vtkc_set_points(vtkDataObject *grid, int count, const double *xyz, vtkc_loan *loan) {
  return guarded([=] {
    const vtkNew<vtkPoints> points;
    points->SetData(numbers<vtkDoubleArray>(3, count, xyz, loan));
    static_cast<vtkPointSet *>(grid)->SetPoints(points);
    return true;
  });
}

bool vtkc_set_uniform_cells(vtkDataObject *grid, int count, int type, int size, const int *points,
                            vtkc_loan *loan) {
  const vtkIdType total = vtkIdType{count} * size;
  return total <= INT_MAX && guarded([=] {
           const auto offsets = blank<vtkIntArray>(1, count + 1);
           for (int cell = 0; cell <= count; cell++) offsets->SetValue(cell, cell * size);
           const auto types = blank<vtkUnsignedCharArray>(1, count);
           std::fill_n(types->GetPointer(0), count, type);
           const vtkNew<vtkCellArray> cells;
           cells->SetData(offsets, numbers<vtkIntArray>(1, total, points, loan));
           as_grid(grid)->SetCells(types, cells);
           return true;
         });
}

bool vtkc_add_cell(vtkDataObject *grid, int type, int size, const int *points) {
  return guarded([=] {
    if (!as_grid(grid)->GetNumberOfCells()) as_grid(grid)->Allocate();
    const std::vector<vtkIdType> ids(points, points + size);
    return as_grid(grid)->InsertNextCell(type, size, ids.data()) >= 0;
  });
}

void vtkc_set_active(vtkDataObject *grid, const char *scalars, const char *vectors) {
  as_grid(grid)->GetPointData()->SetActiveScalars(scalars);
  as_grid(grid)->GetPointData()->SetActiveVectors(vectors);
}

bool vtkc_pass_field(vtkDataObject *source, vtkDataObject *object) {
  return guarded([=] {
    for (int i = 0; i < source->GetFieldData()->GetNumberOfArrays(); i++) {
      vtkAbstractArray *array = source->GetFieldData()->GetAbstractArray(i);
      if (array->GetName() && !object->GetFieldData()->HasArray(array->GetName()))
        object->GetFieldData()->AddArray(array);
    }
    return true;
  });
}
