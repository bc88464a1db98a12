/* The marking rules, and what the history says of their steps. */
#include "support/meshes.h"

static int descending(const void *a, const void *b) {
  const double x = *(const double *)a, y = *(const double *)b;
  return (x < y) - (x > y);
}

/* Triangles that share no edge force no division on each other. That of cell i has the indicator sizes[i]. */
static strata_run *run_on_islands(int count, const double *sizes, const char *const *options) {
  strata_error error;
  strata_domain *domain = triangle_domain(0, NULL, 0, NULL);
  for (int i = 0; i < count; i++) {
    assert_ok(
        strata_domain_add_points(domain, 3, (double[]){2 * i, 0, 0, 2 * i + 1, 0, 0, 2 * i, 1, 0}, &error));
    assert_ok(
        strata_domain_add_cells(domain, STRATA_POLYGON, 1, 3, (int[]){3 * i, 3 * i + 1, 3 * i + 2}, &error));
  }
  assert_ok(strata_domain_add_array(domain, &(strata_array){"size", STRATA_ON_CELLS, STRATA_DOUBLE, 1, sizes},
                                    &error));
  strata_problem *problem = problem_with(NULL, options);
  const char *const common[] = {"degree", "1", "interpolate", "size*(x^2 + y^2)", "max_phases", "2"};
  for (int i = 0; i < COUNT_OF(common); i += 2)
    assert_ok(strata_problem_set(problem, common[i], common[i + 1], &error));
  return run_problem(problem, domain);
}

static const double SIZES[] = {1, 10, 2, 6, 3, 0.5, 4, 0.1};

/* How many are divided; they must be the largest. */
static int divided_by(const char *const *options) {
  strata_run *run = run_on_islands(COUNT_OF(SIZES), SIZES, options);
  strata_snapshot *s = snapshot_of(run, -1);
  const int count = (int)lround(last(run, "refined_fraction") * COUNT_OF(SIZES));
  double sorted[COUNT_OF(SIZES)];
  memcpy(sorted, SIZES, sizeof SIZES);
  qsort(sorted, COUNT_OF(SIZES), sizeof *sorted, descending);
  for (int c = 0; c < strata_snapshot_cell_count(s); c++)
    assert_int_equal(integers(s, "birth_phase")[c], reals(s, "size")[c] >= sorted[count - 1]);
  strata_snapshot_destroy(s);
  strata_run_destroy(run);
  return count;
}

/* The indicator is like h^2, so a bisection leaves a half and a regular division a quarter. */
TEST(threshold_divides_above_beta_times_the_largest) {
  assert_int_equal(divided_by(OPTIONS("marking=threshold", "threshold=0.15")), 5);
  assert_int_equal(divided_by(OPTIONS("marking=threshold", "threshold=1")), 1);
  assert_int_equal(divided_by(OPTIONS("marking=threshold")), 2);
  assert_int_equal(divided_by(OPTIONS("marking=threshold", "division=regular")), 4);
  assert_int_equal(divided_by(OPTIONS("marking=extrapolation")), 2);
}

/* The squares add up to 100, 136, 152, 161, 165, 166, 166.25 and 166.26. */
TEST(bulk_divides_the_fewest_that_hold_the_fraction) {
  assert_int_equal(divided_by(OPTIONS("marking=bulk")), 1);
  assert_int_equal(divided_by(OPTIONS("marking=bulk", "bulk_fraction=0.81")), 2);
  assert_int_equal(divided_by(OPTIONS("marking=bulk", "bulk_fraction=0.82")), 3);
  assert_int_equal(divided_by(OPTIONS("marking=bulk", "bulk_fraction=1")), 8);
}

/* For bisection, eta = 1 + r and gamma = 1 - f/2. With 1, 2 and 3 of the 8 divided, eta sqrt(gamma) is 0.941,
 * 0.961 and 1.013, and log(gamma)/eta is -0.318, -0.421, -0.444, and -0.441 with 4. */
TEST(wee_and_ace_take_the_most_efficient_count) {
  assert_int_equal(divided_by(OPTIONS("marking=wee")), 1);
  assert_int_equal(divided_by(OPTIONS("marking=ace")), 3);
  strata_run *run = run_on_islands(COUNT_OF(SIZES), SIZES, OPTIONS("marking=ace"));
  assert_near(last(run, "predicted_reduction"), sqrt(1 - 152 / 166.26 / 2), 1e-6);
  strata_run_destroy(run);
}

/* At the corner the indicator falls by 2^(-1/3) a generation, and elsewhere by 2^(-3/2). Extrapolation sees
 * it, and at first leaves alone what a threshold for smooth solutions would divide. */
TEST(extrapolation_follows_the_observed_rate) {
  double unknowns[2];
  for (int k = 0; k < 2; k++) {
    strata_run *run = run_gallery("lshape", OPTIONS(k ? "marking=extrapolation" : "marking=threshold",
                                                    "max_phases=20", "measure_errors=off"));
    unknowns[k] = last(run, "unknowns");
    strata_run_destroy(run);
  }
  assert_between(unknowns[1] / unknowns[0], 0.2, 0.9);
}

TEST(the_history_has_the_work_and_the_reductions) {
  const char *const markings[] = {"growth", "uniform", "bulk", "threshold", "ace", "modified_ace"};
  for (int i = 0; i < COUNT_OF(markings); i++) {
    strata_run *run = run_on(
        square_domain(4, 0),
        OPTIONS(option("marking=%s", markings[i]), "source_term=sin(pi*x)*sin(2*pi*y)", "max_unknowns=8000"));
    const int final = strata_run_phase_count(run) - 1;
    double work = 0, predicted = 1, achieved = 1;
    assert_true(isnan(strata_run_history(run, 0, "achieved_reduction")));
    for (int k = 0; k <= final; k++) {
      assert_true(strata_run_history(run, k, "work") == (work += strata_run_history(run, k, "unknowns")));
      if (k == 0) continue;
      predicted *= strata_run_history(run, k, "predicted_reduction");
      achieved *= strata_run_history(run, k, "achieved_reduction");
    }
    assert_near(achieved * strata_run_history(run, 0, "error_estimate") / last(run, "error_estimate"), 1,
                1e-12);
    assert_near(log(predicted) / log(achieved), 1, 0.15);
    strata_run_destroy(run);
  }
}

TEST(the_modified_rule_grades_toward_a_corner_and_saves_work) {
  strata_run *plain = run_gallery("slit", OPTIONS("marking=ace", "tolerance=2e-3", "measure_errors=off")),
             *graded =
                 run_gallery("slit", OPTIONS("marking=modified_ace", "tolerance=2e-3", "measure_errors=off"));
  assert_string_equal(strata_run_stop_reason(graded), "tolerance");
  assert_true(2 * strata_run_phase_count(graded) < strata_run_phase_count(plain));
  assert_true(2 * last(graded, "work") < last(plain, "work"));
  strata_run_destroy(plain);
  strata_run_destroy(graded);
}

TEST(max_phases_ends_a_run_of_small_steps) {
  strata_run *run = run_on(square_domain(2, 0), OPTIONS("degree=1", "marking=wee", "max_phases=50"));
  assert_int_equal(strata_run_phase_count(run), 50);
  assert_string_equal(strata_run_stop_reason(run), "max_phases");
  strata_run_destroy(run);
}

/* Where the data jump, the largest indicators stay large until their triangles are too small to divide. */
TEST(a_jump_in_the_data_does_not_stop_any_rule) {
  const char *const markings[] = {"growth", "bulk", "threshold", "extrapolation", "ace", "modified_ace"};
  for (int i = 0; i < 2 * COUNT_OF(markings); i++) {
    strata_run *run = run_on(
        square_domain(2, 0),
        OPTIONS(option("marking=%s", markings[i / 2]), i % 2 ? "division=regular" : "division=newest_vertex",
                "source_term=0", "boundary_conditions=u = 1 on y == 1\nu = 0", "max_unknowns=3000"));
    assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
    assert_near(u_at(run, -1, 0.5, 0.5), 0.25, 2e-3);
    strata_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(threshold_divides_above_beta_times_the_largest),
      cmocka_unit_test(bulk_divides_the_fewest_that_hold_the_fraction),
      cmocka_unit_test(wee_and_ace_take_the_most_efficient_count),
      cmocka_unit_test(extrapolation_follows_the_observed_rate),
      cmocka_unit_test(the_history_has_the_work_and_the_reductions),
      cmocka_unit_test(the_modified_rule_grades_toward_a_corner_and_saves_work),
      cmocka_unit_test(max_phases_ends_a_run_of_small_steps),
      cmocka_unit_test(a_jump_in_the_data_does_not_stop_any_rule),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
