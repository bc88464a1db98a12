#include "domain/locate.h"

#include "base/kernel.h"
#include "domain/merge.h"

/* A point that was computed to be on the boundary may miss it by this much of the domain's size, beside the
 * rounding of the mesh itself. */
static const double LOCATION_TOLERANCE = 1e-12;

/* A longer walk costs more than the search tree, and one on a mesh that is not Delaunay may go in circles. */
enum { MAX_WALK = 16 };

/* A surface is searched as it is seen along z. */
static void triangle_corners(const void *context, int t, vec2 corners[3]) {
  const start_mesh *mesh = context;
  for (int k = 0; k < 3; k++) corners[k] = mesh->points.at[mesh->triangles.at[t].v[k]];
}

strata_status build_search(start_mesh *mesh) {
  return search_build(&mesh->search, (int)mesh->triangles.count, triangle_corners, mesh);
}

/* The distance from the nearest edge's line, negative outside. */
static double depth_in(const void *mesh, int t, vec2 point) {
  double depth = INFINITY;
  for (int e = 0; e < 3; e++)
    depth = smaller(depth, turn(start_corner(mesh, t, e), start_corner(mesh, t, next3(e)), point) /
                               start_edge_length(mesh, t, e));
  return depth;
}

static int locate_within(const start_mesh *mesh, vec2 point, double margin) {
  return isfinite(point.x + point.y) ? search_best(&mesh->search, point, margin, depth_in, mesh) : -1;
}

int start_locate(const start_mesh *mesh, vec2 point) {
  return locate_within(mesh, point,
                       LOCATION_TOLERANCE * mesh->plane.diameter + rounding_margin(&mesh->plane));
}

/* The triangle that a few steps toward the point lead to, or -1. */
static int walk_to(const start_mesh *mesh, vec2 point, int t) {
  for (int steps = 0; t >= 0 && steps < MAX_WALK; steps++) {
    int e = 0;
    while (e < 3 && turn(start_corner(mesh, t, e), start_corner(mesh, t, next3(e)), point) >= 0) e++;
    if (e == 3) return t;
    const int across = mesh->triangles.at[t].neighbor[e];
    t = across < 0 ? -1 : across / 3;
  }
  return -1;
}

int start_locate_remeshed(const start_mesh *mesh, vec2 point, int guess) {
  int triangle = walk_to(mesh, point, guess);
  if (triangle < 0) triangle = start_locate(mesh, point);
  return triangle >= 0 ? triangle : locate_within(mesh, point, 2 * merge_tolerance(mesh));
}
