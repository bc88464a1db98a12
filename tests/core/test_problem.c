/* Options, problem files and the gallery. */
#include <float.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/runs.h"

static strata_status load(strata_problem *problem, const char *text, strata_error *error) {
  const char *path = option("./problem_%d.ini", (int)getpid());
  FILE *file = fopen(path, "w");
  assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
  const strata_status status = strata_problem_load(problem, path, error);
  assert_int_equal(remove(path), 0);
  return status;
}

TEST(an_option_takes_any_of_its_spellings_and_null_restores_it) {
  strata_error error;
  strata_problem *problem =
      problem_with(NULL, OPTIONS("MaxUnknowns=1e5", "measure-errors=No", "SOLVER= Direct "));
  assert_string_equal(strata_problem_get(problem, "max_unknowns"), "1e5");
  assert_string_equal(strata_problem_get(problem, "measure_errors"), "off");
  assert_string_equal(strata_problem_get(problem, "solver"), "direct");
  assert_ok(strata_problem_set(problem, "solver", NULL, &error));
  assert_string_equal(strata_problem_get(problem, "solver"), "multigrid");
  assert_null(strata_problem_get(problem, "colour"));
  strata_problem_destroy(problem);
}

TEST(a_bad_value_is_refused_and_changes_nothing) {
  const char *const cases[][3] = {{"degre", "3", "did you mean degree"},
                                  {"degree", "9", "from 1 to 8"},
                                  {"degree", "2.5", "whole"},
                                  {"degree", "", "whole"},
                                  {"growth", "1,5", "decimal point"},
                                  {"tolerance", "nan", "number"},
                                  {"tolerance", "--1e-3", "number"},
                                  {"max_unknowns", "1e12", "200000000"},
                                  {"remesh", "maybe", "on or off"},
                                  {"solver", "cg", "multigrid, direct"}};
  strata_problem *problem = problem_with(NULL, OPTIONS("degree=4"));
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    strata_error error;
    assert_int_equal(strata_problem_set(problem, cases[i][0], cases[i][1], &error), STRATA_BAD_INPUT);
    assert_contains(error.message, cases[i][2]);
  }
  const strata_option *o;
  for (int i = 0; (o = strata_option_at(i)); i++)
    assert_string_equal(strata_problem_get(problem, o->name),
                        strcmp(o->name, "degree") ? o->default_value : "4");
  strata_problem_destroy(problem);
}

TEST(a_file_sets_what_it_names_however_it_is_typed) {
  const char *const texts[] = {
      "[problem]\nmesh = my plate.msh ; a comment\nsource_term = x > 0 ? 1 : 2\n[boundary_conditions]\nu = 1 "
      "on x == 0\nu = 0\n[solver]\ndegree = 3\n",
      "\xEF\xBB\xBF# heading\r\n\r\n  [ Problem ]\r\n  MESH=\"my plate.msh\"\r\n  Source_Term = x > 0 ?\r\n  "
      "   1 : 2\r\n[BOUNDARY CONDITIONS]\r\nu = 1\r\n\ton x == 0\r\n"
      "u = 0 # the rest\r\n[solver]\r\ndegree=3"};
  for (int i = 0; i < 2; i++) {
    strata_error error;
    strata_problem *problem = problem_with(NULL, OPTIONS("growth=3"));
    assert_ok(load(problem, texts[i], &error));
    assert_string_equal(strata_problem_get(problem, "mesh"), "./my plate.msh");
    assert_string_equal(strata_problem_get(problem, "source_term"), "x > 0 ? 1 : 2");
    assert_string_equal(strata_problem_get(problem, "boundary_conditions"), "u = 1 on x == 0\nu = 0");
    assert_string_equal(strata_problem_get(problem, "degree"), "3");
    assert_string_equal(strata_problem_get(problem, "growth"), "3");
    strata_problem_destroy(problem);
  }
}

TEST(an_equation_may_have_a_comparison_before_its_sign) {
  strata_problem *problem = problem_with(NULL, OPTIONS(NULL));
  strata_error error;
  assert_ok(load(problem, "[equations]\n-div(if(x == 1, 1, 9)*grad(u)) = 0\n", &error));
  assert_string_equal(strata_problem_get(problem, "equations"), "-div(if(x == 1, 1, 9)*grad(u)) = 0");
  strata_problem_destroy(problem);
}

TEST(a_long_line_is_read_whole) {
  static char text[60000] = "source_term = 0";
  for (size_t end = strlen(text); end < 50000; end += 2) memcpy(text + end, "+x", 3);
  strata_error error;
  strata_problem *problem = problem_with(NULL, OPTIONS("degree=1"));
  assert_ok(load(problem, text, &error));
  assert_string_equal(strata_problem_get(problem, "source_term"), text + strlen("source_term = "));
  strata_problem_destroy(problem);
}

TEST(a_bad_file_is_refused_by_line_and_changes_nothing) {
  const char *const cases[][2] = {
      {"degree = 3\ngrowht = 2", "line 2: unknown option 'growht': did you mean growth?"},
      {"degree = 3\n\ngrowth = fast", "line 3: growth must be"},
      {"degree = 3\ndegree = 4", "line 2: degree was already set in line 1"},
      {"degree = 3\n[boundary]", "line 2: unknown section [boundary]"},
      {"degree = 3\n[solver", "line 2: the ]"},
      {"degree = 3\ntolerance 1e-3", "line 2: expected name = value"}};
  strata_problem *problem = problem_with(NULL, OPTIONS("degree=1"));
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    strata_error error;
    assert_int_equal(load(problem, cases[i][0], &error), STRATA_BAD_INPUT);
    assert_contains(error.message, cases[i][1]);
    assert_string_equal(strata_problem_get(problem, "degree"), "1");
  }
  strata_problem_destroy(problem);
}

/* Those have tests/papers/test_time.c. */
static bool is_transient(const char *name) {
  strata_problem *problem = problem_with(name, (const char *[]){NULL});
  const bool transient = !strcmp(strata_problem_get(problem, "analysis"), "transient");
  strata_problem_destroy(problem);
  return transient;
}

/* At least as N^-1/2: half the best rate of degree 2, which leaves room for resolving a front or a corner. */
TEST(every_gallery_problem_with_phases_solves_and_its_estimate_falls) {
  assert_non_null(strata_gallery_name(0));
  for (int i = 0; strata_gallery_name(i); i++) {
    assert_true(strlen(strata_gallery_description(i)) > 10);
    if (is_transient(strata_gallery_name(i))) continue;
    strata_run *run = run_gallery(strata_gallery_name(i), OPTIONS("max_unknowns=4000", "measure_errors=off"));
    int first = 0; /* a mesh too coarse for its waves has no estimate */
    while (isinf(strata_run_history(run, first, "error_estimate"))) first++;
    assert_true(first + 1 < strata_run_phase_count(run));
    assert_between(last(run, "error_estimate") / strata_run_history(run, first, "error_estimate"), DBL_MIN,
                   sqrt(strata_run_history(run, first, "unknowns") / last(run, "unknowns")));
    strata_run_destroy(run);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_option_takes_any_of_its_spellings_and_null_restores_it),
      cmocka_unit_test(a_bad_value_is_refused_and_changes_nothing),
      cmocka_unit_test(a_file_sets_what_it_names_however_it_is_typed),
      cmocka_unit_test(an_equation_may_have_a_comparison_before_its_sign),
      cmocka_unit_test(a_long_line_is_read_whole),
      cmocka_unit_test(a_bad_file_is_refused_by_line_and_changes_nothing),
      cmocka_unit_test(every_gallery_problem_with_phases_solves_and_its_estimate_falls),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
