#include "grid/join.h"

#include <float.h>
#include <math.h>

#include "base/sets.h"

typedef struct {
  int low, high; /* its points */
  int part;
  bool ghost;   /* its cell is one; for an open edge, the cell across it */
  bool sealed;  /* its part has ghost cells, and none across this edge: the data set ends here */
  double place; /* of its midpoint, along DIRECTION */
} edge;

typedef struct {
  joined_mesh *mesh;
  edge *edges;
  int count;
  double *ids; /* the global ids of the points; NaN where there are none */
} seams;

/* Two parts may have computed the same end of an edge this far apart, relative to its length, beside the
 * rounding of the coordinates; but never so far that the two ends could be confused. */
static const double SAME_END = 1e-6, MAX_SAME_END = 0.1;

/* That rounding, in units in the last place: a transform or a slice takes a few operations. */
enum { ROUNDING_ULPS = 4 };

/* Edges are sorted along this. Its irrational slopes keep the edges of a regular grid from tying. */
static const double DIRECTION[3] = {0.7548776662, 0.5698402910, 0.3247179572};

static const double *point_at(const seams *s, int point) { return s->mesh->xyz + 3 * (ptrdiff_t)point; }

static double gap(const double *a, const double *b) {
  return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static void add_edge(seams *s, const joined_cell *cell, int from, int to) {
  const int a = s->mesh->nodes[cell->first + from], b = s->mesh->nodes[cell->first + to];
  if (a != b) s->edges[s->count++] = (edge){a < b ? a : b, a < b ? b : a, cell->part, cell->ghost, false, 0};
}

static void list_edges(seams *s, const joined_cell *cell) {
  const int size = cell->shape.corners;
  const strata_cell_kind kind = cell->shape.kind;
  for (int k = 0; (kind == STRATA_POLYGON || kind >= STRATA_LAGRANGE_TRIANGLE) && k < size; k++)
    add_edge(s, cell, k, (k + 1) % size);
  if (kind != STRATA_STRIP || size < 3) return;
  add_edge(s, cell, 0, 1);
  for (int k = 0; k + 2 < size; k++) add_edge(s, cell, k, k + 2);
  add_edge(s, cell, size - 2, size - 1);
}

static int by_points(const void *left, const void *right) {
  const edge *a = left, *b = right;
  return a->low != b->low ? a->low - b->low : a->high - b->high;
}

static int by_place(const void *left, const void *right) {
  const edge *a = left, *b = right;
  return (a->place > b->place) - (a->place < b->place);
}

/* Keeps the edges that have a real cell on one side only. Returns whether any has two. */
static bool keep_open_edges(seams *s, const bool *has_ghosts) {
  qsort(s->edges, (size_t)s->count, sizeof *s->edges, by_points);
  int kept = 0;
  bool shared = false;
  for (int first = 0, end = 0; first < s->count; first = end) {
    edge e = s->edges[first];
    int real = 0;
    while (end < s->count && !by_points(&e, &s->edges[end])) real += !s->edges[end++].ghost;
    e.ghost = end - first > real;
    e.sealed = has_ghosts[e.part] && !e.ghost;
    for (int k = 0; k < 3; k++)
      e.place += DIRECTION[k] * (point_at(s, e.low)[k] + point_at(s, e.high)[k]) / 2;
    if (real == 1 && isfinite(e.place)) s->edges[kept++] = e;
    shared = shared || real > 1;
  }
  s->count = kept;
  return shared;
}

static double tolerance_of(const seams *s, const edge *e) {
  double largest = 0;
  bool single = true;
  for (int k = 0; k < 6; k++) {
    const double c = point_at(s, k < 3 ? e->low : e->high)[k % 3];
    largest = fmax(largest, fabs(c));
    single = single && (double)(float)c == c;
  }
  const double length = gap(point_at(s, e->low), point_at(s, e->high));
  return fmin(MAX_SAME_END * length,
              SAME_END * length + ROUNDING_ULPS * (single ? FLT_EPSILON : DBL_EPSILON) * largest);
}

static bool coincide(const seams *s, int a, int b, double tolerance) {
  return gap(point_at(s, a), point_at(s, b)) <= tolerance && !islessgreater(s->ids[a], s->ids[b]);
}

static void join_edges(seams *s, const edge *a, const edge *b, double tolerance) {
  const strata_grid *parts = s->mesh->parts;
  int *same = s->mesh->same;
  if (a->part == b->part && !(a->ghost && b->ghost)) return;
  if (a->sealed && b->sealed && !strcmp(part_name(&parts[a->part]), part_name(&parts[b->part]))) return;
  for (int turned = 0; turned < 2; turned++) {
    const int low = turned ? b->high : b->low, high = turned ? b->low : b->high;
    if (!coincide(s, a->low, low, tolerance) || !coincide(s, a->high, high, tolerance)) continue;
    same[sets_find(same, low)] = sets_find(same, a->low);
    same[sets_find(same, high)] = sets_find(same, a->high);
  }
}

static void join_coincident_edges(seams *s) {
  qsort(s->edges, (size_t)s->count, sizeof *s->edges, by_place);
  for (const edge *a = s->edges, *end = a + s->count; a < end; a++) {
    const double tolerance = tolerance_of(s, a);
    for (const edge *b = a + 1; b < end && b->place <= a->place + 2 * tolerance; b++)
      join_edges(s, a, b, tolerance);
  }
  for (int point = 0; point < s->mesh->point_count; point++)
    s->mesh->same[point] = sets_find(s->mesh->same, point);
}

static void read_ids(const seams *s) {
  double *next = s->ids;
  for (const strata_grid *part = s->mesh->parts; part < s->mesh->parts + s->mesh->part_count; part++)
    for (int i = 0; i < part->point_count; i++) *next++ = part->global_ids ? part->global_ids[i] : NAN;
}

static void seams_free(seams *s) {
  free(s->edges);
  free(s->ids);
}

strata_status join_parts(joined_mesh *mesh) {
  SCOPED_BY(seams_free) seams s = {.mesh = mesh};
  SCOPED bool *has_ghosts = NULL;
  TRY(ALLOCATE(has_ghosts, mesh->part_count + 1));
  for (int point = 0; point < mesh->point_count; point++) mesh->same[point] = point;
  for (int i = 0; i < mesh->cell_count; i++) has_ghosts[mesh->cells[i].part] |= mesh->cells[i].ghost;
  if (mesh->part_count < 2 && !has_ghosts[0]) return STRATA_OK;
  TRY(ALLOCATE(s.edges, mesh->node_count));
  TRY(ALLOCATE(s.ids, mesh->point_count));
  for (int i = 0; i < mesh->cell_count; i++) list_edges(&s, &mesh->cells[i]);
  read_ids(&s);
  /* A soup is left to merge_points, which would no longer recognise it once a few edges were shared. */
  if (keep_open_edges(&s, has_ghosts)) join_coincident_edges(&s);
  return STRATA_OK;
}
