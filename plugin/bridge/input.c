#include "bridge/input.h"

#include <limits.h>
#include <vtkCellType.h>

#include "bridge/arrays.h"
#include "bridge/join.h"
#include "bridge/rounding.h"
#include "bridge/samples.h"
#include "bridge/support.h"
#include "vtkc/read.h"

enum { MAX_ITEMS = INT_MAX / 4 }; /* so that three coordinates for each can be counted in an int */

typedef struct {
  input_mesh *mesh;
  int part, first_point;
  ptrdiff_t room; /* for nodes */
  strata_status status;
  strata_error *error;
} cell_reader;

static strata_status make_room(cell_reader *reader, ptrdiff_t more) {
  const ptrdiff_t total = reader->mesh->node_count + more;
  if (total > MAX_ITEMS) return REFUSE(reader->error, "the input's cells have over %d nodes", MAX_ITEMS);
  if (total <= reader->room) return STRATA_OK;
  int *nodes = realloc(reader->mesh->nodes, 2 * (size_t)total * sizeof *nodes);
  TRY(enough_memory(nodes, reader->error));
  reader->mesh->nodes = nodes;
  reader->room = 2 * total;
  return STRATA_OK;
}

static strata_status read_cell(cell_reader *reader, const vtkc_cell *cell) {
  input_mesh *mesh = reader->mesh;
  cell_shape shape;
  TRY(make_room(reader, cell->size));
  if (!shape_of(cell, &shape))
    return REFUSE(reader->error,
                  "cell %d is a %s (type %d), not a surface or a line; take a slice of a 3-D mesh",
                  mesh->cell_count, vtkc_cell_type_name(cell->type), cell->type);
  if (shape.size > cell->size)
    return REFUSE(reader->error, "cell %d has %td points, too few for a %s", mesh->cell_count, cell->size,
                  vtkc_cell_type_name(cell->type));
  const input_cell read = {mesh->node_count, reader->part, shape, cell->ghost};
  for (int k = 0; k < shape.size; k++) {
    const long long point = cell->points[cell->type == VTK_PIXEL ? k ^ (k >> 1) : k];
    if (point < 0 || point >= mesh->point_count - reader->first_point)
      return REFUSE(reader->error, "cell %d uses point %lld, but there are %d points", mesh->cell_count,
                    point, mesh->point_count - reader->first_point);
    mesh->nodes[mesh->node_count++] = reader->first_point + (int)point;
  }
  mesh->cells[mesh->cell_count++] = read;
  return STRATA_OK;
}

static bool visit_cell(void *context, const vtkc_cell *cell) {
  cell_reader *reader = context;
  return (reader->status = read_cell(reader, cell)) == STRATA_OK;
}

static strata_status allocate_mesh(input_mesh *mesh, strata_error *error) {
  ptrdiff_t points = 0, cells = 0;
  for (int part = 0; part < vtkc_part_count(mesh->parts); part++) {
    points += vtkc_count(vtkc_part(mesh->parts, part), VTKC_POINTS);
    cells += vtkc_count(vtkc_part(mesh->parts, part), VTKC_CELLS);
  }
  if (points > MAX_ITEMS || cells > MAX_ITEMS)
    return REFUSE(error, "the input has over %d points or cells", MAX_ITEMS);
  TRY(ALLOCATE(mesh->xyz, 3 * points, error));
  TRY(ALLOCATE(mesh->weights, points, error));
  TRY(ALLOCATE(mesh->same, points, error));
  TRY(ALLOCATE(mesh->nodes, 0, error));
  return ALLOCATE(mesh->cells, cells, error);
}

static strata_status read_parts(input_mesh *mesh, strata_error *error) {
  cell_reader reader = {.mesh = mesh, .error = error};
  for (; reader.part < vtkc_part_count(mesh->parts); reader.part++) {
    vtkDataObject *set = vtkc_part(mesh->parts, reader.part);
    reader.first_point = mesh->point_count;
    mesh->point_count += (int)vtkc_count(set, VTKC_POINTS);
    vtkc_get_points(set, mesh->xyz + 3 * (ptrdiff_t)reader.first_point);
    vtkc_get_attribute(set, VTKC_WEIGHTS, mesh->weights + reader.first_point);
    const bool finished = vtkc_each_cell(set, visit_cell, &reader);
    TRY(reader.status);
    TRY(enough_memory(finished, error));
  }
  return STRATA_OK;
}

static void input_mesh_free(input_mesh *mesh) {
  free(mesh->xyz);
  free(mesh->cells);
  free(mesh->nodes);
  free(mesh->weights);
  free(mesh->same);
}

static strata_status add_points(input_mesh *mesh, strata_domain *domain, strata_error *error) {
  plan_samples(mesh);
  const ptrdiff_t count = mesh->point_count + mesh->sample_count;
  if (count > MAX_ITEMS) return REFUSE(error, "the input's curved cells take over %d points", MAX_ITEMS);
  double *xyz = realloc(mesh->xyz, (3 * (size_t)count + 1) * sizeof *xyz);
  TRY(enough_memory(xyz, error));
  sample_values(mesh, 3, mesh->xyz = xyz);
  return strata_domain_add_points(domain, (int)count, xyz, error);
}

static strata_status add_cells(const input_mesh *mesh, strata_domain *domain, strata_error *error) {
  SCOPED int *v = NULL;
  TRY(ALLOCATE(v, mesh->node_count + lattice_size(STRATA_LAGRANGE_QUADRILATERAL, MAX_ORDER, MAX_ORDER),
               error));
  int sample = mesh->point_count;
  for (const input_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    const int given = cell->ghost                     ? 0
                      : cell->shape.basis == AS_GIVEN ? cell->shape.size
                                                      : cell->shape.corners;
    const int size = given + samples_of(cell);
    for (int k = 0; k < size; k++) v[k] = k < given ? mesh->same[mesh->nodes[cell->first + k]] : sample++;
    TRY(strata_domain_add_cells(domain, cell->shape.kind, 1, size, v, error));
  }
  return STRATA_OK;
}

static strata_status add_curved_sides(const input_mesh *mesh, strata_domain *domain, strata_error *error) {
  for (const input_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    const int *v = mesh->nodes + cell->first, n = cell->shape.corners;
    for (int k = 0; cell->shape.basis == CURVED_SIDES && !cell->ghost && k < n; k++) {
      const int side[3] = {mesh->same[v[k]], mesh->same[v[(k + 1) % n]], v[n + k]};
      TRY(strata_domain_add_cells(domain, STRATA_LAGRANGE_CURVE, 1, 3, side, error));
    }
  }
  return STRATA_OK;
}

static strata_status warn_of_inexact_cells(const input_mesh *mesh, strata_domain *domain,
                                           strata_error *error) {
  bool told[2] = {false};
  for (int i = 0; i < mesh->cell_count; i++) {
    const cell_shape *shape = &mesh->cells[i].shape;
    if (!shape->inexact || told[shape->order > 0]) continue;
    told[shape->order > 0] = true;
    TRY(shape->order
            ? bridge_warn(domain, error,
                          "cells of a degree over %d, such as cell %d, are approximated at that degree",
                          MAX_ORDER, i)
            : bridge_warn(domain, error,
                          "cells whose number of points fits no degree up to %d, such as cell %d, are taken "
                          "by their corners",
                          MAX_DEGREE, i));
  }
  return STRATA_OK;
}

static strata_status fill_domain(vtkDataObject *parts, strata_domain *domain, strata_error *error) {
  SCOPED_BY(input_mesh_free) input_mesh mesh = {.parts = parts};
  TRY(allocate_mesh(&mesh, error));
  TRY(read_parts(&mesh, error));
  TRY(input_join_parts(&mesh, error));
  TRY(add_points(&mesh, domain, error));
  TRY(add_cells(&mesh, domain, error));
  TRY(add_curved_sides(&mesh, domain, error));
  TRY(warn_of_inexact_cells(&mesh, domain, error));
  TRY(warn_of_rounding(&mesh, domain, error));
  return input_add_arrays(&mesh, domain, error);
}

strata_status input_to_domain(vtkDataObject *parts, strata_domain **domain, strata_error *error) {
  TRY(strata_domain_create(domain, error));
  const strata_status status = fill_domain(parts, *domain, error);
  if (status != STRATA_OK) {
    strata_domain_destroy(*domain);
    *domain = NULL;
  }
  return status;
}
