#include "quantity/integral.h"

#include <float.h>

#include "fem/composite.h"
#include "fem/edge.h"
#include "quantity/cuts.h"
#include "quantity/load.h"

/* A tile is compared with its quarters. Halves would not do: they can have the same points across a line. */
enum { GRAIN = 64, PARTS = 4, MAX_DEPTH = 30 };

/* A tile is left whole if it has less than this share of its facet's doubt; among few tiles, of the doubt
 * that is settled. */
static const double NOTABLE = 0.005;
enum { FEW_TILES = 16 };

/* Or less than last_error / (TILES_PER_LEAF * leaves). Where quadrature is most of that error, this keeps the
 * tiles at about so many. Small meshes count as having FEW_LEAVES. */
enum { TILES_PER_LEAF = 8, FEW_LEAVES = 4000 };

/* Or, on the first mesh and where tiles are dear because of steps, less than this share of the facet's
 * integral. */
static const double ROUGH_ACCURACY = 1e-7, ROUNDING = 16 * DBL_EPSILON;

/* If the changes fall by a factor rho from level to level, rho / (1 - rho) of the last is still to come. That
 * is taken to be at least the first of these. An integral diverges if rho stays above the second for some
 * levels. */
static const double LEAST_TAIL = 3, DIVERGING = 0.97;
enum { DIVERGING_LEVELS = 3 };

typedef struct {
  affine_map map;
  double value, size; /* the integrals of F and of |F| */
  double doubt;       /* that jumps of F leave */
} rule_sum;

typedef struct {
  rule_sum whole, part[PARTS];
  double change, doubt; /* from the whole to the sum of its parts; what that and jumps leave */
} trial;
typedef LIST(trial) trial_list;

typedef struct {
  const survey *sv;
  const measure *m;
  double negligible, accuracy;
  reading *out;
  residual *load;
  double values[MAX_PIECES], sizes[MAX_PIECES];
  defect defects[MAX_PIECES];
} integral_job;

typedef struct {
  trial_list level, next;
  site *site;
  const integral_job *job;
  facet on;
  facet_load load;
  defect defect;
  double size; /* the integral of |F| so far */
  vec2 worst;  /* in the tile of the last level that changed most */
  tile_rule rule;
  double weight[MAX_RULE], f[MAX_RULE];
} worker;

static void worker_free(worker *w) {
  free(w->level.at);
  free(w->next.at);
  free(w->site);
}

static int first_not_finite(const worker *w) {
  for (int q = 0; q < w->site->count; q++)
    if (!isfinite(w->f[q])) return q;
  return -1;
}

static strata_status evaluate_at(worker *w, int count, const vec2 *points, strata_error *error) {
  TRY(visit(w->site, w->on, count, points, error));
  return site_evaluate(w->site, &w->job->m->formula.code, w->f);
}

/* Leaves the site, the weights and F at a batch of the rule's points. */
static strata_status sample(worker *w, const affine_map *tile, int first, strata_error *error) {
  const area_rule *plain = rule_on(w->job->sv->space, w->on);
  const bool tabulated = w->on.edge < 0 && share_of(w->on, tile) == 1 && w->rule.count == plain->count;
  const int count = min_int(w->rule.count - first, MAX_RULE);
  vec2 *points = w->rule.point + first;
  TRY(evaluate_at(w, count, tabulated ? plain->point : points, error));
  if (first_not_finite(w) >= 0) {
    for (int q = 0; q < count; q++) points[q] = off_pole(points[q], tile);
    TRY(evaluate_at(w, count, points, error));
  }
  if (first_not_finite(w) >= 0 && !w->defect.kind)
    w->defect = defect_at(w->job->sv, UNDEFINED, (location){w->on.leaf, points[first_not_finite(w)]});
  for (int q = 0; q < count; q++)
    w->weight[q] = w->on.weight * w->rule.weight[first + q] * w->site->density[q];
  return STRATA_OK;
}

static void widen(const worker *w, double *low, double *high) {
  for (int q = 0; q < w->site->count; q++) {
    *low = isfinite(w->f[q]) ? smaller(*low, w->f[q]) : *low;
    *high = isfinite(w->f[q]) ? larger(*high, w->f[q]) : *high;
  }
}

/* On an edge, a formula with steps is read INWARD of it. */
static strata_status apply_rule(worker *w, affine_map tile, rule_sum *sum, strata_error *error) {
  double low = INFINITY, high = -INFINITY, extent = 0;
  TRY(lay_rule(w->site, w->on, &tile, &w->rule, error));
  *sum = (rule_sum){tile, 0, 0, 0};
  for (int first = 0; first < w->rule.count; first += MAX_RULE) {
    TRY(sample(w, &tile, first, error));
    widen(w, &low, &high);
    for (int q = 0; q < w->site->count; q++) {
      sum->value += w->weight[q] * w->f[q];
      sum->size += w->weight[q] * fabs(w->f[q]);
      extent += w->weight[q];
    }
  }
  if (w->on.edge >= 0 && w->job->m->formula.steps.results && share_of(w->on, &tile) == 1)
    w->job->out->shares[w->on.leaf] += INWARD * extent * (high - low);
  if (w->rule.misplaced == 0) return STRATA_OK;
  TRY(evaluate_at(w, COUNT_OF(w->rule.probe), w->rule.probe, error));
  widen(w, &low, &high);
  sum->doubt = w->rule.misplaced * extent * (high - low);
  return STRATA_OK;
}

static double sum_of_parts(const trial *t) {
  double sum = 0;
  for (int i = 0; i < PARTS; i++) sum += t->part[i].value;
  return sum;
}

static strata_status try_parts(worker *w, trial *t, strata_error *error) {
  for (int i = 0; i < PARTS; i++) {
    const affine_map half = half_of(&t->whole.map, i / 2, w->on.edge >= 0);
    TRY(apply_rule(w, half_of(&half, i % 2, w->on.edge >= 0), &t->part[i], error));
    t->doubt += t->part[i].doubt;
  }
  t->change = fabs(sum_of_parts(t) - t->whole.value);
  return STRATA_OK;
}

/* A jump that moves with u has its derivative on the curve. Differences spread that over the plain rule. */
static strata_status accept(worker *w, const trial *t, double *value, strata_error *error) {
  const integral_job *job = w->job;
  double *share = &job->out->shares[w->on.leaf];
  linearization l;
  *value += sum_of_parts(t);
  *share += t->doubt;
  w->size += t->whole.size;
  if (!(job->m->formula.code.depends & ON_SOLUTION)) return STRATA_OK;
  if (job->m->formula.steps.depends & ON_SOLUTION)
    lay_plain_rule(job->sv->space, w->on, &t->whole.map, &w->rule);
  else
    TRY(lay_rule(w->site, w->on, &t->whole.map, &w->rule, error));
  for (int first = 0; first < w->rule.count; first += MAX_RULE) {
    TRY(sample(w, &t->whole.map, first, error));
    TRY(linearize(w->site, w->f, &l));
    add_samples(&w->load, w->site, w->weight, &l);
    *share += dot(w->site->count, w->weight, l.bend);
  }
  return STRATA_OK;
}

/* ---- Tiles ---- */

/* As densely as the load is sampled. */
static int least_depth(const worker *w) {
  const survey *sv = w->job->sv;
  const triangle t = leaf_triangle(&sv->space->leaves, w->on.leaf);
  if (!(w->job->m->formula.code.depends & ON_POSITION)) return 0;
  return w->on.edge < 0 ? dense_depth(sv->form->geometry, rule_on(sv->space, w->on)->count, t.area)
                        : edge_depth(sv->form, (boundary_edge[]){edge_of(sv->form, &t, w->on.edge)});
}

static bool can_divide(const worker *w, const affine_map *tile, int depth) {
  const affine_map map = leaf_map(&w->job->sv->space->leaves, w->on.leaf);
  return depth < (w->on.edge < 0 ? MAX_DEPTH : MAX_DEPTH * 2 / 3) &&
         norm(map.e1) * norm(tile->e1) > 0x1p-40 * norm(map.origin);
}

/* What the levels of one facet have shown so far. */
typedef struct {
  double negligible;
  double settled, all; /* the doubt of the tiles that are accepted; with that of this level */
  double divided;      /* the changes of the tiles that the last level divided */
  int diverging;       /* levels in a row */
} progress;

static strata_status try_level(worker *w, progress *p, strata_error *error) {
  const trial *worst = w->level.at;
  double change = 0;
  EACH_ITEM (t, w->level) {
    TRY(try_parts(w, t, error));
    change += t->change;
    if (t->change > worst->change) worst = t;
  }
  const double rho = p->divided > p->negligible ? change / p->divided : 0, falling = smaller(rho, DIVERGING);
  const bool matters = worst->change > 1e-3 * worst->whole.size && worst->doubt == 0;
  p->diverging = rho > DIVERGING && matters ? p->diverging + 1 : 0;
  w->worst = affine_point(&worst->whole.map, CENTROID);
  p->all = p->settled;
  EACH_ITEM (t, w->level) p->all += t->doubt += t->change * larger(LEAST_TAIL, 1.3 * falling / (1 - falling));
  return STRATA_OK;
}

static strata_status integrate_facet(worker *w, facet on, double *value, strata_error *error) {
  w->on = on;
  w->load = (facet_load){0};
  w->level.count = 0;
  TRY(EXTEND(w->level, 1));
  TRY(apply_rule(w, facet_map(on), &w->level.at[0].whole, error));
  const int least = least_depth(w);
  progress p = {.negligible = larger(w->job->negligible, w->job->accuracy * w->level.at[0].whole.size)};
  for (int depth = 0; w->level.count && !w->defect.kind; depth++) {
    TRY(try_level(w, &p, error));
    w->next.count = 0;
    p.divided = 0;
    EACH_ITEM (t, w->level) {
      const bool wanted =
          2 * (depth + 1) < least ||
          t->doubt > larger(p.negligible, NOTABLE * (w->level.count > FEW_TILES ? p.all : p.settled));
      if (wanted && can_divide(w, &t->whole.map, depth)) {
        for (int i = 0; i < PARTS; i++) TRY(PUSH(w->next, (trial){.whole = t->part[i]}));
        p.divided += t->change;
        continue;
      }
      p.settled += t->doubt;
      TRY(accept(w, t, value, error));
    }
    const trial_list done = w->level;
    w->level = w->next;
    w->next = done;
  }
  if (p.diverging >= DIVERGING_LEVELS && !w->defect.kind)
    w->defect = defect_at(w->job->sv, SINGULAR, (location){on.leaf, w->worst});
  deposit(w->job->sv, w->on, &w->load, w->on.edge < 0, w->job->load);
  return STRATA_OK;
}

static strata_status integrate_piece(void *context, piece items, strata_error *error) {
  integral_job *job = context;
  SCOPED_BY(worker_free) worker w = {.job = job};
  TRY(site_create(&w.site, job->sv, job->m));
  for (int k = items.begin; k < items.end && !w.defect.kind; k++) {
    facet facets[3];
    const int count = cover_leaf(job->sv->space, job->m, k, facets);
    double value = 0;
    for (int i = 0; i < count; i++) TRY(integrate_facet(&w, facets[i], &value, error));
    job->values[items.index] += value;
  }
  job->sizes[items.index] = w.size;
  job->defects[items.index] = w.defect;
  return STRATA_OK;
}

strata_status integrate_measure(const survey *sv, const measure *m, double last_error, reading *out,
                                residual *load, strata_error *error) {
  const int leaves = sv->space->leaves.count;
  const bool known = last_error > 0 && isfinite(last_error);
  integral_job job = {sv,
                      m,
                      known ? last_error / TILES_PER_LEAF / max_int(leaves, FEW_LEAVES) : 0,
                      known && !m->formula.steps.results ? ROUNDING : ROUGH_ACCURACY,
                      out,
                      .load = load};
  TRY(parallel_for(sv->space->threads, leaves, GRAIN, integrate_piece, &job, error));
  out->value = sum_pieces(job.values);
  out->noise = ROUNDING * sum_pieces(job.sizes);
  for (int i = 0; i < MAX_PIECES && !out->defect.kind; i++) out->defect = job.defects[i];
  return STRATA_OK;
}
