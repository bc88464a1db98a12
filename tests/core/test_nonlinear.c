/* Coefficients, sources and flux rules that depend on u and its gradient. */
#include "support/calculator.h"
#include "support/equations.h"

#define MANUFACTURED \
  "exact_solution=sin(2*x + y)*exp(y/2)", "source_term=auto", "boundary_conditions=u = exact"

TEST(coefficients_in_u_converge_at_the_optimal_rate) {
  assert_optimal(OPTIONS(MANUFACTURED, "diffusion=1 + u^2", "reaction=exp(u)", "convection_x=u"));
}

TEST(so_do_those_in_the_gradient) {
  assert_optimal(OPTIONS(MANUFACTURED, "diffusion=sqrt(1 + dot(grad(u), grad(u)))"));
}

/* Kirchhoff's transform: u + u^2/2 = 3x/2 */
TEST(a_conductivity_that_rises_with_u) {
  static const char QUANTITIES[] =
      "quantities=middle = u at (0.4, 0.3)\nheat = integral(flux) on x == 1\n"
      "flow = flux_X at (0.3, 0.6)\nsquares = integral((1 + u)^2)\nsteep = maximum(dx(u))";
  static const char *const WAYS[][2] = {
      {"adaptivity=hp", "degree=2"},    {"goal=middle", "degree=3"},
      {"division=regular", "degree=3"}, {"division=longest_edge", "degree=3"},
      {"division=hybrid", "degree=3"},  {"marking=bulk", "degree=3"},
      {"marking=ace", "degree=3"},      {"solver=direct", "degree=8"}};
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    print_message("%s\n", WAYS[i][0]);
    RUN run = run_on(square_domain(2, 0),
                     OPTIONS("diffusion=1 + u", "source_term=0", WAYS[i][0], WAYS[i][1], "max_unknowns=400",
                             "boundary_conditions=u = 0 on x == 0\nu = 1 on x == 1", QUANTITIES));
    assert_honest(run, "middle", sqrt(2.2) - 1, 1e-4);
    assert_honest(run, "heat", 1.5, 1e-4);
    assert_honest(run, "flow", -1.5, 1e-2);
    assert_honest(run, "squares", 2.5, 1e-4);
    assert_honest(run, "steep", 1.5, 0.1);
    assert_near(total_flux(run), 0, 1e-6);
    assert_no_warnings(run);
  }
}

#define RADIATOR                                      \
  "diffusion=20", "source_term=1000", "max_phases=2", \
      "boundary_conditions=flux = 5.67e-8*(300^4 - u^4) on x == 1"

TEST(radiation_alone_fixes_the_level) {
  const double skin = pow(pow(300, 4) + 1000 / 5.67e-8, 0.25);
  for (int guess = 0; guess < 5000; guess = 10 * guess + 30) {
    RUN run = run_on(square_domain(2, 0), OPTIONS(RADIATOR, option("initial_value=%d", guess)));
    assert_near(u_at(run, -1, 1, 0.3), skin, 1e-6);
    assert_near(u_at(run, -1, 0, 0.3), skin + 25, 1e-6);
    assert_near(last(run, "flux_1"), -1000, 1e-5);
  }
}

/* Iron between r = 1 and 2 about a wire, where H = 1.5/r whatever the material. u is the vector potential. */
static strata_run *ring_about_a_wire(const char *curve) {
  return run_on(grid_domain((grid){quarter_ring, 2, 4, .order = 1}),
                OPTIONS("curves=r = 1\nr = 1.5\nr = 2", "diffusion=H/B", "source_term=0", "degree=3",
                        "max_unknowns=1200", option("definitions=B = max(abs(grad(u)), 1e-9)\nH = %s", curve),
                        "boundary_conditions=flux = 1.5 on r == 1\nu = 0 on r == 2",
                        "quantities=linked = mean(u) on r == 1"));
}

TEST(iron_saturates_along_a_table) {
  RUN run = ring_about_a_wire("table(B, [0, 1, 2], [0, 1, 11])");
  assert_honest(run, "linked", 0.45 + 0.15 * log(1.5) + 1.5 * log(4.0 / 3), 1e-3);
}

TEST(and_along_a_spline) {
#define POINTS "[0, 0.5, 1, 1.2, 1.4], [0, 0.2, 0.8, 2, 9]"
  RUN run = ring_about_a_wire("spline(B, " POINTS ")");
  /* Simpson's rule for the integral of B(1.5/r), with B by bisection. */
  double linked = 0;
  for (int i = 0; i <= 100; i++) {
    double low = 0;
    for (int k = 0; k < 32; k++)
      if (value_of("spline(x, " POINTS ")", "", low + ldexp(1, -k), 0) < 150.0 / (100 + i))
        low += ldexp(1, -k);
    linked += low * (i % 100 ? 2 + 2 * (i % 2) : 1) / 300;
  }
  assert_near(last(run, "linked"), linked, last(run, "linked_error") + 1e-6);
  assert_between(last(run, "linked_error"), 0, 1e-3);
  assert_no_warnings(run);
}

TEST(a_solution_beyond_a_table_is_told) {
  static const complaint CASES[] = {
      {"in a table that goes from 0 to 1", {"diffusion=table(u, [0, 1], [1, 2])"}},
      {"in a table that goes from 1 to 3", {"diffusion=spline(u, [1, 2, 3], [2, 3, 3.5])"}},
      {"boundary rule 2", {"boundary_conditions=u = 5 on x == 0\nflux = -table(u, [0, 1], [0, 1])"}}};
  const char *const *shared = OPTIONS("source_term=0", "max_phases=2", "boundary_conditions=u = 2*x");
  assert_warnings(shared, COUNT_OF(CASES), CASES);
  RUN run =
      run_with(square_domain(2, 0), shared, OPTIONS("diffusion=if(x < 0.25, table(u, [0, 1], [1, 1.1]), 1)"));
  assert_null(warning_with(run, "table"));
}

/* -u'' = lambda e^u has u(1/2) = 2 log cosh(t/4), for both roots of t = sqrt(2 lambda) cosh(t/4). */
TEST(the_initial_value_picks_the_branch) {
  for (int upper = 0; upper < 2; upper++) {
    double t = upper ? 10 : 1;
    for (int i = 0; i < 100; i++) t = upper ? 4 * acosh(t / 2) : 2 * cosh(t / 4);
    RUN run = run_on(square_domain(3, 0), OPTIONS("source_term=2*exp(u)", "degree=4", "max_unknowns=600",
                                                  "boundary_conditions=u = 0 on x == 0 or x == 1",
                                                  option("initial_value=%d*sin(pi*x)", 3 * upper)));
    assert_near(u_at(run, -1, 0.5, 0.4), 2 * log(cosh(t / 4)), 1e-3);
  }
}

/* The p-Laplacian for p = 3: -(|u'| u')' = 1 */
TEST(a_diffusion_that_vanishes_with_the_gradient) {
  RUN run = run_on(square_domain(2, 0), OPTIONS("diffusion=abs(grad(u))", "initial_value=x",
                                                "max_unknowns=600", "boundary_conditions=u = 0 on x == 0"));
  assert_near(u_at(run, -1, 1, 0.5), 2.0 / 3, 2e-3);
}

/* With u(1) = 0 to rounding, u'(0)^2/2 is the integral of the sink from 0 to 1. */
TEST(a_saturating_sink_is_solved_on_the_near_side_of_its_pole) {
  RUN run = run_on(square_domain(1, 0),
                   OPTIONS("source_term=-50*u/(0.01 + u)", "boundary_conditions=u = 1 on x == 0", "degree=3",
                           "max_unknowns=1000", "quantities=uptake = integral(flux) on x == 0"));
  assert_near(last(run, "uptake"), sqrt(100 * (1 - 0.01 * log(101))), 1e-3);
  assert_no_warnings(run);
}

/* The flux is the integral of K over u. */
TEST(a_conductivity_with_a_peak) {
  RUN run = run_on(square_domain(1, 0),
                   OPTIONS("diffusion=table(u, [0, 28, 30, 32, 100], [1, 1, 11, 1, 1])", "source_term=0",
                           "boundary_conditions=u = 100 on x == 0\nu = 0 on x == 1", "max_unknowns=2000",
                           "quantities=heat = integral(flux) on x == 0"));
  assert_honest(run, "heat", 120, 12);
}

TEST(what_is_likely_a_mistake_is_warned_of) {
  static const complaint CASES[] = {
      {"passes through its pole",
       {"source_term=1e-9/u", "boundary_conditions=u = x - 0.4", "initial_value=x - 0.4"}},
      {"not the solution being sought", {"definitions=u = 3", "diffusion=1 + u"}},
      {"U is not defined", {"convection_x=U"}},
      {"E is not defined", {"diffusion=E"}}};
  assert_warnings(OPTIONS("max_phases=2"), COUNT_OF(CASES), CASES);
}

TEST(what_cannot_be_solved_is_refused_with_its_cause) {
  static const complaint CASES[] = {
      {"diffusion = u - 1", {"diffusion=u - 1"}},
      {"source_term = log(u)", {"source_term=log(u)"}},
      {"initial_value is not a finite number", {"diffusion=1 + u^2", "initial_value=log(x - 2)"}},
      {"initial_value = u", {"diffusion=1 + u^2", "initial_value=u"}},
      {"Newton's method found no solution", {"source_term=100*exp(u)"}},
      {"source_term = dx(dx(u))", {"source_term=dx(dx(u))"}},
      {"boundary rule 1", {"boundary_conditions=u = u^2"}},
      {"but the problem is nonlinear", {"diffusion=1 + u^2", "cycles=1"}}};
  assert_refusals(OPTIONS("max_phases=3"), COUNT_OF(CASES), CASES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(coefficients_in_u_converge_at_the_optimal_rate),
      cmocka_unit_test(so_do_those_in_the_gradient),
      cmocka_unit_test(a_conductivity_that_rises_with_u),
      cmocka_unit_test(radiation_alone_fixes_the_level),
      cmocka_unit_test(iron_saturates_along_a_table),
      cmocka_unit_test(and_along_a_spline),
      cmocka_unit_test(a_solution_beyond_a_table_is_told),
      cmocka_unit_test(the_initial_value_picks_the_branch),
      cmocka_unit_test(a_diffusion_that_vanishes_with_the_gradient),
      cmocka_unit_test(a_saturating_sink_is_solved_on_the_near_side_of_its_pole),
      cmocka_unit_test(a_conductivity_with_a_peak),
      cmocka_unit_test(what_is_likely_a_mistake_is_warned_of),
      cmocka_unit_test(what_cannot_be_solved_is_refused_with_its_cause),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
