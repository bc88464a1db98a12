/* A degree for each triangle, against known solutions. */
#include "base/kernel.h"
#include "support/claims.h"
#include "support/shapes.h"

#define HP "adaptivity=hp"

static strata_domain *slab_domain(void) { return grid_domain((grid){slab, 4, .along = 2}); }

/* The run has met its tolerance, by the true error. */
static void expect_tolerance(strata_run *run, double tolerance, int most_unknowns) {
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_between(last(run, "energy_error") / last(run, "energy_norm"), 0, tolerance);
  assert_between(last(run, "effectivity"), 0.5, 2);
  assert_between(last(run, "error_bound") / last(run, "energy_error"), 1, 2);
  assert_between(last(run, "unknowns"), 1, most_unknowns);
  strata_run_destroy(run);
}

TEST(six_digits_on_the_l_shape_take_under_ten_thousand_unknowns) {
  expect_tolerance(run_gallery("lshape", OPTIONS(HP, "tolerance=1e-6")), 1e-6, 10000);
}

/* No fixed degree up to 8 has a rate above 4, and an exponential one rises without end. */
TEST(the_error_falls_exponentially) {
  static const char *const CASES[][2] = {{"lshape", "20000"},      {"slit", "60000"},
                                         {"peak", "12000"},        {"sharp_peak", "12000"},
                                         {"coaxial_line", "3000"}, {"corner", "20000"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *run = run_gallery(CASES[i][0], OPTIONS(HP, option("max_unknowns=%s", CASES[i][1])));
    print_message("%s: %.2g at %.0f, rate %.2f\n", CASES[i][0], last(run, "energy_error"),
                  last(run, "unknowns"), fitted_rate(run, "energy_error", (int)last(run, "unknowns") / 4));
    assert_between(fitted_rate(run, "energy_error", (int)last(run, "unknowns") / 4), 4, INFINITY);
    assert_between(last(run, "effectivity"), 0.5, 2);
    assert_between(last(run, "cycles"), 1, 20);
    strata_run_destroy(run);
  }
}

TEST(each_strategy_beats_the_fixed_degrees) {
  static const char *const STRATEGIES[] = {"prediction", "coefficient_decay", "efficiency"};
  double fewest = INFINITY;
  for (int p = 4; p <= 8; p += 2) {
    strata_run *run =
        run_gallery("kellogg", OPTIONS(option("degree=%d", p), "tolerance=1e-2", "max_unknowns=1e5"));
    fewest = smaller(fewest, last(run, "unknowns"));
    strata_run_destroy(run);
  }
  for (int i = 0; i < COUNT_OF(STRATEGIES); i++) {
    const char *strategy = option("hp_strategy=%s", STRATEGIES[i]);
    expect_tolerance(run_gallery("kellogg", OPTIONS(HP, strategy, "tolerance=1e-2")), 1e-2, (int)fewest);
    expect_tolerance(run_gallery("lshape", OPTIONS(HP, strategy, "tolerance=1e-6")), 1e-6, 20000);
  }
}

TEST(it_starts_from_any_degree_and_reproduces_its_polynomials) {
  for (int p = 1; p <= 8; p++) {
    strata_run *run =
        run_on(square_domain(3, 5), OPTIONS(HP, option("degree=%d", p), "source_term=auto", "reaction=2",
                                            option("exact_solution=(x - 0.7*y + 0.3)^%d + x", p),
                                            "boundary_conditions=u = exact"));
    assert_string_equal(strata_run_stop_reason(run), "precision");
    assert_int_equal(strata_run_phase_count(run), 1);
    assert_int_equal(last(run, "unknowns"), (3 * p + 1) * (3 * p + 1));
    assert_between(last(run, "max_error"), 0, 1e-12);
    strata_run_destroy(run);
  }
}

/* u is smooth enough for low degrees, but K is not. */
TEST(no_phase_is_worse_than_the_last_where_coefficients_vary) {
  strata_run *run = run_on(square_domain(5, 3),
                           OPTIONS(HP, "diffusion=exp(12*x*y)", "exact_solution=sin(2*x + y) + x*y",
                                   "source_term=auto", "boundary_conditions=u = exact", "max_unknowns=2500"));
  for (int phase = 1; phase < strata_run_phase_count(run); phase++)
    assert_true(strata_run_history(run, phase, "error_estimate") <
                strata_run_history(run, phase - 1, "error_estimate"));
  assert_between(last(run, "energy_error") / last(run, "energy_norm"), 0, 1e-8);
  strata_run_destroy(run);
}

TEST(multigrid_and_the_direct_solver_agree) {
  strata_run *runs[2];
  for (int i = 0; i < 2; i++)
    runs[i] = run_gallery("rice54",
                          OPTIONS(HP, "max_phases=2", "degree=5", i ? "solver=direct" : "solver=multigrid"));
  assert_true(last(runs[0], "cycles") > 0 && last(runs[1], "cycles") == 0);
  assert_near(last(runs[0], "energy_error") / last(runs[1], "energy_error"), 1, 1e-4);
  for (int i = 0; i < 2; i++) strata_run_destroy(runs[i]);
}

TEST(threads_do_not_change_the_result) {
  strata_run *runs[2];
  for (int i = 0; i < 2; i++)
    runs[i] = run_gallery(
        "multiple", OPTIONS(HP, "max_unknowns=60000", "measure_errors=off", option("threads=%d", i + 1)));
  assert_true(last(runs[0], "error_estimate") == last(runs[1], "error_estimate"));
  assert_true(last(runs[0], "integral") == last(runs[1], "integral"));
  for (int i = 0; i < 2; i++) strata_run_destroy(runs[i]);
}

/* Each is on (0, 2) x (0, 1), with the size of the flux under its first rule. */
TEST(it_takes_every_rule) {
  const struct {
    const char *solution, *rules;
    double flux;
  } cases[] = {
      {"exp(x)*(2 + cos(pi*y))", "flux = exact + 5*(exact - u) on x == 2\nu = exact on x == 0", 2 * exp(2)},
      {"exp(x + y)", "u = exact on x == 0\nu = exact", 1 - M_E},
      {"cos(pi*x)*cos(pi*y)", "flux = 0", 0},
      {"sin(pi*x)*cos(pi*y) + x/2", "u = periodic(x == 0) + 1 on x == 2\nu = 0 at (0, 0)", 0.5},
      {"sin(pi*x/2 + 1)*cos(pi*y)", "u = -periodic(x == 0) on x == 2", 0},
      {"((x - 1)^2 - 1)^2*exp(y) + x*sin(y)",
       "u = periodic(x == 0) + 2*sin(y) on x == 2\nu = exact on y == 0 or y == 1", 1 - cos(1)},
      {"abs(x - 1)*exp(y)", "flux = -2*exp(y) on x == 1\nu = exact", 2 - 2 * M_E},
      {"(x + (x > 1)/4)*exp(y)", "contact = 4 on x == 1\nu = exact on x == 0 or x == 2\nflux = ny*exact",
       M_E - 1},
      {"(x - 2)*cos(pi*y) + 3", "u = floating on x == 2\nu = exact on x == 0", 0},
      {"exp(x + y)", "u = exact in x > 1\nu = exact on x == 0\nflux = ny*exact", NAN},
      {"min(x - 1, 0)*cos(pi*y) + 3", "u = floating in x > 1\nu = exact on x == 0", 0}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    strata_run *run = run_on(slab_domain(), OPTIONS(HP, "tolerance=1e-7", "error_bound=on",
                                                    option("exact_solution=%s", cases[i].solution),
                                                    "source_term=-dx(dx(exact)) - dy(dy(exact))",
                                                    option("boundary_conditions=%s", cases[i].rules)));
    assert_bounded(run, 2);
    if (!isnan(cases[i].flux)) assert_near(fabs(last(run, "flux_1")), fabs(cases[i].flux), 1e-7);
    expect_tolerance(run, 1e-7, 2000);
  }
}

TEST(it_takes_tensors_jumps_and_reaction) {
  static const char *const CASES[][3] = {
      {"diffusion=1 + x^2", "diffusion_y=100", "diffusion_xy=8*y"},
      {"diffusion=1e-4", "reaction=1 + x", "degree=1"},
      {"diffusion=if(x < 0.5, 1, 1000)", "exact_solution=if(x < 0.5, 1000, 1)*(x - 0.5)*exp(y)", "degree=2"},
      {"coordinates=axisymmetric", "exact_solution=cos(x)*exp(y)", "degree=2"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *run =
        run_on(square_domain(2, 0),
               OPTIONS(HP, "tolerance=1e-7", "exact_solution=exp(x)*sin(3*y)", "source_term=auto",
                       i == 3 ? "boundary_conditions=u = exact on x > 0" : "boundary_conditions=u = exact",
                       CASES[i][0], CASES[i][1], CASES[i][2]));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_between(last(run, "error_bound") / last(run, "energy_error"), 1, 2);
    assert_between(last(run, "unknowns"), 1, 2000);
    strata_run_destroy(run);
  }
}

/* z is a spherical harmonic, with the eigenvalue 2. */
TEST(it_follows_curves_and_surfaces) {
  strata_run *run = run_gallery("coaxial_line", OPTIONS(HP, "tolerance=1e-7"));
  assert_near(last(run, "flux_1"), 2.25 * 8.8541878 * 2 * M_PI / log(3.5), 1e-7);
  expect_tolerance(run, 1e-7, 6000);
  expect_tolerance(
      run_on(sphere_domain(4, 10), OPTIONS(HP, "tolerance=1e-5", "reaction=1", "exact_solution=z",
                                           "source_term=3*z", "boundary_conditions=flux = 0")),
      1e-5, 6000);
}

TEST(the_bound_covers_rough_sources) {
  static const char *const SOLUTIONS[] = {"x^2.3", "x^1.95", "max(0, x - 0.37)^2", "r^1.2"};
  for (int i = 0; i < COUNT_OF(SOLUTIONS); i++) {
    strata_run *run =
        run_on(square_domain(1, 0),
               OPTIONS(HP, "error_bound=on", option("exact_solution=%s", SOLUTIONS[i]), "source_term=auto",
                       "max_unknowns=2500",
                       "boundary_conditions=u = exact on x == 1\nflux = dx(exact)*nx + dy(exact)*ny"));
    assert_bounded(run, 8);
    strata_run_destroy(run);
  }
}

/* The flux is like r^-0.7, so there is no bound, and the estimate must do. */
TEST(a_pole_in_the_flux_is_not_underestimated) {
  const char *const settings[] = {HP, "degree=2", "degree=6"};
  for (int i = 0; i < COUNT_OF(settings); i++) {
    strata_run *run =
        run_on(square_domain(3, 4),
               OPTIONS(settings[i], "exact_solution=r^0.3*cos(0.3*theta)", "source_term=0", "tolerance=0.05",
                       "boundary_conditions=flux = dx(exact)*nx + dy(exact)*ny"));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_between(last(run, "effectivity"), 0.7, 3);
    strata_run_destroy(run);
  }
}

/* All of the error is that of quadrature, in one triangle. */
TEST(a_goal_finds_a_pole_in_the_flux) {
  strata_run *run =
      run_on(square_domain(3, 4),
             OPTIONS(HP, "source_term=0", "quantities=q = integral(flux) on x == 1", "goal=q",
                     "tolerance=1e-3", "boundary_conditions=u = 0 on x == 1\nflux = y^-0.7 on x == 0"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_honest(run, "q", -1 / 0.3, 1e-3 / 0.3);
  assert_between(last(run, "unknowns"), 1, 3000);
  strata_run_destroy(run);
}

/* The four sides in turn add up to u = 1. */
TEST(a_jump_in_the_boundary_values_is_seen) {
  for (int p = 1; p <= 2; p++) {
    strata_run *run = run_on(square_domain(1, 0), OPTIONS(HP, option("degree=%d", p), "source_term=0",
                                                          "boundary_conditions=u = 1 on y == 1\nu = 0"));
    assert_near(u_at(run, -1, 0.5, 0.5), 0.25, 1e-4);
    assert_non_null(warning_with(run, "jump"));
    strata_run_destroy(run);
  }
}

TEST(a_point_source_gives_greens_function) {
  strata_run *run = run_on(
      slab_domain(), OPTIONS(HP, "source_term=0", "tolerance=1e-5", "max_unknowns=30000",
                             "boundary_conditions=flux = 2*pi at (1, 0.5)\nu = -log(hypot(x - 1, y - 0.5))"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_near(u_at(run, -1, 1.3, 0.6), -log(hypot(0.3, 0.1)), 1e-5);
  assert_near(last(run, "flux_2"), -2 * M_PI, 1e-9);
  strata_run_destroy(run);
}

TEST(quantities_are_within_their_errors_and_can_be_goals) {
  const struct {
    const char *formula;
    double truth;
  } cases[] = {{"u at (0.3, 0.4)", exp(0.3) * sin(0.4)},
               {"integral(u^2)", (exp(4) - 1) / 2 * (0.5 - sin(2) / 4)},
               {"integral(flux) on x == 2", exp(2) * (1 - cos(1))},
               {"integral(y^2*flux) on x == 2", exp(2) * (2 * sin(1) + cos(1) - 2)},
               {"maximum(u)", exp(2) * sin(1)}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    strata_run *run =
        run_on(slab_domain(), OPTIONS(HP, "source_term=0", "boundary_conditions=u = exp(x)*sin(y)", "goal=q",
                                      option("quantities=q = %s", cases[i].formula), "tolerance=1e-8"));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_honest(run, "q", cases[i].truth, 1e-8 * cases[i].truth);
    assert_between(last(run, "unknowns"), 1, 3000);
    strata_run_destroy(run);
  }
}

/* The steepest slope of the square's torsion function is in the middle of each side, and a sum over odd k. */
TEST(a_goal_may_have_several_places) {
  double truth = 0.5;
  for (int k = 1; k < 20; k += 2) truth -= 4 / square(M_PI * k) / cosh(M_PI * k / 2);
  strata_run *run = run_on(square_domain(3, 4), OPTIONS(HP, "quantities=q = maximum(hypot(dx(u), dy(u)))",
                                                        "goal=q", "tolerance=1e-5", "max_phases=25"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_near(last(run, "q"), truth, last(run, "q_error"));
  strata_run_destroy(run);
}

TEST(anisotropy_keeps_the_estimate_and_the_rate) {
  for (int digits = 2; digits <= 8; digits += 3) {
    strata_run *run = run_on(
        square_domain(3, 4),
        OPTIONS(HP, option("diffusion_y=1e-%d", digits), "exact_solution=sin(3*x)*exp(y)", "source_term=auto",
                "boundary_conditions=u = exact", "error_bound=off", "tolerance=1e-6"));
    assert_between(last(run, "effectivity"), 0.5, 2);
    assert_between(last(run, "unknowns"), 1, 1500);
    strata_run_destroy(run);
  }
}

TEST(a_goal_gets_past_a_corner) {
  const double truth = cbrt(0.5) * sin(M_PI / 2); /* r^(2/3) sin(2 theta / 3) at (-1/2, 1/2) */
  strata_run *run =
      run_gallery("lshape", OPTIONS(HP, "quantities=q = u at (-0.5, 0.5)", "goal=q", "tolerance=1e-9"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_honest(run, "q", truth, 1e-9 * truth);
  strata_run_destroy(run);
}

/* The cells have the highest degree, and a triangle of degree p has no (p + 1)-th difference along its edges.
 */
TEST(a_snapshot_has_the_degrees_and_the_solution) {
  strata_run *run = run_gallery("lshape", OPTIONS(HP, "tolerance=1e-7"));
  for (int phase = 0; phase < strata_run_phase_count(run); phase++) {
    strata_snapshot *snapshot;
    assert_int_equal(strata_snapshot_create(&snapshot, run, phase, NULL), STRATA_OK);
    const int top = strata_snapshot_degree(snapshot), n = (top + 1) * (top + 2) / 2,
              *degree = strata_snapshot_find(snapshot, "degree")->values;
    const double *u = strata_snapshot_find(snapshot, "u")->values, *xyz = strata_snapshot_points(snapshot);
    int highest = 0;
    for (int c = 0; c < strata_snapshot_cell_count(snapshot); c++) {
      const int *nodes = strata_snapshot_cells(snapshot) + c * n, inner = nodes[n - 1];
      double along[11] = {u[nodes[0]]};
      for (int j = 1; j <= top; j++) along[j] = u[nodes[j < top ? 2 + j : 1]];
      for (int order = 0; order <= degree[c]; order++)
        for (int j = 0; j < top - order; j++) along[j] = along[j + 1] - along[j];
      if (degree[c] < top) assert_near(along[0], 0, 1e-12);
      assert_between(degree[c], 2, 10);
      if (c % 20 == 0) assert_near(u_at(run, phase, xyz[3 * inner], xyz[3 * inner + 1]), u[inner], 1e-13);
      highest = max_int(highest, degree[c]);
    }
    assert_int_equal(highest, top);
    if (phase + 1 == strata_run_phase_count(run)) assert_int_equal(top, 10);
    strata_snapshot_destroy(snapshot);
  }
  strata_run_destroy(run);
}

TEST(it_stops_at_precision_and_not_below_the_error) {
  strata_run *run =
      run_on(square_domain(2, 0), OPTIONS(HP, "exact_solution=exp(x)*sin(3*y)", "source_term=auto",
                                          "boundary_conditions=u = exact", "error_bound=on"));
  assert_string_equal(strata_run_stop_reason(run), "precision");
  assert_between(last(run, "energy_error"), 0, 1e-9);
  assert_bounded(run, INFINITY);
  strata_run_destroy(run);
}

TEST(what_it_does_not_take_is_refused_by_name) {
  static const char *const CASES[][2] = {{"division=regular", "division = newest_vertex"},
                                         {"indicator=true_max", "indicator = hierarchical"},
                                         {"marking=bulk", "marking = bulk"},
                                         {"discretization=nested", "discretization = auto"},
                                         {"interpolate=x*y", "interpolate"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    assert_contains(failure_on(square_domain(2, 0), OPTIONS(HP, "degree=4", CASES[i][0])).message,
                    CASES[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(six_digits_on_the_l_shape_take_under_ten_thousand_unknowns),
      cmocka_unit_test(the_error_falls_exponentially),
      cmocka_unit_test(each_strategy_beats_the_fixed_degrees),
      cmocka_unit_test(it_starts_from_any_degree_and_reproduces_its_polynomials),
      cmocka_unit_test(no_phase_is_worse_than_the_last_where_coefficients_vary),
      cmocka_unit_test(multigrid_and_the_direct_solver_agree),
      cmocka_unit_test(threads_do_not_change_the_result),
      cmocka_unit_test(it_takes_every_rule),
      cmocka_unit_test(it_takes_tensors_jumps_and_reaction),
      cmocka_unit_test(it_follows_curves_and_surfaces),
      cmocka_unit_test(the_bound_covers_rough_sources),
      cmocka_unit_test(a_pole_in_the_flux_is_not_underestimated),
      cmocka_unit_test(a_goal_finds_a_pole_in_the_flux),
      cmocka_unit_test(a_jump_in_the_boundary_values_is_seen),
      cmocka_unit_test(a_point_source_gives_greens_function),
      cmocka_unit_test(quantities_are_within_their_errors_and_can_be_goals),
      cmocka_unit_test(a_goal_may_have_several_places),
      cmocka_unit_test(anisotropy_keeps_the_estimate_and_the_rate),
      cmocka_unit_test(a_goal_gets_past_a_corner),
      cmocka_unit_test(a_snapshot_has_the_degrees_and_the_solution),
      cmocka_unit_test(it_stops_at_precision_and_not_below_the_error),
      cmocka_unit_test(what_it_does_not_take_is_refused_by_name)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
