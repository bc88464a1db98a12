/* Rules on regions, inner lines and points; and the data that samples would miss. */
#include "support/meshes.h"
#include "support/shapes.h"

static const char *const WAYS[] = {"discretization=nested", "discretization=general", "division=regular"};

static strata_domain *layers(void) { return grid_domain((grid){slab, 4, .along = 2}); }

TEST(a_region_holds_its_value) {
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_on(grid_domain((grid){ring, 2, 8, .order = 2}),
                             OPTIONS("source_term=0", "boundary_conditions=u = 1 in first\nu = 0", WAYS[i],
                                     "degree=3", "tolerance=1e-4"));
    assert_near(last(run, "flux_1"), 2 * M_PI / log(2 / 1.5), 1e-5);
    assert_near(total_flux(run), 0, 1e-10);
    assert_near(u_at(run, -1, 0.9, 0.9), 1, 1e-14);
    assert_between(last(run, "cycles"), i < 2, 10);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(a_region_absorbs_its_own_source_and_may_vary) {
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_on(layers(), OPTIONS("exact_solution=exp(x)*cos(3*y)", "source_term=auto",
                                               "boundary_conditions=u = exact in x < 1\nu = exact", WAYS[i]));
    assert_between(fitted_rate(run, "energy_error", 1500), 0.85, 1.2);
    assert_between(last(run, "effectivity"), 0.5, 1.5);
    assert_near(total_flux(run), -8 * (exp(2) - 1) * sin(3) / 3, 1e-8);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(a_line_source_flows_to_both_sides) {
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_on(
        layers(),
        OPTIONS(
            "exact_solution=cos(pi*y)*exp(-pi*abs(x - 1)) + 1 - abs(x - 1)", "source_term=0", WAYS[i],
            "boundary_conditions=flux = 2*pi*cos(pi*y) + 2 + 5*(exact - u) on x == 1\nu = exact on nx != 0"));
    assert_between(fitted_rate(run, "energy_error", 1500), 0.85, 1.2);
    assert_between(last(run, "effectivity"), 0.5, 1.5);
    assert_near(last(run, "flux_1"), 2, 1e-6);
    assert_near(total_flux(run), 0, 1e-11);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

/* A magnet's source dx(M) is M.n on its faces. */
TEST(each_side_of_a_line_adds_its_own_normal) {
  strata_run *run = run_on(
      layers(), OPTIONS("source_term=0", "boundary_conditions=flux = -first*nx on x == 1\nu = 0 on nx != 0"));
  assert_near(last(run, "integral"), -0.5, 1e-13);
  assert_string_equal(strata_run_stop_reason(run), "precision");
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(around_takes_the_inner_and_the_outer_edges_of_a_region) {
  static const char *const REGIONS[] = {"first", "x < 1", "not second"};
  for (int i = 0; i < COUNT_OF(REGIONS); i++) {
    strata_run *run = run_on(
        layers(),
        OPTIONS("source_term=0",
                option("boundary_conditions=u = 0 on x == 2\nflux = -first*nx around %s", REGIONS[i])));
    assert_near(last(run, "integral"), 0.5, 1e-13);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
  strata_run *run = run_on(layers(), OPTIONS("source_term=0", "definitions=around = 2",
                                             "boundary_conditions=contact = around around first\n"
                                             "u = 1 on x == 0\nu = 0 on x == 2"));
  assert_near(last(run, "flux_2"), 1 / 2.5, 1e-13);
  strata_run_destroy(run);
}

TEST(each_alternative_of_a_place_is_read_by_itself) {
  strata_run *run = run_on(
      layers(), OPTIONS("source_term=0", "boundary_conditions=u = 1 on x == 0 or x == 1\nu = 0 on x == 2"));
  assert_near(last(run, "integral"), 1.5, 1e-13);
  assert_no_warnings(run);
  strata_run_destroy(run);
  run = run_on(layers(),
               OPTIONS("source_term=0", "max_phases=1",
                       "boundary_conditions=flux = 1 on y < 0.5 and (x == 0 or x == 1)\nu = 0 on x == 2"));
  assert_near(last(run, "flux_1"), 1, 1e-13);
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(a_point_source_converges_away_from_its_point) {
  static const vec2 POINTS[] = {{1, 0.5}, {0.75, 0.5}, {0.63, 0.29}, {0.7, 0.5001}, {1.0003, 0.4999}};
  for (int i = 0; i < COUNT_OF(POINTS); i++) {
    const vec2 at = POINTS[i];
    strata_run *run =
        run_on(layers(),
               OPTIONS("source_term=0", "degree=3", "tolerance=1e-4", "max_unknowns=200000", WAYS[i % 3],
                       option("boundary_conditions=flux = 2*pi at (%g, %g)\nu = -log(hypot(x - %g, y - %g))",
                              at.x, at.y, at.x, at.y)));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_near(u_at(run, -1, at.x + 0.03, at.y + 0.04), -log(0.05), 1e-4);
    assert_near(last(run, "flux_1"), 2 * M_PI, 0);
    assert_near(total_flux(run), 0, 1e-10);
    assert_non_null(warning_with(run, "u is infinite at the point source"));
    strata_snapshot *snapshot = snapshot_of(run, 0);
    assert_between(angles_of(snapshot).least, 15, 60);
    strata_snapshot_destroy(snapshot);
    strata_run_destroy(run);
  }
}

/* The unit square, with a vertex cell at (0.3, 0.6) and one at both ends of x = 0. */
static strata_domain *square_with_points(void) {
  strata_error error;
  strata_domain *domain = square_domain(1, 0);
  assert_ok(strata_domain_add_points(domain, 2, (double[]){0.3, 0.6, 0, 5, 5, 0}, &error));
  assert_ok(strata_domain_add_cells(domain, STRATA_VERTICES, 4, 1, (int[]){4, 0, 2, 5}, &error));
  static const int ARRAYS[][6] = {{0, 0, 7, 0, 0, 0}, {0, 0, 0, 1, 1, 0}, {0, 0, 0, 0, 0, 1}};
  for (int i = 0; i < 3; i++)
    assert_ok(strata_domain_add_array(domain,
                                      &(strata_array){(const char *[]){"rate", "fixed", "far"}[i],
                                                      STRATA_ON_CELLS, STRATA_INT, 1, ARRAYS[i]},
                                      &error));
  assert_ok(strata_domain_add_array(
      domain, &(strata_array){"held", STRATA_ON_POINTS, STRATA_INT, 1, (int[]){0, 1, 0, 1, 0, 0}}, &error));
  return domain;
}

TEST(points_and_node_sets_have_names) {
  strata_run *run = run_on(
      square_with_points(),
      OPTIONS("source_term=0", "boundary_conditions=u = 0 on fixed\nu = 0 on held\nflux = rate at rate > 0",
              "tolerance=1e-2"));
  assert_near(last(run, "flux_1"), -7 * 0.7, 1e-3); /* by reciprocity, as 1 - x there */
  assert_near(last(run, "flux_2"), -7 * 0.3, 1e-3);
  strata_run_destroy(run);
  run = run_on(
      square_with_points(),
      OPTIONS("source_term=0", "boundary_conditions=u = 0 on x == 0\nflux = 1 at held", "max_phases=1"));
  assert_near(last(run, "flux_2"), 2, 0);
  strata_run_destroy(run);
  assert_contains(failure_on(square_with_points(), OPTIONS("boundary_conditions=flux = 1 at far")).message,
                  "(5, 5) is not in the domain");
  assert_contains(failure_on(square_with_points(), OPTIONS("source_term=rate")).message,
                  "'rate' names points");
}

TEST(a_point_fixes_the_constant) {
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run =
        run_on(layers(), OPTIONS("source_term=cos(pi*x/2)", "boundary_conditions=u = 3 at (1, 1/3)",
                                 "tolerance=1e-4", WAYS[i]));
    assert_near(u_at(run, -1, 0, 0.5), 3 + 4 / (M_PI * M_PI), 1e-5);
    assert_between(last(run, "cycles"), i < 2, 15);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(rules_that_cannot_mean_what_they_say_are_named) {
  static const char *const REFUSED[][2] = {{"flux = 1 in first", "part of the source_term"},
                                           {"flux = -u at (1, 1)", "no size"},
                                           {"u = 0 at (3, 0)", "not in the domain"},
                                           {"u = 0 at (1, 1, 1)", "not in the plane"},
                                           {"u = 0 at (x, 1)", "must be numbers"},
                                           {"u = nx in first", "only edges"},
                                           {"heat = 1", "a rule is written"}};
  for (int i = 0; i < COUNT_OF(REFUSED); i++)
    assert_contains(failure_on(layers(), OPTIONS(option("boundary_conditions=%s", REFUSED[i][0]))).message,
                    REFUSED[i][1]);
  static const char *const WARNED[][2] = {
      {"u = 0 at (0, 0)", "lets -2 flow in through the point (0, 0)"},
      {"u = 0 on first", "write in for on"},
      {"u = 0\nflux = first*nx on first", "write around for on"},
      {"u = 0 on x == 0 or x == 0.7", "joined by or fits no edge"},
      {"u = 0 around x > 5\nu = 0", "fits no region"},
      {"u = periodic(y == 0) on y == 1\nu = 0 on x == 2\nflux = 1 around first", "both be periodic and have"},
      {"flux = 1 on y == 1 and x < 1\nflux = 1 on y == 0 and x < 1\nu = periodic(y == 0) on y == 1\nu = 0",
       "both be periodic and have"},
      {"u = 0 on x == 0\nflux = 1 on x == 1\nu = floating in second", "no effect at (1, "},
      {"u = 0\nu = 5 at (0, 0.5)", "no effect on u at (0, 0.5)"},
      {"flux = 1 at (0.3, 0.5)\nu = 0 in first", "no effect on u at (0.3, 0.5)"},
      {"u = 0 in x < 0.7", "ends inside the triangle"},
      {"u = 0 in first\nu = 1 in second", "jump by 1"},
      {"u = 0 in first\nu = 1 in first", "no effect"},
      {"u = 0\nflux = 1 at x == 5", "fits no point"},
      {"flux = nx on x == 1\nu = 0", "each side adds its own"},
      {"contact = 0 on x == 1\nflux = 1 at (1, 0.5)\nu = 0", "one of its sides"},
      {"u = if(abs(y - 0.3) < 1e-3, 1, 0)", "jump by 1"}};
  for (int i = 0; i < COUNT_OF(WARNED); i++) {
    strata_run *run =
        run_on(layers(), OPTIONS(option("boundary_conditions=%s", WARNED[i][0]), "max_unknowns=1000"));
    if (!warning_with(run, WARNED[i][1])) fail_msg("%s", WARNED[i][0]);
    strata_run_destroy(run);
  }
}

TEST(the_derivative_of_a_jump_is_not_dropped_in_silence) {
  assert_contains(failure_on(layers(), OPTIONS("source_term=dx(if(first, 1, 0))")).message,
                  "write it as a rule");
  assert_contains(failure_on(layers(), OPTIONS("definitions=f = dy(y < 0.3)", "source_term=f")).message,
                  "write it as a rule");
  static const char *const SOURCES[] = {"dx(first*y)", "dx(if(x < 0.3, y, 0))", "dy(first*y)",
                                        "dx(if(x < 0.3, x - 0.3, 0)) + dx(abs(x - 1))"};
  for (int i = 0; i < COUNT_OF(SOURCES); i++) {
    strata_run *run = run_on(layers(), OPTIONS(option("source_term=%s", SOURCES[i]), "max_phases=1"));
    assert_int_equal(warning_with(run, "what jumps") != NULL, i < 2);
    strata_run_destroy(run);
  }
}

TEST(small_sources_are_found) {
  static const char *const CASES[][2] = {
      {"source_term=if(hypot(x - 0.7, y - 0.3) < 1e-4, 1e8/pi, 0)", "boundary_conditions=u = 0"},
      {"source_term=(abs(x - 1.2) < 1e-3)*(abs(y - 0.5) < 1e-3)/4e-6", "boundary_conditions=u = 0"},
      {"source_term=if(abs(x + y - 1.23) < 1e-3, 500, 0)", "boundary_conditions=u = 0"},
      {"source_term=0", "boundary_conditions=u = 0 on x == 0\nflux = if(abs(y - 0.3) < 1e-4, 5000, 0)"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    for (int way = 0; way < 2; way++) {
      strata_run *run = run_on(
          layers(), OPTIONS(CASES[i][0], CASES[i][1], WAYS[way], "tolerance=1e-2", "max_unknowns=100000"));
      assert_string_equal(strata_run_stop_reason(run), "tolerance");
      assert_near(last(run, "flux_1"), -1, 1e-2);
      strata_run_destroy(run);
    }
}

/* A film of resistance 1 in series with the slab's 2. It is too thin to resolve, but the run must not claim
 * otherwise. */
TEST(a_thin_layer_is_not_overlooked) {
  strata_run *run =
      run_on(layers(), OPTIONS("diffusion=if(abs(x - 0.7) < 5e-5, 1e-4, 1)", "source_term=0",
                               "boundary_conditions=u = 1 on x == 0\nu = 0 on x == 2", "tolerance=1e-2"));
  assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
  strata_run_destroy(run);
}

TEST(the_flux_is_right_on_both_sides_of_an_interface) {
  static const char *const DIFFUSIONS[] = {"diffusion=if(second, 100, 1)", "diffusion=if(x > 1, 100, 1)"};
  for (int i = 0; i < COUNT_OF(DIFFUSIONS); i++) {
    strata_run *run =
        run_on(layers(), OPTIONS(DIFFUSIONS[i], "source_term=0",
                                 "boundary_conditions=u = 1 on y == 0\nu = 0 on y == 1", "degree=3"));
    strata_snapshot *snapshot = snapshot_of(run, -1);
    assert_int_equal(strata_snapshot_point_count(snapshot), last(run, "unknowns") + 7);
    for (int cell = 0; cell < strata_snapshot_cell_count(snapshot); cell++)
      for (int k = 0; k < 10; k++) {
        const int point = node_in(snapshot, cell, k);
        assert_near(reals(snapshot, "flux")[3 * point + 1], centre_of(snapshot, cell).x > 1 ? 100 : 1, 1e-9);
        assert_near(reals(snapshot, "u")[point], 1 - point_at(snapshot, point).y, 1e-12);
        assert_near(distance(point_at(snapshot, point),
                             point_at(snapshot, integers(snapshot, "original_node")[point])),
                    0, 0);
      }
    strata_snapshot_destroy(snapshot);
    strata_run_destroy(run);
  }
}

/* As for the field of a coil about an axis. With u = x^2 exp(y), 2 exp(y) leaves through x = 0. */
TEST(the_flux_has_its_limit_where_the_diffusion_is_infinite) {
  strata_run *run =
      run_on(grid_domain((grid){slab, 4, .along = 2}),
             OPTIONS("diffusion=1/x", "definitions=w = x^2*exp(y)", "source_term=-x*exp(y)", "degree=3",
                     "boundary_conditions=u = 0 on x == 0\nu = w", "max_unknowns=10000"));
  strata_snapshot *snapshot = snapshot_of(run, -1);
  for (int point = 0; point < strata_snapshot_point_count(snapshot); point++)
    assert_near(reals(snapshot, "flux")[3 * point], -2 * exp(point_at(snapshot, point).y), 2e-3);
  assert_near(last(run, "flux_1"), -2 * (M_E - 1), 1e-4);
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
}

TEST(the_copies_of_a_node_are_one_in_the_next_solve) {
  strata_error error;
  strata_run *run = run_on(layers(), OPTIONS("diffusion=if(second, 100, 1)", "degree=1", "max_unknowns=200"));
  strata_snapshot *snapshot = snapshot_of(run, -1);
  strata_domain *domain = triangle_domain(0, NULL, 0, NULL);
  assert_ok(strata_domain_add_points(domain, strata_snapshot_point_count(snapshot),
                                     strata_snapshot_points(snapshot), &error));
  assert_ok(strata_domain_add_cells(domain, STRATA_POLYGON, strata_snapshot_cell_count(snapshot), 3,
                                    strata_snapshot_cells(snapshot), &error));
  for (int i = 0; strata_snapshot_array(snapshot, i); i++)
    assert_ok(strata_domain_add_array(domain, strata_snapshot_array(snapshot, i), &error));
  strata_run_destroy(run);
  run = run_on(domain, OPTIONS("source_term=0", "boundary_conditions=u = 2 on x == 0\nu = 0 on x == 2"));
  assert_near(last(run, "flux_1"), 1, 1e-12);
  assert_no_warnings(run);
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
}

/* u = zero + unit v, on a domain of that size, with coefficients in other units too. */
static strata_run *run_in_units(double zero, double unit, double size, double power) {
  return run_on(
      lshape_domain(size, 0, 0),
      OPTIONS(
          option("definitions=zero = %.17g\nunit = %g\nL = %g\nk = %g", zero, unit, size, power),
          "diffusion=k", "reaction=k/L^2", "source_term=k/L^2*(zero + unit*x/L)", "tolerance=1e-3",
          "boundary_conditions=u = zero on x == L\nflux = k/L*(5 + x/L)*(zero + unit - u) on abs(y) == L"));
}

TEST(the_tolerance_is_the_same_in_any_units_and_for_any_zero) {
  static const double UNITS[][4] = {{273.15, 1, 1, 1}, {-459.67, 1.8, 1000, 1e-3}, {101325, 1, 1e-6, 1e9}};
  strata_run *plain = run_in_units(0, 1, 1, 1);
  assert_string_equal(strata_run_stop_reason(plain), "tolerance");
  for (int i = 0; i < COUNT_OF(UNITS); i++) {
    strata_run *run = run_in_units(UNITS[i][0], UNITS[i][1], UNITS[i][2], UNITS[i][3]);
    assert_int_equal(strata_run_phase_count(run), strata_run_phase_count(plain));
    assert_near(last(run, "relative_estimate") / last(plain, "relative_estimate"), 1, 1e-3);
    assert_near(last(run, "flux_2") / (UNITS[i][1] * UNITS[i][3]), last(plain, "flux_2"), 1e-7);
    strata_run_destroy(run);
  }
  strata_run_destroy(plain);
  strata_run *run =
      run_on(layers(), OPTIONS("source_term=0", "boundary_conditions=flux = 300 - u", "tolerance=1e-6"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_region_holds_its_value),
      cmocka_unit_test(a_region_absorbs_its_own_source_and_may_vary),
      cmocka_unit_test(a_line_source_flows_to_both_sides),
      cmocka_unit_test(each_side_of_a_line_adds_its_own_normal),
      cmocka_unit_test(around_takes_the_inner_and_the_outer_edges_of_a_region),
      cmocka_unit_test(each_alternative_of_a_place_is_read_by_itself),
      cmocka_unit_test(a_point_source_converges_away_from_its_point),
      cmocka_unit_test(points_and_node_sets_have_names),
      cmocka_unit_test(a_point_fixes_the_constant),
      cmocka_unit_test(rules_that_cannot_mean_what_they_say_are_named),
      cmocka_unit_test(the_derivative_of_a_jump_is_not_dropped_in_silence),
      cmocka_unit_test(small_sources_are_found),
      cmocka_unit_test(a_thin_layer_is_not_overlooked),
      cmocka_unit_test(the_flux_is_right_on_both_sides_of_an_interface),
      cmocka_unit_test(the_flux_has_its_limit_where_the_diffusion_is_infinite),
      cmocka_unit_test(the_copies_of_a_node_are_one_in_the_next_solve),
      cmocka_unit_test(the_tolerance_is_the_same_in_any_units_and_for_any_zero)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
