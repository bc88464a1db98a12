/* -div(K grad u) + b.grad u + c u = f */
#include "support/equations.h"

TEST(a_smooth_solution_converges_at_the_optimal_rate) {
  assert_optimal(OPTIONS("diffusion=0.5 + x*y", "convection_x=3 + y", "convection_y=-2*x", "reaction=1",
                         "exact_solution=sin(3*x + y)*exp(y)", "source_term=auto",
                         "boundary_conditions=u = exact"));
}

TEST(stabilisation_costs_no_order) {
  assert_optimal(OPTIONS("diffusion=1e-5", "convection_x=2", "convection_y=1",
                         "exact_solution=sin(3*x + y)*exp(y)", "source_term=auto",
                         "boundary_conditions=u = exact"));
}

TEST(a_polynomial_of_the_degree_is_found_exactly_however_strong_the_flow) {
  for (int p = 1; p <= 4; p++) {
    RUN run = run_on(square_domain(3, 7),
                     OPTIONS(option("degree=%d", p), "diffusion=1e-3*(1 + x)", "convection_x=1 + y",
                             "convection_y=x", option("exact_solution=(x - y/2)^%d", p), "source_term=auto",
                             "boundary_conditions=u = exact", "max_phases=1"));
    assert_near(u_at(run, -1, 0.7, 0.4), pow(0.5, p), 1e-11);
  }
}

/* The gradient of the error is linear, so the midpoints of the edges integrate its square exactly. */
TEST(the_energy_error_is_that_of_the_diffusion) {
  RUN run = run_on(square_domain(4, 3),
                   OPTIONS("degree=1", "diffusion=3", "convection_x=5", "exact_solution=x^2 + x*y",
                           "source_term=auto", "boundary_conditions=u = exact", "max_phases=2"));
  SCOPED_BY(release_snapshot) strata_snapshot *s = snapshot_of(run, -1);
  const double *u = point_values(s, "u", 1), *xyz = strata_snapshot_points(s);
  double sum = 0;
  for (int cell = 0; cell < strata_snapshot_cell_count(s); cell++) {
    const int *n = strata_snapshot_cells(s) + 3 * cell;
    vec2 at[3];
    for (int k = 0; k < 3; k++) at[k] = (vec2){xyz[3 * n[k]], xyz[3 * n[k] + 1]};
    const vec2 a = minus(at[1], at[0]), b = minus(at[2], at[0]);
    const double twice = cross(a, b), along_a = u[n[1]] - u[n[0]], along_b = u[n[2]] - u[n[0]],
                 dx = (along_a * b.y - along_b * a.y) / twice, dy = (along_b * a.x - along_a * b.x) / twice;
    for (int k = 0; k < 3; k++) {
      const vec2 m = between(at[k], at[(k + 1) % 3], 0.5);
      sum += 3 * fabs(twice) / 6 * (pow(2 * m.x + m.y - dx, 2) + pow(m.x - dy, 2));
    }
  }
  assert_near(last(run, "energy_error") / sqrt(sum), 1, 1e-9);
}

/* u = x, up to a layer at x = 1. Galerkin's method would swing by about h/K, which is a thousand. */
TEST(coarse_phases_do_not_oscillate) {
  for (int p = 1; p <= 3; p++) {
    RUN run =
        run_on(square_domain(8, 0), OPTIONS(option("degree=%d", p), "diffusion=1e-4", "convection_x=1",
                                            "boundary_conditions=u = 0 on x == 0 or x == 1", "max_phases=3"));
    for (int k = 0; k < strata_run_phase_count(run); k++)
      for (int i = 0; i <= 50; i++) {
        const double x = i / 50.0, u = u_at(run, k, x, 0.47);
        assert_between(u, -0.01, 1.3);
        if (x <= 0.5) assert_near(u, x, 0.01);
      }
  }
}

/* u = (e^(5x) - 1)/(e^5 - 1) */
TEST(fluxes_are_those_of_diffusion_and_a_goal_uses_the_adjoint) {
  RUN run =
      run_on(square_domain(2, 0),
             OPTIONS("degree=3", "convection_x=5", "source_term=0", "max_unknowns=800", "goal=middle",
                     "boundary_conditions=u = 0 on x == 0\nu = 1 on x == 1",
                     "quantities=middle = u at (0.4, 0.3)\nout = integral(flux) on x == 0\nall = mean(u)"));
  assert_near(last(run, "flux_1"), -5 / expm1(5), 1e-5);
  assert_near(last(run, "flux_2"), 5 * exp(5) / expm1(5), 1e-4);
  assert_honest(run, "middle", expm1(2) / expm1(5), 1e-5);
  assert_honest(run, "out", -5 / expm1(5), 1e-4);
  assert_honest(run, "all", 0.2 - 1 / expm1(5), 1e-4);
}

/* With b = (2/x, 0) about the axis, u = x^2 needs no source. */
TEST(about_an_axis) {
  RUN run =
      run_on(lshape_domain(1, 2, 0), OPTIONS("coordinates=axisymmetric", "convection_x=2/x", "source_term=0",
                                             "boundary_conditions=u = x^2", "max_phases=2"));
  assert_near(u_at(run, -1, 1.6, 0.3), 2.56, 1e-9);
}

TEST(hp_resolves_a_layer_exponentially) {
  RUN run = run_gallery("boundary_layer", OPTIONS("adaptivity=hp", "tolerance=1e-4", "max_unknowns=5000"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_between(last(run, "energy_error") / last(run, "energy_norm"), 0, 1e-4);
  assert_between(last(run, "effectivity"), 0.5, 2);
}

TEST(what_only_the_definite_equation_has_is_refused_by_name) {
  static const complaint CASES[] = {{"cycles = 2 is for the linear, symmetric and definite equation of one "
                                     "field, but the problem has convection",
                                     {"cycles=2"}},
                                    {"discretization = nested is for", {"discretization=nested"}},
                                    {"indicator = bank_weiser is for", {"indicator=bank_weiser", "degree=1"}},
                                    {"convection_y = sqrt(x - 2)", {"convection_y=sqrt(x - 2)"}},
                                    {"convection_x = [1, 2]", {"convection_x=[1, 2]"}},
                                    {"diffusion = 0", {"diffusion=0"}},
                                    {"nothing fixes the level of u", {"boundary_conditions=flux = 0"}}};
  assert_refusals(OPTIONS("convection_x=1", "max_phases=2"), COUNT_OF(CASES), CASES);
  RUN run = run_on(square_domain(2, 0), OPTIONS("convection_x=1", "max_phases=2", "error_bound=on"));
  assert_non_null(warning_with(run, "no guaranteed bound, because the problem has convection"));
  assert_true(isnan(last(run, "error_bound")));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_smooth_solution_converges_at_the_optimal_rate),
      cmocka_unit_test(stabilisation_costs_no_order),
      cmocka_unit_test(a_polynomial_of_the_degree_is_found_exactly_however_strong_the_flow),
      cmocka_unit_test(the_energy_error_is_that_of_the_diffusion),
      cmocka_unit_test(coarse_phases_do_not_oscillate),
      cmocka_unit_test(fluxes_are_those_of_diffusion_and_a_goal_uses_the_adjoint),
      cmocka_unit_test(about_an_axis),
      cmocka_unit_test(hp_resolves_a_layer_exponentially),
      cmocka_unit_test(what_only_the_definite_equation_has_is_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
