/* Problems and runs as text. */
#include <stdlib.h>
#include <string.h>

#include "support/runs.h"
#include "support/scratch.h"

TEST(a_problem_reads_back_from_its_text) {
  strata_error error;
  strata_problem *saved =
      problem_with("kellogg", OPTIONS("degree=3", "quantities=a = mean(u)\nb = u at (0, 0)"));
  strata_problem *loaded = problem_with(NULL, OPTIONS("degree=2"));
  char text[4096];
  assert_in_range(strata_problem_text(saved, text, sizeof text), 1, sizeof text - 1);
  scratch_text("saved.ini", text);
  assert_ok(strata_problem_load(loaded, scratch_path("saved.ini"), &error));
  for (int i = 0; strata_option_at(i); i++)
    assert_string_equal(strata_problem_get(loaded, strata_option_at(i)->name),
                        strata_problem_get(saved, strata_option_at(i)->name));
  strata_problem_destroy(saved);
  strata_problem_destroy(loaded);
}

TEST(a_short_buffer_gets_the_beginning_and_the_whole_length) {
  char text[8] = "-------";
  const int length = (int)strlen("x, y, z, r, theta");
  assert_int_equal(strata_domain_describe(NULL, NULL, 0), length);
  assert_int_equal(strata_domain_describe(NULL, text, 5), length);
  assert_memory_equal(text, "x, y\0--", sizeof text);
}

/* The integral is from the Fourier series. */
TEST(the_printed_interval_holds_the_true_value) {
  strata_run *run = run_on(square_domain(2, 0), OPTIONS("tolerance=0.01", "quantities=total = integral(u)"));
  char text[512];
  strata_run_describe(run, text, sizeof text);
  assert_contains(text, "unknowns (tolerance)\nenergy error: at most 0.");
  assert_contains(text, "\nflux_1 = -1");
  char *next = strstr(text, "total = ") + strlen("total = ");
  const double value = strtod(next, &next), margin = strtod(next + strlen(" +/- "), NULL);
  assert_between(margin, last(run, "total_error"), 1.1 * last(run, "total_error"));
  assert_near(value, 0.0351442537, margin);
  strata_run_destroy(run);
}

TEST(a_definition_is_replaced_in_its_place_and_counts_only_if_used) {
  strata_error error;
  strata_problem *problem = problem_with(NULL, OPTIONS("definitions=a = 1\nb = 1 # old\nc = a*B\nd = spare",
                                                       "source_term=c", "max_unknowns=50"));
  assert_ok(strata_problem_set_definition(problem, "b", "3*a", &error));
  assert_ok(strata_problem_set_definition(problem, "spare", "2", &error));
  assert_int_equal(strata_problem_set_definition(problem, "b", "1\nc = 2", &error), STRATA_BAD_INPUT);
  assert_string_equal(strata_problem_get(problem, "definitions"),
                      "spare = 2\na = 1\nb = 3*a\nc = a*B\nd = spare");
  assert_true(strata_problem_mentions(problem, "D") && !strata_problem_mentions(problem, "old"));
  strata_run *run = run_problem(problem, square_domain(2, 0));
  assert_near(last(run, "flux_1"), -3, 1e-3);
  assert_true(strata_run_uses(run, "a") && strata_run_uses(run, "b") && strata_run_uses(run, "c"));
  assert_false(strata_run_uses(run, "d") || strata_run_uses(run, "spare"));
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_problem_reads_back_from_its_text),
      cmocka_unit_test(a_definition_is_replaced_in_its_place_and_counts_only_if_used),
      cmocka_unit_test(a_short_buffer_gets_the_beginning_and_the_whole_length),
      cmocka_unit_test(the_printed_interval_holds_the_true_value),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
