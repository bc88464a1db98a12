/* Formulas when memory runs out. */
#include "formula/tolerance.h"
#include "support/calculator.h"
#include "support/check.h"
#include "support/faults.h"

static strata_status differentiate(void *text, strata_error *error) {
  double value;
  return conclude(calculate(text, "xy", 1, 2, &value, error), error);
}

static strata_status with_tolerance(void *text, strata_error *error) {
  SCOPED_BY(calculator_free) calculator c = {0};
  term t;
  TRY(conclude(calculator_init(&c), error));
  TRY(conclude(calculator_parse(&c, text, &t, error), error));
  graph_compare_with_tolerance(&c.g, t, ONE, ONE);
  return conclude(graph_status(&c.g, error), error);
}

TEST(each_failed_allocation_is_an_error) {
  assert_true(fail_each_allocation(differentiate, "if(x > 0, dx(tan(x*y)^1.5), hypot(x, y, T)) + x^y") > 20);
  assert_true(fail_each_allocation(with_tolerance, "x^2 + y^2 == 1 or 0 < sin(x*y) <= y^3") > 20);
}

TEST(so_is_that_of_the_registers_of_a_large_formula) {
  char text[8000] = "0", *end = text + 1;
  for (int k = 2; k < 500; k++, end += strlen(end)) format(end, 16, "+%d*x^2*y", k);
  assert_true(fail_each_allocation(differentiate, text) > 20);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_failed_allocation_is_an_error),
      cmocka_unit_test(so_is_that_of_the_registers_of_a_large_formula),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
