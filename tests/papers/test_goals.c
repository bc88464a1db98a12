/* Goals on problems whose answers are published. */
#include "base/kernel.h"
#include "support/claims.h"
#include "support/shapes.h"

static vec3 motz(double s, double t) { return (vec3){2 * s - 1, t, 0}; }

/* An eighth of the space between squares of sides 1 and 2. */
static vec3 coaxial_eighth(double s, double t) { return (vec3){(1 + s) / 2, t * (1 + s) / 2, 0}; }

/* The unknowns at which the stated error falls to that, between two phases; infinite if it does not. */
static double unknowns_for(const strata_run *run, double error) {
  int k = strata_run_phase_count(run) - 1;
  while (k > 1 && strata_run_history(run, k - 1, "q_error") <= error) k--;
  const double unknowns = strata_run_history(run, k, "unknowns"),
               reached = strata_run_history(run, k, "q_error");
  if (reached > error) return INFINITY;
  return unknowns * pow(strata_run_history(run, k - 1, "unknowns") / unknowns,
                        log(error / reached) / log(strata_run_history(run, k - 1, "q_error") / reached));
}

/* Runs with the goal q, and then without it, which must need `least_gain` times the unknowns for that error.
 */
static void expect_goal(strata_domain *(*domain)(void), const char *rules, const char *quantity, double truth,
                        int p, double tolerance, double least_gain) {
  strata_run *run =
      run_on(domain(), OPTIONS("source_term=0", rules, quantity, option("degree=%d", p), "goal=q",
                               "max_unknowns=100000", option("tolerance=%g", tolerance)));
  const double unknowns = last(run, "unknowns"), error = last(run, "q_error"),
               off = fabs(last(run, "q") - truth), rate = fitted_rate(run, "q_error", (int)unknowns / 8);
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_honest(run, "q", truth, tolerance * fabs(last(run, "q")));
  assert_between(rate, 0.85 * p, 1.6 * p);
  strata_run_destroy(run);
  run = run_on(domain(), OPTIONS("source_term=0", rules, quantity, option("degree=%d", p),
                                 option("max_unknowns=%.0f", 10 * unknowns)));
  const double gain = unknowns_for(run, error) / unknowns;
  print_message("| %s | %d | %.0f | %.1e | %.1e | %.1f | %.1f |\n", quantity + strlen("quantities=q = "), p,
                unknowns, error, off, rate, gain);
  assert_between(gain, least_gain, INFINITY);
  strata_run_destroy(run);
}

static strata_domain *motz_domain(void) { return grid_domain((grid){motz, 2, .along = 1}); }
static strata_domain *coaxial_domain(void) { return grid_domain((grid){coaxial_eighth, 1, .along = 2}); }
static strata_domain *lshape(void) { return lshape_domain(1, 0, 0); }

/* The capacitance is the energy itself, so the
 * goal can gain nothing. */
TEST(the_capacitance_of_the_square_coaxial_line) {
  static const double TOLERANCES[] = {1e-4, 1e-7, 1e-9};
  for (int p = 1; p <= 3; p++)
    expect_goal(coaxial_domain, "boundary_conditions=u = 1 on x == 0.5\nu = 0 on x == 1",
                "quantities=q = 8*integral(flux) on x == 0.5", 10.2340925694, p, TOLERANCES[p - 1], 0.75);
}

/* u is the sum of d_i r^(i + 1/2) cos((i + 1/2) theta), with these known d_i. The terms after these four are
 * below 1e-11 there. */
TEST(motz_s_problem_near_its_singularity) {
  static const double D[] = {401.162453745234, 87.6559201950879, 17.2379150794468, -8.07121525970};
  double truth = 0;
  for (int i = 0; i < COUNT_OF(D); i++)
    truth += D[i] * pow(hypot(0.002, 0.001), i + 0.5) * cos((i + 0.5) * atan(0.5));
  for (int p = 1; p <= 3; p++)
    expect_goal(motz_domain, "boundary_conditions=u = 0 on y == 0 and x < 0\nu = 500 on x == 1",
                "quantities=q = u at (0.002, 0.001)", truth, p, pow(10, -1 - 2 * p), 3);
}

TEST(a_point_far_from_the_corner) {
  for (int p = 1; p <= 3; p++)
    expect_goal(lshape, "boundary_conditions=u = r^(2/3)*sin(2*theta/3)", "quantities=q = u at (-0.9, 0.9)",
                cbrt(1.62), p, pow(10, -3 - 2 * p), 5);
}

/* The standard gives 9.5 W/m, 7.1 and 16.8 degrees, each to 0.1. The further digits are those of
 * test_engineering.c. */
TEST(the_thermal_bridge_of_iso_10211) {
  static const struct {
    const char *quantity;
    double value, known_to;
  } CASES[] = {{"integral(flux) on marker == 2", 9.4915, 1e-4},
               {"u at (0, 0.0475)", 7.064, 5e-4},
               {"minimum(u) on marker == 2", 16.767, 5e-4}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *run = run_gallery("iso_10211", OPTIONS(option("quantities=q = %s", CASES[i].quantity),
                                                       "goal=q", "tolerance=1e-4", "degree=1"));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    for (int k = 0; k < strata_run_phase_count(run); k++)
      assert_near(strata_run_history(run, k, "q"), CASES[i].value,
                  strata_run_history(run, k, "q_error") + CASES[i].known_to);
    strata_run_destroy(run);
  }
}

/* By Fourier's series, the heat that leaves through the opposite side is ln 2 / pi. */
TEST(the_square_with_a_hot_lid) {
  for (int p = 1; p <= 8; p += 2) {
    strata_run *run = run_on(square_domain(2, 0),
                             OPTIONS("source_term=0", "boundary_conditions=u = 1 on y == 1\nu = 0", "goal=q",
                                     "quantities=q = integral(flux) on y == 0", option("degree=%d", p),
                                     p == 1 ? "tolerance=1e-3" : "tolerance=1e-6"));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_honest(run, "q", -M_LN2 / M_PI, 1e-3);
    strata_run_destroy(run);
  }
}

/* On the start mesh u stays below the threshold, and the second peak is lower than the first. */
TEST(a_goal_is_not_met_before_the_solution_shows) {
  static const char PEAKS[] =
      "exact_solution=exp(-100*((x - 0.25)^2 + (y - 0.25)^2)) + 1.02*exp(-2500*((x - 0.7)^2 + (y - 0.8)^2))";
  strata_run *run =
      run_on(square_domain(2, 0), OPTIONS("source_term=2*pi^2*sin(pi*x)*sin(pi*y)", "degree=1", "goal=q",
                                          "tolerance=0.05", "quantities=q = integral(1) in u > 0.99"));
  assert_near(last(run, "q"), 0.02 / M_PI, last(run, "q_error") + 3e-5);
  strata_run_destroy(run);
  run = run_on(square_domain(2, 0), OPTIONS("source_term=auto", "boundary_conditions=u = exact", "degree=1",
                                            "goal=q", "tolerance=0.01", "quantities=q = maximum(u)", PEAKS));
  assert_near(last(run, "q"), 1.02, last(run, "q_error"));
  strata_run_destroy(run);
}

static const double *array_of(const strata_snapshot *snapshot, const char *name) {
  for (int i = 0; strata_snapshot_array(snapshot, i); i++)
    if (!strcmp(strata_snapshot_array(snapshot, i)->name, name))
      return strata_snapshot_array(snapshot, i)->values;
  fail_msg("no array %s", name);
  return NULL;
}

/* With u given at x = -1 and x = 1, that of the flux at x = 1 is -(1 + x)/2, and that of the integral (1 -
 * x^2)/2. */
TEST(the_dual_solution_is_an_array) {
  strata_error error;
  strata_snapshot *snapshot;
  strata_run *run = run_on(
      motz_domain(),
      OPTIONS("source_term=exp(x*y)", "boundary_conditions=u = 0 on abs(x) == 1", "degree=2",
              "quantities=a = integral(flux) on x == 1\nq = 2*a + integral(u)", "goal=q", "max_phases=3"));
  assert_ok(strata_snapshot_create(&snapshot, run, -1, &error));
  for (int i = 0; i < strata_snapshot_point_count(snapshot); i++) {
    const double x = strata_snapshot_points(snapshot)[3 * i];
    assert_near(array_of(snapshot, "dual")[i], -(1 + x) + (1 - x * x) / 2, 1e-6);
  }
  double sum = 0;
  for (int k = 0; k < strata_snapshot_cell_count(snapshot); k++) {
    sum += array_of(snapshot, "goal_indicator")[k];
    assert_between(array_of(snapshot, "dual_indicator")[k], 0, 1e-6);
  }
  assert_near(sum, last(run, "q_error"), 1e-13 + 1e-6 * sum);
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
}

TEST(a_goal_goes_with_other_strategies_or_is_refused) {
  static const char *const WAYS[] = {"discretization=general", "division=regular",  "division=longest_edge",
                                     "marking=bulk",           "marking=threshold", "solver=direct"};
  static const char QUANTITY[] = "quantities=q = u at (-0.9, 0.9)";
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_gallery(
        "lshape", OPTIONS(QUANTITY, "goal=q", "tolerance=1e-6", "degree=2", "max_unknowns=5000", WAYS[i]));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_honest(run, "q", cbrt(1.62), 1.2e-6);
    strata_run_destroy(run);
  }
  assert_contains(failure_on(lshape(), OPTIONS(QUANTITY, "goal=q", "indicator=storti", "degree=1")).message,
                  "indicator = storti");
  assert_contains(failure_on(lshape(), OPTIONS(QUANTITY, "goal=q", "marking=ace")).message, "marking = ace");
}

TEST(a_singular_goal_never_meets_a_tolerance) {
  strata_run *run = run_gallery(
      "lshape", OPTIONS("quantities=q = maximum(dy(u))", "goal=\"q\"", "tolerance=0.1", "max_unknowns=2000"));
  assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
  assert_non_null(warning_with(run, "q is singular at (0, 0)"));
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_capacitance_of_the_square_coaxial_line),
                                     cmocka_unit_test(motz_s_problem_near_its_singularity),
                                     cmocka_unit_test(a_point_far_from_the_corner),
                                     cmocka_unit_test(the_thermal_bridge_of_iso_10211),
                                     cmocka_unit_test(the_square_with_a_hot_lid),
                                     cmocka_unit_test(a_goal_is_not_met_before_the_solution_shows),
                                     cmocka_unit_test(the_dual_solution_is_an_array),
                                     cmocka_unit_test(a_goal_goes_with_other_strategies_or_is_refused),
                                     cmocka_unit_test(a_singular_goal_never_meets_a_tolerance)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
