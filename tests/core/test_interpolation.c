/* Adapting a mesh to a formula or a point array, without an equation. */
#include "support/meshes.h"

static double front(vec2 at) { return tanh(20 * (at.x - at.y * at.y - 0.2)); }

TEST(u_is_the_formula_at_every_node_and_converges_at_the_optimal_rate) {
  for (int p = 1; p <= 3; p++) {
    strata_run *run = run_on(square_domain(2, 0),
                             OPTIONS(option("degree=%d", p), "interpolate=tanh(20*(x - y^2 - 0.2))",
                                     "diffusion=-1", "boundary_conditions=nonsense", "max_unknowns=12000"));
    strata_snapshot *s = snapshot_of(run, -1);
    for (int i = 0; i < strata_snapshot_point_count(s); i++)
      assert_near(reals(s, "u")[i], front(point_at(s, i)), 1e-13);
    assert_near(fitted_rate(run, "energy_error", 1500) / (p / 2.0), 1, 0.15);
    assert_between(last(run, "effectivity"), 0.7, 1.4);
    assert_between(last(run, "unknowns"), 12000, 12600);
    assert_true(isnan(last(run, "flux_1")));
    strata_snapshot_destroy(s);
    strata_run_destroy(run);
  }
}

/* The new node misses x^2 + y^2 by 1/2, and its hat has the energy 4. Later levels add as much again. */
TEST(the_indicator_is_the_energy_of_the_hierarchical_coefficient) {
  strata_run *run = run_on(square_domain(1, 0), OPTIONS("degree=1", "interpolate=x^2 + y^2", "max_phases=1"));
  assert_near(last(run, "error_estimate"), sqrt(2 * 4 * 0.25), 1e-6);
  assert_near(last(run, "energy_norm"), sqrt(2), 1e-14);
  strata_run_destroy(run);
}

TEST(a_polynomial_of_the_degree_needs_no_refinement) {
  strata_run *run = run_on(square_domain(2, 5), OPTIONS("degree=3", "interpolate=1 + x^2*y"));
  assert_string_equal(strata_run_stop_reason(run), "precision");
  assert_int_equal(strata_run_phase_count(run), 1);
  assert_near(last(run, "integral"), 1 + 1.0 / 6, 1e-14);
  strata_run_destroy(run);
}

TEST(a_peak_between_the_nodes_is_found) {
  strata_run *run = run_on(square_domain(1, 0),
                           OPTIONS("interpolate=exp(-2e4*((x - 0.31)^2 + (y - 0.58)^2))", "tolerance=0.02"));
  assert_near(last(run, "integral") / (M_PI / 2e4), 1, 0.01);
  strata_run_destroy(run);
}

TEST(each_lip_of_a_slit_gets_its_own_values) {
  for (int remesh = 0; remesh < 2; remesh++) {
    strata_run *run =
        run_gallery("slit", OPTIONS("interpolate=r*theta", "max_unknowns=2000", option("remesh=%d", remesh)));
    assert_near(u_at(run, -1, 0.5, 1e-9), 0, 1e-6);
    assert_near(u_at(run, -1, 0.5, -1e-9), M_PI, 1e-6);
    strata_run_destroy(run);
  }
}

/* 10,201 points; the data are within h^2/8 times their largest second derivative, 0.02, of the front. */
TEST(a_point_array_is_matched_by_a_much_coarser_mesh) {
  enum { N = 100, POINTS = (N + 1) * (N + 1), CELLS = 2 * N * N };
  static double height[POINTS], number[CELLS];
  for (int d = 0; d < 2; d++) {
    strata_error error;
    strata_domain *domain = square_domain(N, 0);
    const double *xyz = strata_domain_points(domain);
    for (int i = 0; i < POINTS; i++) height[i] = front((vec2){xyz[3 * i], xyz[3 * i + 1]});
    for (int c = 0; c < CELLS; c++) number[c] = c;
    assert_ok(strata_domain_add_array(
        domain, &(strata_array){"height", STRATA_ON_POINTS, STRATA_DOUBLE, 1, height}, &error));
    assert_ok(strata_domain_add_array(
        domain, &(strata_array){"number", STRATA_ON_CELLS, STRATA_DOUBLE, 1, number}, &error));
    strata_run *run = run_on(domain, OPTIONS("degree=1", "interpolate=height", "max_unknowns=1000",
                                             d ? "division=regular" : "division=newest_vertex"));
    strata_snapshot *s = snapshot_of(run, -1);
    assert_between(strata_run_history(run, 0, "unknowns"), 4, 5);
    assert_null(strata_run_warning(run, 0));
    for (int i = 0; i < POINTS; i++)
      if (i % 101 == 37 && i % 5 == 0)
        assert_near(u_at(run, -1, 0.37, floor(i / 101.0) / N), height[i], 0.05);
    for (int i = 0; i < strata_snapshot_point_count(s); i++) {
      assert_near(reals(s, "height")[i], reals(s, "u")[i], 1e-12);
      assert_near(reals(s, "u")[i], front(point_at(s, i)), 0.02);
    }
    for (int c = 0; c < strata_snapshot_cell_count(s); c++)
      assert_near(floor(reals(s, "number")[c] / (2 * N)) + 0.5, N * centre_of(s, c).y, 0.5 + 1e-6);
    strata_snapshot_destroy(s);
    strata_run_destroy(run);
  }
}

TEST(a_spike_at_one_point_of_an_array_is_measured_and_found) {
  enum { N = 250, SPIKE = 131 * (N + 1) + 97 };
  static double height[(N + 1) * (N + 1)];
  height[SPIKE] = 100;
  for (int k = 0; k < 3; k++) {
    strata_error error;
    strata_domain *domain = square_domain(N, 0);
    assert_ok(strata_domain_add_array(
        domain, &(strata_array){"height", STRATA_ON_POINTS, STRATA_DOUBLE, 1, height}, &error));
    strata_run *run =
        run_on(domain, OPTIONS("degree=1", k < 2 ? "interpolate=height + x^2" : "interpolate=dx(height)",
                               k == 1 ? "max_unknowns=400" : "max_phases=1",
                               k == 1 ? "measure_errors=off" : "indicator=true_max"));
    if (k == 0) assert_near(last(run, "max_error"), 100, 0.25);
    if (k == 1) assert_between(u_at(run, -1, 97.0 / N, 131.0 / N), 80, 101);
    assert_between(strata_run_history(run, 0, "unknowns"), 4, 5);
    strata_run_destroy(run);
  }
}

static void wave(void *context, int count, const double *x, const double *y, double *values) {
  (void)context;
  for (int i = 0; i < count; i++) values[i] = sin(5 * x[i]) * y[i];
}

TEST(a_callback_needs_no_derivatives) {
  strata_error error;
  strata_problem *problem = problem_with(NULL, OPTIONS("interpolate=wave", "max_unknowns=3000"));
  assert_ok(strata_problem_define(problem, "wave", &(strata_callback){.value = wave}, &error));
  strata_run *run = run_problem(problem, square_domain(1, 0));
  assert_near(u_at(run, -1, 0.3, 0.7), sin(1.5) * 0.7, 1e-4);
  assert_true(isnan(last(run, "energy_error")));
  strata_run_destroy(run);
}

TEST(a_value_that_is_not_finite_is_named_with_its_place) {
  const strata_error error = failure_on(square_domain(1, 0), OPTIONS("interpolate=1/r"));
  assert_contains(error.message, "interpolate = 1/r is infinite at (0, 0)");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(u_is_the_formula_at_every_node_and_converges_at_the_optimal_rate),
      cmocka_unit_test(the_indicator_is_the_energy_of_the_hierarchical_coefficient),
      cmocka_unit_test(a_polynomial_of_the_degree_needs_no_refinement),
      cmocka_unit_test(a_peak_between_the_nodes_is_found),
      cmocka_unit_test(each_lip_of_a_slit_gets_its_own_values),
      cmocka_unit_test(a_point_array_is_matched_by_a_much_coarser_mesh),
      cmocka_unit_test(a_spike_at_one_point_of_an_array_is_measured_and_found),
      cmocka_unit_test(a_callback_needs_no_derivatives),
      cmocka_unit_test(a_value_that_is_not_finite_is_named_with_its_place),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
