#include "grid/arrays.h"

#include <limits.h>
#include <math.h>

#include "grid/samples.h"
#include "grid/vtk.h"

/* Each region costs a byte a cell, and nobody writes a formula with more names than this. */
enum { MAX_BLOCK_REGIONS = 256 };

/* Beside the largest value of an array. */
static const double SAME_VALUE = 1e-5;

static bool describes_grid(const strata_array *array) {
  return !strcmp(array->name, VTK_GHOSTS) ||
         !strcmp(array->name, array->place == STRATA_ON_POINTS ? VTK_WEIGHTS : VTK_DEGREES);
}

static void collect_numbers(const joined_mesh *mesh, const strata_array *model, double *values) {
  for (const strata_grid *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
    const strata_array *own = part_array(part, model->name, model->place);
    const bool alike = own && own->components == model->components;
    for (int i = 0; i < part_size(part, model->place); i++)
      for (int k = 0; k < model->components; k++) *values++ = alike ? array_value(own, i, k) : NAN;
  }
}

static bool all_integers(const double *values, ptrdiff_t count, double least, double most) {
  for (ptrdiff_t i = 0; i < count; i++)
    if (!(values[i] >= least && values[i] <= most) || values[i] != floor(values[i])) return false;
  return true;
}

/* Turns the values back into integers, in place, if that is what they were and nothing is lost. */
static strata_type narrow(double *values, ptrdiff_t count, strata_type wanted) {
  unsigned char *bytes = (unsigned char *)values;
  if (wanted == STRATA_BYTE && all_integers(values, count, 0, UCHAR_MAX)) {
    for (ptrdiff_t i = 0; i < count; i++) bytes[i] = (unsigned char)values[i];
    return STRATA_BYTE;
  }
  if (wanted == STRATA_DOUBLE || !all_integers(values, count, INT_MIN, INT_MAX)) return STRATA_DOUBLE;
  for (ptrdiff_t i = 0; i < count; i++) memcpy(bytes + i * sizeof(int), &(int){(int)values[i]}, sizeof(int));
  return STRATA_INT;
}

/* Vectors, such as normals and texture coordinates, and numberings differ from block to block as a rule. */
static strata_status warn_of_lost_jump(const joined_mesh *mesh, strata_array model, const double *values,
                                       strata_domain *domain) {
  if (model.components > 1 || model.type != STRATA_DOUBLE) return STRATA_OK;
  double largest = 0;
  for (int p = 0; p < mesh->point_count; p++) largest = fmax(largest, fabs(values[p]));
  for (int p = 0; p < mesh->point_count; p++) {
    const double *at = mesh->xyz + 3 * (ptrdiff_t)p;
    if (fabs(values[p] - values[mesh->same[p]]) > SAME_VALUE * largest)
      return warn(
          &domain->warnings,
          "the point array '%.200s' has different values where blocks were joined, as at (%g, %g, %g), "
          "and keeps only one. For a value that jumps, use a cell array",
          model.name, at[0], at[1], at[2]);
  }
  return STRATA_OK;
}

static strata_status add_numbers(const joined_mesh *mesh, strata_array array, strata_domain *domain) {
  if (describes_grid(&array) || arrays_find(&domain->arrays, array.name, array.place)) return STRATA_OK;
  const ptrdiff_t tuples = tuple_count(domain, array.place);
  SCOPED double *values = NULL;
  TRY(ALLOCATE(values, tuples * array.components));
  collect_numbers(mesh, &array, values);
  if (array.place == STRATA_ON_POINTS) {
    TRY(warn_of_lost_jump(mesh, array, values, domain));
    sample_values(mesh, array.components, values);
  }
  array.type = narrow(values, tuples * array.components, array.type);
  array.values = values;
  return arrays_add_copy(&domain->arrays, &array, tuples);
}

static strata_status add_block_region(const joined_mesh *mesh, const char *name, strata_domain *domain) {
  unsigned char *inside;
  TRY(arrays_add(&domain->arrays, (strata_array){name, STRATA_ON_CELLS, STRATA_BYTE, 1, NULL},
                 domain->cells.count, &inside));
  for (const strata_grid *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
    memset(inside, !strcmp(name, part_name(part)), (size_t)part->cell_count);
    inside += part->cell_count;
  }
  return STRATA_OK;
}

static strata_status add_block_regions(const joined_mesh *mesh, strata_domain *domain) {
  const ptrdiff_t arrays = domain->arrays.count;
  const char *hidden = NULL, *surplus = NULL;
  for (int part = 0, regions = 0; part < mesh->part_count && !surplus; part++) {
    const char *name = part_name(&mesh->parts[part]);
    const strata_array *taken = arrays_find(&domain->arrays, name, STRATA_ON_CELLS);
    if (taken && taken - domain->arrays.at < arrays) hidden = name;
    if (!*name || taken) continue;
    if (regions++ < MAX_BLOCK_REGIONS)
      TRY(add_block_region(mesh, name, domain));
    else
      surplus = name;
  }
  if (hidden)
    TRY(warn(&domain->warnings, "a block and a cell array are both called '%.200s'; the name means the array",
             hidden));
  if (!surplus) return STRATA_OK;
  return warn(&domain->warnings, "formulas know only the first %d names of blocks, and none from '%.200s' on",
              MAX_BLOCK_REGIONS, surplus);
}

strata_status add_part_arrays(const joined_mesh *mesh, strata_domain *domain) {
  for (const strata_grid *part = mesh->parts; part < mesh->parts + mesh->part_count; part++)
    for (int i = 0; i < part->array_count; i++) TRY(add_numbers(mesh, part->arrays[i], domain));
  return add_block_regions(mesh, domain);
}
