#include "grid/shapes.h"

#include <math.h>

#include "grid/vtk.h"

int lattice_size(strata_cell_kind kind, int p, int q) {
  if (kind == STRATA_LAGRANGE_CURVE) return p + 1;
  return kind == STRATA_LAGRANGE_TRIANGLE ? (p + 1) * (p + 2) / 2 : (p + 1) * (q + 1);
}

static cell_shape plain(strata_cell_kind kind, int size) {
  return (cell_shape){.kind = kind, .size = size, .corners = size};
}

static int corners_of(strata_cell_kind kind) { return 2 + (int)kind - STRATA_LAGRANGE_CURVE; }

static cell_shape curved(strata_cell_kind kind, int size) {
  return (cell_shape){.kind = kind, .size = size, .corners = corners_of(kind)};
}

static cell_shape sampled(strata_cell_kind kind, cell_basis basis, int p, int q) {
  const int degree = p > q ? p : q;
  return (cell_shape){.kind = kind,
                      .size = lattice_size(kind, p, q),
                      .corners = corners_of(kind),
                      .basis = basis,
                      .degree = {p, kind == STRATA_LAGRANGE_CURVE ? 0 : q},
                      .order = degree < MAX_CELL_ORDER ? degree : MAX_CELL_ORDER,
                      .inexact = degree > MAX_CELL_ORDER};
}

/* Its degrees are those of the cell data if they fit its size, and otherwise equal. */
static cell_shape of_any_degree(const vtk_cell *cell, strata_cell_kind kind, cell_basis basis) {
  const double *given = cell->degrees;
  int p = 1, q = 1;
  if (kind == STRATA_LAGRANGE_QUADRILATERAL && given[0] >= 1 && given[1] >= 1 &&
      (given[0] + 1) * (given[1] + 1) == (double)cell->size)
    p = (int)given[0], q = (int)given[1];
  while (p == q && p < MAX_GRID_DEGREE && lattice_size(kind, p, q) < cell->size) q = ++p;
  if (p > MAX_GRID_DEGREE || q > MAX_GRID_DEGREE || lattice_size(kind, p, q) != cell->size) {
    cell_shape straight = curved(kind, corners_of(kind));
    straight.inexact = true;
    return straight;
  }
  return basis == LAGRANGE && p == q && p <= MAX_CELL_ORDER ? curved(kind, cell->size)
                                                            : sampled(kind, basis, p, q);
}

static cell_shape seven_nodes(void) {
  return (cell_shape){STRATA_LAGRANGE_TRIANGLE, 7, 3, BUBBLE, {2, 2}, 3, false};
}

static cell_shape shape_or_none(const vtk_cell *cell) {
  const strata_cell_kind curve = STRATA_LAGRANGE_CURVE, triangle = STRATA_LAGRANGE_TRIANGLE,
                         quadrilateral = STRATA_LAGRANGE_QUADRILATERAL;
  const int size = cell->size;
  switch (cell->type) {
    case VTK_EMPTY_CELL: return plain(STRATA_POLYGON, 0);
    case VTK_VERTEX:
    case VTK_POLY_VERTEX: return plain(STRATA_VERTICES, size);
    case VTK_LINE: return plain(STRATA_POLYLINE, 2);
    case VTK_POLY_LINE: return plain(STRATA_POLYLINE, size);
    case VTK_TRIANGLE: return plain(STRATA_POLYGON, 3);
    case VTK_PIXEL:
    case VTK_QUAD: return plain(STRATA_POLYGON, 4);
    case VTK_POLYGON: return plain(STRATA_POLYGON, size);
    case VTK_TRIANGLE_STRIP: return plain(STRATA_STRIP, size);
    case VTK_QUADRATIC_EDGE: return curved(curve, 3);
    case VTK_CUBIC_LINE: return curved(curve, 4);
    case VTK_QUADRATIC_TRIANGLE: return curved(triangle, 6);
    case VTK_QUADRATIC_QUAD: return curved(quadrilateral, 8);
    case VTK_BIQUADRATIC_QUAD: return curved(quadrilateral, 9);
    case VTK_BIQUADRATIC_TRIANGLE: return seven_nodes();
    case VTK_QUADRATIC_LINEAR_QUAD: return sampled(quadrilateral, LAGRANGE, 2, 1);
    case VTK_LAGRANGE_CURVE: return of_any_degree(cell, curve, LAGRANGE);
    case VTK_LAGRANGE_TRIANGLE: return size == 7 ? seven_nodes() : of_any_degree(cell, triangle, LAGRANGE);
    case VTK_LAGRANGE_QUADRILATERAL: return of_any_degree(cell, quadrilateral, LAGRANGE);
    case VTK_BEZIER_CURVE: return of_any_degree(cell, curve, BEZIER);
    case VTK_BEZIER_TRIANGLE: return of_any_degree(cell, triangle, BEZIER);
    case VTK_BEZIER_QUADRILATERAL: return of_any_degree(cell, quadrilateral, BEZIER);
    case VTK_QUADRATIC_POLYGON:
      return (cell_shape){.kind = STRATA_POLYGON, .size = size, .corners = size / 2, .basis = CURVED_SIDES};
    default: return (cell_shape){.size = -1};
  }
}

bool shape_of(const vtk_cell *cell, cell_shape *shape) {
  *shape = shape_or_none(cell);
  return shape->size >= 0;
}

static bool is_square(int n) { return sqrt(n) == floor(sqrt(n)); }

/* VTK's Lagrange cells need their inner nodes. */
static int vtk_type_of(strata_cell_kind kind, int size) {
  if (size == 0) return VTK_EMPTY_CELL;
  switch (kind) {
    case STRATA_VERTICES: return size == 1 ? VTK_VERTEX : VTK_POLY_VERTEX;
    case STRATA_POLYLINE: return size == 2 ? VTK_LINE : VTK_POLY_LINE;
    case STRATA_STRIP: return VTK_TRIANGLE_STRIP;
    case STRATA_LAGRANGE_CURVE: return VTK_LAGRANGE_CURVE;
    case STRATA_LAGRANGE_TRIANGLE: return is_square(8 * size + 1) ? VTK_LAGRANGE_TRIANGLE : VTK_EMPTY_CELL;
    case STRATA_LAGRANGE_QUADRILATERAL:
      return is_square(size) ? VTK_LAGRANGE_QUADRILATERAL : size == 8 ? VTK_QUADRATIC_QUAD : VTK_EMPTY_CELL;
    default: return size == 3 ? VTK_TRIANGLE : size == 4 ? VTK_QUAD : VTK_POLYGON;
  }
}

const int *strata_domain_vtk_cells(const strata_domain *domain, unsigned char *types, int *offsets) {
  offsets[0] = 0;
  for (ptrdiff_t i = 0; i < domain->cells.count; i++) {
    const domain_cell cell = domain->cells.at[i];
    types[i] = (unsigned char)vtk_type_of(cell.given, cell.nodes);
    offsets[i + 1] = cell.first + cell.nodes;
  }
  return domain->corners.at;
}
