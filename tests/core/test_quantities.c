/* Quantities, against closed forms. */
#include "base/kernel.h"
#include "base/report.h"
#include "support/claims.h"
#include "support/shapes.h"

typedef struct {
  const char *formula;
  double truth, most_error;
} known;

/* In one run. */
static void expect_all(strata_domain *domain, const known *cases, int count, const char *const *options) {
  char lines[2000] = "";
  strata_error error;
  for (int i = 0; i < count; i++)
    format(lines + strlen(lines), sizeof lines - strlen(lines), "q%d = %s\n", i, cases[i].formula);
  strata_problem *problem = problem_with(NULL, options);
  assert_ok(strata_problem_set(problem, "quantities", lines, &error));
  strata_run *run = run_problem(problem, domain);
  for (int i = 0; i < count; i++)
    assert_honest(run, strata_run_quantity(run, i), cases[i].truth, cases[i].most_error);
  assert_null(strata_run_quantity(run, count));
  strata_run_destroy(run);
}

#define EXPECT(domain, cases, ...) expect_all(domain, cases, COUNT_OF(cases), OPTIONS(__VA_ARGS__))
#define WAVE "source_term=3*exp(x)*sin(2*y)", WAVE_RULES
static const char WAVE_RULES[] = "boundary_conditions=flux = 2*exp(x)*cos(2) on y == 1\nu = exp(x)*sin(2*y)";

TEST(values_integrals_and_maxima) {
  const double in_y = (1 - cos(2)) / 2, squared = (exp(2) - 1) / 2 * (0.5 - sin(4) / 8);
  const known cases[] = {{"u at (0.6, 0.2)", exp(0.6) * sin(0.4), 1e-5},
                         {"dy(u) at (0.6, 0.2)", 2 * exp(0.6) * cos(0.4), 1e-3},
                         {"flux_X at (1, 0.3)", -M_E * sin(0.6), 1e-3},
                         {"integral(u)", (M_E - 1) * in_y, 1e-6},
                         {"integral(u^2)", squared, 1e-6},
                         {"integral(dx(u)^2)", squared, 1e-5},
                         {"integral(u) in x < 0.3", (exp(0.3) - 1) * in_y, 1e-6},
                         {"integral(u) on y == 1", sin(2) * (M_E - 1), 1e-6},
                         {"mean(u) on x == 0.5", exp(0.5) * in_y, 1e-6},
                         {"integral(u*(y < 0.3)) on x == 1", M_E * (1 - cos(0.6)) / 2, 1e-6},
                         {"integral(flux) on x == 1", M_E * in_y, 1e-5},
                         {"integral(flux*y) on x == 1", M_E * (sin(2) / 4 - cos(2) / 2), 1e-5},
                         {"integral(flux^2) on x == 0", 0.5 - sin(4) / 8, 1e-4},
                         {"integral(flux) on y == 1", 2 * cos(2) * (M_E - 1), 1e-13},
                         {"integral(flux) around x < 0.5", -3 * (exp(0.5) - 1) * in_y, 1e-5},
                         {"maximum(u)", M_E, 1e-5},
                         {"minimum(dy(u)) on y == 1", 2 * M_E * cos(2), 1e-3},
                         {"maximum(u) in x < 0.3", exp(0.3), 0.1},
                         {"maximum(u*sin(pi*x))", exp(1 - atan(M_PI) / M_PI) * sin(atan(M_PI)), 1e-5},
                         {"maximum(hypot(dx(u), dy(u)))", 2 * M_E, 1e-3},
                         {"sqrt(q4)/q3", sqrt(squared) / ((M_E - 1) * in_y), 1e-6}};
  EXPECT(square_domain(2, 0), cases, WAVE, "degree=3", "max_unknowns=3000");
  EXPECT(square_domain(2, 0), cases, WAVE, "degree=3", "max_unknowns=3000", "division=regular");
  EXPECT(square_domain(2, 0), cases, WAVE, "degree=8", "max_unknowns=1000");
}

TEST(regions_that_no_edge_follows) {
  const known cases[] = {{"integral(1) in hypot(x - 0.5, y - 0.5) < 0.3", M_PI * 0.09, 1e-8},
                         {"integral(1) in hypot(x - 0.3141, y - 0.2718) < 1e-4", M_PI * 1e-8, 1e-10},
                         {"integral(1) in x > 0.2 and y > 0.3", 0.56, 1e-7},
                         {"integral(u > 0.3)", 1 - sqrt(0.3), 1e-3},
                         {"integral(exp(-1e4*((x - 0.37)^2 + (y - 0.61)^2)))", M_PI * 1e-4, 1e-9},
                         {"maximum(x + 2*y) in hypot(x - 0.5, y - 0.5) < 0.3", 1.5 + 0.3 * sqrt(5), 1e-2},
                         {"maximum(x + y) in x + 3*y < 2 and 4*x + y < 1.9", 9.8 / 11, 1e-2},
                         {"maximum(min(x + y/3, 1 - x) - (y - 0.4)^2)", 0.5 + 0.4 / 6 + 1.0 / 144, 1e-9},
                         {"integral(1/r)", 2 * asinh(1), 1e-3}};
  EXPECT(square_domain(2, 7), cases, "source_term=-2", "boundary_conditions=u = x^2", "degree=1",
         "max_unknowns=5000");
}

/* Each has the solution X(x) cos(pi y) on (0, 2) x (0, 1), and cos(pi y)^2 has the integral 1/2. */
TEST(the_flux_under_each_rule) {
  static const struct {
    const char *solution, *rules;
    known flux[1];
  } CASES[] = {
      {"exp(x)*cos(pi*y)",
       "u = exact on x == 0\nflux = exact + 5*(exact - u) on x == 2",
       {{"integral(flux*cos(pi*y)) on x == 2", M_E * M_E / 2, 1e-5}}},
      {"sin(pi*x)*cos(pi*y) + x/2",
       "u = periodic(x == 0) + 1 on x == 2\nu = 0 at (0, 0)",
       {{"integral(flux*(1 + cos(pi*y))) on x == 2", 0.5 + M_PI / 2, 1e-5}}},
      {"abs(x - 1)*cos(pi*y)",
       "flux = -2*cos(pi*y) + 3*(0 - u) on x == 1\nu = exact",
       {{"integral(flux*cos(pi*y)*(nx > 0)) on x == 1", -0.5, 1e-5}}},
      {"(x + (x > 1)/4)*cos(pi*y)",
       "contact = 4 on x == 1\nu = exact on x == 0 or x == 2",
       {{"integral(flux*cos(pi*y)*(nx > 0)) on x == 1", 0.5, 1e-5}}},
      {"(x - 2)*cos(pi*y) + 3",
       "u = floating on x == 2\nu = exact on x == 0",
       {{"integral(flux*cos(pi*y)) on x == 2", 0.5, 1e-5}}},
      {"min(x - 1, 0)*cos(pi*y)",
       "u = 0 in x > 1\nu = exact on x == 0",
       {{"integral(flux*cos(pi*y)) around x > 1", 0.5, 1e-5}}},
      {"x*cos(pi*y)", "u = exact", {{"integral(flux*(nx > 0)) on x == 1 and y < 0.5", M_1_PI, 1e-4}}}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    EXPECT(grid_domain((grid){slab, 4, .along = 2}), CASES[i].flux,
           option("exact_solution=%s", CASES[i].solution), "source_term=-dx(dx(exact)) - dy(dy(exact))",
           option("boundary_conditions=%s", CASES[i].rules), "degree=3", "max_unknowns=4000");
}

TEST(with_a_tensor_that_varies) {
  const known cases[] = {{"integral(flux) on x == 1", 2 * M_E * (1 - cos(1)) + 0.5 * M_E * sin(1), 1e-6},
                         {"flux_Y at (0.3, 0.4)", -exp(0.3) * (0.5 * sin(0.4) + 3 * cos(0.4)), 1e-4}};
  EXPECT(square_domain(3, 5), cases, "exact_solution=exp(x)*sin(y)", "source_term=auto", "diffusion=1 + x^3",
         "diffusion_y=3", "diffusion_xy=0.5", "reaction=2", "boundary_conditions=u = exact", "degree=3",
         "max_unknowns=4000");
}

TEST(with_a_negative_reaction) {
  const known cases[] = {{"u at (0.3, 0.4)", sin(0.9) * cos(0.4), 1e-6},
                         {"integral(flux) on x == 0", -3 * sin(1), 1e-5}};
  EXPECT(square_domain(3, 0), cases, "reaction=-10", "source_term=0",
         "boundary_conditions=u = sin(3*x)*cos(y)", "degree=3", "max_unknowns=4000");
}

TEST(on_curves_bodies_of_revolution_and_surfaces) {
  const known on_ring[] = {{"integral(flux) on r > 1.5", 2 * M_PI / M_LN2, 1e-6},
                           {"maximum(hypot(flux_X, flux_Y))", 1 / M_LN2, 1e-2},
                           {"integral(1)", 3 * M_PI, 1e-9}};
  EXPECT(grid_domain((grid){ring, 1, .along = 16}), on_ring, "curves=r = 1 on r < 1.5\nr = 2 on r > 1.5",
         "source_term=0", "boundary_conditions=u = 1 on r > 1.5\nu = 0", "degree=3", "max_unknowns=4000");
  const known turned[] = {{"integral(u)", 2 * M_PI * (0.25 - 0.5 / 3), 1e-10},
                          {"integral(flux) on x == 1", 4 * M_PI, 1e-10},
                          {"u at (0, 0.5)", -0.25, 1e-10}};
  EXPECT(square_domain(2, 0), turned, "coordinates=axisymmetric", "source_term=-2",
         "boundary_conditions=u = x^2 - y^2 on x > 0", "degree=2");
  const known on_sphere[] = {{"integral(u^2)", 4 * M_PI / 3, 1e-3}, {"maximum(-flux_Z)", 1, 0.1}};
  EXPECT(sphere_domain(8, 6), on_sphere, "source_term=3*z", "reaction=1", "boundary_conditions=", "degree=2",
         "max_phases=2");
}

/* The square's Green's function, as a sine series in y. */
TEST(beside_a_point_source) {
  double green = 0;
  for (int n = 1; n < 99; n += 2)
    green += sin(n * M_PI / 2) * sin(n * M_PI * 0.4) * sinh(n * M_PI * 0.2) / (n * M_PI * cosh(n * M_PI / 2));
  const known cases[] = {{"u at (0.2, 0.4)", green, 1e-4}, {"integral(flux) on x == 0", -0.25, 1e-3}};
  EXPECT(square_domain(2, 0), cases, "source_term=0", "boundary_conditions=flux = 1 at (0.5, 0.5)\nu = 0",
         "degree=3", "max_unknowns=4000");
}

static void expect_singular(strata_run *run, const char *place) {
  assert_true(isinf(last(run, "q_error")));
  assert_contains(warning_with(run, "q is singular at"), place);
  strata_run_destroy(run);
}

TEST(what_grows_without_end_is_singular) {
  static const char *const AT_CORNER[] = {"maximum(hypot(dx(u), dy(u)))", "dy(u) at (0, 0)",
                                          "minimum(flux) on y == 0", "integral((dx(u)^2 + dy(u)^2)^3)"};
  for (int i = 0; i < COUNT_OF(AT_CORNER); i++)
    for (int phases = 1; phases < 12; phases += 8)
      expect_singular(run_gallery("lshape", OPTIONS(option("quantities=q = %s", AT_CORNER[i]),
                                                    option("max_phases=%d", phases))),
                      "(0, 0)");
  static const char *const CASES[][3] = {
      {"flux = 1 at (0.5, 0.5)\nu = 0", "maximum(u)", "(0.5, 0.5)"},
      {"u = (y > 0.5) on x == 0", "maximum(abs(dy(u)))", "(0, 0.5)"},
      {"u = 1 on x == 0\nu = 0 on y == 0", "integral(flux) on x == 0", "(0, 0)"},
      {"u = 0 on y == 0\nflux = 1 on x == 0", "maximum(dy(u))", "(0, 0)"},
      {"u = 0", "maximum(1/hypot(x - 0.3, y - 0.6))", "(0.3, 0.6)"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    expect_singular(
        run_on(square_domain(2, 0), OPTIONS("source_term=0", option("boundary_conditions=%s", CASES[i][0]),
                                            option("quantities=q = %s", CASES[i][1]), "max_unknowns=3000")),
        CASES[i][2]);
}

/* On the L-shape |grad u| = 2/3 r^(-1/3). */
TEST(what_stays_finite_at_a_corner_is_not) {
  const known cases[] = {{"maximum(hypot(dx(u), dy(u))) in r > 0.125", 4.0 / 3, 1e-2},
                         {"maximum(r*hypot(dx(u), dy(u)))", 2 * cbrt(2) / 3, 1e-2},
                         {"integral(flux) on y == 0", -1, 1e-3},
                         {"maximum(u)", cbrt(2), 1e-4}};
  EXPECT(lshape_domain(1, 0, 0), cases, "source_term=0", "boundary_conditions=u = r^(2/3)*sin(2*theta/3)",
         "degree=3", "max_unknowns=4000");
  strata_run *run =
      run_on(lshape_domain(1, 0, 0), OPTIONS("source_term=0", "boundary_conditions=u = exp(x)*cos(y)",
                                             "quantities=q = maximum(dx(u))", "max_unknowns=4000"));
  assert_near(last(run, "q"), M_E, fmin(last(run, "q_error"), 1e-2));
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(poles_of_the_formula_along_a_line) {
  const known cases[] = {{"integral(u/sqrt(x))", 2, 0.1},
                         {"integral(u*y^-0.8)", 5, 5},
                         {"integral(u/sqrt(x)) on y == 0", 2, 1e-3}};
  EXPECT(square_domain(2, 0), cases, "source_term=0", "boundary_conditions=u = 1");
  expect_singular(run_on(square_domain(2, 0), OPTIONS("source_term=0", "boundary_conditions=u = 1",
                                                      "quantities=q = integral(u/x)")),
                  "(");
}

TEST(a_thin_layer_is_not_singular) {
  const known cases[] = {{"integral(flux) on x == 0", 1e-3, 1e-4}, {"maximum(-dx(u))", 1000, 500}};
  EXPECT(square_domain(2, 0), cases, "source_term=0", "diffusion=1e-6", "reaction=1",
         "boundary_conditions=u = 1 on x == 0", "degree=4");
}

TEST(a_point_between_two_values_has_none) {
  strata_run *run = run_on(
      square_domain(2, 0),
      OPTIONS("source_term=0", "diffusion=if(x < 0.5, 10, 1)",
              "boundary_conditions=u = x on x == 0 or x == 1",
              "quantities=a = dx(u) at (0.5, 0.3)\nb = flux_X at (0.5, 0.5)\nc = dy(u) at (0.5, 0.5)"));
  assert_non_null(warning_with(run, "a has no value: its formula jumps at (0.5, 0.3)"));
  assert_honest(run, "b", -20.0 / 11, 1e-12);
  assert_honest(run, "c", 0, 1e-12);
  strata_run_destroy(run);
  run = run_on(square_domain(2, 0),
               OPTIONS("source_term=0", "quantities=a = u at (0.5, 0.5)",
                       "boundary_conditions=contact = 1 on x == 0.5\nu = x on x == 0 or x == 1"));
  assert_non_null(warning_with(run, "its formula jumps at (0.5, 0.5)"));
  strata_run_destroy(run);
}

TEST(what_has_no_value_says_why) {
  strata_run *run = run_on(square_domain(2, 0), OPTIONS("max_phases=2",
                                                        "quantities=a = integral(sqrt(x - 0.5))\n"
                                                        "b = integral(u)/integral(0)\nc = integral(2)"));
  assert_true(isnan(last(run, "a_error")) && isnan(last(run, "b_error")));
  assert_non_null(warning_with(run, "a has no value: its formula is not finite at"));
  assert_non_null(warning_with(run, "b has no value"));
  assert_honest(run, "c", 2, 1e-13);
  strata_run_destroy(run);
}

TEST(mistakes_are_refused_by_name) {
  static const char *const CASES[][2] = {{"quantities=a = u", "differs from place to place"},
                                         {"quantities=u at (0, 0)", "name = formula"},
                                         {"quantities=a = u at (2, 2)", "(2, 2)"},
                                         {"quantities=a = integral(flux)", "needs on or around"},
                                         {"quantities=a = integral(u) on x == 0.3", "fits no edge"},
                                         {"quantities=a = integral(u) in x > 2", "no part of the domain"},
                                         {"quantities=a = integral(dx(dx(u)))", "a = integral"},
                                         {"quantities=a = integral(u - mean(u))", "cannot itself hold"},
                                         {"quantities=seconds = integral(u)", "has a column seconds"},
                                         {"quantities=energy = integral(u)", "has a column energy_error"},
                                         {"quantities=a = mean(u)\na = mean(x)", "has a column a"},
                                         {"quantities=a = u(0, 0)", "as in u at (0, 0)"},
                                         {"goal=heat", "goal = heat is not the name"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    assert_contains(failure_on(square_domain(2, 0), OPTIONS(CASES[i][0])).message, CASES[i][1]);
}

TEST(a_point_source_off_the_vertices_leaves_no_lasting_error) {
  static const double AT[][2] = {{0.3, 0.4}, {0.26, 0.49}, {0.6, 0.15}, {0.51, 0.8}};
  for (int i = 0; i < COUNT_OF(AT); i++) {
    strata_run *run = run_on(
        square_domain(4, 2),
        OPTIONS("source_term=0", "degree=3", "goal=q", "tolerance=1e-5", "quantities=q = u at (0.9, 0.9)",
                option("boundary_conditions=flux = 2*pi at (%g, %g)\nu = -log(hypot(x - %g, y - %g))",
                       AT[i][0], AT[i][1], AT[i][0], AT[i][1])));
    assert_honest(run, "q", -log(hypot(0.9 - AT[i][0], 0.9 - AT[i][1])), 1e-5);
    strata_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(values_integrals_and_maxima),
      cmocka_unit_test(regions_that_no_edge_follows),
      cmocka_unit_test(the_flux_under_each_rule),
      cmocka_unit_test(with_a_tensor_that_varies),
      cmocka_unit_test(with_a_negative_reaction),
      cmocka_unit_test(on_curves_bodies_of_revolution_and_surfaces),
      cmocka_unit_test(beside_a_point_source),
      cmocka_unit_test(what_grows_without_end_is_singular),
      cmocka_unit_test(what_stays_finite_at_a_corner_is_not),
      cmocka_unit_test(poles_of_the_formula_along_a_line),
      cmocka_unit_test(a_thin_layer_is_not_singular),
      cmocka_unit_test(a_point_between_two_values_has_none),
      cmocka_unit_test(what_has_no_value_says_why),
      cmocka_unit_test(mistakes_are_refused_by_name),
      cmocka_unit_test(a_point_source_off_the_vertices_leaves_no_lasting_error)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
