/* Storti, Nigro and Idelsohn, section 5: the best beta, and what the norm does to the mesh. An argument sets
 * the unknowns. */
#include <complex.h>

#include "fem/quadrature.h"
#include "support/meshes.h"

typedef struct {
  double alpha, epsilon;
  const char *division;
  double norm, beta;
} experiment;

static strata_run *run_experiment(experiment e, int unknowns) {
  return run_gallery("storti", OPTIONS("degree=1", "indicator=storti", "marking=threshold",
                                       "measure_errors=off", option("division=%s", e.division),
                                       option("definitions=alpha = %g\nepsilon = %g", e.alpha, e.epsilon),
                                       option("norm=%g", e.norm), option("threshold=%.17g", e.beta),
                                       option("max_unknowns=%d", unknowns)));
}

static double lp_error(experiment e, const strata_run *run, int phase, double norm) {
  area_rule rule;
  triangle_rule(&rule, 6);
  strata_snapshot *s = snapshot_of(run, phase);
  const double *u = reals(s, "u");
  double sum = 0;
  for (int c = 0; c < strata_snapshot_cell_count(s); c++) {
    const affine_map f = cell_map(s, c);
    for (int q = 0; q < rule.count; q++) {
      const vec2 r = rule.point[q], at = affine_point(&f, r);
      const double ours =
          (1 - r.x - r.y) * u[node_in(s, c, 0)] + r.x * u[node_in(s, c, 1)] + r.y * u[node_in(s, c, 2)];
      sum += affine_area(&f) * rule.weight[q] *
             pow(fabs(ours - creal(cpow(at.x + e.epsilon + I * at.y, e.alpha))), norm);
    }
  }
  strata_snapshot_destroy(s);
  return pow(sum, 1 / norm);
}

typedef struct {
  double with_unknowns, with_work;
} products;

/* Geometric means of the error's products, along the curve from an eighth of the unknowns up to them. */
static products mean_products(experiment e, const strata_run *run, int unknowns, double norm) {
  const double begin = log(unknowns / 8.0), end = log(unknowns);
  vec2 sum = {0, 0}, later = {0, 0};
  double high = NAN;
  for (int k = strata_run_phase_count(run) - 1; isnan(high) || high > begin; k--) {
    const double low = log(strata_run_history(run, k, "unknowns")), error = log(lp_error(e, run, k, norm)),
                 from = fmax(low, begin), to = fmin(high, end);
    const vec2 here = {error + low, error + log(strata_run_history(run, k, "work"))};
    if (!isnan(high))
      sum = plus(sum, times(to - from, between(here, later, ((from + to) / 2 - low) / (high - low))));
    later = here;
    high = low;
  }
  return (products){exp(sum.x / (end - begin)), exp(sum.y / (end - begin))};
}

/* Section 4: below the best beta the mesh is worse, and above it the mesh is as good but takes more steps.
 * The figures are geometric means over three norms. */
static void beta_is_best_near_what_one_division_leaves(void **unknowns) {
  const double powers[] = {4, 2, 1, 0.5, 0.25}, norms[] = {0.25, 2, 10};
  print_message("| error x unknowns / error x work at beta = 2^-4m, 2^-2m, 2^-m, 2^-m/2, 2^-m/4 |\n");
  for (int k = 0; k < 4; k++) {
    const bool regular = k % 2 == 0;
    experiment e = {k < 2 ? 0.5 : 0.1, k < 2 ? 1e-12 : 1e-3,
                    .division = regular ? "regular" : "newest_vertex"};
    double by_size[] = {1, 1, 1, 1, 1}, by_work[] = {1, 1, 1, 1, 1};
    for (int i = 0; i < 3 * COUNT_OF(powers); i++) {
      e.norm = norms[i % 3];
      e.beta = powers[i / 3] == 1 ? 0 : exp2(-powers[i / 3] * (2 + 2 / e.norm) / (regular ? 1 : 2));
      strata_run *run = run_experiment(e, *(int *)*unknowns);
      const products mean = mean_products(e, run, *(int *)*unknowns, e.norm);
      by_size[i / 3] *= cbrt(mean.with_unknowns);
      by_work[i / 3] *= cbrt(mean.with_work);
      strata_run_destroy(run);
    }
    print_message("| %g | `%s` |", e.alpha, e.division);
    for (int i = 0; i < COUNT_OF(powers); i++)
      print_message(" %.2f / %.2f |", by_size[i] / by_size[2], by_work[i] / by_work[2]);
    print_message("\n");
    assert_true(by_size[0] > 1.5 * by_size[2] && by_work[4] > by_work[2]);
    if (k < 2)
      continue; /* at a true singularity a division leaves more than 2^-m, against the paper's premise */
    for (int i = 0; i < COUNT_OF(powers); i++) assert_true(by_size[i] > 0.75 * by_size[2]);
    assert_true(by_work[4] > 2 * by_work[2]);
  }
}

/* Section 5.3, and equation 16: a larger p has a smaller m, and draws the triangles to the corner. */
static void each_norm_is_served_best_by_its_own_mesh(void **unknowns) {
  const double norms[] = {10, 1, 0.1};
  double error[3][3], near[3] = {0};
  print_message(
      "| norm | m | error x unknowns in L_10 | L_1 | L_0.1 | triangles near the corner | effectivity |\n");
  for (int m = 0; m < 3; m++) {
    const experiment e = {0.1, 1e-3, "regular", .norm = norms[m]};
    strata_run *run = run_experiment(e, *(int *)*unknowns);
    strata_snapshot *s = snapshot_of(run, -1);
    for (int c = 0; c < strata_snapshot_cell_count(s); c++)
      near[m] += (norm(centre_of(s, c)) < 0.1) / last(run, "triangles");
    for (int p = 0; p < 3; p++)
      error[m][p] = mean_products(e, run, *(int *)*unknowns, norms[p]).with_unknowns;
    print_message("| %g | %g | %.3g | %.3g | %.3g | %.0f%% | %.1f |\n", norms[m], 2 + 2 / norms[m],
                  error[m][0], error[m][1], error[m][2], 100 * near[m],
                  last(run, "indicator_estimate") / lp_error(e, run, -1, norms[m]));
    assert_true(last(run, "indicator_estimate") > lp_error(e, run, -1, norms[m]));
    strata_snapshot_destroy(s);
    strata_run_destroy(run);
  }
  assert_true(near[0] > near[1] && near[1] > near[2]);
  assert_true(error[0][0] < fmin(error[1][0], error[2][0]));
  assert_true(error[1][1] < fmin(error[0][1], error[2][1]));
  assert_true(error[2][2] < error[0][2] && error[2][2] < 2 * error[1][2]);
}

int main(int count, char **words) {
  int unknowns = count > 1 ? (int)strtol(words[1], NULL, 10) : 4000;
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_prestate(beta_is_best_near_what_one_division_leaves, &unknowns),
      cmocka_unit_test_prestate(each_norm_is_served_best_by_its_own_mesh, &unknowns),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
