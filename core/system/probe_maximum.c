/* A maximum: samples of every leaf, a search in those that may hold it, and then a value at that place. */
#include "system/probe.h"

enum { MOST_SEARCHES = 32, MOST_MOVES = 200 };

/* In reference coordinates. */
static const double FIRST_STEP = 0.125, LAST_STEP = 1e-8;

/* Where a leaf is partly outside the region, the search can be stuck by this share of the values' range. */
static const double CUT_ERROR = 0.1;

typedef struct {
  location where;
  int edge;
  double value;
  double hope;  /* more is not to be found between the samples */
  double reach; /* nor with the exact solution, at those */
} contender;

typedef LIST(contender) contender_list;

static strata_status sample_site(const probe *p, sample *s, const site *at, contender *c, double *least,
                                 bool *cut) {
  const system_solution *solution = p->solution;
  double coarse[MAX_RULE];
  TRY(sample_measure(p, s, c->where.leaf, at, &solution->solved));
  memcpy(coarse, s->values.at, (size_t)at->count * sizeof *coarse);
  TRY(sample_measure(p, s, c->where.leaf, at, &solution->reference));
  for (int q = 0; q < at->count; q++) {
    const double value = s->values.at[q];
    *cut |= value == -INFINITY;
    if (value == -INFINITY) continue;
    *least = smaller(*least, value);
    c->reach = larger(value + 2 * fabs(value - coarse[q]), c->reach);
    if (value <= c->value || isnan(c->value)) continue;
    c->value = value;
    c->where.reference = at->point[q];
  }
  return STRATA_OK;
}

static strata_status add_contender(const probe *p, sample *s, int leaf, int edge, contender_list *all) {
  const degree_sites *sites = sites_on(&p->solution->reference.space, leaf);
  contender c = {{leaf, CENTROID}, edge, -INFINITY, -INFINITY, -INFINITY};
  double least = INFINITY;
  bool cut = false;
  TRY(sample_site(p, s, &sites->rule[1 + edge], &c, &least, &cut));
  if (edge == INSIDE) TRY(sample_site(p, s, &sites->nodes, &c, &least, &cut));
  if (c.value == -INFINITY) return STRATA_OK;
  c.hope = c.value + (c.value - least) / sites->nodes.degree;
  if (cut) c.reach = larger(c.reach, c.hope + CUT_ERROR * (c.value - least));
  return PUSH(*all, c);
}

/* What has no value comes first. */
static int by_hope(const void *first, const void *second) {
  const contender *a = first, *b = second;
  const double x = isnan(a->hope) ? INFINITY : a->hope, y = isnan(b->hope) ? INFINITY : b->hope;
  return x != y ? (x < y) - (x > y) : 4 * (a->where.leaf - b->where.leaf) + a->edge - b->edge;
}

/* The point, moved along a direction as far as the triangle allows. */
static vec2 moved_within(vec2 point, vec2 direction, double step) {
  const double share[3] = {1 - point.x - point.y, point.x, point.y},
               rate[3] = {-direction.x - direction.y, direction.x, direction.y};
  for (int i = 0; i < 3; i++)
    if (rate[i] < 0) step = smaller(step, larger(0, share[i]) / -rate[i]);
  return plus(point, times(step, direction));
}

/* A compass search along the directions of the edges. */
static strata_status climb(const probe *p, workspace *w, contender *c) {
  site *at = &w->site;
  double step = FIRST_STEP;
  at->edge = c->edge;
  at->count = c->edge == INSIDE ? 6 : 2;
  for (int move = 0; move < MOST_MOVES && step > LAST_STEP; move++) {
    for (int q = 0; q < at->count; q++)
      at->point[q] =
          moved_within(c->where.reference,
                       times(q % 2 ? -1 : 1, whole_part(c->edge == INSIDE ? q / 2 : c->edge).e1), step);
    TRY(site_tabulate(at, p->solution->reference.space.degree.at[c->where.leaf]));
    TRY(sample_measure(p, &w->sample, c->where.leaf, at, &p->solution->reference));
    const double before = c->value;
    for (int q = 0; q < at->count; q++)
      if (w->sample.values.at[q] > c->value) {
        c->value = w->sample.values.at[q];
        c->where.reference = at->point[q];
      }
    if (c->value == before) step /= 4;
  }
  return STRATA_OK;
}

static strata_status look_at_corners(probe *p, workspace *w, const contender *c) {
  for (int i = 0; i < (c->edge == INSIDE ? 3 : 2) && !p->reading.defect.kind; i++) {
    const int corner = c->edge == INSIDE ? i : (c->edge + i) % 3;
    double limit;
    TRY(find_limit(p, w, 3 * c->where.leaf + corner, c->edge, &limit));
    if (limit > 0)
      p->reading.defect = defect_in_leaf(p, SINGULAR, (location){c->where.leaf, along_edge(corner, 0)});
  }
  return STRATA_OK;
}

strata_status take_maximum(probe *p) {
  SCOPED_BY(workspace_release) workspace *w = NULL;
  SCOPED contender_list all = {0};
  TRY(workspace_create(&w));
  for (int side = 0; side < p->solution->mesh.corner.count; side++) {
    if (p->measure->place == ON_EDGES ? weight_on_side(p, side) > 0
                                      : side % 3 == 0 && !is_outside(p, side / 3))
      TRY(add_contender(p, &w->sample, side / 3, p->measure->place == ON_EDGES ? side % 3 : INSIDE, &all));
  }
  if (!all.count) {
    p->reading = (reading){NAN, .defect.kind = NOWHERE, .shares = p->reading.shares};
    return STRATA_OK;
  }
  qsort(all.at, (size_t)all.count, sizeof *all.at, by_hope);
  contender *best = all.at;
  for (contender *c = all.at; c < all.at + all.count && !isnan(best->value); c++) {
    if (c - all.at < MOST_SEARCHES && c->hope >= best->value) TRY(climb(p, w, c));
    if (c->value > best->value) best = c;
  }
  TRY(take_value_at(p, w, best->where, best->edge));
  double most = 0, sum = 0;
  EACH_ITEM (c, all) {
    TRY(look_at_corners(p, w, c));
    most = larger(c->reach - best->value, most);
    sum += larger(c->reach - best->value, 0);
  }
  EACH_ITEM (c, all)
    if (c->reach > best->value) p->reading.shares[c->where.leaf] += (c->reach - best->value) * (most / sum);
  return STRATA_OK;
}
