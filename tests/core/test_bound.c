/* The guaranteed bound, against the true error of known solutions. */
#include "base/kernel.h"
#include "support/claims.h"
#include "support/shapes.h"

static void expect_bound(strata_run *run, double most) {
  assert_bounded(run, most);
  strata_run_destroy(run);
}

TEST(it_is_sharp_at_every_degree) {
  for (int p = 1; p <= 8; p++) {
    expect_bound(
        run_gallery("lshape", OPTIONS("error_bound=on", option("degree=%d", p), "max_unknowns=3000")), 1.6);
    expect_bound(
        run_gallery("analytic", OPTIONS("error_bound=on", option("degree=%d", p), "max_unknowns=3000")), 1.6);
  }
}

TEST(it_holds_under_every_division) {
  static const char *const WAYS[] = {"discretization=general", "division=regular", "division=hybrid",
                                     "division=longest_edge", "marking=uniform"};
  for (int i = 0; i < COUNT_OF(WAYS); i++)
    expect_bound(run_gallery("lshape", OPTIONS("error_bound=on", WAYS[i], "degree=2", "max_unknowns=2000")),
                 1.6);
}

TEST(it_covers_tensors_jumps_and_reaction) {
  static const char *const CASES[][3] = {
      {"diffusion=1 + x^2", "diffusion_y=100", "diffusion_xy=8*y"},
      {"diffusion=exp(3*x*y)", "reaction=1e4", "degree=1"},
      {"diffusion=1e-4", "reaction=1 + x", "degree=3"},
      {"diffusion=if(x < 0.5, 1, 1000)", "exact_solution=if(x < 0.5, 1000, 1)*(x - 0.5)*exp(y)", "degree=2"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    expect_bound(
        run_on(square_domain(2, 0), OPTIONS("error_bound=on", "exact_solution=exp(x)*sin(3*y)",
                                            "source_term=auto", "boundary_conditions=u = exact",
                                            "max_unknowns=3000", CASES[i][0], CASES[i][1], CASES[i][2])),
        3);
}

/* Each has the solution X(x) cos(pi y) on (0, 2) x (0, 1). */
TEST(it_covers_the_rules) {
  static const char *const CASES[][2] = {
      {"exp(x)*cos(pi*y)", "u = exact on x == 0\nflux = exact + 5*(exact - u) on x == 2"},
      {"cos(pi*x)*cos(pi*y)", "u = 1 at (0, 0)"},
      {"sin(pi*x)*cos(pi*y) + x/2", "u = periodic(x == 0) + 1 on x == 2\nu = 0 at (0, 0)"},
      {"abs(x - 1)*cos(pi*y)", "flux = -2*cos(pi*y) on x == 1\nu = exact"},
      {"(x + (x > 1)/4)*cos(pi*y)", "contact = 4 on x == 1\nu = exact on x == 0 or x == 2"},
      {"(x - 2)*cos(pi*y) + 3", "u = floating on x == 2\nu = exact on x == 0"},
      {"min(x - 1, 0)*cos(pi*y)", "u = 0 in x > 1\nu = exact on x == 0"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    for (int p = 1; p <= 3; p += 2)
      expect_bound(run_on(grid_domain((grid){slab, 4, .along = 2}),
                          OPTIONS("error_bound=on", option("exact_solution=%s", CASES[i][0]),
                                  "source_term=-dx(dx(exact)) - dy(dy(exact))",
                                  option("boundary_conditions=%s", CASES[i][1]), option("degree=%d", p),
                                  "max_unknowns=2000")),
                   1.6);
}

TEST(it_covers_curves_and_surfaces) {
  static const char *const NAMES[] = {"coaxial_line", "cube"};
  for (int i = 0; i < COUNT_OF(NAMES); i++)
    expect_bound(run_gallery(NAMES[i], OPTIONS("error_bound=on", "degree=3", "max_unknowns=5000")), 1.6);
}

TEST(it_includes_the_algebraic_error) {
  strata_run *run = run_gallery(
      "wavefront", OPTIONS("error_bound=on", "cycles=1", "degree=4", "growth=8", "max_unknowns=20000"));
  expect_bound(run, 3);
}

/* The nodes of the start mesh see nothing of these. */
TEST(it_includes_the_error_of_the_data) {
  expect_bound(run_on(square_domain(1, 0),
                      OPTIONS("error_bound=on", "exact_solution=sin(8*pi*x)*exp(-8*pi*y)", "source_term=0",
                              "boundary_conditions=u = exact", "degree=2", "max_unknowns=3000")),
               2);
  expect_bound(run_gallery("sharp_peak", OPTIONS("error_bound=on", "degree=3", "max_unknowns=5000")), 2);
}

/* Here most of the error is that of the load's quadrature, which has one sign all along a line. */
TEST(it_includes_the_error_of_rough_sources) {
  static const char *const SOLUTIONS[] = {"x^2.3", "x^1.95", "max(0, x - 0.37)^2", "r^1.2"};
  for (int i = 0; i < COUNT_OF(SOLUTIONS); i++)
    for (int p = 3; p <= 6; p += 3)
      expect_bound(
          run_on(square_domain(1, 0),
                 OPTIONS("error_bound=on", option("exact_solution=%s", SOLUTIONS[i]), "source_term=auto",
                         option("degree=%d", p), "max_unknowns=10000",
                         "boundary_conditions=u = exact on x == 1\nflux = dx(exact)*nx + dy(exact)*ny")),
          6);
}

TEST(a_pole_at_a_point_of_its_rule_is_no_error) {
  strata_run *run =
      run_gallery("line_singularity", OPTIONS("error_bound=on", "degree=3", "max_unknowns=3000"));
  assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
  assert_contains(warning_with(run, "only estimated"), "a pole");
  strata_run_destroy(run);
}

TEST(a_tolerance_that_is_claimed_is_met) {
  static const char *const CASES[][3] = {{"kellogg", "degree=3", "tolerance=2e-2"},
                                         {"slit", "degree=8", "tolerance=1e-3"},
                                         {"toms6b", "degree=8", "tolerance=1e-3"},
                                         {"wavefront", "degree=5", "tolerance=1e-2"},
                                         {"arc", "degree=2", "tolerance=3e-2"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *run = run_gallery(CASES[i][0], OPTIONS(CASES[i][1], CASES[i][2], "max_unknowns=200000"));
    const double allowed = strtod(strchr(CASES[i][2], '=') + 1, NULL) * last(run, "energy_norm");
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_between(last(run, "error_bound"), last(run, "energy_error"), allowed);
    strata_run_destroy(run);
  }
}

TEST(it_is_computed_only_where_it_is_wanted) {
  strata_run *run = run_gallery("lshape", OPTIONS("tolerance=1e-3"));
  assert_true(isnan(strata_run_history(run, 0, "error_bound")) && last(run, "error_bound") > 0);
  strata_run_destroy(run);
  run = run_gallery("lshape", OPTIONS("max_unknowns=500"));
  assert_true(isnan(last(run, "error_bound")));
  strata_run_destroy(run);
  run = run_gallery("lshape", OPTIONS("tolerance=1e-3", "error_bound=off"));
  assert_true(isnan(last(run, "error_bound")));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(a_run_that_ends_between_estimate_and_bound_says_so) {
  strata_run *run = run_gallery("lshape", OPTIONS("max_phases=5", "error_bound=on"));
  const double between =
      (last(run, "error_estimate") + last(run, "error_bound")) / 2 / last(run, "energy_norm");
  strata_run_destroy(run);
  run = run_gallery("lshape", OPTIONS("max_phases=5", option("tolerance=%g", between)));
  assert_string_equal(strata_run_stop_reason(run), "max_phases");
  assert_non_null(warning_with(run, "but the guaranteed bound does not"));
  strata_run_destroy(run);
}

TEST(where_it_cannot_hold_the_run_says_why) {
  static const char *const CASES[][2] = {
      {"boundary_conditions=flux = 1 at (0.5, 0.5)\nu = 0", "a point source"},
      {"boundary_conditions=u = 1 on x == 0\nu = 0", "values that jump"},
      {"reaction=-5", "is negative"},
      {"source_term=x^-0.4", "a pole"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *run = run_on(square_domain(2, 0), OPTIONS("error_bound=on", "max_unknowns=500", CASES[i][0]));
    assert_true(isnan(last(run, "error_bound")));
    assert_contains(warning_with(run, "only estimated"), CASES[i][1]);
    strata_run_destroy(run);
  }
}

/* The source of r^a is like r^(a - 2), and its square has an integral only if a > 1. */
TEST(a_pole_off_the_vertices_is_found_in_every_phase) {
  static const char *const WAYS[] = {"adaptivity=hp", "degree=4", "degree=1"};
  static const char *const PLACES[] = {"x - 0.57, y - 0.75", "x - 0.37, y - 0.41"};
  static const double POWERS[] = {0.3, 0.9, 1.2};
  for (int i = 0; i < COUNT_OF(WAYS) * COUNT_OF(PLACES) * COUNT_OF(POWERS); i++) {
    const double power = POWERS[i / 6];
    strata_run *run = run_on(square_domain(4, 0),
                             OPTIONS("error_bound=on", "max_unknowns=1500", WAYS[i % 3], "source_term=auto",
                                     option("exact_solution=hypot(%s)^%g", PLACES[i % 2], power),
                                     "boundary_conditions=u = exact"));
    for (int phase = 0; phase < strata_run_phase_count(run); phase++) {
      const double bound = strata_run_history(run, phase, "error_bound");
      assert_true(power < 1 ? isnan(bound) : bound >= strata_run_history(run, phase, "energy_error"));
    }
    if (power < 1) assert_contains(warning_with(run, "a pole"), "far too low");
    strata_run_destroy(run);
  }
}

static vec3 trapezium(double s, double t) { return (vec3){1 + s, t * (1 + s), 0}; }

/* The first solution is linear. Only the flux through the slanted side shows that it is wrong. */
TEST(a_mesh_without_free_nodes_is_not_taken_for_exact) {
  static const char *const WAYS[] = {"discretization=nested", "discretization=general",
                                     "boundary_conditions=u = 1 on x == 1\nu = 0 on x == 2\nflux = 0"};
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_on(grid_domain((grid){trapezium, 1, .along = 2}),
                             OPTIONS("source_term=0", "boundary_conditions=u = 1 on x == 1\nu = 0 on x == 2",
                                     "degree=1", "max_unknowns=100", WAYS[i]));
    assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
    strata_run_destroy(run);
  }
}

TEST(the_estimate_is_near_the_error_where_data_vary) {
  strata_run *run = run_gallery("peak", OPTIONS("degree=8", "max_unknowns=5000"));
  assert_between(last(run, "effectivity"), 0.5, 2);
  strata_run_destroy(run);
  run = run_on(grid_domain((grid){slab, 4, .along = 2}),
               OPTIONS("diffusion=x", "source_term=x", "boundary_conditions=u = 0 on x == 2", "degree=2"));
  assert_between(last(run, "error_estimate"), 0, 1e-12);
  strata_run_destroy(run);
  run = run_on(grid_domain((grid){slab, 4, .along = 2}),
               OPTIONS("diffusion=x", "source_term=auto", "exact_solution=cos(x)*exp(y)",
                       "boundary_conditions=flux = 0 on x == 0\nu = exact", "degree=3", "max_unknowns=5000"));
  for (int k = 0; k < strata_run_phase_count(run); k++)
    assert_between(strata_run_history(run, k, "effectivity"), 0.5, 2);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(it_is_sharp_at_every_degree),
                                     cmocka_unit_test(it_holds_under_every_division),
                                     cmocka_unit_test(it_covers_tensors_jumps_and_reaction),
                                     cmocka_unit_test(it_covers_the_rules),
                                     cmocka_unit_test(it_covers_curves_and_surfaces),
                                     cmocka_unit_test(it_includes_the_algebraic_error),
                                     cmocka_unit_test(it_includes_the_error_of_the_data),
                                     cmocka_unit_test(it_includes_the_error_of_rough_sources),
                                     cmocka_unit_test(a_pole_at_a_point_of_its_rule_is_no_error),
                                     cmocka_unit_test(a_tolerance_that_is_claimed_is_met),
                                     cmocka_unit_test(it_is_computed_only_where_it_is_wanted),
                                     cmocka_unit_test(a_run_that_ends_between_estimate_and_bound_says_so),
                                     cmocka_unit_test(where_it_cannot_hold_the_run_says_why),
                                     cmocka_unit_test(a_pole_off_the_vertices_is_found_in_every_phase),
                                     cmocka_unit_test(a_mesh_without_free_nodes_is_not_taken_for_exact),
                                     cmocka_unit_test(the_estimate_is_near_the_error_where_data_vary)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
