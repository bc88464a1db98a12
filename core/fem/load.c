#include "fem/load.h"

#include "fem/composite.h"
#include "fem/oscillation.h"

/* Below this share of the mean square of f, the difference of two such squares is rounding. */
static const double PROJECTION_ROUNDING = 1e-11;

enum { BATCH_POINTS = 768 };

/* Adds the load of part number `index` to those of its ancestors, as far as they are now complete. */
KERNEL void carry_up(const basis *tables, int n, double (*loads)[MAX_NODES], int depth, int index) {
  for (; depth > 0; depth--, index /= 2) {
    const int child = index % 2;
    for (int j = 0; j < n; j++)
      loads[depth - 1][j] =
          (child ? loads[depth - 1][j] : 0) + long_dot(n, &tables->child_values[child][j * n], loads[depth]);
    if (child == 0) break;
  }
}

/* The mean square of f - Pf, from that of f and its load for a unit of area. */
KERNEL double beyond_projection(const basis *tables, double mean_square, const double *load) {
  const int n = triangle_size(tables->layout.degree);
  double projection[MAX_NODES];
  product(n, n, tables->to_orthonormal, load, projection);
  const double rest = mean_square - long_dot(n, projection, projection);
  return rest > PROJECTION_ROUNDING * mean_square ? rest : 0;
}

KERNEL double mean_square_of(const area_rule *rule, const double *f) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int q = 0; q < rule->count; q++) sum += rule->weight[q] * square(f[q]);
  return sum;
}

EXPORTED_VECTORIZED double mean_square_rest(const basis *tables, const double *f, const double *load) {
  return beyond_projection(tables, mean_square_of(&tables->rule, f), load);
}

EXPORTED_VECTORIZED strata_status integrate_source(const weak_form *form, const basis *tables,
                                                   const element_load *target, int depth,
                                                   strata_error *error) {
  const area_rule *rule = &tables->rule;
  const int p = tables->layout.degree, n = triangle_size(p), parts = 1 << depth;
  double x[BATCH_POINTS], y[BATCH_POINTS], source[BATCH_POINTS];
  double sums[MAX_DENSE_DEPTH + 1][MAX_NODES], mean_square = 0;
  composite_rule walk = {rule, triangle_map(&target->shape), .depth = depth};
  for (int done = 0, points; (points = composite_points(&walk, BATCH_POINTS, x, y));) {
    TRY(form_sample(form, &form->source, &(evaluation_points){1, points, x, y, &target->shape.root, NULL},
                    source, error));
    for (const double *f = source; f < source + points; f += rule->count) {
      product(n, rule->count, tables->weighted, f, sums[depth]);
      carry_up(tables, n, sums, depth, done++);
      mean_square += mean_square_of(rule, f) / parts;
    }
  }
  const double area = target->shape.area;
  for (int i = 0; i < n; i++) target->load[i] = area * (sums[0][i] *= 1.0 / parts);
  raise_to(target->oscillation,
           projection_term(p, target->scale, area, beyond_projection(tables, mean_square, sums[0])));
  return STRATA_OK;
}

/* At a low degree one rule cannot tell what it misses. So a small leaf, which needs no more for its load, has
 * its oscillation measured on its halves. */
strata_status integrate_leaf(const weak_form *form, const basis *tables, const element_load *target,
                             strata_error *error) {
  const int depth =
      varies(&form->source) ? dense_depth(form->geometry, tables->rule.count, target->shape.area) : 0;
  if (depth == 0 && tables->layout.degree < LEAST_SPARE_DEGREE && source_varies(form, target->shape.root))
    TRY(integrate_source(form, tables, target, 1, error));
  return integrate_source(form, tables, target, depth, error);
}

strata_status add_edge_load(const weak_form *form, const basis *tables, const boundary_edge *edge, int k,
                            double *load, strata_error *error) {
  edge_samples samples;
  TRY(sample_edge(form, tables, edge, &samples, error));
  for (int q = 0; q < samples.count; q++) {
    if (samples.g[q] == 0) continue;
    basis_values at;
    hierarchical_basis(&tables->layout, along_edge(k, samples.t[q]), &at);
    for (int i = 0; i < half_size(tables->layout.degree); i++)
      load[i] += samples.weight[q] * samples.g[q] * at.value[i];
  }
  return STRATA_OK;
}

strata_status add_boundary_loads(const weak_form *form, const basis *tables, const leaf_mesh *leaves,
                                 double *b, strata_error *error) {
  for (int k = 0; k < leaves->count; k++)
    for (int e = 0; e < 3 && leaves->at[k].tags; e++) {
      const boundary_edge edge = leaf_edge(form, leaves, k, e);
      if (!is_flux(&edge)) continue;
      double load[MAX_HALF] = {0};
      TRY(add_edge_load(form, tables, &edge, e, load, error));
      for (int i = 0; i < triangle_size(tables->layout.degree); i++) b[leaf_nodes(leaves, k)[i]] += load[i];
    }
  return STRATA_OK;
}
