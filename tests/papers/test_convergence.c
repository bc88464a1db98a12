/* Rates and effectivity on the three problems of the thesis, chapter 5, and the quality of the meshes. */
#include <complex.h>

#include "fem/basis.h"
#include "support/runs.h"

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

static double error_constant(const strata_run *run, int p) {
  return last(run, "energy_error") * pow(last(run, "unknowns"), p / 2.0);
}

/* The least mean of |z^p - q|^2 on a right isosceles triangle of area 1, over all q(x, y) of a lower degree.
 * It is what elimination leaves of the Gram matrix of the monomials and the two parts of z^p. */
static double remainder_of_power(int p) {
  const int lower = p * (p + 1) / 2, n = lower + 2;
  double gram[MAX_NODES * MAX_NODES] = {0}, value[MAX_NODES] = {0};
  area_rule rule;
  triangle_rule(&rule, 2 * p);
  for (int q = 0; q < rule.count; q++) {
    const vec2 at = times(M_SQRT2, rule.point[q]);
    for (int a = 0, i = 0; a < p; a++)
      for (int b = 0; a + b < p; b++) value[i++] = pow(at.x, a) * pow(at.y, b);
    value[lower] = creal(cpow(at.x + I * at.y, p));
    value[lower + 1] = cimag(cpow(at.x + I * at.y, p));
    for (int i = 0; i < n * n; i++) gram[i] += rule.weight[q] * value[i / n] * value[i % n];
  }
  eliminate(n, lower, gram);
  return gram[lower * n + lower] + gram[n * n - 1];
}

/* A lower bound on error N^(p/2), as N grows, for any mesh of right isosceles triangles on the L-shape.
 *
 * u = Im F with F = z^(2/3), so a triangle T leaves at least m |c|^2 |T|^(p + 1) of the squared error, where
 * m is remainder_of_power and c = F^(p + 1) / p! = C r^(2/3 - p - 1). By Hoelder's inequality the sum over n
 * triangles is at least m (integral of |c|^(2/(p + 1)))^(p + 1) / n^p, and N = n p^2 / 2. The L-shape is six
 * triangles like 0 < theta < pi/4, r < 1/cos(theta). */
static double least_constant(int p) {
  double c = 2.0 / 3, integral = 0;
  for (int k = 1; k <= p; k++) c *= fabs(2.0 / 3 - k) / k;
  const double power = 4.0 / (3 * (p + 1));
  line_rule line;
  gauss_rule(&line, MAX_GAUSS);
  for (int q = 0; q < line.count; q++)
    integral += 6 * M_PI_4 * line.weight[q] * pow(cos(M_PI_4 * line.point[q]), -power) / power;
  return c * sqrt(remainder_of_power(p) * pow(integral, p + 1) * pow(p * p / 2.0, p));
}

/* At 20,000 unknowns. The 1989 paper's yardstick for an indicator is the mesh that the true error steers. */
TEST(the_lshape_is_near_the_mesh_that_the_true_error_steers) {
  for (int p = 1; p <= 4; p++) {
    strata_run *run = run_gallery("lshape", OPTIONS(option("degree=%d", p))),
               *steered = run_gallery("lshape", OPTIONS(option("degree=%d", p), "indicator=true_energy"));
    print_message(
        "degree %d: error N^(p/2) %.3g, steered by the true error %.3g, lower bound %.3g; effectivity %.2f\n",
        p, error_constant(run, p), error_constant(steered, p), least_constant(p), last(run, "effectivity"));
    assert_between(error_constant(run, p), least_constant(p), 1.1 * error_constant(steered, p));
    assert_between(last(run, "effectivity"), 0.7, 1.4);
    assert_near(square(last(run, "energy_norm")), 1.8362266619, p == 1 ? 1e-4 : 1e-7);
    strata_run_destroy(run);
    strata_run_destroy(steered);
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
        constant[k] = error_constant(run, p);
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
      cmocka_unit_test(the_lshape_is_near_the_mesh_that_the_true_error_steers),
      cmocka_unit_test(sweeps_are_within_a_tenth_of_dividing_one_pair_at_a_time),
      cmocka_unit_test(the_true_error_obeys_galerkin_orthogonality),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
