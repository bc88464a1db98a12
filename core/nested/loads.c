#include "nested/loads.h"

#include "fem/composite.h"
#include "fem/jump_load.h"
#include "fem/oscillation.h"

enum { BATCH_POINTS = 768, GRAIN = 16 };

/* A load is inherited while its squared error stays under this share of the squared indicators, which fall by
 * 2^-p in each generation. */
static const double NEGLIGIBLE = 1e-3;
enum { MOST_TRUSTED = 3 };

void loads_free(tree_loads *loads) {
  free(loads->of_slot.at);
  free(loads->oscillation.at);
  free(loads->trusted.at);
  free(loads->stepless.at);
}

strata_status loads_resize(tree_loads *loads) {
  const element_cache *cache = loads->elements;
  TRY(RESIZE(loads->oscillation, cache->mesh->slots));
  loads->pairs = pair_count(cache->mesh);
  if (!cache->table.form->has_source) return STRATA_OK;
  TRY(EXTEND(loads->trusted, cache->mesh->slots));
  return RESIZE(loads->of_slot, (ptrdiff_t)cache->mesh->slots * triangle_size(degree_of(cache)));
}

/* ---- Where the data cannot jump. What is proved for a triangle holds for its descendants. ---- */

typedef struct {
  const tree_loads *loads;
  int first;
  const float *expected;
  double unit;
} integration;

static strata_status prove_piece(void *context, piece items, strata_error *error) {
  (void)error;
  const integration *job = context;
  const tree *mesh = job->loads->elements->mesh;
  const weak_form *form = job->loads->elements->table.form;
  SCOPED range *registers = NULL;
  TRY(ALLOCATE(registers, max_int(form->source.steps.registers, form->coefficients.steps.registers)));
  for (int j = job->first + items.begin; j < job->first + items.end; j++)
    EACH_LEAF (t, mesh, j)
      for (int kind = SOURCE_STEPS; kind <= COEFFICIENT_STEPS; kind++) {
        const program *steps = kind == SOURCE_STEPS ? &form->source.steps : &form->coefficients.steps;
        if (!steps->results || job->loads->stepless.at[t] & kind) continue;
        const triangle shape = tree_triangle(mesh, t);
        if (is_constant_inside(form, steps, shape.root, shape.corner, registers))
          job->loads->stepless.at[t] |= kind;
      }
  return STRATA_OK;
}

static strata_status find_stepless(tree_loads *loads, int first) {
  const tree *mesh = loads->elements->mesh;
  TRY(EXTEND(loads->stepless, triangle_count(mesh)));
  for (int j = max_int(first, mesh->roots); j < pair_count(mesh); j++)
    EACH_CHILD (t, j, children_in(mesh, j)) loads->stepless.at[t] = loads->stepless.at[parent_of(mesh, t)];
  return parallel_for(threads_of(loads->elements), pair_count(mesh) - first, GRAIN, prove_piece,
                      &(integration){loads, .first = first}, NULL);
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

/* Quantities are far more accurate than the energy norm. */
KERNEL int trusted_generations(int p, const integration *job, int t, double change) {
  const element_cache *cache = job->loads->elements;
  const weak_form *form = cache->table.form;
  if (!job->first || form->measures.count ||
      (form->source.steps.results && !is_stepless(job->loads, t, SOURCE_STEPS)))
    return 0;
  const double allowed = NEGLIGIBLE * job->unit * job->expected[leaf_slot(cache->mesh, t)];
  int generations = 0;
  for (int k = 1; k <= MOST_TRUSTED; k++) generations += change * (1 << k * p) < allowed;
  return generations;
}

KERNEL strata_status integrate_batch(int p, const integration *job, batch *b, strata_error *error) {
  const tree_loads *loads = job->loads;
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
    const double scale = cached_scale(cache, t),
                 changed = is_root(cache->mesh, t) ? 0 : load_change_term(p, scale, change);
    raise_to(&loads->oscillation.at[leaf_slot(cache->mesh, t)],
             p < LEAST_SPARE_DEGREE
                 ? changed
                 : projection_term(p, scale, area,
                                   mean_square_rest(cache->table.basis, b->f + k * points, fresh)));
    loads->trusted.at[leaf_slot(cache->mesh, t)] = (uint8_t)(1 + trusted_generations(p, job, t, changed));
  }
  b->count = 0;
  return STRATA_OK;
}

static strata_status integrate_large(const tree_loads *loads, int t, strata_error *error) {
  const element_table *table = &loads->elements->table;
  const element_load target = target_of(loads, t);
  return integrate_source(table->form, table->basis, &target,
                          dense_depth(table->form->geometry, table->basis->rule.count, target.shape.area),
                          error);
}

KERNEL strata_status integrate_pairs(int p, const integration *job, int begin, int end, strata_error *error) {
  const tree_loads *loads = job->loads;
  const tree *mesh = loads->elements->mesh;
  const element_table *table = &loads->elements->table;
  const area_rule *rule = &table->basis->rule;
  const int points = rule_size(p);
  const double large = varies(&table->form->source) ? dense_area(mesh->geometry, rule->count) : INFINITY;
  const bool only_curved = begin >= mesh->roots && !varies(&table->form->source);
  batch b;
  b.count = 0;
  for (int j = begin; j < end; j++)
    EACH_LEAF (t, mesh, j) {
      if (loads->trusted.at[leaf_slot(mesh, t)]) continue;
      if (RARELY(only_curved) && !source_varies(table->form, root_of(mesh, t))) continue;
      if (RARELY(area_of(mesh, t) > large)) {
        TRY(integrate_large(loads, t, error));
        continue;
      }
      const affine_map f = map_by_degree(p, mesh, t);
      affine_points(&f, points, rule->point, b.x + b.count * points, b.y + b.count * points);
      b.roots[b.count] = root_of(mesh, t);
      b.leaves[b.count++] = t;
      if ((b.count + 1) * points > BATCH_POINTS) TRY(integrate_batch(p, job, &b, error));
    }
  return integrate_batch(p, job, &b, error);
}

static strata_status correct_pairs(const tree_loads *loads, int begin, int end, strata_error *error) {
  const element_table *table = &loads->elements->table;
  const double large = dense_area(table->form->geometry, table->basis->rule.count);
  element_load targets[JUMP_BATCH];
  for (int j = begin, count = 0; j < end; j++) {
    EACH_LEAF (t, loads->elements->mesh, j)
      if (!is_stepless(loads, t, SOURCE_STEPS) || area_of(loads->elements->mesh, t) > large)
        targets[count++] = target_of(loads, t);
    if (count + 4 <= JUMP_BATCH && j + 1 < end) continue;
    TRY(correct_loads_at_jumps(table->form, table->basis, count, targets, error));
    count = 0;
  }
  return STRATA_OK;
}

VECTORIZED strata_status integrate_piece(void *context, piece items, strata_error *error) {
  const integration *job = context;
  const element_cache *cache = job->loads->elements;
  const int begin = job->first + items.begin, end = job->first + items.end;
  TRY(BY_DEGREE(degree_of(cache), integrate_pairs, job, begin, end, error));
  return cache->table.form->source.steps.results ? correct_pairs(job->loads, begin, end, error) : STRATA_OK;
}

strata_status loads_integrate(tree_loads *loads, int first, const float *expected, double unit,
                              strata_error *error) {
  const element_cache *cache = loads->elements;
  const weak_form *form = cache->table.form;
  if (form->source.steps.results || (form->varying && form->coefficients.steps.results))
    TRY(find_stepless(loads, first));
  const bool inherited_exactly = first > 0 && !varies(&form->source) && !has_metric(cache->mesh->geometry);
  if (!form->has_source || inherited_exactly) return STRATA_OK;
  return parallel_for(threads_of(cache), pair_count(cache->mesh) - first, GRAIN, integrate_piece,
                      &(integration){loads, first, expected, unit}, error);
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
