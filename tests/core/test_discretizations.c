/* The nested and the general discretization share no matrix, load or transfer, and must agree. */
#include "support/runs.h"
#include "support/stepper.h"

enum { MOST_CONDITIONS = 8 };

typedef struct {
  double integral, fluxes[MOST_CONDITIONS];
} totals;

static totals solve_directly(stepper *s, const strata_run *run, stepper_kind kind) {
  strata_error error;
  totals found = {0};
  solution *now = &s->solution;
  assert_true(run->form.conditions.count <= MOST_CONDITIONS);
  stepper_start(s, run, kind);
  stepper_follow(s, run, -1);
  assert_int_equal(solver_cycle(&now->solver, 2), STRATA_OK);
  assert_ok(now->d->methods->integrate(now->d, now->u.at, now->solver.cg.r.at, &found.integral, found.fluxes,
                                       &error));
  return found;
}

/* Both solve on the last mesh of an adaptive run. Rounding is all that may differ. */
static void check_same_solution(strata_run *run) {
  stepper nested, general;
  const totals a = solve_directly(&nested, run, NESTED_DIRECT),
               b = solve_directly(&general, run, GENERAL_DIRECT);
  double size = 0, gap = 0, flow = 0;
  assert_int_equal(nested.solution.u.count, last(run, "unknowns"));
  assert_int_equal(general.solution.u.count, last(run, "unknowns"));
  assert_memory_equal(nested.solution.a.fixed, general.solution.a.fixed, (size_t)nested.solution.u.count);
  for (ptrdiff_t i = 0; i < nested.solution.u.count; i++) {
    size = larger(size, fabs(nested.solution.u.at[i]));
    gap += fabs(nested.solution.u.at[i] - general.solution.u.at[i]) / (double)nested.solution.u.count;
    flow += fabs(nested.solution.b.at[i]) + fabs(nested.solution.solver.cg.r.at[i]);
  }
  assert_between(gap / size, 0, 1e-10);
  assert_near(a.integral, b.integral, 1e-10 * size * run->geometry.area);
  for (int k = 0; k < MOST_CONDITIONS; k++) assert_near(a.fluxes[k], b.fluxes[k], 1e-9 * flow);
  stepper_free(&nested);
  stepper_free(&general);
  strata_run_destroy(run);
}

static bool is_definite(const char *name) {
  strata_run *run = run_gallery(name, OPTIONS("max_phases=1", "degree=1", "measure_errors=off",
                                              "max_unknowns=1", "end_time=1e-3", "frames=1"));
  const bool definite = !run->form.system;
  strata_run_destroy(run);
  return definite;
}

TEST(every_definite_problem_of_the_gallery_has_the_same_solution_on_the_same_mesh) {
  for (int i = 0; strata_gallery_name(i); i++)
    for (int k = 0; k < 3 && is_definite(strata_gallery_name(i)); k++)
      check_same_solution(
          run_gallery(strata_gallery_name(i), OPTIONS(option("degree=%d", k < 2 ? 1 + k : 3 + i % 6),
                                                      "max_unknowns=3000", "measure_errors=off")));
}

static const char *const CASES[][3] = {
    {"diffusion_xy=0.3*sin(5*x)", "reaction=1 + x*y", "boundary_conditions=flux = (1 + x)*(2 - u)"},
    {"diffusion=if(x < 0.5, 1, 1 + 9*y)", "reaction=-3", "boundary_conditions=u = x*y on y > 0\nflux = 1"},
    {"source_term=cos(pi*x)", "diffusion_y=5", "boundary_conditions=flux = 0"},
    {"source_term=x^2 + y^2 < 0.3", "diffusion=1 + 9*(x + y > 0.77)", "boundary_conditions=u = x > 0.3"}};

TEST(so_have_tensors_jumps_robin_conditions_and_null_spaces) {
  for (int i = 0; i < COUNT_OF(CASES); i++)
    for (int p = 1; p <= 4; p++)
      check_same_solution(run_on(square_domain(4, i % 2 ? 0 : 3),
                                 OPTIONS(option("degree=%d", p), CASES[i][0], CASES[i][1], CASES[i][2],
                                         "max_unknowns=2000", "discretization=nested")));
}

/* In the energy norm, as a share of the estimate: from a run's last solution to the general one on its mesh.
 */
static double gap_from_general(const strata_run *run) {
  stepper s;
  stepper_start(&s, run, GENERAL_DIRECT);
  stepper_follow(&s, run, -1);
  memcpy(s.solution.u.at, run->phases.at[run->phases.count - 1].u,
         (size_t)s.solution.a.size * sizeof(double));
  stepper_restart(&s);
  assert_int_equal(solver_cycle(&s.solution.solver, 1), STRATA_OK);
  const double gap = s.solution.solver.step / last(run, "error_estimate");
  stepper_free(&s);
  return gap;
}

#define SMOOTH_DATA                                                                                        \
  "diffusion=2 + sin(9*x)*cos(7*y)", "diffusion_xy=0.3*x*y", "reaction=50*exp(x - y)", "source_term=auto", \
      "exact_solution=sin(11*x*y) + exp(-99*(x - 0.4)^2)", "boundary_conditions=u = exact"

/* A load is inherited while its squared error is under a thousandth of the squared indicators. */
TEST(sampled_elements_and_inherited_loads_change_a_small_share_of_the_error) {
  for (int p = 1; p <= 6; p++) {
    strata_run *run = run_on(square_domain(3, 2), OPTIONS(SMOOTH_DATA, option("degree=%d", p),
                                                          "solver=direct", "max_unknowns=40000"));
    assert_between(gap_from_general(run), 1e-9, sqrt(1e-3));
    strata_run_destroy(run);
  }
}

/* At degree 1 they have other data terms. */
TEST(sampled_elements_give_the_same_estimate_on_a_large_start_mesh) {
  for (int p = 2; p <= 4; p++) {
    strata_run *runs[2];
    for (int k = 0; k < 2; k++)
      runs[k] = run_on(square_domain(72, 4), OPTIONS(SMOOTH_DATA, option("degree=%d", p), "max_phases=1",
                                                     k ? "discretization=general" : "discretization=nested"));
    assert_near(last(runs[0], "energy_error") / last(runs[1], "energy_error"), 1, 1e-3);
    assert_near(last(runs[0], "error_estimate") / last(runs[1], "error_estimate"), 1, 0.02);
    for (int k = 0; k < 2; k++) strata_run_destroy(runs[k]);
  }
}

/* Without data oscillation, and above degree 1, they have the same estimate too. */
TEST(uniform_runs_have_the_same_history) {
  const char *const columns[] = {"unknowns", "error_estimate", "energy_norm", "integral", "flux_1"};
  strata_run *runs[2];
  for (int k = 0; k < 2; k++)
    runs[k] = run_on(lshape_domain(1, 0, 0),
                     OPTIONS(k ? "discretization=general" : "discretization=nested", "degree=3", "reaction=2",
                             "marking=uniform", "solver=direct", "max_unknowns=3000"));
  assert_true(strata_run_phase_count(runs[0]) > 5);
  for (int number = 0; number < strata_run_phase_count(runs[0]); number++)
    for (int i = 0; i < COUNT_OF(columns); i++)
      assert_near(
          strata_run_history(runs[1], number, columns[i]) / strata_run_history(runs[0], number, columns[i]),
          1, 1e-6);
  for (int k = 0; k < 2; k++) strata_run_destroy(runs[k]);
}

TEST(the_general_one_converges_at_the_optimal_rate_by_multigrid) {
  for (int p = 1; p <= 3; p++) {
    strata_run *run = run_gallery("lshape", OPTIONS("discretization=general", option("degree=%d", p)));
    assert_between(fitted_rate(run, "energy_error", 2000) / (p / 2.0), 0.9, 1.15);
    assert_between(last(run, "effectivity"), 0.7, 1.4);
    assert_between(last(run, "cycles"), 1, 12);
    strata_run_destroy(run);
  }
}

TEST(the_nested_one_refuses_by_name_what_it_cannot_take) {
  const char *const beyond[][2] = {{"division=regular", "needs division = newest_vertex"},
                                   {"indicator=storti", "needs indicator = hierarchical"},
                                   {"interpolate=x^3", "needs an equation"}};
  for (int i = 0; i < COUNT_OF(beyond); i++)
    assert_contains(
        failure_on(square_domain(1, 0), OPTIONS("discretization=nested", "degree=1", beyond[i][0])).message,
        beyond[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_definite_problem_of_the_gallery_has_the_same_solution_on_the_same_mesh),
      cmocka_unit_test(so_have_tensors_jumps_robin_conditions_and_null_spaces),
      cmocka_unit_test(sampled_elements_and_inherited_loads_change_a_small_share_of_the_error),
      cmocka_unit_test(sampled_elements_give_the_same_estimate_on_a_large_start_mesh),
      cmocka_unit_test(uniform_runs_have_the_same_history),
      cmocka_unit_test(the_general_one_converges_at_the_optimal_rate_by_multigrid),
      cmocka_unit_test(the_nested_one_refuses_by_name_what_it_cannot_take),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
