/* De Sterck et al. (2008): WEE and ACE on u = x^alpha, and on the circular steps. */
#include "support/interval.h"
#include "support/runs.h"

typedef struct {
  const char *name;
  interval_problem problem;
  interval_result paper;
  double agreement;
} published;

static interval_result run_and_print(const char *name, interval_problem problem) {
  const interval_result r = refine_interval(problem);
  print_message("| %s | %g | %.0f | %.3e | %.0f | %.0f |\n", name, problem.alpha, r.unknowns, r.error,
                r.levels, r.work);
  return r;
}

/* The captions of figures 2, 8 and 14, at the levels where the paper stops. */
TEST(the_h_rules_give_the_papers_figures) {
  const published cases[] = {
      {"WEE", {2.1, 0, 1, PLAIN, .measure = work_times_error}, {32741, 1.859e-5, 18, .work = 102313}, 0},
      {"ACE", {2.1, 0, 1, PLAIN, .measure = error_per_work}, {32760, 1.858e-5, 16, .work = 65520}, 0},
      {"WEE", {0.6, 0, 1, PLAIN, .measure = work_times_error}, {6925, 6.169e-4, 154, .work = 192775}, 1e-5},
      {"ACE", {0.6, 0, 1, PLAIN, .measure = error_per_work}, {24986, 6.411e-4, 106, .work = 365420}, 0.01},
      {"modified WEE",
       {0.6, 0, 1, GRADED, .measure = work_times_error},
       {6975, 6.125e-4, 15, .work = 21176},
       0.01},
      {"modified ACE",
       {0.6, 0, 1, GRADED, .measure = error_per_work},
       {8517, 5.443e-4, 12, .work = 17044},
       0.01},
      {"modified WEE, k = 11",
       {0.6, 0, 1, GRADED, work_times_error, .undercounts = true},
       {6975, 6.125e-4, 15, .work = 21176},
       0},
      {"modified ACE, k = 11",
       {0.6, 0, 1, GRADED, error_per_work, .undercounts = true},
       {8517, 5.443e-4, 12, .work = 17044},
       0}};
  print_message("| rule | alpha | unknowns | error | levels | work |\n");
  for (int i = 0; i < COUNT_OF(cases); i++) {
    published c = cases[i];
    c.problem.levels = (int)c.paper.levels;
    const interval_result ours = run_and_print(c.name, c.problem);
    assert_near(ours.unknowns / c.paper.unknowns, 1, c.agreement);
    assert_near(ours.work / c.paper.work, 1, c.agreement);
    assert_near(ours.error / c.paper.error, 1, c.agreement + 3e-4);
    assert_between(ours.worst_prediction, 0, 0.05);
  }
}

/* Section 4.3. The error falls like 1/N, so its product with the work does not depend on where a run stops.
 */
TEST(a_fixed_fraction_is_as_good_only_near_four_fifths) {
  const interval_result ace =
      refine_interval((interval_problem){0.6, 7e-4, 1, GRADED, .measure = error_per_work});
  const double fractions[] = {0.2, 0.8, 1};
  double effort[3];
  for (int i = 0; i < 3; i++) {
    const interval_result bulk =
        run_and_print(option("bulk %g", fractions[i]),
                      (interval_problem){0.6, 7e-4, 1, GRADED, .bulk_fraction = fractions[i]});
    effort[i] = bulk.work * bulk.error / (ace.work * ace.error);
  }
  assert_between(effort[1], 0.7, 1.3);
  assert_true(effort[0] > 2 * effort[1] && effort[2] > effort[1]);
}

/* Section 4.4. */
TEST(at_degree_2_a_smooth_solution_is_refined_everywhere) {
  for (int k = 0; k < 2; k++)
    assert_true(refine_interval(
                    (interval_problem){3.1, 0, 2, PLAIN, k ? error_per_work : work_times_error, .levels = 11})
                    .unknowns == 2 << 10);
}

/* Section 5.3: much faster than h alone, and close to the geometric grid of factor 1/2. */
TEST(the_hp_rules_come_close_to_a_geometric_grid) {
  for (int k = 0; k < 4; k++) {
    interval_problem problem = {0.6, 5e-3, 1, k % 2 ? HP_GENERAL : HP_SHARP,
                                .measure = k / 2 ? error_per_work : work_times_error};
    const interval_result hp =
        run_and_print(option("hp %s, equation %d", k / 2 ? "ACE" : "WEE", k % 2 ? 23 : 21), problem);
    const int geometric = geometric_unknowns(problem.alpha, hp.error);
    print_message("| the geometric grid with that error | | %d |\n", geometric);
    assert_between(hp.unknowns / geometric, 0.7, 1.3);
    assert_between(hp.work / hp.unknowns, 1, 4);
    problem.scheme = GRADED;
    assert_true(4 * hp.unknowns < refine_interval(problem).unknowns);
  }
}

/* Section 6.3. An efficient run's work is a few times its last mesh. */
TEST(on_the_circular_steps_only_wee_at_degree_1_is_inefficient) {
  for (int k = 0; k < 8; k++) {
    const int p = 1 + k % 2, wee = k / 2 % 2;
    strata_run *run =
        run_gallery(k / 4 ? "double_arc" : "arc",
                    OPTIONS(option("degree=%d", p), wee ? "marking=wee" : "marking=ace",
                            option("max_unknowns=%d", p == 1 ? 1500 : 8000), "measure_errors=off"));
    const double effort = last(run, "work") / last(run, "unknowns");
    if (wee && p == 1)
      assert_true(effort > 50);
    else
      assert_between(effort, 1, wee ? 10 : 4);
    strata_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_h_rules_give_the_papers_figures),
      cmocka_unit_test(a_fixed_fraction_is_as_good_only_near_four_fifths),
      cmocka_unit_test(at_degree_2_a_smooth_solution_is_refined_everywhere),
      cmocka_unit_test(the_hp_rules_come_close_to_a_geometric_grid),
      cmocka_unit_test(on_the_circular_steps_only_wee_at_degree_1_is_inefficient),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
