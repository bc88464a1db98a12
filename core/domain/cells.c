#include "domain/cells.h"

#include "base/kernel.h"
#include "domain/mesher.h"
#include "domain/surface.h"

/* Up to this size, a convex polygon is quicker done here than by the mesher. */
enum { SMALL_POLYGON = 24 };

/* A corner that is flatter than this, in about radians, is left to the mesher's exact predicates. */
static const double MIN_CONVEX_TURN = 1e-4;

/* So is a quadrilateral whose two halves have areas in a smaller ratio: the sign of one may be rounding. */
static const double MIN_AREA_RATIO = 1e-8;

/* Diagonals that differ by less count as equal, so that rounding does not choose between a rectangle's. */
static const double DIAGONAL_TIE = 1e-4;

static strata_status import_arrays(start_mesh *mesh, const strata_domain *domain) {
  mesh->width = 3;
  for (int i = 0; i < domain->arrays.count; i++) {
    const strata_array *array = &domain->arrays.at[i];
    if (array->place == STRATA_ON_POINTS) mesh->width += array->components;
    TRY(arrays_add_copy(&mesh->arrays, array, array->place == STRATA_ON_CELLS ? domain->cells.count : 0));
  }
  return STRATA_OK;
}

strata_status import_points(start_mesh *mesh, const strata_domain *domain, strata_error *error) {
  TRY(plane_fit(&mesh->plane, domain, error));
  TRY(import_arrays(mesh, domain));
  const int count = strata_domain_point_count(domain);
  TRY(RESIZE(mesh->points, count));
  TRY(RESIZE(mesh->rows, (ptrdiff_t)count * mesh->width));
  for (int p = 0; p < count; p++) {
    double *row = memcpy(start_row(mesh, p), domain->xyz.at + 3 * (ptrdiff_t)p, 3 * sizeof *row);
    mesh->points.at[p] = plane_project(&mesh->plane, row);
    for (ptrdiff_t i = 0, column = 3; i < domain->arrays.count; i++) {
      const strata_array *array = &domain->arrays.at[i];
      for (int k = 0; array->place == STRATA_ON_POINTS && k < array->components; k++)
        row[column++] = array_value(array, p, k);
    }
  }
  return STRATA_OK;
}

/* Exact predicates decide which triangles are inside a polygon of any shape. */
static strata_status triangulate_polygon(start_mesh *mesh, const int *v, int size, int cell,
                                         strata_error *error) {
  SCOPED line_list sides = {0};
  for (int i = 0; i < size; i++) TRY(PUSH(sides, line_between(v[i], v[(i + 1) % size], cell)));
  SCOPED_BY(meshing_free) meshing result = {0};
  TRY(mesher_run(&mesh->points, &sides, NULL, false, &result, error));
  if (result.added.count)
    return REFUSE(
        error, "cell %d crosses itself at %s", cell,
        (mesh->plane.surface ? describe_vertex(mesh, v[0]) : plane_describe(&mesh->plane, result.added.at[0]))
            .text);
  for (ptrdiff_t i = 0; i < result.triangles.count; i++) {
    const meshed_triangle *t = &result.triangles.at[i];
    if (t->depth % 2) TRY(PUSH(mesh->triangles, unlinked_triangle(t->v[0], t->v[1], t->v[2], cell)));
  }
  return STRATA_OK;
}

/* Whether all the corners are well on the same side of every edge. */
static bool is_convex(const vec2 *points, const int *v, int size) {
  const double side = turn(points[v[0]], points[v[1]], points[v[2]]) < 0 ? -1 : 1;
  for (int i = 0; i < size; i++)
    for (int k = 2; k < size; k++) {
      const vec2 a = points[v[i]], b = points[v[(i + 1) % size]], c = points[v[(i + k) % size]];
      if (side * turn(a, b, c) <= MIN_CONVEX_TURN * inner(minus(c, a), minus(c, a))) return false;
    }
  return true;
}

/* Delaunay's triangles: each chord is joined to the corner that sees it under the widest angle. */
static strata_status triangulate_convex(start_mesh *mesh, const int *v, int last, int cell) {
  int apex = 0;
  double least = INFINITY;
  for (int k = 1; k < last; k++) {
    const vec2 *p = mesh->points.at, a = minus(p[v[0]], p[v[k]]), b = minus(p[v[last]], p[v[k]]);
    const double cotangent = inner(a, b) / fabs(cross(a, b));
    if (cotangent < least) apex = k;
    least = smaller(least, cotangent);
  }
  if (!apex) return STRATA_OK;
  TRY(PUSH(mesh->triangles, unlinked_triangle(v[0], v[apex], v[last], cell)));
  TRY(triangulate_convex(mesh, v, apex, cell));
  return triangulate_convex(mesh, v + apex, last - apex, cell);
}

/* Along the shorter of the diagonals that lie inside. */
static strata_status split_quadrilateral(start_mesh *mesh, const int *v, int cell, strata_error *error) {
  const vec2 p[4] = {mesh->points.at[v[0]], mesh->points.at[v[1]], mesh->points.at[v[2]],
                     mesh->points.at[v[3]]};
  double length[2];
  for (int d = 0; d < 2; d++) {
    const double left = turn(p[d], p[d + 1], p[d + 2]), right = turn(p[d], p[d + 2], p[(d + 3) % 4]);
    length[d] =
        left * right > MIN_AREA_RATIO * (left * left + right * right) ? distance(p[d], p[d + 2]) : INFINITY;
  }
  const int d = length[1] < (1 - DIAGONAL_TIE) * length[0];
  if (isinf(length[d])) return triangulate_polygon(mesh, v, 4, cell, error);
  TRY(PUSH(mesh->triangles, unlinked_triangle(v[d], v[d + 1], v[d + 2], cell)));
  return PUSH(mesh->triangles, unlinked_triangle(v[d], v[d + 2], v[(d + 3) % 4], cell));
}

/* A line that leaves the plane of the surfaces cannot be an edge of theirs. */
static strata_status import_polyline(start_mesh *mesh, const int *v, int size, int cell) {
  for (int i = 0; i + 1 < size; i++)
    if (plane_holds(&mesh->plane, start_row(mesh, v[i])) &&
        plane_holds(&mesh->plane, start_row(mesh, v[i + 1])))
      TRY(PUSH(mesh->lines, line_between(v[i], v[i + 1], cell)));
  return STRATA_OK;
}

/* On a surface its points are lent their coordinates in its own plane. */
static strata_status import_polygon(start_mesh *mesh, const int *v, int size, int cell, strata_error *error) {
  const bool surface = mesh->plane.surface;
  const chart own = surface ? chart_of_polygon(mesh, v, size) : (chart){0};
  for (int k = 0; surface && k < size; k++)
    mesh->points.at[v[k]] = (vec2){inner3(start_position(mesh, v[k]), own.axis[0]),
                                   inner3(start_position(mesh, v[k]), own.axis[1])};
  const strata_status status = size == 4 ? split_quadrilateral(mesh, v, cell, error)
                               : size <= SMALL_POLYGON && is_convex(mesh->points.at, v, size)
                                   ? triangulate_convex(mesh, v, size - 1, cell)
                                   : triangulate_polygon(mesh, v, size, cell, error);
  for (int k = 0; surface && k < size; k++) mesh->points.at[v[k]] = flattened(start_position(mesh, v[k]));
  TRY(status);
  /* As at the centre of a disc of quadrilaterals. The edge collapses later, which joins its ends. */
  for (int k = 0; k < size; k++) {
    const int a = v[k], b = v[(k + 1) % size];
    if (a != b && distance3(start_position(mesh, a), start_position(mesh, b)) == 0)
      TRY(PUSH(mesh->triangles, unlinked_triangle(a, b, b, -1)));
  }
  return STRATA_OK;
}

/* Beside triangles they are lines of no length too, so that their points are merged as those of lines are. */
static strata_status import_vertices(start_mesh *mesh, const strata_domain *domain) {
  for (int cell = 0; cell < domain->cells.count; cell++) {
    const domain_cell *c = &domain->cells.at[cell];
    mesh->has_inner_nodes |= is_surface(*c) && c->nodes > c->size;
    for (int k = 0; c->given == STRATA_VERTICES && k < c->nodes; k++) {
      const int v = domain->corners.at[c->first + k];
      if (!plane_holds(&mesh->plane, start_row(mesh, v))) continue;
      TRY(PUSH(mesh->named_points, (named_point){start_position(mesh, v), cell}));
      if (mesh->triangles.count) TRY(PUSH(mesh->lines, (start_line){{v, v}, cell, -1, cell}));
    }
  }
  return STRATA_OK;
}

static strata_status import_cell(start_mesh *mesh, const strata_domain *domain, int cell,
                                 strata_error *error) {
  strata_cell_kind kind;
  int size;
  const int *v = strata_domain_cell(domain, cell, &kind, &size);
  if (kind == STRATA_POLYGON && size > 3) return import_polygon(mesh, v, size, cell, error);
  if (kind == STRATA_POLYLINE) return import_polyline(mesh, v, size, cell);
  for (int i = 0; i + 2 < size; i++) {
    const bool turning =
        kind == STRATA_STRIP && (v[i] == v[i + 1] || v[i + 1] == v[i + 2] || v[i] == v[i + 2]);
    if (!turning) TRY(PUSH(mesh->triangles, unlinked_triangle(v[i], v[i + 1], v[i + 2], cell)));
  }
  return STRATA_OK;
}

strata_status import_cells(start_mesh *mesh, const strata_domain *domain, strata_error *error) {
  for (int cell = 0; cell < domain->cells.count; cell++) TRY(import_cell(mesh, domain, cell, error));
  TRY(import_vertices(mesh, domain));
  return mesh->triangles.count || (mesh->lines.count && !has_surface(domain))
             ? STRATA_OK
             : REFUSE(error, "no cell of the input has an area");
}

strata_status warn_of_cells_off_the_plane(const start_mesh *mesh, const strata_domain *domain,
                                          warning_list *warnings) {
  for (int cell = 0; cell < domain->cells.count; cell++) {
    const domain_cell *c = &domain->cells.at[cell];
    for (int k = 0; !is_surface(*c) && k < c->nodes; k++) {
      const double *xyz = start_row(mesh, domain->corners.at[c->first + k]);
      if (!plane_holds(&mesh->plane, xyz) && carries_a_value(mesh, cell))
        return warn(warnings,
                    "cell %d leaves the plane of the domain at (%g, %g, %g), so it names nothing there", cell,
                    xyz[0], xyz[1], xyz[2]);
    }
  }
  return STRATA_OK;
}
