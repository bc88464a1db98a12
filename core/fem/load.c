#include "fem/load.h"

#include "fem/composite.h"
#include "fem/oscillation.h"

enum { BATCH_POINTS = 768 };

/* Adds the load of part number `index` to those of its ancestors, as far as they are now complete. */
static void carry_up(const basis *tables, int n, double (*loads)[MAX_NODES], int depth, int index) {
  for (; depth > 0; depth--, index /= 2) {
    const int child = index % 2;
    for (int j = 0; j < n; j++)
      loads[depth - 1][j] =
          (child ? loads[depth - 1][j] : 0) + dot(n, &tables->child_values[child][j * n], loads[depth]);
    if (child == 0) break;
  }
}

strata_status integrate_source(const weak_form *form, const basis *tables, const element_load *target,
                               int depth, strata_error *error) {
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
      for (int q = 0; q < rule->count; q++) mean_square += rule->weight[q] * square(f[q]) / parts;
    }
  }
  double projection[MAX_NODES];
  const double area = target->shape.area;
  for (int i = 0; i < n; i++) target->load[i] = area * (projection[i] = sums[0][i] /= parts);
  solve_eliminated(n, tables->mass, projection);
  raise_to(target->oscillation,
           projection_term(p, target->scale, area, mean_square, dot(n, projection, sums[0])));
  return STRATA_OK;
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
