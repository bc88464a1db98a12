#include "nested/indicator.h"

#include "fem/composite.h"
#include "fem/oscillation.h"
#include "fem/point_sources.h"
#include "nested/pair_problem.h"

enum { OSCILLATION_GRAIN = 64, GRAIN = 1024, SLOT_GRAIN = 65536 };

/* A unit that is off by more decades would push the smallest indicators out of a float's range. A total below
 * LEAST_UNIT has no reciprocal to scale by. */
static const double MOST_DECADES = 6, LEAST_UNIT = 1e-300;

void indicators_free(tree_indicators *found) {
  free(found->squared.at);
  free(found->pair_mean.at);
}

strata_status indicators_resize(tree_indicators *found, const tree *mesh) {
  TRY(RESIZE(found->squared, mesh->slots));
  return RESIZE(found->pair_mean, mesh->slots);
}

/* ---- The oscillation ---- */

typedef struct {
  tree_loads *loads;
  const double *u;
  int first;
} inspection;

static strata_status add_leg_terms(const inspection *job, const triangle *t, double *sum,
                                   strata_error *error) {
  const element_cache *cache = job->loads->elements;
  for (int leg = 1; leg < 3; leg++) {
    const side own = {root_triangle(t->root), leg}, other = start_across(cache->mesh, t->root, leg);
    const bool alone = other.triangle == NO_TRIANGLE;
    if (!has_leg_term(cache->table.form, t, leg, alone)) continue;
    half h[2];
    double room[2];
    set_up_tree_half(1, job->loads, job->u, own, &room[0], &h[0]);
    if (!alone) set_up_tree_half(1, job->loads, job->u, other, &room[1], &h[1]);
    TRY(add_leg_term(&cache->table, t, leg, 2 - alone, h, sum, error));
  }
  return STRATA_OK;
}

/* Only a start triangle has no parent that was measured. */
static strata_status inspect_leaf(const inspection *job, int t, strata_error *error) {
  const element_cache *cache = job->loads->elements;
  const triangle shape = tree_triangle(cache->mesh, t);
  double u[MAX_NODES], sum;
  gather(degree_of(cache), cache->mesh, t, job->u, u);
  TRY(data_terms(&cache->table, cached_element(cache, t), &shape, u,
                 is_stepless(job->loads, t, COEFFICIENT_STEPS), &sum, error));
  if (degree_of(cache) == 1 && is_root(cache->mesh, t)) TRY(add_leg_terms(job, &shape, &sum, error));
  raise_to(&job->loads->oscillation.at[leaf_slot(cache->mesh, t)], sum);
  return STRATA_OK;
}

/* Most leaves with varying coefficients are inside, and sampled: so small, and free of jumps. */
static bool is_plain(const element_cache *cache, int t) {
  return exact_element(cache, t) < 0 && !tags_of(cache->mesh, t);
}

static strata_status inspect(void *context, piece items, strata_error *error) {
  const inspection *job = context;
  const tree *mesh = job->loads->elements->mesh;
  const weak_form *form = job->loads->elements->table.form;
  const bool inner_too = job->first == 0 || form->varying;
  for (int j = job->first + items.begin; j < job->first + items.end; j++) {
    if (!inner_too && !has_tags(mesh, j)) continue;
    EACH_LEAF (t, mesh, j)
      if ((job->first == 0 && mesh->layout.degree == 1) ||
          (has_data_terms(form, root_of(mesh, t), tags_of(mesh, t)) && !is_plain(job->loads->elements, t)))
        TRY(inspect_leaf(job, t, error));
  }
  return STRATA_OK;
}

strata_status raise_oscillation(tree_loads *loads, const double *u, int first, strata_error *error) {
  return parallel_for(threads_of(loads->elements), pair_count(loads->elements->mesh) - first,
                      OSCILLATION_GRAIN, inspect, &(inspection){loads, u, first}, error);
}

/* ---- The indicators ---- */

typedef struct {
  const tree_loads *loads;
  const double *u;
  leaf_set leaves;
  float *squared, *pair_mean;
  double scale;
  double totals[MAX_PIECES];
} measurement;

/* Measures t, and with it its mate if that is wanted too. */
KERNEL strata_status measure_leaf(int p, int halves, const measurement *job, int t, side other,
                                  bool with_mate, red_blocks room, double *total, strata_error *error) {
  const tree *mesh = job->loads->elements->mesh;
  const double *oscillation = job->loads->oscillation.at;
  half h[2];
  base_data data;
  TRY(solve_pair_problem(p, halves, job->loads, job->u, t, other, room, h, &data, error));
  const double own = larger(oscillation[leaf_slot(mesh, t)], squared_error(p, &h[0]));
  const double across = halves == 1 ? own
                                    : larger(oscillation[leaf_slot(mesh, other.edge ? t : other.triangle)],
                                             squared_error(p, &h[1]));
  const float pair_mean = (float)((own + across) / 2 * job->scale);
  job->squared[leaf_slot(mesh, t)] = (float)(own * job->scale);
  job->pair_mean[leaf_slot(mesh, t)] = pair_mean;
  *total += with_mate ? own + across : own;
  if (!with_mate) return STRATA_OK;
  job->squared[leaf_slot(mesh, other.triangle)] = (float)(across * job->scale);
  job->pair_mean[leaf_slot(mesh, other.triangle)] = pair_mean;
  return STRATA_OK;
}

/* In stages, each of which reads what the one before has asked for. */
KERNEL void prefetch_leaves(int p, const tree_loads *loads, const int *leaves) {
  const element_cache *cache = loads->elements;
  __builtin_prefetch(&cache->exact.at[leaves[4 * AHEAD]]);
  __builtin_prefetch(&cache->mesh->child.at[leaves[4 * AHEAD]]);
  __builtin_prefetch(&cache->mesh->pairs.at[pair_of(leaves[4 * AHEAD])]);
  __builtin_prefetch(pair_nodes(p, cache->mesh, pair_of(leaves[4 * AHEAD])));
  prefetch_half(p, loads, leaves[2 * AHEAD]);
  const int other = across_base(cache->mesh, leaves[AHEAD]).triangle;
  if (other != NO_TRIANGLE) prefetch_half(p, loads, other);
}

/* Below the start mesh, a first child's mate is a second child. The first then measures both. */
KERNEL strata_status measure_at_degree(int p, measurement *job, piece items, red_blocks room,
                                       strata_error *error) {
  const tree *mesh = job->loads->elements->mesh;
  double total = 0;
  for (int k = items.begin; k < items.end; k++) {
    const int t = job->leaves.at[k];
    const side other = across_base(mesh, t);
    if (room && k + 4 * AHEAD < items.end) prefetch_leaves(p, job->loads, job->leaves.at + k);
    if (RARELY(other.triangle == NO_TRIANGLE)) {
      TRY(measure_leaf(p, 1, job, t, other, false, room, &total, error));
      continue;
    }
    const bool with_mate = other.edge == 0 && which_child(t) != which_child(other.triangle) &&
                           has_bit(job->leaves.bits, other.triangle);
    if (!with_mate || which_child(t) == 0)
      TRY(measure_leaf(p, 2, job, t, other, with_mate, room, &total, error));
  }
  job->totals[items.index] = total;
  return STRATA_OK;
}

VECTORIZED strata_status measure_piece(void *context, piece items, strata_error *error) {
  measurement *job = context;
  const element_cache *cache = job->loads->elements;
  red_blocks room;
  return cache->has_pool ? BY_DEGREE(degree_of(cache), measure_at_degree, job, items, room, error)
                         : BY_DEGREE(degree_of(cache), measure_at_degree, job, items, NULL, error);
}

static void weigh_near_sources(const element_cache *cache, leaf_set leaves, const tree_indicators *found) {
  EACH_ITEM (t, leaves) {
    const triangle shape = tree_triangle(cache->mesh, *t);
    const float weight = (float)weight_near_sources(cache->table.form, &shape);
    found->squared.at[leaf_slot(cache->mesh, *t)] *= weight;
    found->pair_mean.at[leaf_slot(cache->mesh, *t)] *= weight;
  }
}

static strata_status weigh_singular_leaves(leaf_set leaves, const tree_indicators *found) {
  const hierarchy *mesh = found->d->mesh;
  SCOPED int_list cells = {0};
  EACH_ITEM (at, *found->d->singular) {
    cells.count = 0;
    TRY(mesh->methods->cells_at_corner(mesh, at->root, at->corner, &cells));
    EACH_ITEM (t, cells) {
      if (!has_bit(leaves.bits, *t)) continue;
      found->squared.at[leaf_slot(mesh->tree, *t)] *= (float)at->factor;
      found->pair_mean.at[leaf_slot(mesh->tree, *t)] *= (float)at->factor;
    }
  }
  return STRATA_OK;
}

strata_status measure_leaves(const tree_loads *loads, const double *u, leaf_set leaves,
                             tree_indicators *found, double *total, strata_error *error) {
  measurement job = {loads, u, leaves, found->squared.at, found->pair_mean.at, .scale = 1 / found->unit};
  TRY(parallel_for(threads_of(loads->elements), leaves.count, GRAIN, measure_piece, &job, error));
  if (loads->elements->table.form->has_point_source) weigh_near_sources(loads->elements, leaves, found);
  *total = sum_pieces(job.totals);
  return weigh_singular_leaves(leaves, found);
}

typedef struct {
  const tree_indicators *found;
  float *listed;
  double sums[MAX_PIECES];
} slot_loop;

VECTORIZED strata_status sum_piece(void *context, piece slots, strata_error *error) {
  (void)error;
  slot_loop *job = context;
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = slots.begin; i < slots.end; i++) sum += job->found->squared.at[i];
  job->sums[slots.index] = sum;
  return STRATA_OK;
}

strata_status measure_tree(const tree_loads *loads, const double *u, tree_indicators *found, double *estimate,
                           strata_error *error) {
  const tree *mesh = loads->elements->mesh;
  const leaf_set all = {(int)mesh->leaves.count, mesh->leaves.at, mesh->leaf_bits.at};
  double total;
  found->unit = *estimate > 0 ? square(*estimate) : 1;
  TRY(measure_leaves(loads, u, all, found, &total, error));
  if (!isfinite(total)) return GIVE_UP(error, "the solution is too large for double precision");
  if (total > LEAST_UNIT && fabs(log10(total / found->unit)) > MOST_DECADES) {
    found->unit = total;
    TRY(measure_leaves(loads, u, all, found, &total, error));
  }
  slot_loop job = {.found = found};
  TRY(parallel_for(threads_of(loads->elements), mesh->slots, SLOT_GRAIN, sum_piece, &job, NULL));
  *estimate = sqrt(found->unit * sum_pieces(job.sums));
  return STRATA_OK;
}

static strata_status list_piece(void *context, piece leaves, strata_error *error) {
  (void)error;
  const slot_loop *job = context;
  const tree *mesh = job->found->d->mesh->tree;
  for (int k = leaves.begin; k < leaves.end; k++)
    job->listed[k] = job->found->squared.at[leaf_slot(mesh, mesh->leaves.at[k])];
  return STRATA_OK;
}

void list_indicators(const tree_indicators *found, int threads, float *squared) {
  parallel_for(threads, found->d->mesh->tree->slots, SLOT_GRAIN, list_piece,
               &(slot_loop){found, .listed = squared}, NULL);
}
