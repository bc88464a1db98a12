/* The right-hand side: moments of the source on triangles, and of the flux on edges. */
#include "element/loads.h"

enum { BATCH_POINTS = 768 };

typedef struct {
  space *s;
  int first;
} loading;

typedef struct {
  int count, leaves[BATCH_POINTS / 3], roots[BATCH_POINTS / 3];
  double x[BATCH_POINTS], y[BATCH_POINTS], f[BATCH_POINTS];
} batch;

/* Adds the moments of part number `index` to those of its ancestors, as far as they are now complete. */
static void carry_up(const basis *tables, int n, double (*moments)[MAX_NODES], int depth, int index) {
  for (; depth > 0; depth--, index /= 2) {
    const int child = index % 2;
    for (int j = 0; j < n; j++)
      moments[depth - 1][j] =
          (child ? moments[depth - 1][j] : 0) + dot(n, &tables->child_values[child][j * n], moments[depth]);
    if (child == 0) break;
  }
}

/* Writes the moments, and raises the floor by what they miss. */
static strata_status load_densely(space *s, int t, int depth, double *moments, strata_error *error) {
  const area_rule *rule = &s->basis->rule;
  const int p = degree_of(s), n = triangle_size(p), root = root_of(&s->mesh, t), parts = 1 << depth;
  double x[BATCH_POINTS], y[BATCH_POINTS], source[BATCH_POINTS];
  double sums[MAX_DENSE_DEPTH + 1][MAX_NODES], mean_square = 0;
  dense_walk walk = {rule, tree_map(&s->mesh, t), .depth = depth};
  for (int done = 0, points; (points = next_dense_points(&walk, BATCH_POINTS, x, y));) {
    TRY(form_sample(s->form, &s->form->source, &(evaluation_points){1, points, x, y, &root, NULL}, source,
                    error));
    for (const double *f = source; f < source + points; f += rule->count) {
      product(n, rule->count, s->basis->moments, f, sums[depth]);
      carry_up(s->basis, n, sums, depth, done++);
      for (int q = 0; q < rule->count; q++) mean_square += rule->weight[q] * square(f[q]) / parts;
    }
  }
  double projection[MAX_NODES];
  const double area = area_of(s, t);
  for (int i = 0; i < n; i++) moments[i] = area * (projection[i] = sums[0][i] /= parts);
  solve_eliminated(n, s->basis->mass, projection);
  const double rest = mean_square - dot(n, projection, sums[0]);
  if (rest > 1e-11 * mean_square) raise_source_floor(p, s, t, rest * area * area); /* else it is rounding */
  return STRATA_OK;
}

KERNEL strata_status load_batch(int p, space *s, batch *b, strata_error *error) {
  const int n = triangle_size(p), points = rule_size(p);
  TRY(form_sample(s->form, &s->form->source,
                  &(evaluation_points){b->count, points, b->x, b->y, b->roots, NULL}, b->f, error));
  for (int k = 0; k < b->count; k++) {
    const int t = b->leaves[k];
    const double area = area_of(s, t);
    double *moments = moments_at(p, s, ~s->mesh.child.at[t]), fresh[MAX_NODES], change = 0;
    product(n, points, s->basis->moments, b->f + k * points, fresh);
    for (int i = 0; i < n; i++) change += square(area * fresh[i] - moments[i]);
    for (int i = 0; i < n; i++) moments[i] = area * fresh[i];
    if (!is_root(&s->mesh, t)) raise_source_floor(p, s, t, n * change);
  }
  b->count = 0;
  return STRATA_OK;
}

KERNEL strata_status load_pairs(int p, space *s, int begin, int end, strata_error *error) {
  const int points = rule_size(p);
  const double large = varies(&s->form->source) ? dense_area(s) : INFINITY;
  batch b;
  b.count = 0;
  for (int j = begin; j < end; j++)
    EACH_LEAF (t, &s->mesh, j) {
      if (RARELY(area_of(s, t) > large)) {
        TRY(load_densely(s, t, dense_depth(s, area_of(s, t)), moments_at(p, s, ~s->mesh.child.at[t]), error));
        continue;
      }
      const affine_map f = map_by_degree(p, &s->mesh, t);
      affine_points(&f, points, s->basis->rule.point, b.x + b.count * points, b.y + b.count * points);
      b.roots[b.count] = root_of(&s->mesh, t);
      b.leaves[b.count++] = t;
      if ((b.count + 1) * points > BATCH_POINTS) TRY(load_batch(p, s, &b, error));
    }
  return load_batch(p, s, &b, error);
}

VECTORIZED strata_status load_piece(void *context, piece items, strata_error *error) {
  const loading *job = context;
  space *s = job->s;
  const int begin = job->first + items.begin, end = job->first + items.end;
  TRY(BY_DEGREE(degree_of(s), load_pairs, s, begin, end, error));
  return s->form->source_steps.results ? correct_rough_loads(s, begin, end, error) : STRATA_OK;
}

strata_status space_load(space *s, int first, strata_error *error) {
  const bool inherited_exactly = first > 0 && !varies(&s->form->source);
  if (!s->form->has_source || inherited_exactly) return STRATA_OK;
  return parallel_for(s->threads, (int)s->mesh.pairs.count - first, 16, load_piece, &(loading){s, first},
                      error);
}

static strata_status judge_small_leaves(void *context, piece pairs, strata_error *error) {
  space *s = context;
  double unused[MAX_NODES];
  for (int j = pairs.begin; j < pairs.end; j++)
    EACH_LEAF (t, &s->mesh, j)
      if (area_of(s, t) <= dense_area(s)) TRY(load_densely(s, t, 1, unused, error));
  return STRATA_OK;
}

strata_status space_judge_source(space *s, strata_error *error) {
  if (!varies(&s->form->source)) return STRATA_OK;
  return parallel_for(s->threads, (int)s->mesh.pairs.count, 64, judge_small_leaves, s, error);
}

strata_status add_flux_moments(const space *s, const boundary_edge *edge, int k, double *moments,
                               strata_error *error) {
  edge_samples samples;
  TRY(sample_edge(s->form, s->basis, edge, &samples, error));
  for (int q = 0; q < samples.count; q++) {
    if (samples.g[q] == 0) continue;
    basis_values at;
    hierarchical_basis(&s->mesh.layout, along_edge(k, samples.t[q]), &at);
    for (int i = 0; i < half_size(degree_of(s)); i++)
      moments[i] += samples.weight[q] * samples.g[q] * at.value[i];
  }
  return STRATA_OK;
}
