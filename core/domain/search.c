#include "domain/search.h"

#include <float.h>
#include <stdint.h>

#include "base/kernel.h"

/* Bounds for each item would take more memory than the mesh. */
enum { ITEMS_IN_LEAF = 4 };

/* A band is no tighter than the box unless the longest edge is over this fraction of width + height. */
static const double LONG_EDGE = 0.25;

typedef struct {
  double low, high;
} interval;
static const interval EMPTY = {INFINITY, -INFINITY};

/* A box, cut by a band. Boxes alone would not tell apart the long slanted triangles of a fan. */
typedef struct search_bounds {
  interval x, y;
  vec2 normal; /* of the band; zero where there is none */
  interval band;
} bounds;

static interval join(interval a, interval b) {
  return (interval){smaller(a.low, b.low), larger(a.high, b.high)};
}
static interval widen(interval a, double value) { return join(a, (interval){value, value}); }
static double width(interval a) { return a.high - a.low; }

static bool meets(interval range, double a, double b, double margin) {
  return smaller(a, b) - margin <= range.high && larger(a, b) + margin >= range.low;
}

typedef struct {
  uint64_t key;
  int item;
} ranked;

static int by_key(const void *a, const void *b) {
  const ranked *p = a, *q = b;
  return p->key != q->key ? (p->key > q->key) - (p->key < q->key) : p->item - q->item;
}

/* A fraction's first 32 bits, with a gap after each. */
static uint64_t spread_bits(double fraction) {
  uint64_t bits = (uint64_t)(smaller(larger(fraction, 0), 1) * UINT32_MAX);
  bits = (bits | bits << 16) & 0x0000FFFF0000FFFFU;
  bits = (bits | bits << 8) & 0x00FF00FF00FF00FFU;
  bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0FU;
  bits = (bits | bits << 2) & 0x3333333333333333U;
  return (bits | bits << 1) & 0x5555555555555555U;
}

static vec2 centre_of(corner_source corners_of, const void *context, int item) {
  vec2 p[3];
  corners_of(context, item, p);
  return times(1.0 / 3, plus(p[0], plus(p[1], p[2])));
}

/* Items that are neighbours in Morton's order are mostly neighbours in the plane. */
static strata_status order_items(search_tree *tree, corner_source corners_of, const void *context) {
  SCOPED ranked *order = NULL;
  TRY(ALLOCATE(order, tree->count));
  interval x = EMPTY, y = EMPTY;
  for (int i = 0; i < tree->count; i++) {
    const vec2 centre = centre_of(corners_of, context, i);
    x = widen(x, centre.x);
    y = widen(y, centre.y);
  }
  const double scale = 1 / larger(larger(width(x), width(y)), DBL_MIN);
  for (int i = 0; i < tree->count; i++) {
    const vec2 place = times(scale, minus(centre_of(corners_of, context, i), (vec2){x.low, y.low}));
    order[i] = (ranked){spread_bits(place.x) << 1 | spread_bits(place.y), i};
  }
  qsort(order, (size_t)tree->count, sizeof *order, by_key);
  for (int i = 0; i < tree->count; i++) tree->items[i] = order[i].item;
  return STRATA_OK;
}

static vec2 longer(vec2 a, vec2 b) { return inner(a, a) > inner(b, b) ? a : b; }

/* A band along the longest edge, if that is not short beside the box. */
static void add_band(bounds *b, vec2 longest, const vec2 *corners, int count) {
  if (norm(longest) <= LONG_EDGE * (width(b->x) + width(b->y)) || norm(longest) == 0) return;
  b->normal = times(1 / norm(longest), (vec2){-longest.y, longest.x});
  b->band = EMPTY;
  for (int i = 0; i < count; i++) b->band = widen(b->band, inner(b->normal, corners[i]));
}

/* Bounds a node that has room for `room` items, from `first` on. Returns their longest edge. */
static vec2 bound(search_tree *tree, int node, int first, int room, const vec2 *all_corners) {
  bounds *b = &tree->bounds[node];
  *b = (bounds){.x = EMPTY, .y = EMPTY};
  vec2 longest = {0, 0};
  if (first >= tree->count) return longest;
  const vec2 *corners = all_corners + 3 * (ptrdiff_t)first;
  const int count = 3 * min_int(room, tree->count - first);
  for (int k = 0; node < tree->leaves && k < 2; k++) {
    longest = longer(longest, bound(tree, 2 * node + k, first + k * room / 2, room / 2, all_corners));
    b->x = join(b->x, tree->bounds[2 * node + k].x);
    b->y = join(b->y, tree->bounds[2 * node + k].y);
  }
  for (int i = 0; node >= tree->leaves && i < count; i++) {
    longest = longer(longest, minus(corners[i], corners[i / 3 * 3 + next3(i % 3)]));
    b->x = widen(b->x, corners[i].x);
    b->y = widen(b->y, corners[i].y);
  }
  add_band(b, longest, corners, count);
  return longest;
}

strata_status search_build(search_tree *tree, int count, corner_source corners_of, const void *context) {
  search_free(tree);
  *tree = (search_tree){.count = count, .leaves = 1};
  while (tree->leaves * ITEMS_IN_LEAF < count) tree->leaves *= 2;
  SCOPED vec2 *corners = NULL;
  TRY(ALLOCATE(tree->items, count));
  TRY(order_items(tree, corners_of, context));
  TRY(ALLOCATE(tree->bounds, 2 * (ptrdiff_t)tree->leaves));
  TRY(ALLOCATE(corners, 3 * (ptrdiff_t)count));
  for (ptrdiff_t i = 0; i < count; i++) corners_of(context, tree->items[i], corners + 3 * i);
  bound(tree, 1, 0, tree->leaves * ITEMS_IN_LEAF, corners);
  return STRATA_OK;
}

void search_free(search_tree *tree) {
  free(tree->bounds);
  free(tree->items);
  *tree = (search_tree){0};
}

typedef struct {
  vec2 a, b;
  double margin;
  strata_status (*visit)(void *visitor, int item);
  void *visitor;
} query;

static bool may_meet(const bounds *n, const query *p) {
  if (!meets(n->x, p->a.x, p->b.x, p->margin) || !meets(n->y, p->a.y, p->b.y, p->margin)) return false;
  if (!meets(n->band, inner(n->normal, p->a), inner(n->normal, p->b), p->margin)) return false;
  const vec2 along = minus(p->b, p->a), half = {width(n->x) / 2, width(n->y) / 2};
  const vec2 centre = plus(minus((vec2){n->x.low, n->y.low}, p->a), half);
  return fabs(cross(along, centre)) <=
         fabs(along.x) * (half.y + p->margin) + fabs(along.y) * (half.x + p->margin);
}

static strata_status descend(const search_tree *tree, int node, const query *p) {
  if (!may_meet(&tree->bounds[node], p)) return STRATA_OK;
  if (node < tree->leaves) {
    TRY(descend(tree, 2 * node, p));
    return descend(tree, 2 * node + 1, p);
  }
  const int first = (node - tree->leaves) * ITEMS_IN_LEAF;
  for (int i = first; i < min_int(first + ITEMS_IN_LEAF, tree->count); i++)
    TRY(p->visit(p->visitor, tree->items[i]));
  return STRATA_OK;
}

static strata_status visit_near(const search_tree *tree, query p) {
  p.margin += 4 * DBL_EPSILON * (norm(p.a) + norm(p.b));
  return descend(tree, 1, &p);
}

static strata_status collect(void *list, int item) { return PUSH(*(int_list *)list, item); }

strata_status search_near(const search_tree *tree, vec2 a, vec2 b, double margin, int_list *found) {
  found->count = 0;
  return visit_near(tree, (query){a, b, margin, collect, found});
}

typedef struct {
  scorer score;
  const void *context;
  vec2 point;
  double best_score;
  int best;
} best_match;

static strata_status keep_best(void *visitor, int item) {
  best_match *c = visitor;
  const double score = c->score(c->context, item, c->point);
  if (score > c->best_score) c->best = item;
  c->best_score = larger(c->best_score, score);
  return STRATA_OK;
}

int search_best(const search_tree *tree, vec2 point, double margin, scorer score, const void *context) {
  best_match c = {score, context, point, -margin, -1};
  visit_near(tree, (query){point, point, margin, keep_best, &c});
  return c.best;
}
