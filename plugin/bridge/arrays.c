#include "bridge/arrays.h"

#include <limits.h>
#include <math.h>

#include "bridge/samples.h"
#include "bridge/support.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

/* Each region costs a byte a cell, and nobody writes a formula with more names than this. */
enum { MAX_BLOCK_REGIONS = 256 };

/* Beside the largest value of an array. */
static const double SAME_VALUE = 1e-5;

/* The number of the domain's array of that name, or -1. */
static int find_array(const strata_domain *domain, const char *name, strata_place place) {
  const strata_array *array;
  for (int i = 0; (array = strata_domain_array(domain, i)); i++)
    if (array->place == place && !strcmp(array->name, name)) return i;
  return -1;
}

/* The array of a set that continues `model`, or NULL. */
static vtkAbstractArray *counterpart(vtkDataObject *set, vtkc_place place, vtkc_layout model) {
  vtkAbstractArray *array = vtkc_array_named(set, place, model.name);
  if (!array) return NULL;
  const vtkc_layout own = vtkc_array_layout(set, array);
  const bool alike = model.type == VTKC_TEXT ? own.type == VTKC_TEXT : own.type < VTKC_TEXT;
  return alike && own.components == model.components && own.count >= vtkc_count(set, place) ? array : NULL;
}

static void collect_numbers(vtkDataObject *parts, vtkc_place place, vtkc_layout model, double *values) {
  for (int part = 0; part < vtkc_part_count(parts); part++) {
    vtkDataObject *set = vtkc_part(parts, part);
    vtkAbstractArray *array = counterpart(set, place, model);
    const ptrdiff_t tuples = vtkc_count(set, place);
    if (array) vtkc_get_numbers(array, tuples, values);
    for (ptrdiff_t i = 0; !array && i < tuples * model.components; i++) values[i] = NAN;
    values += tuples * model.components;
  }
}

static bool all_integers(const double *values, ptrdiff_t count, double least, double most) {
  for (ptrdiff_t i = 0; i < count; i++)
    if (!(values[i] >= least && values[i] <= most) || values[i] != floor(values[i])) return false;
  return true;
}

/* Turns the values back into integers, in place, if that is what they were and nothing is lost. */
static strata_type narrow(double *values, ptrdiff_t count, vtkc_type wanted) {
  unsigned char *bytes = (unsigned char *)values;
  if (wanted == VTKC_BYTE && all_integers(values, count, 0, UCHAR_MAX)) {
    for (ptrdiff_t i = 0; i < count; i++) bytes[i] = (unsigned char)values[i];
    return STRATA_BYTE;
  }
  if (wanted == VTKC_DOUBLE || !all_integers(values, count, INT_MIN, INT_MAX)) return STRATA_DOUBLE;
  for (ptrdiff_t i = 0; i < count; i++) memcpy(bytes + i * sizeof(int), &(int){(int)values[i]}, sizeof(int));
  return STRATA_INT;
}

/* Vectors, such as normals and texture coordinates, and numberings differ from block to block as a rule. */
static strata_status warn_of_lost_jump(const input_mesh *mesh, vtkc_layout model, const double *values,
                                       strata_domain *domain, strata_error *error) {
  if (model.components > 1 || model.type != VTKC_DOUBLE) return STRATA_OK;
  double largest = 0;
  for (int p = 0; p < mesh->point_count; p++) largest = fmax(largest, fabs(values[p]));
  for (int p = 0; p < mesh->point_count; p++) {
    const double *at = mesh->xyz + 3 * (ptrdiff_t)p;
    if (fabs(values[p] - values[mesh->same[p]]) > SAME_VALUE * largest)
      return bridge_warn(
          domain, error,
          "the point array '%.200s' has different values where blocks were joined, as at (%g, %g, %g), "
          "and keeps only one. For a value that jumps, use a cell array",
          model.name, at[0], at[1], at[2]);
  }
  return STRATA_OK;
}

static strata_status add_numbers(const input_mesh *mesh, vtkc_place place, vtkc_layout model,
                                 strata_domain *domain, strata_error *error) {
  const strata_place on = place == VTKC_POINTS ? STRATA_ON_POINTS : STRATA_ON_CELLS;
  if (model.type >= VTKC_TEXT || find_array(domain, model.name, on) >= 0) return STRATA_OK;
  const ptrdiff_t count = (ptrdiff_t)(place == VTKC_POINTS ? strata_domain_point_count(domain)
                                                           : strata_domain_cell_count(domain)) *
                          model.components;
  SCOPED double *values = NULL;
  TRY(ALLOCATE(values, count, error));
  collect_numbers(mesh->parts, place, model, values);
  if (place == VTKC_POINTS) TRY(warn_of_lost_jump(mesh, model, values, domain, error));
  if (place == VTKC_POINTS) sample_values(mesh, model.components, values);
  const strata_array array = {model.name, on, narrow(values, count, model.type), model.components, values};
  return strata_domain_add_array(domain, &array, error);
}

static strata_status add_block_region(const input_mesh *mesh, const char *name, strata_domain *domain,
                                      strata_error *error) {
  SCOPED unsigned char *inside = NULL;
  SCOPED bool *named = NULL;
  TRY(ALLOCATE(inside, strata_domain_cell_count(domain), error));
  TRY(ALLOCATE(named, vtkc_part_count(mesh->parts), error));
  for (int part = 0; part < vtkc_part_count(mesh->parts); part++)
    named[part] = !strcmp(name, vtkc_part_name(mesh->parts, part));
  for (int cell = 0; cell < mesh->cell_count; cell++) inside[cell] = named[mesh->cells[cell].part];
  return strata_domain_add_array(domain, &(strata_array){name, STRATA_ON_CELLS, STRATA_BYTE, 1, inside},
                                 error);
}

static strata_status add_block_regions(const input_mesh *mesh, strata_domain *domain, strata_error *error) {
  int arrays = 0, regions = 0;
  const char *hidden = NULL, *surplus = NULL;
  while (strata_domain_array(domain, arrays)) arrays++;
  for (int part = 0; part < vtkc_part_count(mesh->parts) && !surplus; part++) {
    const char *name = vtkc_part_name(mesh->parts, part);
    const int taken = find_array(domain, name, STRATA_ON_CELLS);
    if (taken >= 0 && taken < arrays) hidden = name;
    if (!*name || taken >= 0) continue;
    if (regions++ < MAX_BLOCK_REGIONS)
      TRY(add_block_region(mesh, name, domain, error));
    else
      surplus = name;
  }
  if (hidden)
    TRY(bridge_warn(domain, error,
                    "a block and a cell array are both called '%.200s'; the name means the array", hidden));
  if (!surplus) return STRATA_OK;
  return bridge_warn(domain, error,
                     "formulas know only the first %d names of blocks, and none from '%.200s' on",
                     MAX_BLOCK_REGIONS, surplus);
}

strata_status input_add_arrays(const input_mesh *mesh, strata_domain *domain, strata_error *error) {
  for (int part = 0; part < vtkc_part_count(mesh->parts); part++)
    for (vtkc_place place = VTKC_POINTS; place <= VTKC_CELLS; place++) {
      vtkDataObject *set = vtkc_part(mesh->parts, part);
      vtkAbstractArray *array;
      for (int i = 0; (array = vtkc_array_at(set, place, i)); i++)
        TRY(add_numbers(mesh, place, vtkc_array_layout(set, array), domain, error));
    }
  return add_block_regions(mesh, domain, error);
}

static strata_status collect_texts(vtkDataObject *parts, vtkc_layout model, const char ***texts,
                                   strata_error *error) {
  ptrdiff_t count = 0;
  for (int part = 0; part < vtkc_part_count(parts); part++)
    count += vtkc_count(vtkc_part(parts, part), VTKC_CELLS) * model.components;
  TRY(ALLOCATE(*texts, count, error));
  const char **next = *texts;
  for (int part = 0; part < vtkc_part_count(parts); part++) {
    vtkDataObject *set = vtkc_part(parts, part);
    vtkAbstractArray *array = counterpart(set, VTKC_CELLS, model);
    const ptrdiff_t own = vtkc_count(set, VTKC_CELLS) * model.components;
    for (ptrdiff_t i = 0; i < own; i++) *next++ = array ? vtkc_get_text(array, i) : "";
  }
  return STRATA_OK;
}

static strata_status pass_text(vtkDataObject *parts, vtkc_layout layout, const int *sources,
                               vtkDataObject *grid, strata_error *error) {
  if (layout.type != VTKC_TEXT || vtkc_array_named(grid, VTKC_CELLS, layout.name)) return STRATA_OK;
  SCOPED const char **given = NULL;
  SCOPED const char **passed = NULL;
  const ptrdiff_t width = layout.components;
  layout.count = vtkc_count(grid, VTKC_CELLS);
  TRY(collect_texts(parts, layout, &given, error));
  TRY(ALLOCATE(passed, layout.count * width, error));
  for (ptrdiff_t i = 0; i < layout.count * width; i++)
    passed[i] = sources[i / width] < 0 ? "" : given[sources[i / width] * width + i % width];
  return enough_memory(vtkc_add_array(grid, VTKC_CELLS, layout, passed, NULL), error);
}

strata_status input_pass_texts(vtkDataObject *parts, const int *sources, vtkDataObject *grid,
                               strata_error *error) {
  for (int part = 0; part < vtkc_part_count(parts); part++) {
    vtkDataObject *set = vtkc_part(parts, part);
    vtkAbstractArray *array;
    for (int i = 0; (array = vtkc_array_at(set, VTKC_CELLS, i)); i++)
      TRY(pass_text(parts, vtkc_array_layout(set, array), sources, grid, error));
  }
  return STRATA_OK;
}
