/* Rates and effectivity on the three problems of the thesis, chapter 5, and the quality of the meshes. */
#include "support/runs.h"
#include "support/stepper.h"

typedef struct {
  const char *name;
  double uniform_limit;                           /* the rate that theory gives uniform meshes; 0 if smooth */
  double uniform[3], adaptive[3], effectivity[3]; /* the thesis's, for degrees 1 to 3 */
} paper_problem;

static const paper_problem PROBLEMS[] = {
    {"lshape", 1.0 / 3, {.355, .355, .349}, {.540, 1.011, 1.633}, {1.115, 1.069, 1.198}},
    {"slit", 1.0 / 4, {.284, .273, .264}, {.542, .967, 1.496}, {1.000, .863, .856}},
    {"rice54", 0, {.697, 1.131, 1.555}, {.616, 1.159, 1.680}, {1.501, 1.586, .929}}};

TEST(uniform_meshes_converge_as_the_singularity_allows) {
  for (const paper_problem *problem = PROBLEMS; problem < PROBLEMS + 3; problem++)
    for (int p = 1; p <= 3; p++) {
      strata_run *run = run_gallery(problem->name,
                                    OPTIONS(option("degree=%d", p), "marking=uniform", "max_unknowns=30000"));
      const double rate = fitted_rate(run, "energy_error", 4000);
      print_message("%s, degree %d, uniform: rate %.3f, thesis %.3f\n", problem->name, p, rate,
                    problem->uniform[p - 1]);
      assert_near(rate / (problem->uniform_limit ? problem->uniform_limit : p / 2.0), 1, 0.1);
      strata_run_destroy(run);
    }
}

/* With the thesis's scheme: its growth factors and one cycle a phase, or two on the slit. */
TEST(adaptive_meshes_converge_at_the_optimal_rate) {
  const double growth[] = {4, 2.39, 1.58};
  for (const paper_problem *problem = PROBLEMS; problem < PROBLEMS + 3; problem++)
    for (int p = 1; p <= 3; p++) {
      strata_run *run = run_gallery(
          problem->name, OPTIONS(option("degree=%d", p), option("growth=%g", growth[p - 1]),
                                 problem == &PROBLEMS[1] ? "cycles=2" : "cycles=1", "max_unknowns=30000"));
      const double rate = fitted_rate(run, "energy_error", 1500);
      print_message("%s, degree %d, adaptive: rate %.3f, thesis %.3f; effectivity %.2f, thesis %.2f\n",
                    problem->name, p, rate, problem->adaptive[p - 1], last(run, "effectivity"),
                    problem->effectivity[p - 1]);
      assert_between(rate / (p / 2.0), 0.9, 1.15);
      assert_between(last(run, "effectivity"), 0.7, 1.4);
      strata_run_destroy(run);
    }
}

/* error N^(p/2) at 20,000 unknowns, when bisection is steered by the true error. */
TEST(the_lshape_is_near_the_best_bisection_mesh) {
  const double best[] = {0.84, 3.9, 41, 800};
  for (int p = 1; p <= 4; p++) {
    strata_run *run = run_gallery("lshape", OPTIONS(option("degree=%d", p)));
    const double constant = last(run, "energy_error") * pow(last(run, "unknowns"), p / 2.0);
    print_message("degree %d: error N^(p/2) %.3g, best %.3g; effectivity %.2f\n", p, constant, best[p - 1],
                  last(run, "effectivity"));
    assert_between(constant / best[p - 1], 0.9, 1.3);
    assert_between(last(run, "effectivity"), 0.7, 1.4);
    assert_near(square(last(run, "energy_norm")), 1.8362266619, p == 1 ? 1e-4 : 1e-7);
    strata_run_destroy(run);
  }
}

/* Growth by 2% a phase, with a full solve between, stands in for one pair at a time. */
TEST(sweeps_are_within_a_tenth_of_dividing_one_pair_at_a_time) {
  for (const paper_problem *problem = PROBLEMS; problem < PROBLEMS + 3; problem++)
    for (int p = 1; p <= 3; p++) {
      double constant[2];
      for (int k = 0; k < 2; k++) {
        strata_run *run =
            run_gallery(problem->name,
                        OPTIONS(option("degree=%d", p), k ? "growth=1.02" : "growth=2", "max_unknowns=5000"));
        constant[k] = last(run, "energy_error") * pow(last(run, "unknowns"), p / 2.0);
        strata_run_destroy(run);
      }
      print_message("%s, degree %d: sweeps over small steps %.3f\n", problem->name, p,
                    constant[0] / constant[1]);
      assert_between(constant[0] / constant[1], 0.8, 1.1);
    }
}

/* For u = 0 on the boundary, error^2 = integral of f u - energy_norm^2. Here |u|^2 = pi^2 / 2. */
TEST(the_true_error_obeys_galerkin_orthogonality) {
  strata_run *run =
      run_on(square_domain(3, 8), OPTIONS("exact_solution=sin(pi*x)*sin(pi*y)", "source_term=auto",
                                          "solver=direct", "max_unknowns=1000"));
  assert_near(sqrt(square(M_PI) / 2 - square(last(run, "energy_norm"))) / last(run, "energy_error"), 1, 1e-3);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(uniform_meshes_converge_as_the_singularity_allows),
      cmocka_unit_test(adaptive_meshes_converge_at_the_optimal_rate),
      cmocka_unit_test(the_lshape_is_near_the_best_bisection_mesh),
      cmocka_unit_test(sweeps_are_within_a_tenth_of_dividing_one_pair_at_a_time),
      cmocka_unit_test(the_true_error_obeys_galerkin_orthogonality),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
