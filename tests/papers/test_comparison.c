/* Mitchell's comparison (1989, section 4) on its problem 7 and on the L-shape. scripts/papers runs all ten.
 */
#include "base/memory.h"
#include "support/runs.h"

static const char *const INDICATORS[] = {"sewell_exact",       "bank_sherman",    "bank_weiser",
                                         "true_max",           "true_energy",     "dirichlet_1_max",
                                         "dirichlet_1_energy", "dirichlet_5_max", "dirichlet_5_energy"};
enum { FOR_REGULAR = 5, VERTICES = 3000 };

typedef struct {
  double constant, rate;
} fit;

static fit run_method(const char *problem, const char *division, const char *indicator, const char *marking) {
  strata_run *run = run_gallery(
      problem, OPTIONS("degree=1", option("division=%s", division), option("indicator=%s", indicator),
                       option("marking=%s", marking), option("max_unknowns=%d", VERTICES)));
  double sum = 0, count = 0;
  for (int k = 0; k < strata_run_phase_count(run); k++) {
    const double unknowns = strata_run_history(run, k, "unknowns");
    if (16 * unknowns < VERTICES) continue;
    sum += log(unknowns * strata_run_history(run, k, "max_error"));
    count++;
  }
  const fit found = {exp(sum / count), fitted_rate(run, "max_error", VERTICES / 16)};
  strata_run_destroy(run);
  return found;
}

/* Observation 6, and for problem 7 the size of Table I's best constant. */
TEST(all_methods_have_a_rate_near_1_and_most_are_within_twice_the_best) {
  for (int k = 0; k < 2; k++) {
    const char *problem = k ? "toms6a" : "toms7";
    fit fits[COUNT_OF(INDICATORS) + FOR_REGULAR];
    double best = INFINITY;
    for (int i = 0; i < COUNT_OF(fits); i++) {
      fits[i] = run_method(problem, i < COUNT_OF(INDICATORS) ? "newest_vertex" : "regular",
                           INDICATORS[i % COUNT_OF(INDICATORS)], "extrapolation");
      assert_between(fits[i].rate, 0.8, 1.35);
      best = fmin(best, fits[i].constant);
    }
    int near = 0;
    for (int i = 0; i < COUNT_OF(fits); i++) near += fits[i].constant < 2 * best;
    assert_true(2 * near > COUNT_OF(fits));
    const fit uniform = run_method(problem, "newest_vertex", "hierarchical", "uniform");
    assert_true(uniform.constant > 10 * best && uniform.rate < 0.4);
    if (k == 0) assert_between(best / 5.444, 0.5, 2);
  }
}

/* Observation 2, on start triangles where the two differ. */
TEST(the_hybrid_is_within_a_few_percent_of_the_longest_edge) {
  assert_near(run_method("toms4", "hybrid", "bank_weiser", "extrapolation").constant /
                  run_method("toms4", "longest_edge", "bank_weiser", "extrapolation").constant,
              1, 0.05);
}

/* At so low a rate, c depends on the meshes that are fitted. Table I's comes out if they are all. */
TEST(uniform_meshes_have_the_papers_constant_from_the_start_mesh_on) {
  strata_run *run = run_gallery("toms7", OPTIONS("degree=1", "marking=uniform", "max_unknowns=2000"));
  double sum = 0;
  for (int k = 0; k < strata_run_phase_count(run); k++)
    sum += log(strata_run_history(run, k, "unknowns") * strata_run_history(run, k, "max_error"));
  const fit all = {exp(sum / strata_run_phase_count(run)), fitted_rate(run, "max_error", 0)};
  print_message("| uniform bisection on problem 7, all meshes | c = %.0f | rate %.2f |\n", all.constant,
                all.rate);
  assert_between(all.constant / 112.444, 0.5, 2);
  assert_near(all.rate, 0.116, 0.05);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(all_methods_have_a_rate_near_1_and_most_are_within_twice_the_best),
      cmocka_unit_test(the_hybrid_is_within_a_few_percent_of_the_longest_edge),
      cmocka_unit_test(uniform_meshes_have_the_papers_constant_from_the_start_mesh_on),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
