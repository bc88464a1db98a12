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
typedef enum { VTKC_GLOBAL_IDS, VTKC_WEIGHTS /* of rational cells */ } vtkc_attribute;
void vtkc_get_attribute(vtkDataObject *set, vtkc_attribute attribute, double *values);

typedef struct {
  ptrdiff_t index;
  int type;   /* from vtkCellType.h; a cell that is blanked out, or has a point that is, is empty */
  bool ghost; /* another part has the real one */
  ptrdiff_t size;
  const long long *points;
  double degrees[2]; /* from the cell data, or 0 */
} vtkc_cell;

/* Stops and returns false when `visit` does. */
bool vtkc_each_cell(vtkDataObject *set, bool (*visit)(void *context, const vtkc_cell *cell), void *context);
const char *vtkc_cell_type_name(int type);

/* These return NULL where there is no such array. */
vtkAbstractArray *vtkc_array_at(vtkDataObject *set, vtkc_place place, int index);
vtkAbstractArray *vtkc_array_named(vtkDataObject *set, vtkc_place place, const char *name);

/* Every kind of integer counts as VTKC_INT, except unsigned bytes and bits. */
vtkc_layout vtkc_array_layout(vtkDataObject *set, vtkAbstractArray *array);
void vtkc_get_numbers(vtkAbstractArray *array, ptrdiff_t tuples, double *values);
const char *vtkc_get_text(vtkAbstractArray *array, ptrdiff_t index);

#ifdef __cplusplus
}
#endif
