/* Compiled formulas over batches of points, and conditions on whole edges. */
#include <math.h>

#include "formula/tolerance.h"
#include "support/calculator.h"
#include "support/check.h"

static void supply_ramp(const void *context, input source, int first, int count, double *values) {
  (void)context;
  for (int i = 0; i < count; i++) values[i] = source.id == ALONG_X ? 0.001 * (first + i) : 2;
}

TEST(several_results_come_out_for_any_number_of_points) {
  enum { MOST = 700, RESULTS = 4 };
  static const char *const texts[RESULTS] = {"sin(x)*y + 3", "sin(x)", "3", "x"};
  SCOPED_BY(calculator_free) calculator c = {0};
  SCOPED_BY(program_free) program code = {0};
  strata_error error;
  term t[RESULTS];
  assert_false(calculator_init(&c));
  for (int k = 0; k < RESULTS; k++) assert_ok(calculator_parse(&c, texts[k], &t[k], &error));
  assert_ok(program_compile(&code, &c.g, RESULTS, t, &error));
  for (int count = 0; count < MOST; count += 1 + count / 16) {
    double values[RESULTS * MOST];
    assert_false(program_run(&code, count, supply_ramp, NULL, values));
    for (int i = 0; i < count; i++) {
      const double x = 0.001 * i, expected[RESULTS] = {2 * sin(x) + 3, sin(x), 3, x};
      for (int k = 0; k < RESULTS; k++) assert_near(values[k * count + i], expected[k], 2e-15);
      assert_near(values[count + i], value_of("sin(x)", "", x, 0), 0);
    }
  }
}

TEST(equal_subexpressions_are_one_term) {
  SCOPED_BY(calculator_free) calculator c = {0};
  strata_error error;
  term a, b;
  assert_false(calculator_init(&c));
  assert_ok(calculator_parse(&c, "exp(x*y + 2*3)", &a, &error));
  assert_ok(calculator_parse(&c, "exp(6 + y*x^1) + 0*x", &b, &error));
  assert_int_equal(a, b);
}

TEST(a_formula_may_need_more_registers_than_the_cache_holds) {
  enum { TERMS = 2000 };
  char text[TERMS * 10] = "0", *end = text + 1;
  for (int k = 1; k <= TERMS; k++, end += strlen(end)) format(end, 10, "+%d*x", k);
  assert_near(value_of(text, "", 2, 0), TERMS * (TERMS + 1), 0);
}

/* The ends of an edge; it is judged at its middle. */
typedef struct {
  double end[2][2];
} edge;

static void supply_edge(const void *context, input source, int first, int count, double *values) {
  const edge *e = context;
  (void)first, (void)count;
  *values =
      source.end ? e->end[source.end - 1][source.id] : (e->end[0][source.id] + e->end[1][source.id]) / 2;
}

static bool holds_on(const char *condition, double x0, double y0, double x1, double y1) {
  SCOPED_BY(calculator_free) calculator c = {0};
  SCOPED_BY(program_free) program code = {0};
  strata_error error;
  term t;
  double value = NAN;
  assert_false(calculator_init(&c));
  assert_ok(calculator_parse(&c, condition, &t, &error));
  t = graph_compare_with_tolerance(&c.g, t, graph_constant(&c.g, 1e-7),
                                   graph_constant(&c.g, 0.2 * hypot(x1 - x0, y1 - y0)));
  assert_ok(program_compile(&code, &c.g, 1, &t, &error));
  assert_false(program_run(&code, 1, supply_edge, &(edge){{{x0, y0}, {x1, y1}}}, &value) || isnan(value));
  return value != 0;
}

TEST(a_condition_on_an_edge_tolerates_rounding) {
  const double x = (float)0.1;
  assert_true(x > 0.1);
  assert_true(holds_on("x == 0.1", x, 0, x, 1));
  assert_true(holds_on("1e9*x == 1e8", x, 0, x, 1));
  assert_true(holds_on("x <= 0.1 and y < 2", x, 0, x, 1));
  assert_false(holds_on("x > 0.1", x, 0, x, 1));
  assert_false(holds_on("x != 0.1", x, 0, x, 1));
  assert_false(holds_on("x == 0.1", 0.1001, 0, 0.1001, 1));
  assert_false(holds_on("1e-9*x == 1e-10", 0.2, 0, 0.2, 1));
}

TEST(an_edge_is_on_a_curve_if_it_follows_it) {
  assert_true(holds_on("x^2 + y^2 == 1", 1, 0, cos(0.3), sin(0.3)));
  assert_false(holds_on("x^2 + y^2 == 1", 1, 0, -0.8, 0.6));
  assert_false(holds_on("x == 0.5", 0, 0, 1, 0));
  assert_false(holds_on("x == 0", 0, 0, 1, 0));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(several_results_come_out_for_any_number_of_points),
      cmocka_unit_test(equal_subexpressions_are_one_term),
      cmocka_unit_test(a_formula_may_need_more_registers_than_the_cache_holds),
      cmocka_unit_test(a_condition_on_an_edge_tolerates_rounding),
      cmocka_unit_test(an_edge_is_on_a_curve_if_it_follows_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
