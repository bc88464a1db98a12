/* The parts of VTK that Strata needs, for C. No exception gets out: a function that runs out of memory
 * returns false or NULL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
class vtkDataObject;
class vtkAbstractArray;
class vtkCallbackCommand;
extern "C" {
#else
typedef struct vtkDataObject vtkDataObject;
typedef struct vtkAbstractArray vtkAbstractArray;
typedef struct vtkCallbackCommand vtkCallbackCommand;
#endif

typedef enum { VTKC_POINTS, VTKC_CELLS, VTKC_FIELD, VTKC_ROWS = 6 } vtkc_place;

typedef enum {
  VTKC_DOUBLE,
  VTKC_INT,
  VTKC_BYTE,
  VTKC_TEXT,
  VTKC_OTHER /* VTK's own bookkeeping, or values that are neither numbers nor text */
} vtkc_type;

typedef struct {
  const char *name;
  vtkc_type type;
  int components;
  ptrdiff_t count; /* of tuples */
} vtkc_layout;

/* Gives up an object that a function of this header made. Accepts NULL. */
void vtkc_release(vtkDataObject *object);

/* ---- Reading data sets (read.cpp) ---- */

/* A new list of the data sets in `object` that have cells, however deeply they are nested. */
vtkDataObject *vtkc_parts(vtkDataObject *object);
int vtkc_part_count(vtkDataObject *parts);
vtkDataObject *vtkc_part(vtkDataObject *parts, int index);

/* The name of the part's block, or "". */
const char *vtkc_part_name(vtkDataObject *parts, int index);

ptrdiff_t vtkc_count(vtkDataObject *set, vtkc_place place);
void vtkc_get_points(vtkDataObject *set, double *xyz);

typedef struct {
  ptrdiff_t index;
  int type;   /* from vtkCellType.h; a cell that is blanked out is empty */
  bool ghost; /* another part has the real one */
  ptrdiff_t size;
  const long long *points;
} vtkc_cell;

/* Stops and returns false when `visit` does. */
bool vtkc_each_cell(vtkDataObject *set, bool (*visit)(void *context, const vtkc_cell *cell), void *context);
const char *vtkc_cell_type_name(int type);

/* These return NULL where there is no such array. */
vtkAbstractArray *vtkc_array_at(vtkDataObject *set, vtkc_place place, int index);
vtkAbstractArray *vtkc_array_named(vtkDataObject *set, vtkc_place place, const char *name);
vtkAbstractArray *vtkc_global_point_ids(vtkDataObject *set);

/* Every kind of integer counts as VTKC_INT, except unsigned bytes and bits. */
vtkc_layout vtkc_array_layout(vtkDataObject *set, vtkAbstractArray *array);
void vtkc_get_numbers(vtkAbstractArray *array, ptrdiff_t tuples, double *values);
const char *vtkc_get_text(vtkAbstractArray *array, ptrdiff_t index);

/* ---- Filling grids and tables (fill.cpp) ---- */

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
bool vtkc_set_like_cells(vtkDataObject *grid, int count, int type, int size, const int *points,
                         vtkc_loan *loan);
bool vtkc_add_cell(vtkDataObject *grid, int type, int size, const int *points);

/* Makes point arrays the ones that ParaView's filters offer first. */
void vtkc_set_active(vtkDataObject *grid, const char *scalars, const char *vectors);

/* Adds the field arrays of `source` whose names are new to `object`. */
bool vtkc_pass_field(vtkDataObject *source, vtkDataObject *object);

/* ---- The processes of a parallel ParaView (ranks.cpp). All of them make each call together. ---- */

int vtkc_rank(void);
int vtkc_rank_count(void);

/* Returns the value that rank 0 gave. */
int vtkc_broadcast(int value);

/* Appends the parts of every other rank to those of rank 0. */
bool vtkc_gather(vtkDataObject *parts);

/* Deals out rank 0's grid: rank r gets cells[first[r]] to cells[first[r + 1] - 1] and the points that they
 * use. If `cells` is NULL on rank 0, every grid ends up empty. */
bool vtkc_scatter(vtkDataObject *grid, const int *cells, const int *first);

/* ---- Files (files.cpp). These take over VTK's messages, so they are not for use inside ParaView. ---- */

/* The extensions that vtkc_read knows in turn; NULL after the last. */
const char *vtkc_extension(int index);

/* Reads `path` as the format with that index. On failure returns NULL and writes the cause. */
vtkDataObject *vtkc_read(int format, const char *path, char *cause, size_t size);

/* Writes a .vtu file, and may spoil the names of the grid's arrays. On failure errno says why. */
bool vtkc_write_grid(vtkDataObject *grid, const char *path);

#ifdef __cplusplus
}
#endif
