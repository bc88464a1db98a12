/* Reading data sets. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Gives up an object that a function of vtkc made. Accepts NULL. */
void vtkc_release(vtkDataObject *object);

/* A new list of the data sets in `object` that have cells, however deeply they are nested. */
vtkDataObject *vtkc_parts(vtkDataObject *object);
int vtkc_part_count(vtkDataObject *parts);
vtkDataObject *vtkc_part(vtkDataObject *parts, int index);

/* The name of the part's block, or "". */
const char *vtkc_part_name(vtkDataObject *parts, int index);

ptrdiff_t vtkc_count(vtkDataObject *set, vtkc_place place);
void vtkc_get_points(vtkDataObject *set, double *xyz);
bool vtkc_has_single_precision(vtkDataObject *set);

/* Fills in a value for each point: NaN if the set has none. */
void vtkc_get_global_ids(vtkDataObject *set, double *values);

typedef struct {
  ptrdiff_t index;
  int type; /* from vtkCellType.h */
  ptrdiff_t size;
  const long long *points;
} vtkc_cell;

/* Stops and returns false when `visit` does. */
bool vtkc_each_cell(vtkDataObject *set, bool (*visit)(void *context, const vtkc_cell *cell), void *context);

int vtkc_array_count(vtkDataObject *set, vtkc_place place);

/* These return NULL where there is no such array. */
vtkAbstractArray *vtkc_array_at(vtkDataObject *set, vtkc_place place, int index);
vtkAbstractArray *vtkc_array_named(vtkDataObject *set, vtkc_place place, const char *name);

/* Integers that fit an int are VTKC_INT, except unsigned bytes and bits. The weights and the degrees of cells
 * have VTK's usual names. */
vtkc_layout vtkc_array_layout(vtkDataObject *set, vtkAbstractArray *array);
void vtkc_get_numbers(vtkAbstractArray *array, vtkc_layout layout, void *values);
const char *vtkc_get_text(vtkAbstractArray *array, ptrdiff_t index);

#ifdef __cplusplus
}
#endif
