/* The arrays of a snapshot. */
#include <string.h>

#include "support/meshes.h"

TEST(every_phase_has_its_own_cells_and_indicators_that_sum_to_its_estimate) {
  strata_run *run = run_gallery("lshape", OPTIONS("degree=1", "max_unknowns=3000"));
  for (int k = strata_run_phase_count(run) - 1; k >= 0; k--) {
    strata_snapshot *s = snapshot_of(run, k);
    const double *indicator = reals(s, "error_indicator"), *xyz = strata_snapshot_points(s);
    const int *generation = integers(s, "generation"), *birth = integers(s, "birth_phase");
    double squares = 0, area = 0;
    for (int c = 0; c < strata_snapshot_cell_count(s); c++) {
      const int *v = strata_snapshot_cells(s) + 3 * c, newest = v[0] > v[2] ? v[0] : v[2];
      const double *a = xyz + 3 * v[0], *b = xyz + 3 * v[1], *d = xyz + 3 * v[2];
      assert_true((b[0] - a[0]) * (d[1] - a[1]) - (b[1] - a[1]) * (d[0] - a[0]) == ldexp(1, -generation[c]));
      assert_true(newest < strata_run_history(run, birth[c], "unknowns"));
      assert_true(birth[c] == 0 || newest >= strata_run_history(run, birth[c] - 1, "unknowns"));
      squares += indicator[c] * indicator[c];
      area += ldexp(0.5, -generation[c]);
    }
    assert_near(area, 3, 1e-12);
    assert_near(sqrt(squares) / strata_run_history(run, k, "error_estimate"), 1, 1e-12);
    assert_true(strata_snapshot_point_count(s) == strata_run_history(run, k, "unknowns"));
    strata_snapshot_destroy(s);
  }
  strata_run_destroy(run);
}

/* With uniform marking phase k is level k, so the coarser level interpolates from the nodes of phase k - 1.
 * At the midpoint of a base along (dx, dy), x^2 + y^2 lies (dx^2 + dy^2)/4 below its chord. */
TEST(hierarchical_coefficients_are_what_the_coarser_level_misses) {
  strata_run *run =
      run_on(square_domain(1, 0),
             OPTIONS("degree=1", "marking=uniform", "max_unknowns=81", "source_term=auto", "solver=direct",
                     "exact_solution=x^2 + y^2", "boundary_conditions=u = exact"));
  strata_snapshot *s = snapshot_of(run, -1);
  const double *coefficient = reals(s, "hierarchical_coefficient"), *u = reals(s, "u"),
               *error = reals(s, "error");
  const int *level = integers(s, "level");
  for (int i = 0; i < strata_snapshot_point_count(s); i++) {
    const double *xyz = strata_snapshot_points(s) + 3 * i;
    assert_near(error[i], u[i] - xyz[0] * xyz[0] - xyz[1] * xyz[1], 1e-15);
    assert_near(coefficient[i], level[i] ? -ldexp(1, -level[i]) : u[i],
                level[i] ? 2 * last(run, "max_error") : 0);
  }
  strata_snapshot_destroy(s);
  strata_run_destroy(run);
}

TEST(the_flux_is_minus_k_grad_u_and_the_snapshot_outlives_the_run) {
  for (int p = 2; p <= 5; p++) {
    strata_run *run =
        run_on(square_domain(2, 3),
               OPTIONS(option("degree=%d", p), p % 2 ? "diffusion=2" : "diffusion=2 + x", "diffusion_y=3",
                       "diffusion_xy=1", "exact_solution=x*y", "source_term=auto",
                       "boundary_conditions=u = exact", "marking=uniform", "max_unknowns=500"));
    strata_snapshot *s = snapshot_of(run, -1);
    strata_run_destroy(run);
    const double *flux = reals(s, "flux"), *coefficient = reals(s, "hierarchical_coefficient");
    for (int i = 0; i < strata_snapshot_point_count(s); i++) {
      const double x = strata_snapshot_points(s)[3 * i], y = strata_snapshot_points(s)[3 * i + 1];
      assert_near(flux[3 * i], -(p % 2 ? 2 : 2 + x) * y - x, 1e-6);
      assert_near(flux[3 * i + 1], -y - 3 * x, 1e-9);
      if (integers(s, "level")[i]) assert_near(coefficient[i], 0, 1e-11);
    }
    strata_snapshot_destroy(s);
  }
}

TEST(an_input_array_named_like_ours_is_kept_under_a_prefix) {
  strata_error error;
  strata_domain *domain = square_domain(1, 0);
  assert_ok(strata_domain_add_array(
      domain, &(strata_array){"u", STRATA_ON_POINTS, STRATA_DOUBLE, 1, (double[]){0, 1, 2, 3}}, &error));
  strata_run *run = run_on(
      domain, OPTIONS("source_term=0", "boundary_conditions=u = 2*u", "marking=uniform", "max_unknowns=100"));
  strata_snapshot *s = snapshot_of(run, -1);
  for (int i = 0; i < strata_snapshot_point_count(s); i++) {
    const double *xyz = strata_snapshot_points(s) + 3 * i, given = xyz[0] + 2 * xyz[1];
    assert_near(reals(s, "input_u")[i], given, 1e-14);
    assert_near(reals(s, "u")[i], 2 * given, 1e-12);
  }
  strata_snapshot_destroy(s);
  assert_int_equal(strata_snapshot_create(&s, run, 99, &error), STRATA_BAD_INPUT);
  assert_null(s);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_phase_has_its_own_cells_and_indicators_that_sum_to_its_estimate),
      cmocka_unit_test(hierarchical_coefficients_are_what_the_coarser_level_misses),
      cmocka_unit_test(the_flux_is_minus_k_grad_u_and_the_snapshot_outlives_the_run),
      cmocka_unit_test(an_input_array_named_like_ours_is_kept_under_a_prefix),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
