/* The gallery's engineering problems, against closed forms and published benchmarks. The digits beyond the
 * published ones are from independent programs on graded meshes. */
#include "support/shapes.h"

static strata_run *solved(const char *name, const char *tolerance) {
  strata_run *run = run_gallery(name, OPTIONS("degree=4", tolerance, "max_unknowns=200000"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  if (strcmp(name, "well") != 0) assert_no_warnings(run);
  return run;
}

TEST(coaxial_line) {
  strata_run *run = solved("coaxial_line", "tolerance=1e-5");
  assert_near(last(run, "flux_1"), 2.25 * 8.8541878 * 2 * M_PI / log(3.5), 1e-6);
  assert_between(last(run, "effectivity"), 0.6, 1.4);
  strata_run_destroy(run);
}

TEST(iso_10211) {
  strata_run *run = solved("iso_10211", "tolerance=1e-3");
  static const double CORNERS[][3] = {
      {0, 0.0475, 7.064}, {0.5, 0.0475, 0.761}, {0, 0, 16.767}, {0.5, 0, 18.334}};
  assert_near(last(run, "flux_2"), 9.4915, 1e-4);
  for (int i = 0; i < 4; i++) assert_near(u_at(run, -1, CORNERS[i][0], CORNERS[i][1]), CORNERS[i][2], 1e-3);
  strata_run_destroy(run);
}

TEST(nafems_axisymmetric) {
  strata_run *run = solved("nafems_axisymmetric", "tolerance=1e-6");
  assert_near(u_at(run, -1, 0.04, 0.04), 332.970514, 2e-5);
  assert_near(last(run, "flux_2"), -5e5 * 2 * M_PI * 0.02 * 0.06, 1e-7);
  strata_run_destroy(run);
}

/* pi a^3 b^3 (1 - k^4) / (a^2 + b^2), where the bore is k times the outside (Timoshenko and Goodier). */
TEST(hollow_shaft) {
  strata_run *run = solved("hollow_shaft", "tolerance=1e-5");
  assert_near(pow(last(run, "energy_norm"), 2) / (M_PI * pow(30 * 20, 3) * (1 - pow(0.6, 4)) / 1300), 1,
              1e-9);
  strata_run_destroy(run);
}

/* The shore acts as a source at the well's inverse point, which is five times as far out. */
TEST(well) {
  strata_run *run = solved("well", "tolerance=1e-5");
  for (int k = 0; k < 8; k++) {
    const double x = 200 + 15 * (k + 1) * cos(k), y = 100 + 15 * (k + 1) * sin(k);
    assert_near(u_at(run, -1, x, y),
                10 + log(sqrt(5) * hypot(x - 200, y - 100) / hypot(x - 1000, y - 500)) / M_PI, 1e-5);
  }
  assert_near(last(run, "flux_2"), 0.02, 1e-12);
  strata_run_destroy(run);
}

/* Rayleigh's series for a square array, as Perrins, McKenzie and McPhedran give it (Proc. R. Soc. A 369,
 * 1979). */
TEST(fibres) {
  const double f = M_PI * 0.09, t = (1.0 + 20) / (1 - 20);
  strata_run *run = solved("fibres", "tolerance=1e-5");
  assert_near(
      last(run, "flux_1"),
      1 - 2 * f /
              (t + f - 0.305827 * pow(f, 4) * t / (t * t - 1.402958 * pow(f, 8)) - 0.013362 * pow(f, 8) / t),
      1e-7);
  assert_near(last(run, "flux_2"), 0, 1e-8);
  strata_run_destroy(run);
}

/* Each of the six faces has pi^2 from the gradient, and 2 from the square of u. */
TEST(cube) {
  strata_run *run = solved("cube", "tolerance=1e-5");
  assert_near(last(run, "energy_norm"), sqrt(6 * (M_PI * M_PI + 2)), 1e-7);
  assert_between(last(run, "effectivity"), 0.6, 1.4);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(coaxial_line), cmocka_unit_test(iso_10211), cmocka_unit_test(nafems_axisymmetric),
      cmocka_unit_test(hollow_shaft), cmocka_unit_test(well),      cmocka_unit_test(fibres),
      cmocka_unit_test(cube)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
