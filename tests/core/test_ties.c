/* Periodic edges, floating conductors and contacts, against solutions in closed form. */
#include <float.h>

#include "support/shapes.h"

static const char *const WAYS[] = {"discretization=nested", "discretization=general", "solver=direct",
                                   "division=regular",      "division=longest_edge",  "division=hybrid"};

/* The vertices on x = 0 are evenly spaced, and those on x = 1 are not. */
static vec3 skewed(double s, double t) { return (vec3){s, t + 0.13 * s * sin(M_PI * t), 0}; }

static strata_domain *sector(void) {
  return triangle_domain(4, (double[]){0, 0, 1, 0, 0.5, sqrt(0.75), 0.4, 0}, 2, (int[]){0, 3, 2, 3, 1, 2});
}

static void assert_optimal(const strata_run *run, int p, bool multigrid) {
  assert_between(fitted_rate(run, "energy_error", 1500), 0.85 * p / 2, 1.3 * p / 2);
  assert_between(last(run, "effectivity"), 0.5, 1.6);
  assert_between(last(run, "cycles"), multigrid, multigrid ? 8 + p : 0);
  assert_no_warnings(run);
}

#define WAVE                                                         \
  "exact_solution=sin(2*pi*x + 1)*exp(y) + x*y", "source_term=auto", \
      "boundary_conditions=u = periodic(x == 0) + y on x == 1\nu = exact"

TEST(periodic_edges_need_not_match) {
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run =
        run_on(grid_domain((grid){skewed, 3, .along = 4}), OPTIONS(WAVE, WAYS[i], "max_unknowns=12000"));
    assert_optimal(run, 2, i < 2);
    assert_near(last(run, "flux_1"), 2 * M_PI * cos(1) * (exp(1) - 1) + 0.5, 1e-4);
    assert_near(u_at(run, -1, 1, 0.377) - u_at(run, -1, 0, 0.377), 0.377, 1e-12);
    assert_near(last(run, "flux_2"), 0, 1e-6);
    strata_run_destroy(run);
  }
}

TEST(periodic_edges_keep_the_rate_of_every_degree) {
  for (int p = 1; p <= 6; p++) {
    strata_run *run = run_on(
        square_domain(3, 7),
        OPTIONS("exact_solution=exp(2*sin(2*pi*x + 1) + cos(2*pi*y))", "source_term=auto", "reaction=1",
                "boundary_conditions=u = periodic(x == 0) on x == 1\nu = periodic(y == 0) on y == 1",
                option("degree=%d", p)));
    assert_optimal(run, p, true);
    strata_run_destroy(run);
  }
}

/* A checkerboard conducts as the geometric mean of its squares (Keller 1964). */
TEST(a_doubly_periodic_cell_gives_the_effective_conductivity) {
  for (int pinned = 0; pinned < 2; pinned++) {
    strata_run *run = run_on(
        square_domain(4, 0),
        OPTIONS(
            "diffusion=if((x < 0.25 or x > 0.75) == (y < 0.5), 4, 1)", "source_term=0", "tolerance=2e-3",
            "max_unknowns=100000",
            option(
                "boundary_conditions=u = periodic(x == 0) + 1 on x == 1\nu = periodic(y == 0) on y == 1\n%s",
                pinned ? "u = 7 at (1, 1)" : "")));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_near(last(run, "flux_1"), 2, 2e-5);
    assert_near(last(run, "flux_1"), pow(last(run, "energy_norm"), 2), 1e-5);
    assert_near(last(run, "flux_2"), 0, 2e-5);
    assert_near(pinned ? u_at(run, -1, 0, 0) : last(run, "integral"), 6 * pinned, 1e-10);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(a_sector_is_antiperiodic) {
  for (int i = 0; i < 4; i++) {
    strata_run *run = run_on(
        sector(), OPTIONS("exact_solution=r^3*sin(3*theta + 1)", "source_term=0", WAYS[i],
                          "max_unknowns=12000", "curves=r = 1",
                          "boundary_conditions=u = -periodic(y == 0) on y == sqrt(3)*x\nflux = 3*exact"));
    assert_optimal(run, 2, i < 2);
    assert_near(u_at(run, -1, 0, 0), 0, 0);
    assert_near(last(run, "flux_1"), -cos(1), 1e-5);
    strata_run_destroy(run);
  }
  strata_run *run = run_on(
      grid_domain((grid){quarter_ring, 1, 3, .order = 2}),
      OPTIONS("exact_solution=x*y + x^2 - y^2", "source_term=0",
              "boundary_conditions=u = -periodic(y == 0) on x == 0\nflux = dx(exact)*nx + dy(exact)*ny"));
  assert_optimal(run, 2, true);
  strata_run_destroy(run);
}

TEST(a_contact_passes_its_conductance_times_the_jump) {
  static const char *const LINES[] = {"x == 1", "first", "second"};
  for (int i = 0; i < COUNT_OF(LINES); i++)
    for (int decade = -8; decade <= 8; decade += 4) {
      strata_run *run =
          run_on(grid_domain((grid){slab, 4, .along = 3}),
                 OPTIONS("source_term=0",
                         option("boundary_conditions=contact = 1e%d on %s\nu = 1 on x == 0\nu = 0 on x == 2",
                                decade, LINES[i])));
      const double flux = 1 / (2 + pow(10, -decade));
      assert_near(last(run, "flux_1"), flux, 1e-7 * flux);
      /* The residuals of 7 nodes where u = 1, each rounded by about 2 epsilon. */
      assert_near(last(run, "flux_2"), flux, fmax(1e-7 * flux, 14 * DBL_EPSILON));
      assert_no_warnings(run);
      strata_run_destroy(run);
    }
}

TEST(a_region_that_is_held_behind_a_contact_adds_no_error) {
  static const char *const HELD[] = {"u = 3 in first", "u = floating(2) in first"};
  for (int i = 0; i < COUNT_OF(HELD); i++) {
    strata_run *run =
        run_on(grid_domain((grid){slab, 2, .along = 2}),
               OPTIONS("source_term=0", "tolerance=1e-8",
                       option("boundary_conditions=%s\ncontact = 2 on x == 1\nu = 0 on x == 2", HELD[i])));
    assert_int_equal(strata_run_phase_count(run), 1);
    assert_near(last(run, "flux_2"), 2, 1e-12);
    strata_run_destroy(run);
  }
}

/* Each side is cosh or sinh times a cosine, with the same slope at x = 1. */
TEST(the_multigrid_takes_any_conductance) {
  for (int decade = -4; decade <= 6; decade += 2)
    for (int p = 1; p <= 3; p += 2) {
      strata_run *run = run_on(
          grid_domain((grid){slab, 2, .along = 1}),
          OPTIONS(
              option("definitions=h = 1e%d", decade),
              "exact_solution=cos(pi*y)*(sinh(pi*(x - 1)) + if(first, 0, min(pi/h, 1e9))*cosh(pi*(x - 1)))",
              "source_term=0", "boundary_conditions=contact = h on x == 1\nu = exact on nx != 0",
              option("degree=%d", p)));
      assert_optimal(run, p, true);
      strata_run_destroy(run);
    }
}

TEST(the_fluxes_balance_beside_a_piece_that_has_no_rule) {
  strata_run *run = run_on(
      grid_domain((grid){slab, 2, .along = 2}),
      OPTIONS("source_term=0", "degree=1", "max_unknowns=1000",
              "boundary_conditions=contact = 0 on x == 1\nu = y^2 on x == 0\nflux = 1 on y == 0 and x < 1"));
  assert_near(last(run, "flux_2"), -1, 1e-12);
  strata_run_destroy(run);
}

TEST(a_closed_contact_reports_what_leaves) {
  for (int i = 0; i < 4; i++) {
    strata_run *run =
        run_on(grid_domain((grid){ring, 2, 8, .order = 2}),
               OPTIONS("source_term=0", "boundary_conditions=u = 1 on r == 1\ncontact = 3 on first\nu = 0",
                       WAYS[i], "degree=3", "tolerance=1e-3"));
    for (int k = 1; k <= 2; k++)
      assert_near(last(run, option("flux_%d", k)), 2 * M_PI / (log(2) + 1 / 4.5), 1e-4);
    strata_run_destroy(run);
  }
}

TEST(a_contact_joins_lips_that_were_apart) {
  strata_domain *domain =
      triangle_domain(9, (double[]){0, 0, 1, 0, 1, 1, 0, 1, 1, 0, 2, 0, 2, 1, 1, 1, 1, 0.4}, 5,
                      (int[]){0, 1, 2, 0, 2, 3, 4, 5, 8, 5, 6, 8, 6, 7, 8});
  strata_run *run =
      run_on(domain, OPTIONS("source_term=0",
                             "boundary_conditions=contact = 2 on x == 1\nu = 1 on x == 0\nu = 0 on x == 2"));
  assert_near(last(run, "flux_1"), 0.4, 1e-13);
  strata_run_destroy(run);
}

/* The flow past a plate from -a to a is the real part of sqrt(z^2 + a^2). */
TEST(a_slit_may_have_both_tips_inside) {
  for (int i = 0; i < 4; i += 3) {
    strata_run *run =
        run_on(grid_domain((grid){slab, 2, .along = 3}),
               OPTIONS("definitions=s = x - 1\nt = y - 0.5\nw = s^2 - t^2 + 1/36", "source_term=0",
                       "tolerance=1e-3", WAYS[i],
                       option("boundary_conditions=%s\n%s", "contact = 0 on x == 1 and 0.33 < y < 0.67",
                              "u = sign(s)*sqrt((hypot(w, 2*s*t) + w)/2)")));
    assert_near(u_at(run, -1, 1 + 1e-9, 0.5), 1.0 / 6, 1e-4);
    assert_near(u_at(run, -1, 1 - 1e-9, 0.5), -1.0 / 6, 1e-4);
    assert_near(last(run, "flux_1"), 0, 0);
    strata_run_destroy(run);
  }
}

/* Between r = 1 and 2 a conductor fills the inner half, or is a foil at r = 1.5. */
TEST(a_floating_conductor_takes_its_charge) {
  static const char *const PLACES[] = {"in first", "on r == 1.5", "on r == 1"};
  for (int i = 0; i < COUNT_OF(PLACES); i++)
    for (int way = 0; way < 4; way++) {
      strata_run *run =
          run_on(grid_domain((grid){ring, 2, 8, .order = 2}),
                 OPTIONS("source_term=0",
                         option("boundary_conditions=u = floating(2*pi) %s\nu = x on r == 2", PLACES[i]),
                         WAYS[way], "degree=3", "tolerance=1e-4"));
      assert_near(u_at(run, -1, 0.6, 0.8), log(i < 2 ? 2 / 1.5 : 2), 1e-6);
      assert_near(last(run, "flux_1"), 2 * M_PI, 0);
      assert_near(total_flux(run), 0, 1e-10);
      assert_between(last(run, "cycles"), way < 2, 12);
      assert_no_warnings(run);
      strata_run_destroy(run);
    }
}

/* Of the period, only the part from x = 0.5 to 1.5 resists. */
TEST(a_conductor_passes_its_flux_through_a_periodic_edge) {
  static const struct {
    const char *rules, *column;
    double flux;
  } CASES[] = {
      {"u = periodic(x == 0) + 1 on x == 2\nu = floating in x < 0.5\nu = floating in x > 1.5", "flux_1", 1},
      {"u = floating in x < 0.5\nu = floating in x > 1.5\nu = periodic(x == 0) + 1 on x == 2", "flux_3", 1},
      {"u = 1 - periodic(x == 0) on x == 2\nu = floating in x < 0.5\nu = floating in x > 1.5\nu = 0 on x == "
       "1",
       "flux_1", 1},
      {"u = periodic(x == 0) + 1 on x == 2\nu = floating on y == 0 and x < 0.5 or y == 1 and x < 0.5 or x == "
       "0.5\n"
       "u = floating on y == 0 and x > 1.5 or y == 1 and x > 1.5 or x == 1.5",
       "flux_1", 1}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *run = run_on(grid_domain((grid){slab, 4, .along = 2}),
                             OPTIONS("source_term=0", option("boundary_conditions=%s", CASES[i].rules)));
    assert_near(last(run, CASES[i].column), CASES[i].flux, 1e-10);
    strata_run_destroy(run);
  }
}

TEST(a_region_that_floats_takes_a_flux_on_the_boundary) {
  strata_run *run =
      run_on(grid_domain((grid){slab, 4, .along = 2}),
             OPTIONS("source_term=0",
                     "boundary_conditions=u = floating in second\nu = 0 on x == 0\nflux = 4 - u on x == 2"));
  assert_near(u_at(run, -1, 1.5, 0.5), 2, 1e-10);
  assert_near(last(run, "flux_3"), 2, 1e-10);
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(each_floating_rule_has_its_own_constant) {
  strata_run *run = run_on(grid_domain((grid){slab, 4, .along = 2}),
                           OPTIONS("source_term=0",
                                   "boundary_conditions=u = floating(1) on x == 0\nu = floating on x == "
                                   "0.5\nu = floating(-1) on x == 2"));
  assert_near(u_at(run, -1, 0, 0.3), 1, 1e-12);
  assert_near(u_at(run, -1, 0.5, 0.3), 0.5, 1e-12);
  strata_run_destroy(run);
}

TEST(threads_do_not_change_a_tied_result) {
  strata_run *runs[2];
  for (int k = 0; k < 2; k++)
    runs[k] = run_on(square_domain(3, 7),
                     OPTIONS(WAVE, "max_unknowns=150000", "measure_errors=off", option("threads=%d", 1 + k)));
  assert_near(last(runs[0], "flux_1"), last(runs[1], "flux_1"), 0);
  assert_between(last(runs[0], "cycles"), 1, 4);
  for (int k = 0; k < 2; k++) strata_run_destroy(runs[k]);
}

TEST(ties_that_cannot_hold_are_named) {
  static const char *const REFUSED[][2] = {
      {"u = 2*periodic(x == 0) on x == 2", "a periodic rule is written"},
      {"u = periodic on x == 2", "a periodic rule is written"},
      {"u = periodic(x == 0) + periodic(y == 0) on x == 2", "only once"},
      {"u = periodic(x == 0)", "needs its edges"},
      {"u = periodic(y == 0) on x == 2", "matches none"},
      {"u = periodic(x == 0 or y == 0) on x == 2 or y == 1", "for each pair of sides"},
      {"u = floating(x) on x == 2", "a floating rule is written"},
      {"u = -floating on x == 2", "a floating rule is written"},
      {"u = floating at (1, 1)", "no size"},
      {"u = floating on x == 0\nu = 0", "cannot float"},
      {"u = floating on x == 0\nu = floating on y == 0", "one conductor takes one rule"},
      {"u = periodic(x == 0) + 1 on x == 2\nu = floating on y == 0", "across a periodic jump"},
      {"contact = 1", "needs its edges"},
      {"contact = u on x == 1", "depend on u"},
      {"contact = y - 0.5 on x == 1", "is negative at"},
      {"flux = floating", "unknown name"}};
  for (int i = 0; i < COUNT_OF(REFUSED); i++)
    assert_contains(failure_on(grid_domain((grid){slab, 2, .along = 2}),
                               OPTIONS(option("boundary_conditions=%s", REFUSED[i][0])))
                        .message,
                    REFUSED[i][1]);
  assert_contains(failure_on(square_domain(2, 0), OPTIONS(WAVE, "degree=1", "indicator=bank_weiser")).message,
                  "not boundary rule 1");
  static const char *const WARNED[][2] = {{"u = periodic(x == 0) + 1 on x == 2\nu = 0", "jump by 1"},
                                          {"contact = 1 on x == 0.7\nu = 0", "fits no"}};
  for (int i = 0; i < COUNT_OF(WARNED); i++) {
    strata_run *run = run_on(grid_domain((grid){slab, 2, .along = 2}),
                             OPTIONS(option("boundary_conditions=%s", WARNED[i][0]), "max_unknowns=2000"));
    assert_non_null(warning_with(run, WARNED[i][1]));
    strata_run_destroy(run);
  }
}

TEST(a_users_name_hides_the_new_words) {
  strata_run *run =
      run_on(square_domain(2, 0),
             OPTIONS("definitions=floating = 3\nperiodic = x == 0\nat = 1\nin = 2", "source_term=0",
                     "boundary_conditions=u = periodic(periodic) + at - 1 on x == at and in\nu = floating"));
  assert_near(last(run, "integral"), 3, 1e-13);
  assert_non_null(warning_with(run, "write floating(0)"));
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(periodic_edges_need_not_match),
      cmocka_unit_test(periodic_edges_keep_the_rate_of_every_degree),
      cmocka_unit_test(a_doubly_periodic_cell_gives_the_effective_conductivity),
      cmocka_unit_test(a_sector_is_antiperiodic),
      cmocka_unit_test(a_contact_passes_its_conductance_times_the_jump),
      cmocka_unit_test(a_region_that_is_held_behind_a_contact_adds_no_error),
      cmocka_unit_test(the_multigrid_takes_any_conductance),
      cmocka_unit_test(the_fluxes_balance_beside_a_piece_that_has_no_rule),
      cmocka_unit_test(a_closed_contact_reports_what_leaves),
      cmocka_unit_test(a_contact_joins_lips_that_were_apart),
      cmocka_unit_test(a_slit_may_have_both_tips_inside),
      cmocka_unit_test(a_floating_conductor_takes_its_charge),
      cmocka_unit_test(a_conductor_passes_its_flux_through_a_periodic_edge),
      cmocka_unit_test(a_region_that_floats_takes_a_flux_on_the_boundary),
      cmocka_unit_test(each_floating_rule_has_its_own_constant),
      cmocka_unit_test(threads_do_not_change_a_tied_result),
      cmocka_unit_test(ties_that_cannot_hold_are_named),
      cmocka_unit_test(a_users_name_hides_the_new_words)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
