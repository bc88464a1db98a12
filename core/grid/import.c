/* From grids as VTK holds them to a domain. */
#include <math.h>

#include "grid/arrays.h"
#include "grid/join.h"
#include "grid/rounding.h"
#include "grid/samples.h"
#include "grid/vtk.h"

/* A part, with the arrays that describe it. */
typedef struct {
  const strata_grid *grid;
  const strata_array *cell_ghosts, *point_ghosts, *degrees;
} part_reader;

static double value_or(double missing, const strata_array *array, ptrdiff_t tuple, int component) {
  return array && component < array->components ? array_value(array, tuple, component) : missing;
}

static bool is_marked(const strata_array *ghosts, ptrdiff_t i, int bits) {
  const double marks = value_or(0, ghosts, i, 0);
  return marks > 0 && marks < 256 && ((int)marks & bits);
}

static strata_status read_cell(joined_mesh *mesh, const part_reader *part, int i, strata_error *error) {
  const strata_grid *grid = part->grid;
  const long long *points = grid->connectivity + grid->offsets[i];
  vtk_cell cell = {grid->types[i],
                   (int)(grid->offsets[i + 1] - grid->offsets[i]),
                   {value_or(0, part->degrees, i, 0), value_or(0, part->degrees, i, 1)}};
  if (is_marked(part->cell_ghosts, i, VTK_HIDDEN_CELL | VTK_REFINED_CELL)) cell.type = VTK_EMPTY_CELL;
  for (int k = 0; k < cell.size && cell.type != VTK_EMPTY_CELL; k++) {
    if (points[k] < 0 || points[k] >= grid->point_count)
      return REFUSE(error, "cell %d uses point %lld, but there are %d points", mesh->cell_count, points[k],
                    grid->point_count);
    if (is_marked(part->point_ghosts, points[k], VTK_HIDDEN_POINT)) cell.type = VTK_EMPTY_CELL;
  }
  cell_shape shape;
  if (!shape_of(&cell, &shape))
    return REFUSE(error,
                  "cell %d has VTK's type %d, which is not a surface or a line; take a slice of a 3-D mesh",
                  mesh->cell_count, cell.type);
  if (shape.size > cell.size)
    return REFUSE(error, "cell %d has %d points, too few for VTK's type %d", mesh->cell_count, cell.size,
                  cell.type);
  mesh->cells[mesh->cell_count++] = (joined_cell){mesh->node_count, (int)(grid - mesh->parts), shape,
                                                  is_marked(part->cell_ghosts, i, VTK_DUPLICATE_CELL)};
  for (int k = 0; k < shape.size; k++)
    mesh->nodes[mesh->node_count++] =
        mesh->point_count + (int)points[cell.type == VTK_PIXEL ? k ^ (k >> 1) : k];
  return STRATA_OK;
}

static strata_status read_part(joined_mesh *mesh, const strata_grid *grid, strata_error *error) {
  const part_reader part = {grid, part_array(grid, VTK_GHOSTS, STRATA_ON_CELLS),
                            part_array(grid, VTK_GHOSTS, STRATA_ON_POINTS),
                            part_array(grid, VTK_DEGREES, STRATA_ON_CELLS)};
  const strata_array *weights = part_array(grid, VTK_WEIGHTS, STRATA_ON_POINTS);
  for (int i = 0; i < grid->cell_count; i++) TRY(read_cell(mesh, &part, i, error));
  for (ptrdiff_t i = 0; i < grid->point_count; i++) {
    memcpy(mesh->xyz + 3 * (ptrdiff_t)mesh->point_count, grid->xyz + 3 * i, 3 * sizeof *mesh->xyz);
    mesh->weights[mesh->point_count++] = value_or(NAN, weights, i, 0);
  }
  return STRATA_OK;
}

static strata_status check_part(const strata_grid *grid, strata_error *error) {
  if (grid->point_count < 0 || grid->cell_count < 0 || (grid->point_count && !grid->xyz) ||
      (grid->cell_count && (!grid->types || !grid->offsets || !grid->connectivity)) ||
      (grid->array_count && !grid->arrays))
    return REFUSE(error, "a count is negative or its values are missing");
  for (int i = 0; i < grid->cell_count; i++)
    if (grid->offsets[i] < 0 || grid->offsets[i + 1] < grid->offsets[i] ||
        grid->offsets[i + 1] > MAX_DOMAIN_ITEMS)
      return REFUSE(error, "the offsets of cell %d are out of order, or past the limit of %d", i,
                    MAX_DOMAIN_ITEMS);
  for (int i = 0; i < grid->array_count; i++) TRY(check_array(&grid->arrays[i], error));
  return STRATA_OK;
}

static strata_status allocate_mesh(joined_mesh *mesh, strata_error *error) {
  ptrdiff_t points = 0, cells = 0, nodes = 0;
  for (const strata_grid *grid = mesh->parts; grid < mesh->parts + mesh->part_count; grid++) {
    TRY(check_part(grid, error));
    points += grid->point_count;
    cells += grid->cell_count;
    nodes += grid->cell_count ? grid->offsets[grid->cell_count] : 0;
  }
  if (points > MAX_DOMAIN_ITEMS || cells > MAX_DOMAIN_ITEMS || nodes > MAX_DOMAIN_ITEMS)
    return REFUSE(error, "the input has over %d points, cells or nodes of cells", MAX_DOMAIN_ITEMS);
  TRY(ALLOCATE(mesh->xyz, 3 * points));
  TRY(ALLOCATE(mesh->weights, points));
  TRY(ALLOCATE(mesh->same, points));
  TRY(ALLOCATE(mesh->nodes, nodes));
  return ALLOCATE(mesh->cells, cells);
}

static void joined_mesh_free(joined_mesh *mesh) {
  free(mesh->xyz);
  free(mesh->cells);
  free(mesh->nodes);
  free(mesh->weights);
  free(mesh->same);
}

static strata_status add_points(joined_mesh *mesh, strata_domain *domain, strata_error *error) {
  plan_samples(mesh);
  const ptrdiff_t count = mesh->point_count + mesh->sample_count;
  if (count > MAX_DOMAIN_ITEMS)
    return REFUSE(error, "the input's curved cells take over %d points", MAX_DOMAIN_ITEMS);
  double *xyz = realloc(mesh->xyz, (3 * (size_t)count + 1) * sizeof *xyz);
  if (!xyz) return STRATA_NO_MEMORY;
  sample_values(mesh, 3, mesh->xyz = xyz);
  return strata_domain_add_points(domain, (int)count, xyz, error);
}

static strata_status add_cells(const joined_mesh *mesh, strata_domain *domain, strata_error *error) {
  SCOPED int *v = NULL;
  TRY(ALLOCATE(
      v, mesh->node_count + lattice_size(STRATA_LAGRANGE_QUADRILATERAL, MAX_CELL_ORDER, MAX_CELL_ORDER)));
  int sample = mesh->point_count;
  for (const joined_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    const int given = cell->ghost                     ? 0
                      : cell->shape.basis == AS_GIVEN ? cell->shape.size
                                                      : cell->shape.corners;
    const int size = given + samples_of(cell);
    for (int k = 0; k < size; k++) v[k] = k < given ? mesh->same[mesh->nodes[cell->first + k]] : sample++;
    TRY(strata_domain_add_cells(domain, cell->shape.kind, 1, size, v, error));
  }
  return STRATA_OK;
}

static strata_status add_curved_sides(const joined_mesh *mesh, strata_domain *domain, strata_error *error) {
  for (const joined_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    const int *v = mesh->nodes + cell->first, n = cell->shape.corners;
    for (int k = 0; cell->shape.basis == CURVED_SIDES && !cell->ghost && k < n; k++) {
      const int side[3] = {mesh->same[v[k]], mesh->same[v[(k + 1) % n]], v[n + k]};
      TRY(strata_domain_add_cells(domain, STRATA_LAGRANGE_CURVE, 1, 3, side, error));
    }
  }
  return STRATA_OK;
}

static strata_status warn_of_inexact_cells(const joined_mesh *mesh, strata_domain *domain) {
  bool told[2] = {false};
  for (int i = 0; i < mesh->cell_count; i++) {
    const cell_shape *shape = &mesh->cells[i].shape;
    if (!shape->inexact || told[shape->order > 0]) continue;
    told[shape->order > 0] = true;
    TRY(shape->order
            ? warn(&domain->warnings,
                   "cells of a degree over %d, such as cell %d, are approximated at that degree",
                   MAX_CELL_ORDER, i)
            : warn(&domain->warnings,
                   "cells whose number of points fits no degree up to %d, such as cell %d, are taken "
                   "by their corners",
                   MAX_GRID_DEGREE, i));
  }
  return STRATA_OK;
}

static strata_status fill_domain(strata_domain *domain, int count, const strata_grid *grids,
                                 strata_error *error) {
  SCOPED_BY(joined_mesh_free) joined_mesh mesh = {.parts = grids, .part_count = count};
  TRY(allocate_mesh(&mesh, error));
  for (int i = 0; i < count; i++) TRY(read_part(&mesh, &grids[i], error));
  TRY(join_parts(&mesh));
  TRY(add_points(&mesh, domain, error));
  TRY(add_cells(&mesh, domain, error));
  TRY(add_curved_sides(&mesh, domain, error));
  TRY(warn_of_inexact_cells(&mesh, domain));
  TRY(warn_of_rounding(&mesh, domain));
  return add_part_arrays(&mesh, domain);
}

strata_status strata_domain_from_grids(strata_domain **domain, int count, const strata_grid *grids,
                                       strata_error *error) {
  *domain = NULL;
  if (count < 0 || (count && !grids)) return REFUSE(error, "a count is negative or its values are missing");
  TRY(strata_domain_create(domain, error));
  const strata_status status = fill_domain(*domain, count, grids, error);
  if (status != STRATA_OK) {
    strata_domain_destroy(*domain);
    *domain = NULL;
  }
  return conclude(status, error);
}
