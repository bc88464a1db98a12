/* Eigenvalues and their modes, against closed forms. */
#include "base/kernel.h"
#include "support/equations.h"

#define PI2 (M_PI * M_PI)
#define MODES "analysis=modes", "degree=4", "tolerance=1e-7"

/* The errors cover the truth but for `slack`, as a share of the largest. Before the last phase they may be
 * unknown, or short by half. */
static void assert_spectrum(const strata_run *run, int count, const double *truth, double slack) {
  const double size = fmax(fabs(truth[0]), fabs(truth[count - 1]));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  for (int phase = 0; phase < strata_run_phase_count(run); phase++)
    for (int k = 0; k < count; k++) {
      const double doubt = strata_run_history(run, phase, option("eigenvalue_%d_error", k + 1));
      const bool is_last = phase == strata_run_phase_count(run) - 1;
      if (is_last) assert_between(doubt, 0, 1e-5 * size);
      if (!isnan(doubt))
        assert_near(strata_run_history(run, phase, option("eigenvalue_%d", k + 1)), truth[k],
                    (is_last ? 1 : 2) * doubt + slack * size);
    }
}

TEST(the_square_under_each_kind_of_rule) {
  static const struct {
    double over_pi2[6];
    const char *options[4];
  } CASES[] = {{{2, 5, 5, 8, 10, 10}, {"boundary_conditions=u = 7*x"}},
               {{0, 1, 1, 2, 4, 4}, {"boundary_conditions="}},
               {{0, 1, 4, 4, 4, 5}, {"boundary_conditions=u = periodic(x == 0) on x == 1"}},
               {{1, 1, 2, 2, 5, 5}, {"boundary_conditions=u = -periodic(x == 0) on x == 1"}},
               {{0, 0, 1, 1, 4, 4}, {"boundary_conditions=contact = 0 on x == 0.5"}},
               {{-98, -95, -95, -92, -90, -90}, {"reaction=-100*pi^2"}},
               {{2.5, 4, 6.5, 8.5, 10, 10}, {"diffusion=4", "diffusion_y=1", "capacity=2"}},
               {{2e-12, 5e-12, 5e-12, 8e-12, 1e-11, 1e-11}, {"diffusion=1e-3", "inertia=1e9"}},
               {{1, 3, 4, 4, 6, 6},
                {"fields=a, b", "equations=dt(a) - div(grad(a)) = pi^2*b\ndt(b) - div(grad(b)) = pi^2*a"}},
               {{45, 45, 50, 50, 50, 52}, {"shift=48*pi^2"}},
               {{2, 5, 5, 8, 10, 10}, {"shift=5*pi^2"}},
               {{2, 5, 5, 8, 10, 10}, {"shift=-1e6"}},
               {{100002, 100005, 100005, 100008, 100010, 100010}, {"reaction=1e5*pi^2"}}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    double truth[6];
    for (int k = 0; k < 6; k++) truth[k] = PI2 * CASES[i].over_pi2[k];
    print_message("%s\n", CASES[i].options[0]);
    RUN run = run_with(square_domain(2, 0), OPTIONS(MODES), CASES[i].options);
    assert_spectrum(run, 6, truth, 1e-13);
  }
}

TEST(many_modes_with_all_their_multiples) {
  enum { COUNT = 40 };
  double truth[COUNT];
  for (int sum = 2, count = 0; count < COUNT; sum++)
    for (int k = 0; k < 100 && count < COUNT; k++)
      if ((k / 10 + 1) * (k / 10 + 1) + (k % 10 + 1) * (k % 10 + 1) == sum) truth[count++] = PI2 * sum;
  RUN run = run_on(square_domain(1, 0), OPTIONS(MODES, "degree=6", "tolerance=1e-5", "modes=40"));
  assert_spectrum(run, COUNT, truth, 1e-13);
}

/* The harmonic oscillator has 2 w (n + 1), n + 1 times. The start mesh shows nothing of its modes. */
TEST(a_narrow_well) {
  RUN run = run_on(square_domain(1, 0),
                   OPTIONS(MODES, "tolerance=1e-5", "reaction=2000^2*((x - 0.37)^2 + (y - 0.58)^2)"));
  assert_spectrum(run, 6, (double[]){4000, 8000, 8000, 12000, 12000, 12000}, 1e-13);
}

/* In the plane, hydrogen's ground state is exp(-Z r), with the eigenvalue -Z^2. */
TEST(a_potential_with_a_pole) {
  RUN run = run_on(square_domain(2, 0), OPTIONS(MODES, "degree=3", "modes=1", "tolerance=1e-5",
                                                "reaction=-40/hypot(x - 0.5, y - 0.5)"));
  assert_spectrum(run, 1, (double[]){-1600}, 1e-13);
}

/* Steklov's problem on a strip has k tanh k for k = n pi, where the mass is on one edge alone. */
TEST(a_mass_on_the_boundary) {
  RUN run = run_on(square_domain(2, 0),
                   OPTIONS(MODES, "modes=3", "capacity=0", "boundary_conditions=flux = -dt(u) on y == 1"));
  assert_spectrum(run, 3, (double[]){0, M_PI * tanh(M_PI), 2 * M_PI * tanh(2 * M_PI)}, 1e-13);
}

/* The zeros of J_0 are from Abramowitz and Stegun, table 9.5. */
TEST(a_cylinder) {
  RUN run = run_on(square_domain(2, 0), OPTIONS(MODES, "modes=3", "coordinates=axisymmetric"));
  assert_spectrum(
      run, 3,
      (double[]){square(2.4048255577) + PI2, square(5.5200781103) + PI2, square(2.4048255577) + 4 * PI2},
      1e-10);
}

/* Between rollers the modes are waves of pressure and of shear, with the squared speeds 1 and 1/2 for E = 1
 * and nu = 0. */
TEST(a_solid_between_rollers_has_frequencies) {
  RUN run = run_on(
      square_domain(2, 0),
      OPTIONS(MODES, "modes=4", "physics=elasticity", "poisson_ratio=0", "young_modulus=8", "density=8",
              "boundary_conditions=ux = 0 on x == 0 or x == 1\nuy = 0 on y == 0 or y == 1"));
  assert_spectrum(run, 4, (double[]){PI2, PI2, PI2, 2 * PI2}, 1e-13);
  assert_near(last(run, "frequency_4"), M_SQRT1_2, last(run, "frequency_4_error") + 1e-14);
}

/* A free square has Lame's mode, of pure shear, with 2 pi^2 mu. */
TEST(a_free_solid_has_three_modes_at_zero) {
  RUN run = run_on(square_domain(2, 0), OPTIONS(MODES, "physics=elasticity", "young_modulus=2.6",
                                                "boundary_conditions=", "modes=7"));
  double nearest = INFINITY;
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  for (int k = 1; k <= 7; k++) {
    const double value = last(run, option("eigenvalue_%d", k));
    assert_between(value, k <= 3 ? -1e-10 : 1, k <= 3 ? 1e-10 : 100);
    nearest = fmin(nearest, fabs(value / (2 * PI2) - 1));
  }
  assert_between(nearest, 0, 1e-7);
}

/* ---- Shapes ---- */

static double product_of_modes(const strata_run *run, int first, int one, int second, int other) {
  enum { SIDE = 24, POINTS = SIDE * SIDE };
  double xyz[POINTS][3], values[2][POINTS], sum = 0;
  strata_error error;
  for (int i = 0; i < POINTS; i++)
    memcpy(xyz[i], (double[]){(i % SIDE + 0.5) / SIDE, ((i - i % SIDE) / (double)SIDE + 0.5) / SIDE, 0},
           sizeof *xyz);
  for (int k = 0; k < 2; k++)
    assert_ok(strata_run_evaluate_field(run, k ? second : first, option("mode_%d", k ? other : one), POINTS,
                                        *xyz, values[k], &error));
  for (int i = 0; i < POINTS; i++) sum += values[0][i] * values[1][i] / POINTS;
  return sum;
}

TEST(modes_are_orthonormal_and_keep_their_signs_and_directions) {
  RUN run =
      run_on(square_domain(3, 7), OPTIONS("analysis=modes", "degree=3", "max_unknowns=3000", "capacity=4"));
  const int final = strata_run_phase_count(run) - 1;
  assert_true(final > 3);
  assert_near(u_at(run, -1, 0.5, 0.5), 1, 1e-4);
  for (int k = 1; k <= 6; k++) {
    for (int other = 1; other <= k; other++)
      assert_near(4 * product_of_modes(run, final, k, final, other), k == other, 1e-3);
    for (int phase = 2; phase <= final; phase++)
      assert_between(4 * product_of_modes(run, phase - 1, k, phase, k), 0.95, 1.05);
  }
}

TEST(a_snapshot_has_each_mode) {
  RUN run = run_gallery("nafems_fv32", OPTIONS("max_unknowns=500", "modes=2"));
  SCOPED_BY(release_snapshot) strata_snapshot *snapshot = NULL;
  strata_error error;
  assert_ok(strata_snapshot_create(&snapshot, run, -1, &error));
  const double *xyz = strata_snapshot_points(snapshot), *second = point_values(snapshot, "mode_2", 3);
  assert_memory_equal(point_values(snapshot, "mode_1", 3), strata_snapshot_vectors(snapshot)->values,
                      (size_t)strata_snapshot_point_count(snapshot) * 3 * sizeof(double));
  for (ptrdiff_t i = 0; i < strata_snapshot_point_count(snapshot); i += 17)
    assert_near(second[3 * i + 1], field_at(run, "mode_2_uy", xyz[3 * i], xyz[3 * i + 1]), 1e-14);
  assert_null(strata_snapshot_find(snapshot, "mode_3"));
}

TEST(what_has_no_real_modes_is_refused_by_name) {
  static const complaint CASES[] = {
      {"has convection", {"convection_x=1"}},
      {"needs a linear problem", {"diffusion=1 + u^2"}},
      {"needs a linear problem", {"boundary_conditions=flux = -u^4"}},
      {"needs a mass", {"capacity=0"}},
      {"write dt(u)", {"equations=-div(grad(u)) = 0"}},
      {"symmetric", {"fields=a, b", "equations=dt(a) - div(grad(a)) = b\ndt(b) - div(grad(b)) = -a"}},
      {"quantities do not go", {"quantities=a = mean(u)"}},
      {"a finite number", {"shift=x"}}};
  assert_refusals(OPTIONS("analysis=modes"), COUNT_OF(CASES), CASES);
}

TEST(loads_and_held_points_give_warnings) {
  static const complaint CASES[] = {{"takes all loads as 0", {"source_term=3"}},
                                    {"takes all loads as 0", {"boundary_conditions=flux = 3"}},
                                    {"holds a point", {"boundary_conditions=u = 0 at (0, 0)"}},
                                    {"without damping", {"equations=dt(dt(u)) + dt(u) - div(grad(u)) = 0"}}};
  assert_warnings(OPTIONS("analysis=modes", "max_phases=1"), COUNT_OF(CASES), CASES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_square_under_each_kind_of_rule),
      cmocka_unit_test(many_modes_with_all_their_multiples),
      cmocka_unit_test(a_narrow_well),
      cmocka_unit_test(a_potential_with_a_pole),
      cmocka_unit_test(a_mass_on_the_boundary),
      cmocka_unit_test(a_cylinder),
      cmocka_unit_test(a_solid_between_rollers_has_frequencies),
      cmocka_unit_test(a_free_solid_has_three_modes_at_zero),
      cmocka_unit_test(modes_are_orthonormal_and_keep_their_signs_and_directions),
      cmocka_unit_test(a_snapshot_has_each_mode),
      cmocka_unit_test(what_has_no_real_modes_is_refused_by_name),
      cmocka_unit_test(loads_and_held_points_give_warnings),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
