#include "bridge/input.h"

#include <limits.h>
#include <vtkCellType.h>

#include "bridge/arrays.h"
#include "bridge/join.h"
#include "bridge/support.h"
#include "vtkc/read.h"

enum { MAX_ITEMS = INT_MAX / 4 }; /* so that three coordinates for each can be counted in an int */

/* In place of a number of corners: all the points of the cell, the first half, or not a planar cell. */
enum { ALL = -1, HALF = -2, UNUSABLE = -3 };

typedef struct {
  strata_cell_kind kind;
  int corners; /* they come first among the cell's points */
} cell_shape;

static cell_shape shape_of(int type) {
  switch (type) {
    case VTK_EMPTY_CELL:
    case VTK_VERTEX:
    case VTK_POLY_VERTEX: return (cell_shape){STRATA_POLYGON, 0};
    case VTK_POLY_LINE: return (cell_shape){STRATA_POLYLINE, ALL};
    case VTK_LINE:
    case VTK_QUADRATIC_EDGE:
    case VTK_CUBIC_LINE:
    case VTK_LAGRANGE_CURVE:
    case VTK_BEZIER_CURVE: return (cell_shape){STRATA_POLYLINE, 2};
    case VTK_TRIANGLE:
    case VTK_QUADRATIC_TRIANGLE:
    case VTK_BIQUADRATIC_TRIANGLE:
    case VTK_LAGRANGE_TRIANGLE:
    case VTK_BEZIER_TRIANGLE: return (cell_shape){STRATA_POLYGON, 3};
    case VTK_PIXEL:
    case VTK_QUAD:
    case VTK_QUADRATIC_QUAD:
    case VTK_BIQUADRATIC_QUAD:
    case VTK_QUADRATIC_LINEAR_QUAD:
    case VTK_LAGRANGE_QUADRILATERAL:
    case VTK_BEZIER_QUADRILATERAL: return (cell_shape){STRATA_POLYGON, 4};
    case VTK_POLYGON: return (cell_shape){STRATA_POLYGON, ALL};
    case VTK_QUADRATIC_POLYGON: return (cell_shape){STRATA_POLYGON, HALF};
    case VTK_TRIANGLE_STRIP: return (cell_shape){STRATA_STRIP, ALL};
    default: return (cell_shape){STRATA_POLYGON, UNUSABLE};
  }
}

typedef struct {
  input_mesh *mesh;
  int part, first_point;
  ptrdiff_t room; /* for corners */
  strata_status status;
  strata_error *error;
} cell_reader;

static strata_status make_room(cell_reader *reader, ptrdiff_t more) {
  const ptrdiff_t total = reader->mesh->corner_count + more;
  if (total > MAX_ITEMS) return REFUSE(reader->error, "the input's cells have over %d corners", MAX_ITEMS);
  if (total <= reader->room) return STRATA_OK;
  int *corners = realloc(reader->mesh->corners, 2 * (size_t)total * sizeof *corners);
  TRY(enough_memory(corners, reader->error));
  reader->mesh->corners = corners;
  reader->room = 2 * total;
  return STRATA_OK;
}

static strata_status read_cell(cell_reader *reader, const vtkc_cell *cell) {
  input_mesh *mesh = reader->mesh;
  const cell_shape shape = shape_of(cell->type);
  if (shape.corners == UNUSABLE)
    return REFUSE(reader->error, "cell %d is a %s (type %d), not a planar cell; take a slice of a 3-D mesh",
                  mesh->cell_count, vtkc_cell_type_name(cell->type), cell->type);
  const ptrdiff_t size = shape.corners == ALL    ? cell->size
                         : shape.corners == HALF ? cell->size / 2
                                                 : shape.corners;
  if (size > cell->size)
    return REFUSE(reader->error, "cell %d has %td points, too few for a %s", mesh->cell_count, cell->size,
                  vtkc_cell_type_name(cell->type));
  TRY(make_room(reader, size));
  const input_cell read = {mesh->corner_count, (int)size, reader->part, shape.kind, cell->ghost};
  for (int k = 0; k < size; k++) {
    const long long point = cell->points[cell->type == VTK_PIXEL ? k ^ (k >> 1) : k];
    if (point < 0 || point >= mesh->point_count - reader->first_point)
      return REFUSE(reader->error, "cell %d uses point %lld, but there are %d points", mesh->cell_count,
                    point, mesh->point_count - reader->first_point);
    mesh->corners[mesh->corner_count++] = reader->first_point + (int)point;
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
  TRY(ALLOCATE(mesh->corners, 0, error));
  return ALLOCATE(mesh->cells, cells, error);
}

static strata_status read_parts(input_mesh *mesh, strata_error *error) {
  cell_reader reader = {.mesh = mesh, .error = error};
  for (; reader.part < vtkc_part_count(mesh->parts); reader.part++) {
    vtkDataObject *set = vtkc_part(mesh->parts, reader.part);
    reader.first_point = mesh->point_count;
    mesh->point_count += (int)vtkc_count(set, VTKC_POINTS);
    vtkc_get_points(set, mesh->xyz + 3 * (ptrdiff_t)reader.first_point);
    const bool finished = vtkc_each_cell(set, visit_cell, &reader);
    TRY(reader.status);
    TRY(enough_memory(finished, error));
  }
  return STRATA_OK;
}

static void input_mesh_free(input_mesh *mesh) {
  free(mesh->xyz);
  free(mesh->cells);
  free(mesh->corners);
}

static strata_status fill_domain(vtkDataObject *parts, strata_domain *domain, strata_error *error) {
  SCOPED_BY(input_mesh_free) input_mesh mesh = {.parts = parts};
  TRY(allocate_mesh(&mesh, error));
  TRY(read_parts(&mesh, error));
  if (vtkc_part_count(parts) > 1) TRY(input_join_parts(&mesh, error));
  TRY(strata_domain_add_points(domain, mesh.point_count, mesh.xyz, error));
  for (const input_cell *cell = mesh.cells; cell < mesh.cells + mesh.cell_count; cell++)
    TRY(strata_domain_add_cells(domain, cell->kind, 1, cell->ghost ? 0 : cell->size,
                                mesh.corners + cell->first, error));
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
