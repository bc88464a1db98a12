/* Indefinite problems. The unit square's eigenvalues are pi^2 (m^2 + n^2): 19.7, 49.3, 79.0, 98.7, ... */
#include "support/equations.h"

#define PLANE_WAVE \
  "reaction=-k^2", "source_term=0", "exact_solution=sin(k*(0.6*x + 0.8*y))", "boundary_conditions=u = exact"

TEST(a_plane_wave_converges_at_the_optimal_rate) {
  assert_optimal(OPTIONS(PLANE_WAVE, "definitions=k = 5.5"));
}

TEST(a_mesh_too_coarse_for_the_wave_claims_nothing) {
  for (int p = 1; p <= 3; p++) {
    RUN run = run_on(square_domain(2, 0), OPTIONS(PLANE_WAVE, "definitions=k = 60", option("degree=%d", p),
                                                  "max_unknowns=150", "tolerance=0.9", "measure_errors=off"));
    for (int k = 0; k < strata_run_phase_count(run); k++)
      assert_true(isinf(strata_run_history(run, k, "error_estimate")));
    assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
    assert_non_null(warning_with(run, "too coarse for the waves"));
  }
}

TEST(a_finite_estimate_is_honest_in_every_phase) {
  for (int p = 1; p <= 4; p++) {
    RUN run = run_on(square_domain(2, 0),
                     OPTIONS(PLANE_WAVE, "definitions=k = 15", option("degree=%d", p), "max_unknowns=1500"));
    for (int k = 0; k < strata_run_phase_count(run); k++)
      if (isfinite(strata_run_history(run, k, "error_estimate")))
        assert_between(strata_run_history(run, k, "effectivity"), 0.5, INFINITY);
    assert_between(last(run, "effectivity"), 0.5, 2);
    assert_no_warnings(run);
  }
}

TEST(a_resonance_never_meets_the_tolerance) {
  strata_error error;
  strata_status status;
  RUN run = attempt(problem_with(NULL, OPTIONS("reaction=-2*pi^2", "tolerance=0.1", "max_unknowns=1500")),
                    square_domain(2, 0), &status, &error);
  assert_string_not_equal(strata_run_stop_reason(run), "tolerance");
  if (status)
    assert_contains(error.message, "no unique solution");
  else
    assert_non_null(warning_with(run, "resonance"));
}

/* u = cos(8x)/cos(8) */
TEST(quantities_of_a_standing_wave_are_honest_under_h_and_hp) {
  for (int hp = 0; hp < 2; hp++) {
    RUN run =
        run_on(square_domain(3, 0),
               OPTIONS("reaction=-64", "source_term=0", "boundary_conditions=u = 1 on x == 1", "degree=4",
                       hp ? "adaptivity=hp" : "adaptivity=h", "max_unknowns=900",
                       "quantities=end = u at (0, 0.4)\ndrive = integral(flux) on x == 1\ntop = maximum(u)"));
    assert_honest(run, "end", 1 / cos(8), 1e-2);
    assert_honest(run, "drive", -8 * tan(8), 1e-2);
    assert_honest(run, "top", -1 / cos(8), 1e-2);
  }
}

/* A time-harmonic wave e^(ikx) that leaves through x = 1, where du/dn = iku. */
TEST(a_complex_wave_is_two_fields) {
  static const char RULES[] =
      "boundary_conditions=a = 1 on x == 0\nb = 0 on x == 0\nflux(a) = -k*b on x == 1\n"
      "flux(b) = k*a on x == 1";
  RUN run = run_on(square_domain(3, 0),
                   OPTIONS("fields=a, b", "definitions=k = 7", "degree=5", "max_phases=2",
                           "equations=div(grad(a)) + k^2*a = 0\ndiv(grad(b)) + k^2*b = 0", RULES));
  assert_near(field_at(run, "a", 0.9, 0.3), cos(6.3), 1e-4);
  assert_near(field_at(run, "b", 0.9, 0.3), sin(6.3), 1e-4);
}

/* The term is negative only in a small disc. */
TEST(a_small_resonator_is_found) {
  RUN run =
      run_on(square_domain(2, 0), OPTIONS("reaction=-4000*exp(-400*((x - 0.3)^2 + (y - 0.6)^2)) + 1",
                                          "exact_solution=sin(x + 2*y)", "source_term=auto",
                                          "boundary_conditions=u = exact", "degree=3", "max_unknowns=1000"));
  assert_near(u_at(run, -1, 0.3, 0.6), sin(1.5), 1e-4);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_plane_wave_converges_at_the_optimal_rate),
      cmocka_unit_test(a_mesh_too_coarse_for_the_wave_claims_nothing),
      cmocka_unit_test(a_finite_estimate_is_honest_in_every_phase),
      cmocka_unit_test(a_resonance_never_meets_the_tolerance),
      cmocka_unit_test(quantities_of_a_standing_wave_are_honest_under_h_and_hp),
      cmocka_unit_test(a_complex_wave_is_two_fields),
      cmocka_unit_test(a_small_resonator_is_found),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
