/* Derivatives, against the formulas of calculus and against differences. */
#include <complex.h>
#include <math.h>

#include "formula/derive.h"
#include "support/calculator.h"
#include "support/check.h"

static void check(const char *text, const char *along, double x, double y, double expected,
                  double tolerance) {
  const double value = value_of(text, along, x, y);
  if (!(fabs(value - expected) <= tolerance * (1 + fabs(expected))))
    fail_msg("%s by %s is %.17g, not %.17g", text, along, value, expected);
}

TEST(each_function_has_the_derivative_of_the_tables) {
  const double x = 0.4, y = 1.7, bell = 2 / sqrt(M_PI) * exp(-x * x);
  const struct {
    const char *text;
    double slope;
  } table[] = {{"sin(x)", cos(x)},
               {"cos(x)", -sin(x)},
               {"tan(x)", pow(cos(x), -2)},
               {"asin(x)", pow(1 - x * x, -0.5)},
               {"acos(x)", -pow(1 - x * x, -0.5)},
               {"atan(x)", 1 / (1 + x * x)},
               {"sinh(x)", cosh(x)},
               {"cosh(x)", sinh(x)},
               {"tanh(x)", pow(cosh(x), -2)},
               {"asinh(x)", pow(x * x + 1, -0.5)},
               {"acosh(x + 1)", pow(x * (x + 2), -0.5)},
               {"atanh(x)", 1 / (1 - x * x)},
               {"exp(x)", exp(x)},
               {"log(x)", 1 / x},
               {"log10(x)", 1 / (x * log(10))},
               {"log2(x)", 1 / (x * log(2))},
               {"sqrt(x)", pow(x, -0.5) / 2},
               {"cbrt(-x)", -pow(x, -2.0 / 3) / 3},
               {"erf(x)", bell},
               {"erfc(x)", -bell},
               {"abs(-x)", 1},
               {"abs(x - 1)", -1},
               {"-x", -1},
               {"sign(x)", 0},
               {"floor(x)", 0},
               {"ceil(x)", 0},
               {"round(x)", 0},
               {"x < y", 0},
               {"x and y", 0},
               {"not x", 0},
               {"x*y", y},
               {"x/y", 1 / y},
               {"y/x", -y / (x * x)},
               {"x^y", y * pow(x, y - 1)},
               {"y^x", log(y) * pow(y, x)},
               {"x^x", pow(x, x) * (log(x) + 1)},
               {"x^2.5", 2.5 * pow(x, 1.5)},
               {"x^-3", -3 * pow(x, -4)},
               {"(-x)^101", -101 * pow(x, 100)},
               {"mod(9*x, y)", 9},
               {"mod(y, x)", -4},
               {"atan2(x, y)", y / (x * x + y * y)},
               {"atan2(y, x)", -y / (x * x + y * y)},
               {"hypot(x, y)", x / hypot(x, y)},
               {"min(2*x, y)", 2},
               {"min(y, 9*x)", 0},
               {"max(2*x, y)", 0},
               {"max(y, 9*x)", 9},
               {"if(x < y, 2*x, 3*x)", 2},
               {"if(x > y, 2*x, 3*x)", 3}};
  for (int i = 0; i < COUNT_OF(table); i++) check(table[i].text, "x", x, y, table[i].slope, 1e-14);
}

/* The central difference of fourth order. */
static double difference(const char *text, const char *along, double x, double y, bool by_y) {
  const double h = 1e-3, weights[4] = {1, -8, 8, -1}, steps[4] = {-2 * h, -h, h, 2 * h};
  double sum = 0;
  for (int k = 0; k < 4; k++)
    sum += weights[k] * value_of(text, along, x + !by_y * steps[k], y + by_y * steps[k]);
  return sum / (12 * h);
}

TEST(first_and_second_derivatives_of_compositions_match_differences) {
  static const char *const outer[] = {
      "sin(",        "cos(",      "tan(",       "asin(",   "acos(",     "atan(",       "sinh(",   "cosh(",
      "tanh(",       "asinh(",    "acosh(1 + ", "atanh(",  "exp(",      "log(",        "log10(",  "log2(",
      "sqrt(",       "cbrt(",     "erf(",       "erfc(",   "abs(",      "x/(",         "(x*y)^(", "y^3.5*(",
      "atan2(x*y, ", "hypot(y, ", "min(1, ",    "max(0, ", "mod(y^2, ", "dx(exp(x*y)*"};
  const double x = 0.4, y = 0.9;
  for (int i = 0; i < COUNT_OF(outer); i++) {
    char text[80];
    format(text, sizeof text, "%sx^2*y + y/3)", outer[i]);
    check(text, "x", x, y, difference(text, "", x, y, false), 1e-8);
    check(text, "y", x, y, difference(text, "", x, y, true), 1e-8);
    check(text, "xx", x, y, difference(text, "x", x, y, false), 1e-8);
    check(text, "xy", x, y, difference(text, "y", x, y, false), 1e-8);
    check(text, "yy", x, y, difference(text, "y", x, y, true), 1e-8);
  }
}

/* For u = Re f(z), u_xx = -u_yy = Re f''(z). */
TEST(harmonic_functions_have_no_laplacian) {
  const double x = -0.3, y = 0.2;
  const double complex z = x + I * y;
  const struct {
    const char *text;
    double xx;
  } table[] = {{"hypot(x, y)^(2/3) * sin(2*atan2(y, x)/3)", cimag(-2.0 / 9 * cpow(z, -4.0 / 3))},
               {"log(x^2 + y^2)", creal(-2 / (z * z))},
               {"exp(3*x)*cos(3*y)", creal(9 * cexp(3 * z))}};
  for (int i = 0; i < COUNT_OF(table); i++) {
    check(table[i].text, "xx", x, y, table[i].xx, 1e-13);
    check(table[i].text, "yy", x, y, -table[i].xx, 1e-13);
  }
}

TEST(a_branch_not_taken_gives_no_nan) {
  static const char *const vanishing[] = {
      "if(x > 0, sqrt(x), 0)", "x > 0 ? log(x)*y : 0", "x^y if x > 0 else 0",      "sqrt(max(x, 0))",
      "max(x, 0)^1.5",         "max(x, 0)^y",          "y*sin(if(x <= 0, 0, 1/x))"};
  static const char *const orders[] = {"", "x", "y", "xx", "xy", "yy"};
  for (int i = 0; i < COUNT_OF(vanishing); i++)
    for (int k = 0; k < COUNT_OF(orders); k++) {
      check(vanishing[i], orders[k], -1, 0.7, 0, 0);
      check(vanishing[i], orders[k], 0, 0.7, 0, 0);
    }
  check("if(x > 0, sqrt(x), 0)", "x", 4, 0, 0.25, 0);
}

TEST(a_power_that_is_smooth_at_zero_has_its_slope_there) {
  check("x^1.5", "x", 0, 0, 0, 0);
  check("x^2.5", "xx", 0, 0, 0, 0);
  check("x^1.3", "x", 0, 0, 0, 0);
  check("x^2", "xx", 0, 0, 2, 0);
  check("sqrt(x) + y", "y", 0, 0, 1, 0);
  assert_true(isinf(value_of("x^0.5", "x", 0, 0)));
}

TEST(inputs_say_which_derivatives_they_lack) {
  SCOPED_BY(graph_free) graph g = {0};
  assert_false(graph_init(&g));
  const term linear =
      graph_derive(&g, graph_input(&g, (input){5, INPUT_LINEAR, .depends = ON_POSITION}), ALONG_Y);
  assert_int_equal(g.nodes.at[linear].input.slope, 1 + ALONG_Y);
  assert_int_equal(graph_derive(&g, linear, ALONG_X), ZERO);
  const term first =
      graph_derive(&g, graph_input(&g, (input){6, INPUT_WITH_SLOPE, .depends = ON_POSITION}), ALONG_X);
  assert_false(graph_depends(&g, first) & ON_MISSING_DERIVATIVE);
  assert_true(graph_depends(&g, graph_derive(&g, first, ALONG_X)) & ON_MISSING_DERIVATIVE);
  assert_int_equal(graph_derive(&g, first, ALONG_U), ZERO);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_function_has_the_derivative_of_the_tables),
      cmocka_unit_test(first_and_second_derivatives_of_compositions_match_differences),
      cmocka_unit_test(harmonic_functions_have_no_laplacian),
      cmocka_unit_test(a_branch_not_taken_gives_no_nan),
      cmocka_unit_test(a_power_that_is_smooth_at_zero_has_its_slope_there),
      cmocka_unit_test(inputs_say_which_derivatives_they_lack),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
