/* Published benchmarks of convection, waves, nonlinear problems, solids and systems. */
#include "support/equations.h"

/* The last digit of a reference is uncertain, by `digit`. */
static void assert_covers(const strata_run *run, const char *name, double reference, double digit,
                          double most) {
  for (int k = 1; k < strata_run_phase_count(run); k++)
    assert_near(strata_run_history(run, k, name), reference,
                strata_run_history(run, k, option("%s_error", name)) + digit);
  assert_between(last(run, option("%s_error", name)), 0, most);
}

TEST(nist_3_6_and_8_reach_the_optimal_rate) {
  static const char *const NAMES[] = {"crack_1", "crack_2", "boundary_layer", "oscillatory"};
  for (int i = 0; i < COUNT_OF(NAMES); i++) {
    RUN run = run_gallery(NAMES[i], OPTIONS("max_unknowns=6000"));
    const double rate = fitted_rate(run, "energy_error", 1000);
    print_message("%-16s rate %.2f, effectivity %.2f\n", NAMES[i], rate, last(run, "effectivity"));
    assert_between(rate, 0.9, i == 3 ? INFINITY : 1.3);
    assert_between(last(run, "effectivity"), 0.5, 2);
  }
}

TEST(the_hard_case_of_nist_6) {
  RUN run = run_gallery("boundary_layer",
                        OPTIONS("definitions=eps = 0.001", "degree=4", "max_unknowns=60000",
                                "measure_errors=off", "quantities=h1 = integral(dx(u)^2 + dy(u)^2)"));
  assert_covers(run, "h1", 1037.919340612, 1e-9, 104);
  assert_near(last(run, "h1") / 1037.919340612, 1, 0.01);
}

TEST(nafems_t2) {
  RUN run = run_gallery("nafems_t2", OPTIONS("max_unknowns=300"));
  assert_covers(run, "end", 926.970745, 1e-6, 1e-4);
}

TEST(nafems_le1) {
  RUN run = run_gallery("nafems_le1", OPTIONS("degree=4", "max_unknowns=2500", "goal=stress_at_d"));
  assert_covers(run, "stress_at_d", 92.658180e6, 1, 1e4);
  assert_near(last(run, "flux_1"), -27.5e6, 10);
  assert_near(last(run, "flux_2"), -32.5e6, 10);
}

TEST(cooks_membrane) {
  for (int hp = 0; hp < 2; hp++) {
    RUN run =
        run_gallery("cook", OPTIONS("degree=3", "max_unknowns=2500", hp ? "adaptivity=hp" : "adaptivity=h"));
    assert_covers(run, "deflection", 23.96774118, 1e-8, 1e-3);
  }
}

TEST(nearly_incompressible_it_does_not_lock_from_degree_4) {
  for (int p = 1; p <= 4; p++) {
    RUN run =
        run_gallery("cook", OPTIONS("plane=strain", "young_modulus=250", "poisson_ratio=0.4999",
                                    option("degree=%d", p), p < 4 ? "max_phases=1" : "max_unknowns=2500",
                                    "boundary_conditions=u = 0 on x == 0\ntraction_y = 100/16 on x == 48"));
    assert_int_equal(warning_with(run, "lock") != NULL, p < 4);
    if (p == 4) assert_covers(run, "deflection", 7.4048, 1e-4, 5e-3);
  }
}

TEST(bratu) {
  RUN mild = run_gallery("bratu", OPTIONS("definitions=lambda = 1", "degree=4", "max_unknowns=1500"));
  assert_covers(mild, "centre", 0.078101022698, 1e-12, 1e-5);
  RUN hot = run_gallery("bratu", OPTIONS("degree=4", "max_unknowns=1500"));
  assert_covers(hot, "centre", 0.797109062752, 1e-12, 1e-4);
}

/* Linear triangles are too stiff, so the coarse meshes have their folds beyond the equation's 6.808. */
TEST(past_its_fold_the_run_says_so_and_keeps_its_phases) {
  strata_error error;
  strata_status status;
  RUN run = attempt(problem_with("bratu", OPTIONS("definitions=lambda = 6.9", "degree=1", "tolerance=0.3")),
                    NULL, &status, &error);
  assert_int_equal(status, STRATA_SOLVE_FAILED);
  assert_contains(error.message, "past a fold");
  assert_string_equal(strata_run_stop_reason(run), "error");
  assert_true(strata_run_phase_count(run) > 1);
  assert_between(u_at(run, -1, 0.5, 0.5), 0.5, 2);
}

TEST(smith_and_hutton) {
  RUN run = run_gallery("smith_hutton", OPTIONS("degree=4", "max_unknowns=4000"));
  assert_covers(run, "near", 1.83619, 1e-5, 1e-3);
  assert_covers(run, "middle", 0.86915, 1e-5, 1e-3);
}

TEST(a_hole_triples_the_stress) {
  RUN run = run_gallery("plate_with_hole", OPTIONS("degree=6", "max_unknowns=2000"));
  assert_covers(run, "peak", 3, 0, 1e-2);
  assert_between(last(run, "effectivity"), 0.5, 2);
}

/* Kohlrausch: under the law of Wiedemann and Franz, the voltage alone sets the highest temperature. */
TEST(the_busbar) {
  RUN run = run_gallery("busbar", OPTIONS("degree=3", "max_unknowns=4500", "goal=hottest"));
  assert_covers(run, "hottest", sqrt(293 * 293 + 0.01 / (4 * 2.44e-8)), 0, 0.05);
  assert_near(last(run, "flux_3") / (-0.1 * last(run, "current")), 1, 1e-4);
}

/* De Sterck et al. (2008), section 6.3 and figures 25 and 26, by their functional. */
static strata_run *least_squares(int degree, const char *marking, int unknowns) {
  return run_gallery("least_squares", OPTIONS(option("degree=%d", degree), option("marking=%s", marking),
                                              option("max_unknowns=%d", unknowns), "measure_errors=off"));
}

/* Constant for a run at the optimal rate. */
static double error_for_size(const strata_run *run, int degree) {
  return last(run, "indicator_estimate") * pow(last(run, "unknowns"), degree / 2.0);
}

TEST(on_the_least_squares_system_only_wee_at_degree_1_is_inefficient) {
  for (int p = 1; p <= 2; p++) {
    RUN uniform = least_squares(p, "uniform", 3000);
    for (int wee = 0; wee < 2; wee++) {
      const bool creeps = wee && p == 1;
      RUN run = least_squares(p, wee ? "wee" : "ace", creeps ? 250 : 3000);
      const double effort = last(run, "work") / last(run, "unknowns"),
                   gain = error_for_size(uniform, p) / error_for_size(run, p);
      print_message("%s at degree %d: effort %.1f, gain %.1f\n", wee ? "wee" : "ace", p, effort, gain);
      assert_between(effort, creeps ? 10 : 1, creeps ? INFINITY : wee ? 10 : 4);
      if (!creeps) assert_between(gain, 1.5, INFINITY);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nist_3_6_and_8_reach_the_optimal_rate),
      cmocka_unit_test(the_hard_case_of_nist_6),
      cmocka_unit_test(nafems_t2),
      cmocka_unit_test(nafems_le1),
      cmocka_unit_test(cooks_membrane),
      cmocka_unit_test(nearly_incompressible_it_does_not_lock_from_degree_4),
      cmocka_unit_test(bratu),
      cmocka_unit_test(past_its_fold_the_run_says_so_and_keeps_its_phases),
      cmocka_unit_test(smith_and_hutton),
      cmocka_unit_test(a_hole_triples_the_stress),
      cmocka_unit_test(the_busbar),
      cmocka_unit_test(on_the_least_squares_system_only_wee_at_degree_1_is_inefficient),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
