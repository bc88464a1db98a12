#include "bridge/input.h"

#include <limits.h>

#include "bridge/support.h"
#include "vtkc/read.h"

typedef struct {
  strata_grid *at; /* these own all that they point to, but for names */
  int count;
} grid_list;

static void grid_list_free(grid_list *grids) {
  for (const strata_grid *grid = grids->at; grid && grid < grids->at + grids->count; grid++) {
    for (int i = 0; i < grid->array_count; i++) free((void *)grid->arrays[i].values);
    const void *owned[] = {grid->xyz,     grid->global_ids,   grid->types,
                           grid->offsets, grid->connectivity, grid->arrays};
    for (size_t i = 0; i < sizeof owned / sizeof *owned; i++) free((void *)owned[i]);
  }
  free(grids->at);
}

typedef struct {
  unsigned char *types;
  long long *offsets, *connectivity;
  long long room; /* in the connectivity */
} cell_list;

static bool append_cell(void *context, const vtkc_cell *cell) {
  cell_list *cells = context;
  const long long first = cells->offsets[cell->index], end = first + cell->size;
  if (end >= cells->room) {
    long long *more = realloc(cells->connectivity, (size_t)(2 * end + 1) * sizeof *more);
    if (!more) return false;
    cells->connectivity = more;
    cells->room = 2 * end + 1;
  }
  for (ptrdiff_t k = 0; k < cell->size; k++) cells->connectivity[first + k] = cell->points[k];
  cells->offsets[cell->index + 1] = end;
  cells->types[cell->index] = (unsigned char)cell->type;
  return true;
}

static strata_status copy_cells(vtkDataObject *set, strata_grid *grid, strata_error *error) {
  cell_list cells = {calloc((size_t)grid->cell_count + 1, 1),
                     calloc((size_t)grid->cell_count + 1, sizeof(long long)), NULL, 0};
  const bool done = cells.types && cells.offsets && vtkc_each_cell(set, append_cell, &cells);
  grid->types = cells.types;
  grid->offsets = cells.offsets;
  grid->connectivity = cells.connectivity;
  return enough_memory(done, error);
}

static strata_status copy_points(vtkDataObject *set, strata_grid *grid, strata_error *error) {
  double *xyz, *ids;
  TRY(ALLOCATE(xyz, 3 * (ptrdiff_t)grid->point_count, error));
  vtkc_get_points(set, xyz);
  grid->xyz = xyz;
  TRY(ALLOCATE(ids, grid->point_count, error));
  vtkc_get_global_ids(set, ids);
  grid->global_ids = ids;
  return STRATA_OK;
}

static strata_status copy_arrays(vtkDataObject *set, strata_grid *grid, strata_error *error) {
  static const strata_type TYPES[] = {
      [VTKC_DOUBLE] = STRATA_DOUBLE, [VTKC_INT] = STRATA_INT, [VTKC_BYTE] = STRATA_BYTE};
  static const size_t SIZES[] = {[VTKC_DOUBLE] = sizeof(double), [VTKC_INT] = sizeof(int), [VTKC_BYTE] = 1};
  strata_array *arrays;
  TRY(ALLOCATE(arrays, vtkc_array_count(set, VTKC_POINTS) + vtkc_array_count(set, VTKC_CELLS), error));
  grid->arrays = arrays;
  for (vtkc_place place = VTKC_POINTS; place <= VTKC_CELLS; place++)
    for (int i = 0; i < vtkc_array_count(set, place); i++) {
      vtkAbstractArray *array = vtkc_array_at(set, place, i);
      vtkc_layout layout = vtkc_array_layout(set, array);
      if (layout.type >= VTKC_TEXT || layout.count < vtkc_count(set, place)) continue;
      layout.count = vtkc_count(set, place);
      void *values = calloc((size_t)(layout.count * layout.components) + 1, SIZES[layout.type]);
      TRY(enough_memory(values, error));
      vtkc_get_numbers(array, layout, values);
      arrays[grid->array_count++] =
          (strata_array){layout.name, place == VTKC_POINTS ? STRATA_ON_POINTS : STRATA_ON_CELLS,
                         TYPES[layout.type], layout.components, values};
    }
  return STRATA_OK;
}

strata_status input_to_domain(vtkDataObject *parts, strata_domain **domain, strata_error *error) {
  SCOPED_BY(grid_list_free) grid_list grids = {.count = vtkc_part_count(parts)};
  *domain = NULL;
  TRY(ALLOCATE(grids.at, grids.count, error));
  for (int i = 0; i < grids.count; i++) {
    vtkDataObject *set = vtkc_part(parts, i);
    const ptrdiff_t points = vtkc_count(set, VTKC_POINTS), cells = vtkc_count(set, VTKC_CELLS);
    if (points > INT_MAX || cells > INT_MAX)
      return REFUSE(error, "the input has over %d points or cells", INT_MAX);
    grids.at[i] = (strata_grid){.name = vtkc_part_name(parts, i),
                                .point_count = (int)points,
                                .cell_count = (int)cells,
                                .single_precision = vtkc_has_single_precision(set)};
    TRY(copy_points(set, &grids.at[i], error));
    TRY(copy_cells(set, &grids.at[i], error));
    TRY(copy_arrays(set, &grids.at[i], error));
  }
  return strata_domain_from_grids(domain, grids.count, grids.at, error);
}
