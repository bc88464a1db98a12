#include "domain/merge.h"

#include <float.h>

#include "base/kernel.h"
#include "base/map.h"
#include "base/sets.h"

/* Points are at the same place within this much of the domain's size, about single precision. */
static const double SAME_PLACE = 1e-7;

/* The same for the values of a point array, beside its largest. */
static const double SAME_VALUE = 1e-5;

/* No tolerance passes this fraction of the edges that it applies to, so that real ones survive. */
static const double MAX_EDGE_FRACTION = 0.01;

/* Keeps coordinate / tolerance finite. */
static const double MIN_TOLERANCE = 1e-200;

/* A bucket is this many tolerances wide, so that most points have to look in only one. Buckets are shifted
 * by a fraction that keeps round coordinates off their borders. */
static const double BUCKET_WIDTH = 16, BUCKET_SHIFT = 0.37;

/* A surface is hashed as it is seen from a slant, at which no wall is likely to stand edge on. */
static const vec2 SLANT = {0.7548776662, 0.5698402910};

/* An edge is collapsed for the mesher only if it is this short beside its neighbours: a uniformly fine
 * outline must not shrink to a point. */
static const double MAX_COLLAPSED_RATIO = 0.02;

/* The safety factor of finest_meshed. */
static const double GRADING_MARGIN = 8;

/* A spatial hash: points in square buckets. */
typedef struct {
  map first; /* first, so that a grid can be SCOPED */
  int *next;
  const start_mesh *mesh;
  double tolerance;
} point_grid;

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
  const double length = distance3(start_position(mesh, e.a), start_position(mesh, e.b));
  return length > 4 * DBL_EPSILON * norm3(start_position(mesh, e.a)) ? length : INFINITY;
}

double merge_tolerance(const start_mesh *mesh) {
  double shortest = INFINITY;
  for (ptrdiff_t i = 0; i < edge_count(mesh); i++)
    shortest = smaller(shortest, real_length(mesh, edge_at(mesh, i)));
  return larger(
      smaller(MAX_EDGE_FRACTION * shortest, SAME_PLACE * mesh->plane.diameter + 2 * mesh->plane.rounding),
      MIN_TOLERANCE);
}

static double bucket_along(const point_grid *grid, double coordinate) {
  return floor(coordinate / (BUCKET_WIDTH * grid->tolerance) + BUCKET_SHIFT);
}

static uint64_t bucket_at(double i, double j) { return hash_with(hash_with(0, bits_of(i)), bits_of(j)); }

static strata_status insert_point(point_grid *grid, int point, int *canonical) {
  if (canonical[point] >= 0) return STRATA_OK;
  const vec3 position = start_position(grid->mesh, point);
  const vec2 p = plus(flattened(position), times(position.z, SLANT));
  const double reach = (grid->mesh->plane.surface ? 2 : 1) * grid->tolerance,
               i[2] = {bucket_along(grid, p.x - reach), bucket_along(grid, p.x + reach)},
               j[2] = {bucket_along(grid, p.y - reach), bucket_along(grid, p.y + reach)};
  for (int k = 0; k < 4; k++) {
    if ((k & 1 && i[0] == i[1]) || (k & 2 && j[0] == j[1])) continue;
    for (canonical[point] = map_get(&grid->first, bucket_at(i[k & 1], j[k / 2])); canonical[point] >= 0;
         canonical[point] = grid->next[canonical[point]])
      if (distance3(position, start_position(grid->mesh, canonical[point])) <= grid->tolerance)
        return STRATA_OK;
  }
  const uint64_t own = bucket_at(bucket_along(grid, p.x), bucket_along(grid, p.y));
  canonical[point] = point;
  grid->next[point] = map_get(&grid->first, own);
  return map_set(&grid->first, own, point);
}

strata_status find_canonical_points(const start_mesh *mesh, int **canonical) {
  SCOPED int *next = NULL;
  TRY(ALLOCATE(next, mesh->points.count));
  TRY(ALLOCATE(*canonical, mesh->points.count));
  memset(*canonical, -1, (size_t)mesh->points.count * sizeof **canonical);
  SCOPED point_grid grid = {.next = next, .mesh = mesh, .tolerance = merge_tolerance(mesh)};
  TRY(map_reserve(&grid.first, mesh->points.count));
  for (ptrdiff_t i = 0; i < 3 * mesh->triangles.count; i++)
    TRY(insert_point(&grid, mesh->triangles.at[i / 3].v[i % 3], *canonical));
  for (ptrdiff_t i = 0; i < 2 * mesh->lines.count; i++)
    TRY(insert_point(&grid, mesh->lines.at[i / 2].v[i % 2], *canonical));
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

/* A result that is solved on again has the copies of a node joined. */
static strata_status join_copies(start_mesh *mesh, const int *canonical, int *same) {
  SCOPED map first_with = {0};
  int column = 3;
  const strata_array *numbers = arrays_find(&mesh->arrays, NODE_NUMBERS, STRATA_ON_POINTS);
  for (const strata_array *a = mesh->arrays.at; a < numbers; a++)
    column += a->place == STRATA_ON_POINTS ? a->components : 0;
  for (int p = 0; p < mesh->points.count; p++) {
    const uint64_t key = hash_with(bits_of(start_row(mesh, p)[column]), (uint64_t)canonical[p]);
    const int first = map_get(&first_with, key);
    if (first < 0) TRY(map_set(&first_with, key, p));
    if (first >= 0 && canonical[p] >= 0 && canonical[p] == canonical[first]) sets_join(same, p, first);
  }
  return STRATA_OK;
}

static strata_status note_lost_jumps(start_mesh *mesh, int *same) {
  for (int column = 3; column < mesh->width; column++) {
    double largest = 0, jump = 0;
    int where = 0;
    for (int p = 0; p < mesh->points.count; p++) {
      const double value = start_row(mesh, p)[column],
                   gap = fabs(value - start_row(mesh, sets_find(same, p))[column]);
      if (fabs(value) > largest) largest = fabs(value);
      if (gap > jump) where = p;
      if (gap > jump) jump = gap;
    }
    if (jump > SAME_VALUE * largest)
      TRY(PUSH(mesh->lost_jumps, (lost_jump){column, start_position(mesh, where)}));
  }
  return STRATA_OK;
}

strata_status merge_points(start_mesh *mesh, const int *canonical, merge_policy merge) {
  bool all = merge == MERGE_ON || (merge == MERGE_AUTO && mesh->plane.surface);
  if (merge == MERGE_AUTO && !all) TRY(is_soup(mesh, &all));
  if (!all && !arrays_find(&mesh->arrays, NODE_NUMBERS, STRATA_ON_POINTS)) return STRATA_OK;
  SCOPED int *same = NULL;
  TRY(sets_create(&same, mesh->points.count));
  if (!all) TRY(join_copies(mesh, canonical, same));
  for (int p = 0; all && p < mesh->points.count; p++)
    if (canonical[p] >= 0) sets_join(same, p, canonical[p]);
  replace_points(mesh, same);
  return note_lost_jumps(mesh, same);
}

double roundoff_at(const start_mesh *mesh, int point, double longest) {
  double reach = 0;
  for (int k = 0; k < 3; k++)
    if (mesh->plane.surface || mesh->plane.axis[0][k] != 0 || mesh->plane.axis[1][k] != 0)
      reach = larger(reach, fabs(start_row(mesh, point)[k]));
  return smaller(mesh->plane.noise * (reach + longest), MAX_EDGE_FRACTION * longest);
}

/* The shortest edge that the mesher can grade toward. Closer together, rounded points on a straight line lie
 * on a circle smaller than the domain, and so make a flat Delaunay triangle. */
static double finest_meshed(const start_mesh *mesh) {
  const double size = mesh->plane.diameter;
  return GRADING_MARGIN * sqrt(DBL_EPSILON * size * (size + norm(mesh->points.at[edge_at(mesh, 0).a])));
}

static strata_status collapse_once(start_mesh *mesh, const int *canonical, double finest, bool *collapsed) {
  SCOPED int *same = NULL;
  SCOPED double *longest = NULL;
  TRY(sets_create(&same, mesh->points.count));
  TRY(ALLOCATE(longest, mesh->points.count));
  *collapsed = false;
  for (int pass = 0; pass < 2; pass++)
    for (ptrdiff_t i = 0; i < edge_count(mesh); i++) {
      const edge_ends e = edge_at(mesh, i);
      const double length = distance3(start_position(mesh, e.a), start_position(mesh, e.b));
      longest[e.a] = larger(longest[e.a], length);
      longest[e.b] = larger(longest[e.b], length);
      if (!pass || e.a == e.b) continue;
      const double beside = larger(longest[e.a], longest[e.b]);
      if (canonical[e.a] != canonical[e.b] &&
          length > larger(2 * roundoff_at(mesh, e.a, beside), smaller(finest, MAX_COLLAPSED_RATIO * beside)))
        continue;
      sets_join(same, e.a, e.b);
      *collapsed = true;
    }
  if (*collapsed) replace_points(mesh, same);
  return STRATA_OK;
}

/* Dropping the triangles of such an edge without collapsing it would leave a slit. A cluster of them takes
 * several passes, since only its outer edges have a long neighbour. */
strata_status collapse_short_edges(start_mesh *mesh, const int *canonical, bool for_mesher) {
  const double finest = for_mesher ? finest_meshed(mesh) : 0;
  for (bool collapsed = true; collapsed;) TRY(collapse_once(mesh, canonical, finest, &collapsed));
  return STRATA_OK;
}
