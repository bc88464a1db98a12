/* Published benchmarks in time and of modes. */
#include "base/text.h"
#include "support/equations.h"

/* The last digit of a reference is uncertain, by `digit`. */
static void assert_meets(const strata_run *run, const char *name, double reference, double digit,
                         double most) {
  const double stated = last(run, option("%s_error", name));
  print_message("%-14s %.15g, off by %.1e, stated %.1e\n", name, last(run, name),
                fabs(last(run, name) - reference), stated);
  assert_near(last(run, name), reference, stated + digit);
  assert_between(stated, 0, most);
}

TEST(nafems_t3) {
  RUN run = run_gallery("nafems_t3", OPTIONS("degree=4", "tolerance=1e-5"));
  assert_meets(run, "probe", 36.603116, 1e-6, 1e-3);
}

TEST(problem_8_of_the_siam_challenge) {
  RUN run = run_gallery("siam_plate", OPTIONS("degree=4", "tolerance=2e-3", "frames=4"));
  assert_meets(run, "centre", 1, 0, 1e-3);
  assert_string_equal(strata_run_stop_reason(run), "end_time");
  assert_null(warning_with(run, "not met"));
}

TEST(the_unknowns_of_a_moving_source_stay_level_over_many_turns) {
  enum { TURNS = 6, FRAMES_EACH = 5 };
  RUN run = run_gallery("moving_source", OPTIONS("end_time=6", "frames=30", "degree=4", "tolerance=0.02"));
  double sums[TURNS] = {0};
  for (int k = 1; k <= TURNS * FRAMES_EACH; k++) {
    sums[(k - 1) / FRAMES_EACH] += strata_run_history(run, k, "unknowns");
    assert_between(strata_run_history(run, k, "energy_error") / sqrt(M_PI), 0, 0.02);
  }
  for (int turn = 1; turn < TURNS; turn++) assert_between(sums[turn] / sums[0], 0.8, 1.25);
  print_message("%.0f unknowns in the first turn, %.0f in the last\n", sums[0] / FRAMES_EACH,
                sums[TURNS - 1] / FRAMES_EACH);
}

/* A Gaussian of any width has the energy pi/2. */
TEST(a_wave_keeps_its_energy) {
  RUN run = run_gallery("wave", OPTIONS("frames=6"));
  for (int k = 0; k <= 6; k++) assert_near(strata_run_history(run, k, "total_energy") / M_PI_2, 1, 3e-4);
  assert_meets(run, "total_energy", M_PI_2, 0, 0.02);
}

static void assert_eigenvalues(const strata_run *run, int count, const double *references, double digit,
                               double most) {
  for (int k = 0; k < count; k++) {
    char name[32];
    format(name, sizeof name, "eigenvalue_%d", k + 1);
    assert_meets(run, name, references[k], digit, most);
  }
}

/* Trefethen and Betcke, Computed eigenmodes of planar regions, 2006. */
TEST(the_l_shape_to_twelve_digits) {
  RUN run = run_gallery("lshape_modes", OPTIONS("adaptivity=hp", "tolerance=5e-13", "modes=1"));
  assert_meets(run, "eigenvalue_1", 9.6397238440219, 1e-13, 5e-12);
  RUN nine = run_gallery("lshape_modes", OPTIONS("adaptivity=hp", "tolerance=1e-9", "modes=9"));
  assert_eigenvalues(
      nine, 9,
      (double[]){9.6397238440219, 15.197251926454, 2 * M_PI * M_PI, 29.521481114145, 31.912635957138,
                 41.474509890215, 44.948487781351, 5 * M_PI * M_PI, 5 * M_PI * M_PI},
      1e-12, 5e-8);
}

TEST(the_disc) {
  RUN run = run_gallery("disc_modes", OPTIONS("adaptivity=hp", "tolerance=1e-10"));
  assert_eigenvalues(run, 6,
                     (double[]){5.78318596294678, 14.6819706421239, 14.6819706421239, 26.3746164271634,
                                26.3746164271634, 30.4712623436621},
                     1e-13, 4e-9);
}

/* Cells of order 8 are not quite the sphere, and allow six digits. */
TEST(the_sphere) {
  RUN run = run_gallery("sphere_modes", OPTIONS("degree=5", "tolerance=1e-5"));
  assert_eigenvalues(run, 9, (double[]){0, 2, 2, 2, 6, 6, 6, 6, 6}, 6e-6, 1e-4);
}

TEST(nafems_fv32) {
  static const double HERTZ[] = {44.61702, 130.00945, 162.68874, 245.9858, 379.7170, 391.4042};
  RUN run = run_gallery("nafems_fv32", OPTIONS("adaptivity=hp", "tolerance=1e-7"));
  for (int k = 0; k < 6; k++) {
    char name[32];
    format(name, sizeof name, "frequency_%d", k + 1);
    assert_meets(run, name, HERTZ[k], k < 3 ? 1e-5 : 1e-4, 2e-5);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nafems_t3),
      cmocka_unit_test(problem_8_of_the_siam_challenge),
      cmocka_unit_test(the_unknowns_of_a_moving_source_stay_level_over_many_turns),
      cmocka_unit_test(a_wave_keeps_its_energy),
      cmocka_unit_test(the_l_shape_to_twelve_digits),
      cmocka_unit_test(the_disc),
      cmocka_unit_test(the_sphere),
      cmocka_unit_test(nafems_fv32),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
