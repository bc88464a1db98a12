/* Problems whose solutions are known. */
#include <string.h>

#include "support/runs.h"

TEST(degree_p_reproduces_polynomials_of_degree_p_and_stops_at_once) {
  for (int p = 1; p <= 8; p++) {
    strata_run *run = run_on(
        square_domain(3, (uint64_t)p),
        OPTIONS(option("degree=%d", p), option("exact_solution=(0.3 + x - 2*y)^%d + (x + y)^%d", p, p - 1),
                "diffusion=2", "diffusion_y=3", "diffusion_xy=-1", "reaction=5", "source_term=auto",
                "boundary_conditions=u = exact"));
    assert_int_equal(strata_run_phase_count(run), 1);
    assert_string_equal(strata_run_stop_reason(run), "precision");
    assert_near(u_at(run, 0, 0.4, 0.9), pow(-1.1, p) + pow(1.3, p - 1), 1e-11);
    strata_run_destroy(run);
  }
}

TEST(polynomials_stay_exact_under_refinement_with_every_kind_of_rule) {
  const char *rules =
      "boundary_conditions=u = exact on x == 0\n"
      "flux = inflow + (2 + y)*(exact - u) on x == 1\n"
      "flux = inflow";
  for (int p = 1; p <= 8; p++) {
    strata_run *run = run_on(square_domain(2, (uint64_t)p),
                             OPTIONS(option("degree=%d", p), option("exact_solution=(1 + x - y/2)^%d", p),
                                     "diffusion=1 + x + y", "reaction=2", "source_term=auto",
                                     "definitions=inflow = (1 + x + y)*(nx*dx(exact) + ny*dy(exact))", rules,
                                     "marking=uniform", "max_unknowns=1500"));
    assert_true(strata_run_phase_count(run) >= 3);
    assert_between(last(run, "max_error"), 0, 1e-9);
    strata_run_destroy(run);
  }
}

TEST(a_harmonic_cubic_on_two_triangles_is_exact_in_phase_0) {
  strata_run *run = run_on(square_domain(1, 0),
                           OPTIONS("degree=3", "source_term=0", "boundary_conditions=u = x^3 - 3*x*y^2"));
  assert_int_equal(strata_run_phase_count(run), 1);
  assert_near(u_at(run, 0, 0.3, 0.6), 0.027 - 0.324, 1e-14);
  strata_run_destroy(run);
}

/* The centre value is from the Fourier series. */
TEST(the_square_with_a_unit_source_converges_from_two_triangles) {
  for (int p = 1; p <= 4; p++) {
    strata_run *run = run_on(square_domain(1, 0), OPTIONS(option("degree=%d", p)));
    assert_near(u_at(run, -1, 0.5, 0.5), 0.0736713533, interpolation_error(run, p, 0.074));
    assert_near(last(run, "flux_1"), -1, 1e-11);
    assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
    assert_between(last(run, "unknowns"), 20000, 21000);
    strata_run_destroy(run);
  }
}

TEST(the_lshape_is_the_same_at_any_offset_and_scale) {
  const double places[][3] = {{1, 0, 0}, {1, 5e5, 5e6}, {1e-9, 0, 0}, {1e9, 0, 0}};
  for (int i = 0; i < 4; i++) {
    strata_run *run = run_on(lshape_domain(places[i][0], places[i][1], places[i][2]), OPTIONS("degree=3"));
    assert_near(last(run, "integral") / pow(places[i][0], 4), 0.2140758027, 2e-9);
    strata_run_destroy(run);
  }
}

TEST(refinement_goes_on_elsewhere_when_doubles_run_out_at_a_corner) {
  strata_run *run = run_on(lshape_domain(1, 1e10, 1e10), OPTIONS("degree=4"));
  assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
  assert_near(last(run, "integral"), 0.2140758027, 1e-5);
  strata_run_destroy(run);
}

TEST(zero_data_stop_at_once_but_uniform_marking_goes_on) {
  strata_run *run = run_on(square_domain(2, 0), OPTIONS("source_term=0"));
  assert_int_equal(strata_run_phase_count(run), 1);
  assert_true(last(run, "error_estimate") == 0 && last(run, "energy_norm") == 0);
  strata_run_destroy(run);
  run = run_on(square_domain(2, 0), OPTIONS("source_term=0", "marking=uniform", "max_unknowns=2000"));
  for (int k = 0; k < 8; k++) assert_true(strata_run_history(run, k, "triangles") == 8 << k);
  assert_true(u_at(run, -1, 0.3, 0.3) == 0);
  strata_run_destroy(run);
}

TEST(a_jump_in_the_boundary_values_is_named_and_does_not_take_the_budget) {
  const char *const rules[] = {"u = 1 on y == 1\nu = 0", "u = 0 on y < 1\nu = 1",
                               "u = if(y > 0.99999999, 1, 0)"};
  for (int i = 0; i < 3; i++) {
    strata_run *run =
        run_on(square_domain(1, 0), OPTIONS("source_term=0", option("boundary_conditions=%s", rules[i])));
    assert_near(u_at(run, -1, 0.5, 0.5), 0.25, 1e-4);
    assert_contains(warning_with(run, "jump"), ", 1)");
    strata_run_destroy(run);
  }
}

TEST(continuous_boundary_values_give_no_warning) {
  strata_run *run =
      run_on(square_domain(1, 0),
             OPTIONS("max_unknowns=50", "boundary_conditions=u = sin(pi*x) on y == 1\nu = sqrt(x*(1 - x))"));
  assert_null(strata_run_warning(run, 0));
  strata_run_destroy(run);
}

TEST(pure_flux_problems_have_the_solution_of_mean_zero) {
  strata_run *run = run_on(square_domain(3, 4),
                           OPTIONS("source_term=2*pi^2*cos(pi*x)*cos(pi*y)", "boundary_conditions=flux = 0",
                                   "exact_solution=cos(pi*x)*cos(pi*y)"));
  assert_between(last(run, "max_error"), 0, 1e-5);
  assert_near(last(run, "integral"), 0, 1e-13);
  assert_null(strata_run_warning(run, 0));
  strata_run_destroy(run);
  assert_contains(failure_on(square_domain(3, 4), OPTIONS("boundary_conditions=flux = 0")).message,
                  "no solution");
  assert_contains(failure_on(square_domain(3, 4), OPTIONS("source_term=x", "boundary_conditions=")).message,
                  "no solution");
}

static strata_domain *two_squares(void) {
  return triangle_domain(8, (double[]){0, 0, 1, 0, 1, 1, 0, 1, 2, 0, 3, 0, 3, 1, 2, 1}, 4,
                         (int[]){0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7});
}

TEST(each_piece_floats_by_itself) {
  strata_run *run =
      run_on(two_squares(), OPTIONS("source_term=pi^2*cos(pi*x)", "boundary_conditions=u = 6 on x == 0"));
  assert_near(u_at(run, -1, 1, 0.5), 4, 1e-5);
  assert_near(u_at(run, -1, 3, 0.5), -1, 1e-5);
  assert_true(isnan(u_at(run, -1, 1.5, 0.5)));
  strata_run_destroy(run);
  assert_contains(
      failure_on(two_squares(), OPTIONS("source_term=if(x < 1.5, 1, -1)", "boundary_conditions=flux = 0"))
          .message,
      "no solution");
  assert_contains(failure_on(two_squares(), OPTIONS("boundary_conditions=u = 0 on x == 0")).message,
                  "at (3, 1)");
}

static double total_flux(const strata_run *run) {
  double sum = 0;
  const char *column;
  for (int i = 0; (column = strata_run_column(run, i)); i++)
    sum += strncmp(column, "flux_", 5) ? 0 : last(run, column);
  return sum;
}

TEST(the_fluxes_balance_the_source_and_the_reaction) {
  for (int p = 1; p <= 3; p++) {
    strata_run *run = run_on(
        square_domain(4, 9),
        OPTIONS(option("degree=%d", p), "source_term=6*x", "reaction=2", "diffusion=1 + y",
                "boundary_conditions=u = 1 on x == 0\nu = 1 + x on y == 0\nflux = 3*(y - u) on x == 1"));
    assert_near(total_flux(run) + 3 - 2 * last(run, "integral"), 0, 1e-10);
    strata_run_destroy(run);
  }
}

TEST(rules_that_meet_at_a_corner_each_get_their_own_flux) {
  strata_run *run =
      run_on(square_domain(3, 2),
             OPTIONS("degree=1", "source_term=0", "diffusion=2", "exact_solution=x + 3*y",
                     "boundary_conditions=u = exact on x == 0\nu = exact on y == 0\nu = exact"));
  assert_near(last(run, "flux_1"), -2, 1e-12);
  assert_near(last(run, "flux_2"), -6, 1e-12);
  assert_near(last(run, "flux_3"), 8, 1e-12);
  strata_run_destroy(run);
}

TEST(the_battery_balances) {
  strata_run *run = run_gallery("battery", OPTIONS("degree=2"));
  assert_near(total_flux(run), -6.1 * 19.6, 1e-7);
  strata_run_destroy(run);
}

TEST(a_slit_gives_each_lip_its_own_angle) {
  strata_run *run = run_gallery("slit", OPTIONS("exact_solution=sqrt(r)*cos(theta/2)"));
  assert_near(u_at(run, -1, 0.25, 1e-9), 0.5, 1e-5);
  assert_near(u_at(run, -1, 0.25, -1e-9), -0.5, 1e-5);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(degree_p_reproduces_polynomials_of_degree_p_and_stops_at_once),
      cmocka_unit_test(polynomials_stay_exact_under_refinement_with_every_kind_of_rule),
      cmocka_unit_test(a_harmonic_cubic_on_two_triangles_is_exact_in_phase_0),
      cmocka_unit_test(the_square_with_a_unit_source_converges_from_two_triangles),
      cmocka_unit_test(the_lshape_is_the_same_at_any_offset_and_scale),
      cmocka_unit_test(refinement_goes_on_elsewhere_when_doubles_run_out_at_a_corner),
      cmocka_unit_test(zero_data_stop_at_once_but_uniform_marking_goes_on),
      cmocka_unit_test(a_jump_in_the_boundary_values_is_named_and_does_not_take_the_budget),
      cmocka_unit_test(continuous_boundary_values_give_no_warning),
      cmocka_unit_test(pure_flux_problems_have_the_solution_of_mean_zero),
      cmocka_unit_test(each_piece_floats_by_itself),
      cmocka_unit_test(the_fluxes_balance_the_source_and_the_reaction),
      cmocka_unit_test(rules_that_meet_at_a_corner_each_get_their_own_flux),
      cmocka_unit_test(the_battery_balances),
      cmocka_unit_test(a_slit_gives_each_lip_its_own_angle),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
