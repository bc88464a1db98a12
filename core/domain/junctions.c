#include "domain/junctions.h"

#include "base/kernel.h"
#include "base/map.h"

strata_status count_branches(const start_mesh *mesh, int **branches) {
  SCOPED map seen = {0};
  TRY(ALLOCATE(*branches, mesh->points.count));
  for (ptrdiff_t i = 0; i < mesh->lines.count; i++) {
    const int *v = mesh->lines.at[i].v;
    if (v[0] == v[1] || map_get(&seen, edge_key(v[0], v[1])) >= 0) continue;
    TRY(map_set(&seen, edge_key(v[0], v[1]), 0));
    (*branches)[v[0]]++;
    (*branches)[v[1]]++;
  }
  return STRATA_OK;
}

/* The first two points that a point is joined to, and how many there are. */
typedef struct {
  int point[2], count;
} neighbors;

static void add_neighbor(neighbors *around, int point) {
  for (int k = 0; k < min_int(2, around->count); k++)
    if (around->point[k] == point) return;
  if (around->count < 2) around->point[around->count] = point;
  around->count++;
}

/* The sine of the largest turn that counts as straight. It allows only for rounding, because the many small
 * turns of a fine circle add up. */
static const double STRAIGHT_SINE = 1e-10;

static bool is_passed_through(const vec2 *points, const neighbors *all, int p) {
  if (all[p].count != 2) return false;
  const vec2 a = minus(points[all[p].point[0]], points[p]), b = minus(points[all[p].point[1]], points[p]);
  return inner(a, b) < 0 && fabs(cross(a, b)) <= STRAIGHT_SINE * norm(a) * norm(b);
}

strata_status join_straight_lines(const vec2_list *points, line_list *lines) {
  SCOPED neighbors *all = NULL;
  TRY(ALLOCATE(all, points->count));
  for (ptrdiff_t i = 0; i < 2 * lines->count; i++)
    add_neighbor(&all[lines->at[i / 2].v[i % 2]], lines->at[i / 2].v[1 - i % 2]);
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; i < lines->count; i++) {
    start_line line = lines->at[i];
    if (is_passed_through(points->at, all, line.v[0])) continue;
    for (int from = line.v[0]; is_passed_through(points->at, all, line.v[1]);) {
      const int here = line.v[1];
      line.v[1] = all[here].point[all[here].point[0] == from];
      from = here;
    }
    lines->at[kept++] = line;
  }
  lines->count = kept;
  return STRATA_OK;
}

typedef struct {
  const vec2 *points;
  const start_line *lines;
  double tolerance;
  search_tree ends;
} network;

static void network_free(network *net) { search_free(&net->ends); }
static int end_point(const network *net, int end) { return net->lines[end / 2].v[end % 2]; }

static void end_corners(const void *context, int end, vec2 corners[3]) {
  const network *net = context;
  corners[0] = corners[1] = corners[2] = net->points[end_point(net, end)];
}

/* A point on a line. */
typedef struct {
  double along;
  int point;
} split_point;
typedef LIST(split_point) split_list;

static int by_place(const void *a, const void *b) {
  const split_point *p = a, *q = b;
  return p->along != q->along ? (p->along > q->along) - (p->along < q->along) : p->point - q->point;
}

/* The ends that lie inside a line, in order, and then its own last. */
static strata_status list_splits(const network *net, const int *v, split_list *splits) {
  SCOPED int_list near = {0};
  const vec2 a = net->points[v[0]], b = net->points[v[1]];
  const double length = distance(a, b);
  TRY(search_near(&net->ends, a, b, net->tolerance, &near));
  for (ptrdiff_t i = 0; i < near.count && length > 0; i++) {
    const int point = end_point(net, near.at[i]);
    const vec2 p = net->points[point];
    const double along = inner(minus(p, a), minus(b, a)) / length;
    if (point != v[1] && along > 0 && along < length && fabs(turn(a, b, p)) <= net->tolerance * length)
      TRY(PUSH(*splits, (split_point){along, point}));
  }
  if (splits->count) qsort(splits->at, (size_t)splits->count, sizeof *splits->at, by_place);
  return PUSH(*splits, (split_point){length, v[1]});
}

strata_status split_at_junctions(const vec2_list *points, line_list *lines, double tolerance) {
  SCOPED_BY(network_free) network net = {points->at, lines->at, .tolerance = tolerance};
  SCOPED line_list parts = {0};
  SCOPED split_list splits = {0};
  TRY(search_build(&net.ends, 2 * (int)lines->count, end_corners, &net));
  for (ptrdiff_t i = 0; i < lines->count; i++) {
    const start_line whole = lines->at[i];
    splits.count = 0;
    TRY(list_splits(&net, whole.v, &splits));
    for (ptrdiff_t k = 0; k < splits.count; k++) {
      const int from = k ? splits.at[k - 1].point : whole.v[0], to = splits.at[k].point;
      if (!k || from != to) TRY(PUSH(parts, line_between(from, to, whole.cell)));
    }
  }
  lines->count = 0;
  return parts.count ? APPEND(*lines, parts.at, parts.count) : STRATA_OK;
}
