/* Whether the coefficients vary is known for each start triangle. */
#include "form/evaluate.h"
#include "nested/operator.h"
#include "support/runs.h"
#include "support/stepper.h"

/* The unit square in 32 triangles, with the cell array `left` and the point array `ramp` = max(0, x - 1/2).
 */
static strata_domain *square_with_arrays(void) {
  strata_error error;
  strata_domain *domain = square_domain(4, 0);
  const double *xyz = strata_domain_points(domain);
  double ramp[25], left[32];
  for (int i = 0; i < 25; i++) ramp[i] = fmax(0, xyz[3 * i] - 0.5);
  for (int c = 0, size; c < 32; c++) {
    const int *v = strata_domain_cell(domain, c, &(strata_cell_kind){0}, &size);
    left[c] = ramp[v[0]] + ramp[v[1]] + ramp[v[2]] == 0;
  }
  assert_ok(strata_domain_add_array(domain, &(strata_array){"ramp", STRATA_ON_POINTS, STRATA_DOUBLE, 1, ramp},
                                    &error));
  assert_ok(strata_domain_add_array(domain, &(strata_array){"left", STRATA_ON_CELLS, STRATA_DOUBLE, 1, left},
                                    &error));
  return domain;
}

/* Returns how many start triangles count as varying. On the others, samples must agree. */
static int count_varying(const char *reaction) {
  enum { SAMPLES = 200 };
  strata_error error;
  strata_run *run;
  strata_problem *problem = problem_with(NULL, OPTIONS(reaction, "discretization=nested"));
  strata_domain *domain = square_with_arrays();
  assert_ok(strata_run_create(&run, problem, domain, &error));
  uint64_t seed = 1;
  int count = 0;
  for (int root = 0; root < run->start.triangles.count; root++) {
    const affine_map map = start_map(&run->start, root);
    double x[SAMPLES], y[SAMPLES], k[COEFFICIENTS][SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
      const double s = random_real(&seed), t = random_real(&seed);
      affine_points(&map, 1, &(vec2){s * t, s * (1 - t)}, x + i, y + i);
    }
    assert_int_equal(form_evaluate(&run->form, &run->form.coefficients.code,
                                   &(evaluation_points){1, SAMPLES, x, y, &root, NULL}, (double *)k),
                     STRATA_OK);
    count += coefficients_vary(&run->form, root);
    for (int i = 0; i < SAMPLES && !coefficients_vary(&run->form, root); i++)
      if (k[REACTION][i] != k[REACTION][0] && !(isnan(k[REACTION][i]) && isnan(k[REACTION][0])))
        fail_msg("%s varies in start triangle %d", reaction, root);
  }
  strata_run_destroy(run);
  strata_domain_destroy(domain);
  strata_problem_destroy(problem);
  return count;
}

TEST(the_triangles_that_a_formula_varies_in_are_found) {
  const struct {
    const char *formula;
    int varying;
  } cases[] = {{"3", 0},
               {"x", 32},
               {"if(x < 0.5, 1, 100)", 0},
               {"x <= 0.5 or y >= 0.75", 0},
               {"x > 0.3", 8},
               {"x + y < 1 or x - y > 1", 4 * 2},
               {"(x - 0.5)*(y - 0.25) > 0", 0},
               {"abs(x - 0.5) < 0.25 and not abs(y - 0.5) > 0.25", 0},
               {"floor(4*x) + sign(y - 0.5)", 0},
               {"if(left, 1, 1 + x)", 16},
               {"left*(2 + sin(9*x))", 16},
               {"1 + ramp", 16},
               {"max(y, 0.75)", 8},
               {"r < 0.2", 2},
               {"0*sqrt(x - 0.25) + (sqrt(x - 0.25) < 2)", 8}};
  for (int i = 0; i < COUNT_OF(cases); i++)
    if (count_varying(option("reaction=%s", cases[i].formula)) != cases[i].varying)
      fail_msg("%s: %d", cases[i].formula, count_varying(option("reaction=%s", cases[i].formula)));
}

static void write_random_formula(char *text, size_t size, int depth, uint64_t *seed) {
  static const char *const ATOMS[] = {"x", "y", "(x - 0.5)", "(y - x)", "0.25", "0", "(-1)", "left", "ramp"};
  static const char *const PARTS[][3] = {
      {"(", " + ", ")"},         {"(", " - ", ")"},          {"(", "*", ")"},
      {"(", "/", ")"},           {"(", " < ", ")"},          {"(", " >= ", ")"},
      {"(", " == ", ")"},        {"(", " and ", ")"},        {"(", " or not ", ")"},
      {"min(", ", ", ")"},       {"max(", ", ", ")"},        {"if(", ", ", ", 0.25)"},
      {"(abs(", ") > ", ")"},    {"(floor(3*", ") + ", ")"}, {"(", "^2 < ", ")"},
      {"(", "^3 < ", ")"},       {"(sqrt(", ") < ", ")"},    {"(sin(", ")*", ")"},
      {"sign(log(", ") - ", ")"}};
  if (depth == 0) {
    format(text, size, "%s", ATOMS[random_below(seed, COUNT_OF(ATOMS))]);
    return;
  }
  char operands[2][400];
  for (int i = 0; i < 2; i++)
    write_random_formula(operands[i], sizeof *operands, random_below(seed, depth), seed);
  const char *const *parts = PARTS[random_below(seed, COUNT_OF(PARTS))];
  format(text, size, "%s%s%s%s%s", parts[0], operands[0], parts[1], operands[1], parts[2]);
}

TEST(a_random_formula_never_varies_where_it_counts_as_constant) {
  uint64_t seed = 7;
  int mixed = 0;
  for (int i = 0; i < 2000; i++) {
    char text[420] = "reaction=";
    write_random_formula(text + strlen("reaction="), 400, 4, &seed);
    const int count = count_varying(text);
    mixed += count > 0 && count < 32;
  }
  assert_true(mixed > 200);
}

/* Each has two to four steps. From one sample to the next, its smooth parts change by under 0.05. */
TEST(the_pattern_of_the_steps_changes_at_each_jump) {
  enum { SAMPLES = 1000 };
  const char *const formulas[] = {"if(x < 0.3, 1 + exp(x)*(x > 0.1), 5 + sin(x)*(x > 0.1))",
                                  "if(x < 0.6, exp(x > 0.2), 5 + cos(x > 0.2))",
                                  "(2 + (x > 0.25) + x)*(3 - (x > 0.75))/(2 + (x > 0.25))",
                                  "dx(exp(abs(x - 0.4))*(1 + max(x, 0.7)))", "floor(4*x) - (x > 0.4)*exp(x)"};
  for (int k = 0; k < COUNT_OF(formulas); k++) {
    strata_run *run =
        run_on(square_domain(1, 0), OPTIONS(option("source_term=%s", formulas[k]), "max_phases=1"));
    double x[SAMPLES], y[SAMPLES] = {0}, f[SAMPLES], pattern[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) x[i] = (i + 0.5) / SAMPLES;
    const evaluation_points line = {1, SAMPLES, x, y, (int[]){0}, NULL};
    assert_int_equal(form_evaluate(&run->form, &run->form.source.code, &line, f), STRATA_OK);
    assert_int_equal(form_evaluate(&run->form, &run->form.source.steps, &line, pattern), STRATA_OK);
    int jumps = 0, changes = 0;
    for (int i = 1; i < SAMPLES; i++) {
      const bool jump = fabs(f[i] - f[i - 1]) > 0.05;
      if (jump && pattern[i] == pattern[i - 1]) fail_msg("%s at %g", formulas[k], x[i]);
      jumps += jump;
      changes += pattern[i] != pattern[i - 1];
    }
    assert_between(jumps, 2, 4);
    assert_between(changes, jumps, 4);
    strata_run_destroy(run);
  }
}

/* A start triangle has four shapes, and its own element. One that varies has an element for each leaf. Once
 * those are small they are sampled, and the table stops growing. */
TEST(only_the_leaves_where_they_vary_pay_for_it) {
  const char *const diffusions[] = {"diffusion=if(x < 0.5, 1, 100)", "diffusion=if(x < 0.75, 1, 1 + y/2)",
                                    "diffusion=1 + y/2"};
  const double shares[] = {0, 0.25, 1};
  for (int i = 0; i < 3; i++) {
    strata_run *run = run_on(square_domain(4, 0),
                             OPTIONS(diffusions[i], "marking=uniform", "max_phases=11", "max_unknowns=1e6"));
    stepper s;
    stepper_start(&s, run, NESTED_MULTIGRID);
    const element_cache *cache = &((const tree_operator *)s.solution.a.context)->elements;
    stepper_follow(&s, run, 8);
    const ptrdiff_t before = cache->table.all.count;
    stepper_follow(&s, run, -1);
    assert_between(cache->table.all.count, 32, shares[i] > 0 ? before + 32 : 5 * 32);
    assert_int_equal(cache->pool.bins.count - cache->pool.spare.count, shares[i] * last(run, "triangles"));
    stepper_free(&s);
    strata_run_destroy(run);
  }
}

TEST(a_bin_keeps_the_energy_of_every_function) {
  uint64_t seed = 3;
  for (int i = 0; i < 2000; i++) {
    const double size = exp(200 * random_real(&seed) - 100), angle = M_PI * random_real(&seed),
                 weak = exp(-14 * random_real(&seed)), c = cos(angle), s = sin(angle);
    const coefficient_mean mean = {scaled(size, (tensor){c * c + weak * s * s, s * s + weak * c * c,
                                                         (1 - weak) * c * s}),
                                   10 * size},
                           middle = middle_of(bin_of(&mean));
    const vec2 range = ratio_range(middle.k, scaled(1 / tensor_size(mean.k), mean.k));
    assert_between(range.x / tensor_size(mean.k), 0.9, 1.1);
    assert_between(range.y / tensor_size(mean.k), 0.9, 1.1);
    assert_near(middle.c / mean.c, 1, 0.0625);
  }
}

TEST(rounded_coefficients_cost_the_cycle_little) {
  for (int p = 1; p <= 4; p++) {
    double cycles[2];
    for (int i = 0; i < 2; i++) {
      strata_run *run =
          run_on(square_domain(2, 0), OPTIONS(option("degree=%d", p), "max_unknowns=30000",
                                              i ? "diffusion=2 + sin(9*x)*cos(7*y)" : "diffusion=2"));
      cycles[i] = last(run, "cycles");
      strata_run_destroy(run);
    }
    assert_between(cycles[1], 1, cycles[0] + 1);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_triangles_that_a_formula_varies_in_are_found),
      cmocka_unit_test(a_random_formula_never_varies_where_it_counts_as_constant),
      cmocka_unit_test(the_pattern_of_the_steps_changes_at_each_jump),
      cmocka_unit_test(only_the_leaves_where_they_vary_pay_for_it),
      cmocka_unit_test(a_bin_keeps_the_energy_of_every_function),
      cmocka_unit_test(rounded_coefficients_cost_the_cycle_little)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
