/* Filling grids and tables. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Lends memory to VTK, to save a copy. `destroy` is called once the loan has been closed and no array uses
 * the memory any more; also if the loan cannot be made. */
typedef vtkCallbackCommand vtkc_loan;
vtkc_loan *vtkc_loan_open(void *owner, void (*destroy)(void *owner));
void vtkc_loan_close(vtkc_loan *loan);

vtkDataObject *vtkc_grid_create(void);
void vtkc_clear(vtkDataObject *object);

/* Without a loan the values are copied. Those of VTKC_TEXT are pointers to strings. */
bool vtkc_add_array(vtkDataObject *object, vtkc_place place, vtkc_layout layout, const void *values,
                    vtkc_loan *loan);
bool vtkc_set_points(vtkDataObject *grid, int count, const double *xyz, vtkc_loan *loan);
bool vtkc_set_uniform_cells(vtkDataObject *grid, int count, int type, int size, const int *points,
                            vtkc_loan *loan);
bool vtkc_add_cell(vtkDataObject *grid, int type, int size, const int *points);

/* Makes point arrays the ones that ParaView's filters offer first. */
void vtkc_set_active(vtkDataObject *grid, const char *scalars, const char *vectors);

/* Adds the field arrays of `source` whose names are new to `object`. */
bool vtkc_pass_field(vtkDataObject *source, vtkDataObject *object);

#ifdef __cplusplus
}
#endif
