#include "domain/edit.h"

#include "base/kernel.h"
#include "domain/connect.h"

/* An edge is divided for a point no nearer to its ends than this share, and a vertex is moved to one by no
 * more than that share of its heights. Either keeps the angles near what they were. */
static const double OFF_END = 0.3, MOST_MOVE = 0.25;

static void link_sides(start_mesh *mesh, int a, int b) {
  mesh->triangles.at[a / 3].neighbor[a % 3] = b;
  if (b >= 0) mesh->triangles.at[b / 3].neighbor[b % 3] = a;
}

/* Returns the side that is the second part. There must be room for a triangle. */
static int split_triangle(start_mesh *mesh, int side, int vertex) {
  const int t = side / 3, e = side % 3, fresh = (int)mesh->triangles.count++;
  start_triangle *first = &mesh->triangles.at[t], *second = &mesh->triangles.at[fresh];
  *second = *first;
  first->v[next3(e)] = second->v[e] = vertex;
  first->line[next3(e)] = second->line[previous3(e)] = -1;
  first->label[next3(e)] = second->label[previous3(e)] = NO_LABEL;
  link_sides(mesh, 3 * fresh + next3(e), second->neighbor[next3(e)]);
  link_sides(mesh, 3 * t + next3(e), 3 * fresh + previous3(e));
  return 3 * fresh + e;
}

strata_status split_side(start_mesh *mesh, int side, double t) {
  const int a = side_vertex(mesh, side, 0), b = side_vertex(mesh, side, 1), vertex = (int)mesh->points.count,
            across = side_across(mesh, side);
  const vec2 point = between(mesh->points.at[a], mesh->points.at[b], t);
  TRY(RESERVE(mesh->triangles, mesh->triangles.count + 2));
  TRY(RESIZE(mesh->rows, (vertex + 1) * (ptrdiff_t)mesh->width));
  TRY(PUSH(mesh->points, point));
  for (int k = 0; k < mesh->width; k++)
    start_row(mesh, vertex)[k] = start_row(mesh, a)[k] + t * (start_row(mesh, b)[k] - start_row(mesh, a)[k]);
  const int rest = split_triangle(mesh, side, vertex);
  if (across < 0) return STRATA_OK;
  link_sides(mesh, side, split_triangle(mesh, across, vertex));
  link_sides(mesh, rest, across);
  return STRATA_OK;
}

/* ---- Inserting a point ---- */

static double length_of(const start_mesh *mesh, int side) {
  return distance3(side_end(mesh, side, 0), side_end(mesh, side, 1));
}

static int longest_side(const start_mesh *mesh, int t) {
  int best = 3 * t;
  for (int side = best + 1; side < 3 * t + 3; side++)
    if (length_of(mesh, side) > length_of(mesh, best)) best = side;
  return best;
}

/* Rivara's rule: follow the longest edges to one that is the longest on both its sides, and divide that. */
static int terminal_side(const start_mesh *mesh, int t) {
  int side = longest_side(mesh, t);
  for (int across; (across = side_across(mesh, side)) >= 0; side = longest_side(mesh, across / 3))
    if (length_of(mesh, longest_side(mesh, across / 3)) <= length_of(mesh, side)) break;
  return side;
}

/* The share of each corner. Returns the corner of the least. */
static int barycentric(const start_mesh *mesh, int t, vec2 point, double share[3]) {
  const affine_map f = start_map(mesh, t);
  const vec2 reference = affine_inverse(&f, point);
  memcpy(share, (double[]){1 - reference.x - reference.y, reference.x, reference.y}, 3 * sizeof *share);
  return share[0] < smaller(share[1], share[2]) ? 0 : share[1] < share[2] ? 1 : 2;
}

static int holder_of(const start_mesh *mesh, int t, int earlier, vec2 point) {
  double share[3], deepest = share[barycentric(mesh, t, point, share)];
  for (int other = earlier; other < mesh->triangles.count; other++) {
    if (mesh->triangles.at[other].chart != mesh->triangles.at[t].chart) continue;
    const double depth = share[barycentric(mesh, other, point, share)];
    if (depth > deepest) t = other;
    deepest = larger(deepest, depth);
  }
  return t;
}

/* Whether a corner is inside one cell and one map, and near enough to the point. */
static bool can_move(const start_mesh *mesh, int t, int corner, vec2 point) {
  const start_triangle *first = &mesh->triangles.at[t];
  int side = 3 * t + corner;
  do {
    const start_triangle *own = &mesh->triangles.at[side / 3];
    double share[3];
    barycentric(mesh, side / 3, point, share);
    if (fabs(share[side % 3] - 1) > MOST_MOVE || own->neighbor[side % 3] < 0 || own->line[side % 3] >= 0 ||
        own->label[side % 3].condition != NO_CONDITION || own->cell != first->cell ||
        own->chart != first->chart || own->patch != first->patch || own->condition != first->condition)
      return false;
    side = own->neighbor[side % 3] / 3 * 3 + next3(own->neighbor[side % 3] % 3);
  } while (side / 3 != t);
  return true;
}

static void move_vertex(start_mesh *mesh, int t, int vertex, vec2 point) {
  const affine_map f = start_map(mesh, t);
  mesh->points.at[vertex] = flattened(from_chart(mesh, t, point));
  for (int k = 0; k < mesh->width; k++)
    start_row(mesh, vertex)[k] = start_point_value(mesh, k, t, affine_inverse(&f, point));
}

/* Only a vertex that these bisections have made is moved. */
strata_status insert_vertex(start_mesh *mesh, int t, int earlier, vec2 point, double tolerance, int *vertex) {
  for (const ptrdiff_t given = mesh->points.count;;) {
    double share[3];
    const int holder = holder_of(mesh, t, earlier, point), corner = barycentric(mesh, holder, point, share),
              side = 3 * holder + next3(corner);
    for (int k = 0; k < 3; k++) {
      *vertex = mesh->triangles.at[holder].v[k];
      if (distance(start_corner(mesh, holder, k), point) <= tolerance) return STRATA_OK;
      if (*vertex < given || !can_move(mesh, holder, k, point)) continue;
      move_vertex(mesh, holder, *vertex, point);
      return STRATA_OK;
    }
    if (length_of(mesh, longest_side(mesh, holder)) <= tolerance) return STRATA_OK;
    const double along = share[previous3(corner)] / (1 - share[corner]);
    *vertex = (int)mesh->points.count;
    const int terminal = terminal_side(mesh, holder);
    if ((terminal == side || terminal == side_across(mesh, side)) && fabs(along - 0.5) <= 0.5 - OFF_END &&
        distance(along_side(mesh, side, along), point) <= tolerance)
      return split_side(mesh, side, along);
    TRY(split_side(mesh, terminal, 0.5));
  }
}

/* ---- Slits ---- */

/* A slit of one edge gets a vertex in its middle, so that its lips differ in a vertex. */
strata_status open_edges(start_mesh *mesh, bool (*opens)(const void *context, int side),
                         const void *context) {
  SCOPED int *lips_at = NULL;
  const int vertices = (int)mesh->points.count;
  TRY(ALLOCATE(lips_at, vertices));
  for (int side = 0; side < side_count(mesh); side++)
    lips_at[side_vertex(mesh, side, 0)] += side_across(mesh, side) < 0 || opens(context, side);
  for (int side = 0; side < side_count(mesh); side++) {
    const int a = side_vertex(mesh, side, 0), b = side_vertex(mesh, side, 1);
    if (side_across(mesh, side) >= 0 && opens(context, side) && max_int(a, b) < vertices &&
        lips_at[a] + lips_at[b] == 2)
      TRY(split_side(mesh, side, 0.5));
  }
  for (int side = 0; side < side_count(mesh); side++)
    if (opens(context, side)) mesh->triangles.at[side / 3].neighbor[side % 3] = -1;
  return number_vertices(mesh);
}
