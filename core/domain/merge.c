#include "domain/merge.h"

#include <float.h>

#include "base/kernel.h"
#include "base/map.h"
#include "base/sets.h"

/* Points filed by the square of a lattice that they lie in. */
typedef struct {
  map first; /* first, so that a register can be SCOPED */
  int *next;
  const vec2 *points;
  double tolerance;
} point_register;

typedef struct {
  int a, b;
} edge_ends;

/* The sides of the triangles, or the lines while there are none. */
static ptrdiff_t edge_count(const start_mesh *mesh) {
  return mesh->triangles.count ? 3 * mesh->triangles.count : mesh->lines.count;
}

static edge_ends edge_at(const start_mesh *mesh, ptrdiff_t i) {
  if (!mesh->triangles.count) return (edge_ends){mesh->lines.at[i].v[0], mesh->lines.at[i].v[1]};
  return (edge_ends){mesh->triangles.at[i / 3].v[i % 3], mesh->triangles.at[i / 3].v[(i + 1) % 3]};
}

/* The length of an edge, or infinity if its ends differ only by rounding. */
static double real_length(const start_mesh *mesh, edge_ends e) {
  const double length = distance(mesh->points.at[e.a], mesh->points.at[e.b]);
  return length > 4 * DBL_EPSILON * norm(mesh->points.at[e.a]) ? length : INFINITY;
}

double merge_tolerance(const start_mesh *mesh) {
  double shortest = INFINITY;
  for (ptrdiff_t i = 0; i < edge_count(mesh); i++)
    shortest = smaller(shortest, real_length(mesh, edge_at(mesh, i)));
  return larger(smaller(0.01 * shortest, 1e-7 * mesh->plane.diameter + 2 * mesh->plane.rounding), 1e-200);
}

static uint64_t square_of(const point_register *filed, double x, double y) {
  const double size = 16 * filed->tolerance;
  return hash_with(hash_with(0, bits_of(floor(x / size + 0.37))), bits_of(floor(y / size + 0.37)));
}

static strata_status file_point(point_register *filed, int point, int *twin) {
  if (twin[point] >= 0) return STRATA_OK;
  const vec2 p = filed->points[point];
  const double reach = filed->tolerance;
  for (int k = 0; k < 4; k++) {
    const uint64_t key = square_of(filed, p.x + (k & 1 ? reach : -reach), p.y + (k & 2 ? reach : -reach));
    for (twin[point] = map_get(&filed->first, key); twin[point] >= 0; twin[point] = filed->next[twin[point]])
      if (distance(p, filed->points[twin[point]]) <= reach) return STRATA_OK;
  }
  twin[point] = point;
  filed->next[point] = map_get(&filed->first, square_of(filed, p.x, p.y));
  return map_set(&filed->first, square_of(filed, p.x, p.y), point);
}

strata_status find_twins(const start_mesh *mesh, int **twin) {
  SCOPED int *next = NULL;
  TRY(ALLOCATE(next, mesh->points.count));
  TRY(ALLOCATE(*twin, mesh->points.count));
  memset(*twin, -1, (size_t)mesh->points.count * sizeof **twin);
  SCOPED point_register filed = {.next = next, .points = mesh->points.at, .tolerance = merge_tolerance(mesh)};
  TRY(map_reserve(&filed.first, mesh->points.count));
  for (ptrdiff_t i = 0; i < 3 * mesh->triangles.count; i++)
    TRY(file_point(&filed, mesh->triangles.at[i / 3].v[i % 3], *twin));
  for (ptrdiff_t i = 0; i < 2 * mesh->lines.count; i++)
    TRY(file_point(&filed, mesh->lines.at[i / 2].v[i % 2], *twin));
  return STRATA_OK;
}

static strata_status is_soup(const start_mesh *mesh, bool *soup) {
  SCOPED map cell_at = {0};
  *soup = mesh->triangles.at[0].cell != mesh->triangles.at[mesh->triangles.count - 1].cell;
  for (ptrdiff_t side = 0; *soup && side < 3 * mesh->triangles.count; side++) {
    const start_triangle *t = &mesh->triangles.at[side / 3];
    const uint64_t key = edge_key(t->v[side % 3], t->v[(side + 1) % 3]);
    *soup = map_get(&cell_at, key) < 0 || map_get(&cell_at, key) == t->cell;
    TRY(map_set(&cell_at, key, t->cell));
  }
  return STRATA_OK;
}

static void replace_points(start_mesh *mesh, int *same) {
  for (ptrdiff_t t = 0; t < mesh->triangles.count; t++)
    for (int k = 0; k < 3; k++) mesh->triangles.at[t].v[k] = sets_find(same, mesh->triangles.at[t].v[k]);
  for (ptrdiff_t i = 0; i < mesh->lines.count; i++)
    for (int k = 0; k < 2; k++) mesh->lines.at[i].v[k] = sets_find(same, mesh->lines.at[i].v[k]);
}

strata_status merge_points(start_mesh *mesh, const int *twin, merge_policy merge) {
  bool all = merge == MERGE_ON;
  if (merge == MERGE_AUTO) TRY(is_soup(mesh, &all));
  if (!all) return STRATA_OK;
  SCOPED int *same = NULL;
  TRY(sets_create(&same, mesh->points.count));
  for (int p = 0; p < mesh->points.count; p++)
    if (twin[p] >= 0) sets_join(same, p, twin[p]);
  replace_points(mesh, same);
  return STRATA_OK;
}

double noise_at(const start_mesh *mesh, int point, double longest) {
  double reach = 0;
  for (int k = 0; k < 3; k++)
    if (mesh->plane.axis[0][k] != 0 || mesh->plane.axis[1][k] != 0)
      reach = larger(reach, fabs(start_row(mesh, point)[k]));
  return smaller(mesh->plane.noise * (reach + longest), 0.01 * longest);
}

/* The shortest edge that the mesher can grade toward. Closer together, rounded points on a straight line lie
 * on a circle smaller than the domain, and so make a flat Delaunay triangle. */
static double finest_meshed(const start_mesh *mesh) {
  const double size = mesh->plane.diameter;
  return 8 * sqrt(DBL_EPSILON * size * (size + norm(mesh->points.at[edge_at(mesh, 0).a])));
}

static strata_status close_once(start_mesh *mesh, const int *twin, double finest, bool *closed) {
  SCOPED int *same = NULL;
  SCOPED double *longest = NULL;
  TRY(sets_create(&same, mesh->points.count));
  TRY(ALLOCATE(longest, mesh->points.count));
  *closed = false;
  for (int pass = 0; pass < 2; pass++)
    for (ptrdiff_t i = 0; i < edge_count(mesh); i++) {
      const edge_ends e = edge_at(mesh, i);
      const double length = distance(mesh->points.at[e.a], mesh->points.at[e.b]);
      longest[e.a] = larger(longest[e.a], length);
      longest[e.b] = larger(longest[e.b], length);
      if (!pass || e.a == e.b) continue;
      const double beside = larger(longest[e.a], longest[e.b]);
      if (twin[e.a] != twin[e.b] &&
          length > larger(2 * noise_at(mesh, e.a, beside), smaller(finest, 0.02 * beside)))
        continue;
      sets_join(same, e.a, e.b);
      *closed = true;
    }
  if (*closed) replace_points(mesh, same);
  return STRATA_OK;
}

/* Dropping the triangles of such an edge without closing it would leave a slit. A knot of them closes from
 * the outside in. */
strata_status close_short_edges(start_mesh *mesh, const int *twin, bool for_mesher) {
  const double finest = for_mesher ? finest_meshed(mesh) : 0;
  for (bool closed = true; closed;) TRY(close_once(mesh, twin, finest, &closed));
  return STRATA_OK;
}
