#include "support/soundness.h"

#include "base/kernel.h"

enum { SMALL_MESH = 300 };

static const char *triangle_fault(const start_mesh *mesh, int index) {
  const start_triangle *t = &mesh->triangles.at[index];
  for (int e = 0; e < 3; e++) {
    if (t->v[e] < 0 || t->v[e] >= mesh->points.count) return "a corner is not a point";
    if (t->line[e] < -1 || t->line[e] >= mesh->lines.count) return "an edge has a line that does not exist";
    const int across = t->neighbor[e];
    if (across == -1) continue;
    if (across < 0 || across / 3 >= mesh->triangles.count) return "a neighbour does not exist";
    const start_triangle *other = &mesh->triangles.at[across / 3];
    if (other->neighbor[across % 3] != 3 * index + e) return "neighbours are not mutual";
    if (other->v[across % 3] != t->v[next3(e)] || other->v[next3(across % 3)] != t->v[e])
      return "neighbours do not share an edge";
  }
  const affine_map f = start_map(mesh, index);
  return affine_area(&f) > 0 ? NULL : "a triangle has no area, or runs clockwise";
}

static const char *point_fault(const start_mesh *mesh) {
  SCOPED bool *used = NULL;
  if (ALLOCATE(used, mesh->points.count)) return "out of memory";
  for (ptrdiff_t i = 0; i < 3 * mesh->triangles.count; i++) used[mesh->triangles.at[i / 3].v[i % 3]] = true;
  for (int p = 0; p < mesh->points.count; p++) {
    if (!used[p]) return "a point is in no triangle";
    const double apart = distance(plane_project(&mesh->plane, start_row(mesh, p)), mesh->points.at[p]);
    if (!(apart <= 1e-9 * mesh->plane.diameter + 1e-14 * norm(mesh->points.at[p]) + 8 * mesh->plane.rounding))
      return "a point is not where its row says";
  }
  return NULL;
}

static bool holds_well(const start_mesh *mesh, int t, vec2 point) {
  const affine_map f = start_map(mesh, t);
  const vec2 r = affine_inverse(&f, point);
  return smaller(smaller(r.x, r.y), 1 - r.x - r.y) > 0.1;
}

static bool has_overlap(const start_mesh *mesh) {
  for (int t = 0; t < mesh->triangles.count; t++)
    for (int other = 0; other < mesh->triangles.count; other++)
      if (other != t && holds_well(mesh, t, start_centroid(mesh, t)) &&
          holds_well(mesh, other, start_centroid(mesh, t)))
        return true;
  return false;
}

const char *start_fault(const start_mesh *mesh) {
  if (!mesh->triangles.count) return "there are no triangles";
  for (int t = 0; t < mesh->triangles.count; t++)
    if (triangle_fault(mesh, t)) return triangle_fault(mesh, t);
  if (!mesh->plane.surface && mesh->triangles.count <= SMALL_MESH && has_overlap(mesh))
    return "triangles overlap";
  return point_fault(mesh);
}

double start_area(const start_mesh *mesh) {
  double sum = 0;
  for (int t = 0; t < mesh->triangles.count; t++)
    sum += turn(start_corner(mesh, t, 0), start_corner(mesh, t, 1), start_corner(mesh, t, 2)) / 2;
  return sum;
}

double start_perimeter(const start_mesh *mesh) {
  double sum = 0;
  for (int side = 0; side < 3 * mesh->triangles.count; side++)
    if (mesh->triangles.at[side / 3].neighbor[side % 3] < 0)
      sum += start_edge_length(mesh, side / 3, side % 3);
  return sum;
}
