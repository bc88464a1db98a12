/* Vectors, and tables of measured values, in formulas. */
#include <math.h>

#include "base/memory.h"
#include "support/calculator.h"
#include "support/check.h"

TEST(vectors_follow_their_algebra_and_calculus) {
  static const struct {
    const char *text;
    double at_2_3;
  } CASES[] = {{"dot([x, y], [5, 7])", 31},
               {"dot(2*[x, y] - [1, 1]/2, [1, 10])", 58.5},
               {"dot(-[x, y, 1]*y, [1, 1, 1])", -18},
               {"abs([x + 1, y + 1])", 5},
               {"dot(if(x > y, [1, 2], [3, 4]), [1, 10])", 43},
               {"dot([[1, 2], [3, 4]]*[x, y], [1, 100])", 1808},
               {"dot((x*[[1, 2], [3, 4]] + [[1, 0], [0, 1]])*[1, 1], [1, 100])", 1507},
               {"dot(grad(x^2*y), [1, 100])", 412},
               {"div([x*y, y^2])", 9},
               {"div(x*grad(x^2*y))", 24},
               {"dx(div(grad(x^3*y)))", 18},
               {"dot([0, 0], [x, y]) + div([0, 0]) + abs(grad(1))", 0}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    assert_near(value_of(CASES[i].text, "", 2, 3), CASES[i].at_2_3, 1e-12);
}

TEST(what_has_no_meaning_for_a_vector_is_refused) {
  static const char *const CASES[][2] = {{"[x, y] + 1", "vectors of their length"},
                                         {"[x, y] + [1, 2, 3]", "vectors of their length"},
                                         {"[x, y]*[x, y]", "dot(a, b)"},
                                         {"1/[x, y]", "divided by scalars"},
                                         {"[x, y]^2", "dot(a, b)"},
                                         {"[x, y] < 1", "vectors"},
                                         {"[[1, 2], [3, 4]]*[1, 2, 3]", "vectors"},
                                         {"if([x, y], 1, 2)", "if takes"},
                                         {"sin([x, y])", "sin takes no such vector"},
                                         {"hypot([x, y], 1)", "hypot takes"},
                                         {"grad([x, y])", "grad takes"},
                                         {"div(x)", "div takes a vector"},
                                         {"div([x, y, 1])", "div takes a vector"},
                                         {"dot(x, y)", "two vectors of the same length"},
                                         {"dot([x, y], [1, 2, 3])", "two vectors of the same length"},
                                         {"[x + y]*2", "to group, write ( )"},
                                         {"[x, y", "']' is missing"},
                                         {"table(x, [0, 1], [1, 2, 3])", "table takes"},
                                         {"table(x, [1, 1], [1, 2])", "table takes"},
                                         {"table(x, [0, y], [1, 2])", "table takes"},
                                         {"table([x, y], [0, 1], [1, 2])", "table takes"},
                                         {"spline(x, [0, 1], [1, 1/0])", "spline takes"},
                                         {"spline(x, 0, 1)", "spline takes"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) assert_contains(fault_of(CASES[i][0]).message, CASES[i][1]);
}

TEST(a_table_is_linear_between_its_points_and_constant_beyond) {
  static const char TABLE[] = "table(x, [-1, 1, 4], [2, 6, 3])";
  static const double CASES[][3] = {{-5, 2, 0}, {-1, 2, 2}, {0, 4, 2}, {1, 6, -1}, {3, 4, -1}, {9, 3, 0}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    assert_near(value_of(TABLE, "", CASES[i][0], 0), CASES[i][1], 1e-14);
    assert_near(value_of(TABLE, "x", CASES[i][0], 0), CASES[i][2], 1e-14);
  }
}

static const char SPLINE[] = "spline(x, [0, 1, 1.5, 4, 5, 6], [0, 0.1, 5, 6, 6, 2])";

TEST(a_spline_is_smooth_and_does_not_overshoot) {
  static const double X[] = {0, 1, 1.5, 4, 5, 6}, Y[] = {0, 0.1, 5, 6, 6, 2};
  for (int k = 0; k < COUNT_OF(X); k++) {
    assert_near(value_of(SPLINE, "", X[k], 0), Y[k], 1e-13);
    for (int side = -1; side <= 1; side += 2)
      assert_near(value_of(SPLINE, "x", X[k] + side * 1e-9, 0), value_of(SPLINE, "x", X[k], 0), 1e-6);
    for (int i = 1; k && i < 20; i++) {
      const double x = X[k - 1] + (X[k] - X[k - 1]) * i / 20, slope = value_of(SPLINE, "x", x, 0);
      assert_between(Y[k] < Y[k - 1] ? -slope : slope, 0, Y[k] == Y[k - 1] ? 0 : 30);
      assert_near(slope, (value_of(SPLINE, "", x + 1e-6, 0) - value_of(SPLINE, "", x - 1e-6, 0)) / 2e-6,
                  1e-7);
    }
  }
}

TEST(it_keeps_a_line_and_goes_on_straight) {
  assert_near(value_of("spline(x, [0, 1, 5], [1, 3, 11])", "", 2.2, 0), 5.4, 1e-14);
  assert_near(value_of(SPLINE, "", -2, 0), -0.2, 1e-14);
  assert_near(value_of(SPLINE, "", 8, 0), -6, 1e-13);
}

TEST(neither_hides_an_argument_that_is_no_number) {
  assert_true(isnan(value_of("table(sqrt(x), [0, 1], [1, 2])", "", -1, 0)));
  assert_true(isnan(value_of("spline(sqrt(x), [0, 1], [1, 2])", "", -1, 0)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(vectors_follow_their_algebra_and_calculus),
      cmocka_unit_test(what_has_no_meaning_for_a_vector_is_refused),
      cmocka_unit_test(a_table_is_linear_between_its_points_and_constant_beyond),
      cmocka_unit_test(a_spline_is_smooth_and_does_not_overshoot),
      cmocka_unit_test(it_keeps_a_line_and_goes_on_straight),
      cmocka_unit_test(neither_hides_an_argument_that_is_no_number),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
