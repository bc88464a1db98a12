/* How much one V-cycle reduces the energy norm of the worst error: Tables 3.2, 3.3 and 5.7 of the thesis. */
#include "nested/operator.h"
#include "support/runs.h"
#include "support/stepper.h"

static level_table *levels_of(const stepper *s) {
  return &((tree_operator *)s->solution.a.cycle.context)->multigrid.levels;
}

/* Column i is what a cycle leaves of an error at node i. The solution is zero, so u is the error. */
static double *cycle_matrix(stepper *s, bool black_relaxation) {
  const int n = s->solution.a.size;
  double *matrix = allocate((ptrdiff_t)n * n, sizeof *matrix), *u = s->solution.u.at;
  for (int i = 0; i < n; i++) {
    if (s->solution.a.fixed[i]) continue;
    for (int k = 0; k < n; k++) u[k] = k == i;
    stepper_restart(s);
    for (int l = 0; !black_relaxation && l < levels_of(s)->all.count; l++)
      for (int part = 0; part <= SEAM; part++) levels_of(s)->all.at[l].parts[part].vertices.count = 0;
    assert_int_equal(solver_cycle(&s->solution.solver, 1), STRATA_OK);
    memcpy(matrix + (ptrdiff_t)i * n, u, (size_t)n * sizeof *matrix);
  }
  return matrix;
}

static double energy(const linear_operator *a, const double *x, double *ax) {
  memset(ax, 0, (size_t)a->size * sizeof *ax);
  a->apply(a->context, x, ax);
  return dot(a->size, x, ax);
}

/* The energy norm of the cycle V, by the power method on A^-1 V' A V as in the thesis, section 3.4. */
static double contraction(strata_run *run, int number, bool black_relaxation) {
  stepper s;
  stepper_start(&s, run, NESTED_MULTIGRID);
  stepper_follow(&s, run, number);
  const linear_operator *a = &s.solution.a;
  const int n = a->size;
  SCOPED double *v = cycle_matrix(&s, black_relaxation);
  SCOPED double *x = allocate(3 * n, sizeof *x);
  double *y = x + n, *ay = y + n, ratio = 1;
  cholesky *inverse = NULL;
  assert_int_equal(cholesky_factor(&inverse, &(matrix_source){n, a->fixed, a->entry_count, a->list_entries,
                                                              .context = a->context}),
                   STRATA_OK);
  uint64_t seed = 1;
  for (int i = 0; i < n; i++) x[i] = a->fixed[i] ? 0 : random_real(&seed) - 0.5;
  for (int iteration = 0; iteration < 100; iteration++) {
    const double before = energy(a, x, ay);
    product(n, n, v, x, y);
    ratio = sqrt(energy(a, y, ay) / before);
    for (int i = 0; i < n; i++) x[i] = dot(n, v + (ptrdiff_t)i * n, ay) / sqrt(before);
    assert_int_equal(cholesky_solve(inverse, x), STRATA_OK);
  }
  cholesky_destroy(inverse);
  stepper_free(&s);
  return ratio;
}

static void compare(const char *problem, int degree, int first_phase, int count, const double *paper) {
  strata_run *run =
      run_gallery(problem, OPTIONS(option("degree=%d", degree), "marking=uniform", "source_term=0",
                                   "exact_solution=", "boundary_conditions=u = 0", "max_unknowns=1700"));
  for (int i = 0; i < count; i++) {
    const double ours = contraction(run, first_phase + i, true);
    print_message("%s, degree %d, %5d nodes: %.3f, thesis %.3f\n", problem, degree,
                  run->phases.at[first_phase + i].extent.nodes, ours, paper[i]);
    assert_near(ours, paper[i], 0.005);
  }
  strata_run_destroy(run);
}

TEST(linear_elements_on_the_square) {
  compare("peak", 1, 1, 8, (double[]){.125, .07329, .125, .10297, .125, .11823, .125, .12330});
}

TEST(quadratic_elements_on_the_square) {
  compare("peak", 2, 1, 6, (double[]){.289, .291, .297, .301, .302, .303});
}
TEST(cubic_elements_on_the_square) { compare("peak", 3, 1, 5, (double[]){.333, .349, .363, .371, .375}); }

TEST(linear_elements_on_the_uniform_lshape) {
  compare("lshape", 1, 2, 8, (double[]){.081, .127, .137, .154, .165, .177, .187, .196});
}

TEST(local_black_relaxation_holds_the_rate_on_the_adaptive_lshape) {
  strata_run *run = run_gallery("lshape", OPTIONS("degree=1", "max_unknowns=606"));
  const int number = strata_run_phase_count(run) - 1;
  const double with = contraction(run, number, true), without = contraction(run, number, false);
  print_message("606 nodes: %.3f, thesis 0.217; without black relaxation %.3f, thesis 0.705\n", with,
                without);
  assert_near(with, 0.217, 0.03);
  assert_near(without, 0.705, 0.05);
  strata_run_destroy(run);
}

/* O(N) however deep the grading: Kellogg's mesh has hundreds of levels, with a few nodes on most. */
TEST(the_work_of_a_cycle_is_proportional_to_the_nodes) {
  strata_run *run = run_gallery("kellogg", OPTIONS("degree=1"));
  stepper s;
  stepper_start(&s, run, NESTED_MULTIGRID);
  stepper_follow(&s, run, -1);
  const level_table *levels = levels_of(&s);
  ptrdiff_t work = 0;
  for (int l = 0; l < levels->all.count; l++)
    for (const level_part *part = levels->all.at[l].parts; part <= levels->all.at[l].parts + SEAM; part++)
      work += part->pairs.count + part->vertices.count + part->fringe.count;
  assert_true(levels->all.count > 100);
  assert_between((double)work / s.solution.a.size, 1, 8);
  stepper_free(&s);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(linear_elements_on_the_square),
      cmocka_unit_test(quadratic_elements_on_the_square),
      cmocka_unit_test(cubic_elements_on_the_square),
      cmocka_unit_test(linear_elements_on_the_uniform_lshape),
      cmocka_unit_test(local_black_relaxation_holds_the_rate_on_the_adaptive_lshape),
      cmocka_unit_test(the_work_of_a_cycle_is_proportional_to_the_nodes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
