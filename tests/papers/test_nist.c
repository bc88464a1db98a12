/* Mitchell's NIST benchmark at degree 2, where the optimal rate is 1. */
#include "support/runs.h"

/* The rate is fitted over the last factor `span` in the unknowns, and must be within those shares of the
 * theory's. */
static void check(const char *name, int unknowns, int span, double theory, double below, double above) {
  strata_run *run = run_gallery(name, OPTIONS(option("max_unknowns=%d", unknowns)));
  const double rate = fitted_rate(run, "energy_error", unknowns / span);
  print_message("%-16s %7d unknowns: error %.1e, rate %.2f, effectivity %.2f\n", name, unknowns,
                last(run, "energy_error") / last(run, "energy_norm"), rate, last(run, "effectivity"));
  assert_between(rate / theory, 1 - below, 1 + above);
  assert_between(last(run, "effectivity"), 0.5, 2);
  strata_run_destroy(run);
}

TEST(smooth_solutions_and_point_singularities_reach_the_optimal_rate) {
  const char *const names[] = {"analytic", "corner", "peak", "sharp_peak", "kellogg"};
  for (int i = 0; i < 5; i++) check(names[i], 100000, 8, 1, 0.07, 0.1);
  check("multiple", 400000, 8, 1, 0.07, 0.1);
  check("wavefront", 1000000, 8, 1, 0.07, 0.1);
}

/* For u like s^a at a distance s from a line, triangles of good shape allow a rate of a - 1/2: 1 and 0.1
 * here. Single phases scatter with the sampling of f, so the fit is over many. */
TEST(singular_lines_reach_what_isotropic_refinement_allows) {
  check("line_singularity", 100000, 64, 1, 0.2, 0.1);
  check("edge_singularity", 100000, 64, 0.1, 0.3, 0.3);
}

TEST(the_batterys_estimate_falls_at_the_optimal_rate) {
  strata_run *run = run_gallery("battery", OPTIONS("max_unknowns=100000"));
  print_message("battery: estimate %.1e, rate %.2f\n", last(run, "error_estimate") / last(run, "energy_norm"),
                fitted_rate(run, "error_estimate", 12500));
  assert_near(fitted_rate(run, "error_estimate", 12500), 1, 0.2);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(smooth_solutions_and_point_singularities_reach_the_optimal_rate),
      cmocka_unit_test(singular_lines_reach_what_isotropic_refinement_allows),
      cmocka_unit_test(the_batterys_estimate_falls_at_the_optimal_rate),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
