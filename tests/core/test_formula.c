/* The formula language: what it means, and what it says of mistakes. */
#include <math.h>

#include "support/calculator.h"
#include "support/check.h"

static const double X = 0.3, Y = 0.7;

typedef struct {
  const char *text;
  double value;
} example;

static void check_examples(const example *examples, int count) {
  for (const example *e = examples; e < examples + count; e++) {
    const double value = value_of(e->text, "", X, Y);
    if (!(fabs(value - e->value) <= 4e-15 * fabs(e->value)))
      fail_msg("%s is %.17g, not %.17g", e->text, value, e->value);
  }
}
#define EXAMPLES(...) check_examples((example[]){__VA_ARGS__}, COUNT_OF(((example[]){__VA_ARGS__})))

TEST(arithmetic_has_the_precedence_of_mathematics) {
  EXAMPLES({"-3^2", -9}, {"2^3^2", 512}, {"2^-2", 0.25}, {"1/2", 0.5}, {"x**2", 0.09}, {"-x^2", -0.09},
           {"2**3**2", 512}, {"1 - 2 - 3", -4}, {"8/4/2", 1}, {"1/2*4", 2}, {"1 + 2*3", 7}, {"(1 + 2)*3", 9},
           {"2*-3", -6}, {"- -+2", 2}, {"2^-1^2", 0.5}, {"(-2)^3", -8}, {"7 % 4", 3}, {"-1 % 4", 3},
           {"0^0", 1}, {"1 - x - y + 1", 1});
}

TEST(numbers_are_written_as_in_c) {
  EXAMPLES({".5", 0.5}, {"3.", 3}, {"1e3", 1000}, {"2.5E-2", 0.025}, {"1e+2", 100}, {"010", 10},
           {"1e-999", 0});
}

TEST(conditions_read_like_python_and_like_c) {
  EXAMPLES({"0 < x < 1", 1}, {"0 < x < 0.2", 0}, {"1 > y > x >= 0.3", 1}, {"3 > 2 > 1", 1}, {"x <= 0.3", 1},
           {"x == 0.3", 1}, {"x != 0.3", 0}, {"x <> y", 1}, {"x > 0 && y > 1", 0}, {"x > 0 || y > 1", 1},
           {"(x > 0) & (y > 0)", 1}, {"(x > 0) & (y > 1)", 0}, {"x > 1 || y > 1", 0}, {"x <> x", 0},
           {"x < 0.3", 0}, {"1 or 0 and 0", 1}, {"not x > 1", 1}, {"not 0 and 0", 0}, {"!(x > 1)", 1},
           {"!0*10 + 1", 11}, {"5*!x", 0}, {"if(x < y, 1, 2)", 1}, {"1 if x > y else 2 if x > 1 else 3", 3},
           {"x > y ? 1 : x > 0 ? 2 : 3", 2}, {"x and y", 1});
}

TEST(each_function_has_its_known_value) {
  const double ln2 = M_LN2, third = M_PI / 3;
  EXAMPLES({"sin(pi/6)", 0.5}, {"cos(pi/3)", 0.5}, {"tan(pi/4)", 1}, {"asin(0.5)", third / 2},
           {"acos(0.5)", third}, {"atan(1)", M_PI_4}, {"arcsin(1)", M_PI_2}, {"arccos(-1)", M_PI},
           {"arctan(-1)", -M_PI_4}, {"atan2(1, -1)", 3 * M_PI_4}, {"arctan2(-1, 0)", -M_PI_2},
           {"sinh(ln(2))", 0.75}, {"cosh(ln(2))", 1.25}, {"tanh(ln(2))", 0.6}, {"asinh(0.75)", ln2},
           {"acosh(1.25)", ln2}, {"atanh(0.6)", ln2}, {"exp(1)", M_E}, {"log(2)", ln2}, {"log10(1000)", 3},
           {"log2(8)", 3}, {"sqrt(2)", M_SQRT2}, {"cbrt(-27)", -3}, {"pow(4, 1.5)", 8}, {"abs(-x)", X},
           {"fabs(-x)", X}, {"sign(-x)", -1}, {"sgn(0)", 0}, {"floor(-x)", -1}, {"ceil(x)", 1},
           {"round(2.5)", 3}, {"mod(-7, 3)", 2}, {"erf(1)", 0.8427007929497149},
           {"erfc(1)", 0.15729920705028513}, {"min(y, x, 1)", X}, {"max(x, 0, y, -1)", Y}, {"hypot(3, 4)", 5},
           {"hypot(2, 3, 6)", 7}, {"dx(x^2*y)", 2 * X * Y}, {"dy(dx(x^2*y))", 2 * X});
}

TEST(whole_and_half_powers_agree_with_pow) {
  for (int halves = -140; halves <= 140; halves++) {
    char text[40];
    format(text, sizeof text, "x^%g", halves / 2.0);
    assert_near(value_of(text, "", 1.1, 0) / pow(1.1, halves / 2.0), 1, 1e-14);
  }
}

TEST(pasted_text_means_what_it_looks_like) {
  EXAMPLES({"SIN(x)", sin(X)}, {"Pi", M_PI}, {"X AND NOT 0", 1}, {"−x", -X}, {"1 – x", 1 - X},
           {"2×π", 2 * M_PI}, {"2·x÷3", 0.2}, {"x²", 0.09}, {"10⁻³", 0.001}, {"2¹⁰", 1024}, {"-3²", -9},
           {"√4", 2}, {"x ≤ y ≠ 1 ≥ 1", 1}, {"(y ≤ x) + (x ≠ x) + (x ≥ y)", 0}, {"\uFEFF1\u00A0+\t2\r\n", 3},
           {"1 + 2 # and a remark", 3}, {"1 # a remark\n + 2", 3});
}

TEST(any_name_has_a_spelling) {
  EXAMPLES({"outer_wall", 2}, {"\"outer wall\"", 2}, {"'outer wall'", 2}, {"“outer wall”", 2},
           {"Outer_Wall", 2}, {"Kühlung", 3}, {"2*Kühlung²", 18}, {"\"a-b\"", 4}, {"\"a b\"", 5}, {"T", 6},
           {"t", 7}, {"\"2nd\"", 8}, {"\"or\"", 9});
  static const char *const names[][2] = {{"outer wall", "outer_wall"},
                                         {"Kühlung", "Kühlung"},
                                         {"2nd", "\"2nd\""},
                                         {"on", "\"on\""},
                                         {"a×b", "\"a×b\""}};
  for (int i = 0; i < COUNT_OF(names); i++) {
    char spelling[40];
    spell_name(spelling, sizeof spelling, names[i][0]);
    assert_string_equal(spelling, names[i][1]);
  }
}

TEST(a_later_name_hides_an_earlier_but_an_exact_spelling_wins) {
  SCOPED_BY(calculator_free) calculator c = {0};
  strata_error error;
  term t;
  assert_false(calculator_init(&c) || scope_bind(&c.names, span_of("x"), ONE, false) ||
               scope_bind(&c.names, span_of("k_1"), ONE, false) ||
               scope_bind(&c.names, span_of("k 1"), ZERO, false));
  assert_ok(calculator_parse(&c, "x * X * k_1", &t, &error));
  assert_int_equal(t, ONE);
}

TEST(a_mistake_gets_its_column_and_the_likely_fix) {
  static const char *const cases[][2] = {
      {"1,5", "column 2: numbers take a decimal point: write 1.5"},
      {"(x + 0,25)", "column 7: numbers take a decimal point: write 0.25"},
      {"sin(1,5)", "column 1: sin takes 1 argument, not 2 (numbers take a decimal point)"},
      {"2x", "column 2: an operator is missing: did you mean 2*x?"},
      {"π×2π", "column 4: an operator is missing: did you mean 2*π?"},
      {"2(x + 1)", "column 2: an operator is missing"},
      {"x(1 - x)", "column 2: an operator is missing: did you mean x*(?"},
      {"0x10", "column 2: an operator is missing"},
      {"sinn(x)", "column 1: unknown function 'sinn': did you mean sin?"},
      {"1 + sqtr(x)", "column 5: unknown function 'sqtr': did you mean sqrt?"},
      {"bessel(x)", "column 1: unknown function 'bessel'"},
      {"sin x", "column 1: sin is a function: write sin(...)"},
      {"outer_wal", "did you mean outer_wall?"},
      {"nothing", "pi, outer_wall, Kühlung"},
      {"a_b", "could be \"a-b\" or \"a b\""},
      {"x = 1", "column 3: write == to compare"},
      {"!x > 1", "column 1: ! before a comparison needs brackets"},
      {"|x|", "write abs(a)"},
      {"(x + 1", "column 7: ')' is missing"},
      {"x + 1)", "column 6: this ) has no ("},
      {"x +", "column 4: a value is missing"},
      {"", "column 1: a value is missing"},
      {"x * / y", "column 5: expected a value, not '/'"},
      {"x; y", "column 2: expected an operator, not ';'"},
      {"\"outer wall", "column 1: expected a value, not '\"'"},
      {"1 if x", "'else' is missing"},
      {"if(x, 1)", "if takes 3 arguments, not 2"},
      {"min(x)", "min takes 2 arguments, not 1"},
      {"1e999", "column 1: this number is too large"}};
  for (int i = 0; i < COUNT_OF(cases); i++) assert_contains(fault_of(cases[i][0]).message, cases[i][1]);
}

TEST(nothing_hides_a_nan_but_a_branch_not_taken) {
  static const char *const undefined[] = {"sqrt(x) > 0",       "min(sqrt(x), 1)", "max(1, log(x))",
                                          "if(sqrt(x), 1, 2)", "not sqrt(x)",     "sign(sqrt(x))",
                                          "x < 0 and sqrt(x)"};
  for (int i = 0; i < COUNT_OF(undefined); i++) assert_true(isnan(value_of(undefined[i], "", -1, 0)));
  assert_near(value_of("x > 0 and sqrt(x) > 1", "", -1, 0), 0, 0);
  assert_near(value_of("x < 0 or sqrt(x) > 1", "", -1, 0), 1, 0);
}

/* `before` so many times, an x, and `after` as often. */
static char *repeated(const char *before, const char *after, int times) {
  char *text = allocate((ptrdiff_t)(strlen(before) + strlen(after)) * times + 2, 1), *end = text;
  assert_non_null(text);
  for (int i = 0; i <= 2 * times; i++) end = stpcpy(end, i < times ? before : i == times ? "x" : after);
  return text;
}

TEST(nesting_is_limited_in_every_form) {
  static const char *const forms[][2] = {{"(", ")"},   {"abs(", ")"}, {"-", ""},    {"!", ""},
                                         {"not ", ""}, {"1^", ""},    {"0?1:", ""}, {"√", ""}};
  for (int i = 0; i < COUNT_OF(forms); i++) {
    SCOPED char *deepest = repeated(forms[i][0], forms[i][1], MAX_NESTING);
    SCOPED char *too_deep = repeated(forms[i][0], forms[i][1], MAX_NESTING + 1);
    assert_near(value_of(deepest, "", 1, 0), 1, 0);
    assert_contains(fault_of(too_deep).message, "nested deeper than the limit of 200");
  }
}

TEST(length_is_limited_and_the_longest_sum_works) {
  SCOPED char *longest = repeated("x+", "", MAX_FORMULA_LENGTH / 2 - 1);
  SCOPED char *too_long = repeated("x+", "", MAX_FORMULA_LENGTH / 2);
  assert_near(value_of(longest, "", 2, 0), MAX_FORMULA_LENGTH, 0);
  assert_near(value_of(longest, "x", 2, 0), MAX_FORMULA_LENGTH / 2.0, 0);
  assert_contains(fault_of(too_long).message, "longer than the limit of 100000 bytes");
}

TEST(derivatives_that_grow_without_end_are_refused) {
  SCOPED char *text = repeated("dx(dy(x^y*tan(x*y+", ")))", 66);
  assert_contains(fault_of(text).message, "limit of 2000000 operations");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(arithmetic_has_the_precedence_of_mathematics),
      cmocka_unit_test(numbers_are_written_as_in_c),
      cmocka_unit_test(conditions_read_like_python_and_like_c),
      cmocka_unit_test(each_function_has_its_known_value),
      cmocka_unit_test(whole_and_half_powers_agree_with_pow),
      cmocka_unit_test(pasted_text_means_what_it_looks_like),
      cmocka_unit_test(any_name_has_a_spelling),
      cmocka_unit_test(a_later_name_hides_an_earlier_but_an_exact_spelling_wins),
      cmocka_unit_test(a_mistake_gets_its_column_and_the_likely_fix),
      cmocka_unit_test(nothing_hides_a_nan_but_a_branch_not_taken),
      cmocka_unit_test(nesting_is_limited_in_every_form),
      cmocka_unit_test(length_is_limited_and_the_longest_sum_works),
      cmocka_unit_test(derivatives_that_grow_without_end_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
