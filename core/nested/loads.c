#include "nested/loads.h"

#include "fem/composite.h"
#include "fem/jump_load.h"
#include "fem/oscillation.h"

enum { BATCH_POINTS = 768, GRAIN = 16 };

void loads_free(tree_loads *loads) {
  free(loads->of_slot.at);
  free(loads->oscillation.at);
}

strata_status loads_resize(tree_loads *loads) {
  const element_cache *cache = loads->elements;
  TRY(RESIZE(loads->oscillation, cache->mesh->slots));
  loads->pairs = pair_count(cache->mesh);
  if (!cache->table.form->has_source) return STRATA_OK;
  return RESIZE(loads->of_slot, (ptrdiff_t)cache->mesh->slots * triangle_size(degree_of(cache)));
}

/* ---- Integrating ---- */

static element_load target_of(const tree_loads *loads, int t) {
  const element_cache *cache = loads->elements;
  return (element_load){tree_triangle(cache->mesh, t), t, cached_scale(cache, t),
                        load_of_slot(degree_of(cache), loads, leaf_slot(cache->mesh, t)),
                        &loads->oscillation.at[leaf_slot(cache->mesh, t)]};
}

/* Small leaves, which need one rule each. */
typedef struct {
  int count, leaves[BATCH_POINTS / 3], roots[BATCH_POINTS / 3];
  double x[BATCH_POINTS], y[BATCH_POINTS], f[BATCH_POINTS];
} batch;

KERNEL strata_status integrate_batch(int p, const tree_loads *loads, batch *b, strata_error *error) {
  const element_cache *cache = loads->elements;
  const weak_form *form = cache->table.form;
  const int n = triangle_size(p), points = rule_size(p);
  TRY(form_sample(form, &form->source, &(evaluation_points){b->count, points, b->x, b->y, b->roots, NULL},
                  b->f, error));
  for (int k = 0; k < b->count; k++) {
    const int t = b->leaves[k];
    const double area = area_of(cache->mesh, t);
    double *load = load_of_slot(p, loads, leaf_slot(cache->mesh, t)), fresh[MAX_NODES], change = 0;
    product(n, points, cache->table.basis->weighted, b->f + k * points, fresh);
    for (int i = 0; i < n; i++) change += square(area * fresh[i] - load[i]);
    for (int i = 0; i < n; i++) load[i] = area * fresh[i];
    double *oscillation = &loads->oscillation.at[leaf_slot(cache->mesh, t)];
    if (p >= LEAST_SPARE_DEGREE)
      raise_to(oscillation, projection_term(p, cached_scale(cache, t), area,
                                            mean_square_rest(cache->table.basis, b->f + k * points, fresh)));
    else if (!is_root(cache->mesh, t))
      raise_to(oscillation, load_change_term(p, cached_scale(cache, t), change));
  }
  b->count = 0;
  return STRATA_OK;
}

static strata_status integrate_large(const tree_loads *loads, int t, strata_error *error) {
  const element_table *table = &loads->elements->table;
  const element_load target = target_of(loads, t);
  return integrate_source(table->form, table->basis, &target,
                          dense_depth(table->form->geometry, &table->basis->rule, target.shape.area), error);
}

KERNEL strata_status integrate_pairs(int p, const tree_loads *loads, int begin, int end,
                                     strata_error *error) {
  const tree *mesh = loads->elements->mesh;
  const element_table *table = &loads->elements->table;
  const area_rule *rule = &table->basis->rule;
  const int points = rule_size(p);
  const double large = varies(&table->form->source) ? dense_area(mesh->geometry, rule) : INFINITY;
  const bool only_curved = begin >= mesh->roots && !varies(&table->form->source);
  batch b;
  b.count = 0;
  for (int j = begin; j < end; j++)
    EACH_LEAF (t, mesh, j) {
      if (RARELY(only_curved) && !source_varies(table->form, root_of(mesh, t))) continue;
      if (RARELY(area_of(mesh, t) > large)) {
        TRY(integrate_large(loads, t, error));
        continue;
      }
      const affine_map f = map_by_degree(p, mesh, t);
      affine_points(&f, points, rule->point, b.x + b.count * points, b.y + b.count * points);
      b.roots[b.count] = root_of(mesh, t);
      b.leaves[b.count++] = t;
      if ((b.count + 1) * points > BATCH_POINTS) TRY(integrate_batch(p, loads, &b, error));
    }
  return integrate_batch(p, loads, &b, error);
}

static strata_status correct_pairs(const tree_loads *loads, int begin, int end, strata_error *error) {
  const element_table *table = &loads->elements->table;
  element_load targets[JUMP_BATCH];
  for (int j = begin, count = 0; j < end; j++) {
    EACH_LEAF (t, loads->elements->mesh, j) targets[count++] = target_of(loads, t);
    if (count + 4 <= JUMP_BATCH && j + 1 < end) continue;
    TRY(correct_loads_at_jumps(table->form, table->basis, count, targets, error));
    count = 0;
  }
  return STRATA_OK;
}

typedef struct {
  const tree_loads *loads;
  int first;
} integration;

VECTORIZED strata_status integrate_piece(void *context, piece items, strata_error *error) {
  const integration *job = context;
  const element_cache *cache = job->loads->elements;
  const int begin = job->first + items.begin, end = job->first + items.end;
  TRY(BY_DEGREE(degree_of(cache), integrate_pairs, job->loads, begin, end, error));
  return cache->table.form->source.steps.results ? correct_pairs(job->loads, begin, end, error) : STRATA_OK;
}

strata_status loads_integrate(tree_loads *loads, int first, strata_error *error) {
  const element_cache *cache = loads->elements;
  const bool inherited_exactly =
      first > 0 && !varies(&cache->table.form->source) && !has_metric(cache->mesh->geometry);
  if (!cache->table.form->has_source || inherited_exactly) return STRATA_OK;
  return parallel_for(threads_of(cache), pair_count(cache->mesh) - first, GRAIN, integrate_piece,
                      &(integration){loads, first}, error);
}

/* ---- Assembling ---- */

typedef struct {
  const tree_loads *loads;
  const partition *cut;
  double *b;
} assembly;

KERNEL void add_pairs(int p, const tree_loads *loads, const int_list *pairs, double *restrict b) {
  const tree *mesh = loads->elements->mesh;
  for (ptrdiff_t k = 0; k < pairs->count; k++)
    EACH_LEAF (t, mesh, pairs->at[k]) {
      const double *load = load_of_slot(p, loads, leaf_slot(mesh, t));
      for (int i = 0; i < triangle_size(p); i++) b[node_of(p, mesh, t, i)] += load[i];
    }
}

static strata_status add_part(void *context, piece part, strata_error *error) {
  (void)error;
  const assembly *job = context;
  BY_DEGREE(degree_of(job->loads->elements), add_pairs, job->loads, &job->cut->with_leaves[part.index],
            job->b);
  return STRATA_OK;
}

void loads_add(const tree_loads *loads, const partition *cut, double *b) {
  const element_cache *cache = loads->elements;
  if (cache->table.form->has_source)
    for_each_part(threads_of(cache), node_count(cache->mesh), add_part, &(assembly){loads, cut, b}, NULL);
}
