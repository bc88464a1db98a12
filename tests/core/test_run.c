/* Limits, progress, callbacks, warnings and errors of a run. */
#include <string.h>

#include "support/runs.h"

TEST(phases_grow_by_the_factor_and_the_last_barely_passes_the_limit) {
  const double factors[] = {1.3, 2, 5};
  for (int i = 0; i < 3; i++) {
    strata_run *run = run_gallery(
        "peak", OPTIONS(option("growth=%g", factors[i]), "max_unknowns=33333", "measure_errors=off"));
    for (int k = strata_run_phase_count(run) - 2; strata_run_history(run, k, "unknowns") > 1000; k--)
      assert_between(
          strata_run_history(run, k, "unknowns") / strata_run_history(run, k - 1, "unknowns") / factors[i], 1,
          1.05);
    assert_between(last(run, "unknowns"), 33333, 1.05 * 33333);
    assert_true(isnan(last(run, "energy_error")) && isnan(last(run, "max_error")) &&
                isnan(last(run, "effectivity")));
    strata_run_destroy(run);
  }
}

TEST(a_run_says_which_limit_stopped_it) {
  strata_run *run = run_gallery("lshape", OPTIONS("tolerance=1e-3", "error_bound=off"));
  const int before = strata_run_phase_count(run) - 2;
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_true(last(run, "error_estimate") <= 1e-3 * last(run, "energy_norm"));
  assert_true(strata_run_history(run, before, "error_estimate") >
              1e-3 * strata_run_history(run, before, "energy_norm"));
  strata_run_destroy(run);
  run = run_gallery("lshape", OPTIONS("tolerance=1e-14", "max_unknowns=5000"));
  assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
  strata_run_destroy(run);
  run = run_on(square_domain(1, 0), OPTIONS("degree=8", "source_term=0", "exact_solution=exp(x)*sin(y)",
                                            "boundary_conditions=u = exact", "max_unknowns=1e6"));
  assert_string_equal(strata_run_stop_reason(run), "precision");
  assert_between(last(run, "max_error"), 0, 1e-11);
  strata_run_destroy(run);
}

/* Each has a feature far narrower than the start mesh: in the source, on the boundary, or in a coefficient.
 */
TEST(a_tolerance_is_not_claimed_before_the_data_are_seen) {
  const char *const *const cases[] = {
      OPTIONS("exact_solution=x + exp(-1e5*((x - 0.51)^2 + (y - 0.117)^2))", "boundary_conditions=u = exact"),
      OPTIONS("exact_solution=x + exp(-1e5*((x - 0.873)^2 + (y - 0.6411)^2))",
              "boundary_conditions=u = exact"),
      OPTIONS("exact_solution=x + 0.004*(y + 0.004)/((x - 0.37)^2 + (y + 0.004)^2)",
              "boundary_conditions=u = exact"),
      OPTIONS("exact_solution=x + 0.004*(y + 0.004)/((x - 0.37)^2 + (y + 0.004)^2)",
              "boundary_conditions=flux = -dy(exact) on y == 0\nu = exact")};
  for (int i = 0; i < 4; i++)
    for (int p = 1; p <= 3; p++) {
      strata_run *run =
          run_on(square_domain(2, 0), OPTIONS(cases[i][0], cases[i][1], "source_term=auto",
                                              option("degree=%d", p), "tolerance=1e-2", "max_unknowns=2e5"));
      assert_string_equal(strata_run_stop_reason(run), "tolerance");
      assert_between(last(run, "energy_error") / last(run, "energy_norm"), 0, 2e-2);
      strata_run_destroy(run);
    }
}

/* A disc that all but insulates takes twice its area off the conductance (Maxwell). */
TEST(a_small_inclusion_is_found) {
  strata_run *run = run_on(square_domain(1, 0),
                           OPTIONS("diffusion=if((x - 0.31)^2 + (y - 0.57)^2 < 0.02^2, 1e-6, 1)",
                                   "source_term=0", "boundary_conditions=u = 1 on x == 1\nu = 0 on x == 0"));
  assert_near((1 - last(run, "flux_1")) / (2 * M_PI * 0.0004), 1, 0.03);
  strata_run_destroy(run);
}

/* These vary with x alone, so the quadrature errs alike all along the jump. */
TEST(a_jump_in_the_source_that_no_edge_follows_is_in_the_estimate) {
  const double places[] = {0.3, 0.77, 0.501};
  for (int p = 2; p <= 3; p++) {
    double usual_error = 0;
    for (int i = 0; i < 3; i++) {
      strata_run *run =
          run_on(square_domain(2, 0),
                 OPTIONS(option("definitions=a = %g", places[i]), option("degree=%d", p), "source_term=x > a",
                         "exact_solution=(x*(1 - a)^2 - max(0, x - a)^2)/2",
                         "boundary_conditions=u = 0 on x == 0 or x == 1"));
      assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
      /* The last kink hugs an edge, and costs less error than the others. The jump term cannot tell. */
      const double error = last(run, "energy_error");
      usual_error = fmax(usual_error, error);
      assert_between(last(run, "error_estimate"), 0.5 * error, 4 * (i < 2 ? error : usual_error));
      strata_run_destroy(run);
    }
  }
}

TEST(so_is_a_jump_in_the_diffusion_just_beside_an_edge) {
  strata_run *run =
      run_on(square_domain(2, 0), OPTIONS("diffusion=if(x < 0.5004, 1, 10)", "source_term=0",
                                          "boundary_conditions=u = 0 on x == 0\nu = 1 on x == 1"));
  const double excess = last(run, "flux_2") - 1 / (0.5004 + 0.4996 / 10); /* the squared error in energy */
  assert_between(fabs(excess), 0, 4 * pow(last(run, "error_estimate"), 2));
  strata_run_destroy(run);
}

TEST(data_beyond_the_range_of_doubles_are_refused) {
  assert_contains(failure_on(square_domain(2, 0), OPTIONS("source_term=1e-170")).message, "too small");
  assert_contains(failure_on(square_domain(2, 0), OPTIONS("source_term=1e170")).message, "too large");
}

TEST(linear_elements_see_a_saddle_that_is_straight_along_every_base) {
  strata_run *run = run_on(
      square_domain(32, 0),
      OPTIONS("degree=1", "source_term=0", "exact_solution=x^2 - y^2", "boundary_conditions=u = exact"));
  for (int k = 0; k < strata_run_phase_count(run); k++)
    assert_between(strata_run_history(run, k, "effectivity"), 0.45, 2);
  strata_run_destroy(run);
}

static int cancel_after_four(void *context, const strata_progress *progress) {
  double *fraction = context;
  assert_between(progress->fraction, *fraction, 1);
  *fraction = progress->fraction;
  return progress->phases == 4;
}

TEST(cancelling_keeps_the_finished_phases) {
  strata_error error;
  strata_run *run;
  strata_problem *problem = problem_with(NULL, OPTIONS("degree=2"));
  strata_domain *domain = square_domain(2, 0);
  double fraction = 0;
  assert_ok(strata_run_create(&run, problem, domain, &error));
  assert_int_equal(strata_run_solve(run, cancel_after_four, &fraction, &error), STRATA_CANCELLED);
  assert_string_equal(strata_run_stop_reason(run), "cancelled");
  assert_int_equal(strata_run_phase_count(run), 4);
  assert_near(u_at(run, -1, 0.5, 0.5), 0.0736713533, 1e-3);
  assert_int_equal(strata_run_solve(run, NULL, NULL, &error), STRATA_BAD_INPUT);
  strata_run_destroy(run);
  strata_domain_destroy(domain);
  strata_problem_destroy(problem);
}

static void wave(void *context, int count, const double *x, const double *y, double *values) {
  for (int i = 0; i < count; i++) values[i] = *(const double *)context * sin(M_PI * x[i]) * sin(M_PI * y[i]);
}

TEST(a_callback_stands_for_a_formula) {
  strata_error error;
  double amplitude = 2 * M_PI * M_PI;
  strata_problem *problem = problem_with(NULL, OPTIONS("source_term=3*wave"));
  assert_ok(strata_problem_define(problem, "wave", &(strata_callback){wave, .context = &amplitude}, &error));
  assert_int_equal(strata_problem_define(problem, "a b", &(strata_callback){.value = wave}, &error),
                   STRATA_BAD_INPUT);
  strata_run *run = run_problem(problem, square_domain(2, 0));
  assert_near(u_at(run, -1, 0.5, 0.5), 3, interpolation_error(run, 2, 3));
  strata_run_destroy(run);
}

TEST(a_whole_formula_may_stand_in_quotes) {
  strata_run *run =
      run_on(square_domain(1, 0),
             OPTIONS("definitions=\"a - b\" = \"2*y^2\"", "exact_solution=\"a - b\"", "source_term=\"auto\"",
                     "boundary_conditions=u = \"exact on y == 0 or y == 1\""));
  assert_near(u_at(run, -1, 0.2, 0.5), 0.5, 1e-14);
  strata_run_destroy(run);
}

TEST(bad_formulas_are_named_with_their_place) {
  const char *const cases[][3] = {
      {"diffusion=x - 0.5", "diffusion = x - 0.5", "must be positive"},
      {"diffusion_y=0", "diffusion_y = 0", " at ("},
      {"diffusion_xy=1", "diffusion_xy = 1", "less than"},
      {"source_term=sqrt(x - 0.5)", "source_term = sqrt(x - 0.5)", "not a number at ("},
      {"source_term=sinn(x)", "source_term", "did you mean sin"},
      {"exact_solution=u", "exact_solution", "flux rule"},
      {"source_term=auto", "auto", "exact_solution"},
      {"reaction=nx", "reaction", "normal"},
      {"exact_solution=log(x - 0.5)", "exact_solution = log(x - 0.5)", "not a number"},
      {"definitions=2 = x", "definition", "name = formula"},
      {"boundary_conditions=u = 1/x", "boundary rule 1", "infinite at (0, "},
      {"boundary_conditions=u = 0 on x == 0\nflux = dx(dx(u))", "boundary rule 2", "a second one of u"},
      {"boundary_conditions=T = 0", "boundary rule 1", "u = formula"},
      {"boundary_conditions=u = 0 on", "boundary rule 1", "missing"},
      {"boundary_conditions=u = 0 on x = 1", "column 12", "=="}};
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    const strata_error error = failure_on(square_domain(2, 0), OPTIONS(cases[i][0]));
    assert_contains(error.message, cases[i][1]);
    assert_contains(error.message, cases[i][2]);
  }
}

TEST(rules_that_do_not_do_what_they_say_are_warned_of) {
  const char *const cases[][2] = {{"u = 1 on x == 2\nu = 0",
                                   "rule 1 'u = 1 on x == 2' fits no boundary edge (on is for edges, in for "
                                   "regions, around for their edges, at for points); the names on offer are "
                                   "x, y, z, r, theta, nx, ny, lid"},
                                  {"u = 0\nflux = 1 on lid", "rule 2 'flux = 1 on lid' has no effect"},
                                  {"u = 0 on x < 0.3", "ends inside the edge"}};
  for (int i = 0; i < 3; i++) {
    strata_run *run = run_on(square_domain(2, 0), OPTIONS("max_unknowns=1", "definitions=lid = y == 1",
                                                          option("boundary_conditions=%s", cases[i][0])));
    assert_contains(strata_run_warning(run, 0), cases[i][1]);
    strata_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(phases_grow_by_the_factor_and_the_last_barely_passes_the_limit),
      cmocka_unit_test(a_run_says_which_limit_stopped_it),
      cmocka_unit_test(a_tolerance_is_not_claimed_before_the_data_are_seen),
      cmocka_unit_test(a_small_inclusion_is_found),
      cmocka_unit_test(a_jump_in_the_source_that_no_edge_follows_is_in_the_estimate),
      cmocka_unit_test(so_is_a_jump_in_the_diffusion_just_beside_an_edge),
      cmocka_unit_test(data_beyond_the_range_of_doubles_are_refused),
      cmocka_unit_test(linear_elements_see_a_saddle_that_is_straight_along_every_base),
      cmocka_unit_test(cancelling_keeps_the_finished_phases),
      cmocka_unit_test(a_callback_stands_for_a_formula),
      cmocka_unit_test(a_whole_formula_may_stand_in_quotes),
      cmocka_unit_test(bad_formulas_are_named_with_their_place),
      cmocka_unit_test(rules_that_do_not_do_what_they_say_are_warned_of),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
