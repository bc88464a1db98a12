/* Bodies of revolution, against solutions in space. */
#include "support/shapes.h"

#define TURNED "coordinates=axisymmetric"

/* The section of the shell between spheres of radius 1 and 2. */
static vec3 shell(double s, double t) { return ring(s, (t - 0.5) / 2); }

TEST(the_axis_needs_no_rule_and_gets_none) {
  strata_run *run =
      run_on(square_domain(2, 0), OPTIONS(TURNED, "boundary_conditions=flux = 0 on ny != 0\nu = 0"));
  assert_near(u_at(run, -1, 0, 0.3), 0.25, 1e-13);
  assert_near(last(run, "integral"), M_PI / 8, 1e-13);
  assert_near(last(run, "flux_2"), -M_PI, 1e-13);
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(every_degree_keeps_its_rate_and_its_cycles) {
  for (int p = 1; p <= 8; p += 1 + p / 3) {
    strata_run *run =
        run_on(square_domain(2, 3),
               OPTIONS(TURNED, "exact_solution=cos(9*x^2)*sin(7*y + 1)", "diffusion=1 + y", "reaction=2",
                       "source_term=auto",
                       "boundary_conditions=flux = (1 + y)*dx(exact) + 3*(exact - u) on x == 1\nu = exact",
                       option("degree=%d", p), "max_unknowns=20000"));
    assert_between(fitted_rate(run, "energy_error", 2000), 0.88 * p / 2, 1.25 * p / 2);
    assert_between(last(run, "effectivity"), 0.5, 1.5);
    assert_between(last(run, "cycles"), 1, 8 + p);
    strata_run_destroy(run);
  }
}

TEST(a_spherical_capacitor_has_its_capacitance) {
  for (int general = 0; general < 2; general++) {
    strata_run *run = run_on(grid_domain((grid){shell, 1, 4, .order = 2}),
                             OPTIONS(TURNED, "source_term=0", "degree=4", "tolerance=1e-4",
                                     general ? "discretization=general" : "discretization=nested",
                                     "boundary_conditions=u = floating(8*pi) on hypot(x, y) == 1\nu = 0"));
    assert_near(u_at(run, -1, 0, 1), 1, 1e-7);
    assert_near(u_at(run, -1, 0, -1.5), 1.0 / 3, 1e-4);
    assert_near(last(run, "flux_2"), -8 * M_PI, 1e-10);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(a_point_source_on_the_axis_is_one_in_space) {
  strata_run *run =
      run_on(square_domain(2, 0),
             OPTIONS(TURNED, "source_term=0", "degree=3", "tolerance=1e-3", "max_unknowns=100000",
                     "boundary_conditions=flux = 4*pi at (0, 0.4)\nu = 1/hypot(x, y - 0.4)"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_near(u_at(run, -1, 0.3, 0.8), 2, 2e-3);
  assert_near(u_at(run, -1, 0, 0.5), 10, 1e-2);
  strata_run_destroy(run);
}

TEST(a_body_with_only_fluxes_has_mean_zero) {
  strata_run *run = run_on(square_domain(3, 1),
                           OPTIONS(TURNED, "source_term=-4", "boundary_conditions=flux = 2 on x == 1"));
  assert_near(u_at(run, -1, 0.5, 0.5), 0.25 - 0.5, 1e-12);
  strata_run_destroy(run);
}

TEST(mistakes_are_named) {
  assert_contains(failure_on(grid_domain((grid){quarter_ring, 2, .along = 3}),
                             OPTIONS(TURNED, "boundary_conditions=flux = -u on x == 0"))
                      .message,
                  "there is no solution");
  assert_contains(failure_on(lshape_domain(1, 0, 0), OPTIONS(TURNED)).message, "only the half with x >= 0");
  static const char *const WARNED[][2] = {
      {"boundary_conditions=u = 0 on x == 0", "on the axis"},
      {"boundary_conditions=flux = 1 on x == 0\nu = 0", "no effect on the axis"},
      {"boundary_conditions=flux = 1 - u on x == 0 or x == 1", "no effect on the axis"},
      {"source_term=r", "the radius is x"},
      {"source_term=1 + z", "the axis y"}};
  for (int i = 0; i < COUNT_OF(WARNED); i++) {
    strata_run *run = run_on(square_domain(2, 0), OPTIONS(TURNED, "max_phases=1", WARNED[i][0]));
    assert_non_null(warning_with(run, WARNED[i][1]));
    strata_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(the_axis_needs_no_rule_and_gets_none),
                                     cmocka_unit_test(every_degree_keeps_its_rate_and_its_cycles),
                                     cmocka_unit_test(a_spherical_capacitor_has_its_capacitance),
                                     cmocka_unit_test(a_point_source_on_the_axis_is_one_in_space),
                                     cmocka_unit_test(a_body_with_only_fluxes_has_mean_zero),
                                     cmocka_unit_test(mistakes_are_named)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
