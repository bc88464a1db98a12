/* Running out of memory at any allocation is an error that keeps the finished phases. */
#include <suitesparse/SuiteSparse_config.h>

#include "base/memory.h"
#include "problem/problem.h"
#include "support/equations.h"
#include "support/faults.h"

static strata_status solve(void *context, strata_error *error) {
  const char *const *options = context;
  SCOPED_BY(problem_release) strata_problem *problem = NULL;
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  TRY(strata_problem_create(&problem, error));
  TRY(strata_problem_load_gallery(problem, "lshape", error));
  for (; *options; options += 2) TRY(strata_problem_set(problem, options[0], options[1], error));
  TRY(strata_problem_read_domain(problem, &domain, error));
  return solve_and_read(problem, domain, error);
}

/* CHOLMOD then allocates through the wrapped functions too. */
static int wrap_cholmod(void **state) {
  (void)state;
#if SUITESPARSE_MAIN_VERSION >= 7
  SuiteSparse_config_malloc_func_set(malloc);
  SuiteSparse_config_calloc_func_set(calloc);
  SuiteSparse_config_realloc_func_set(realloc);
#else
  SuiteSparse_config.malloc_func = malloc;
  SuiteSparse_config.calloc_func = calloc;
  SuiteSparse_config.realloc_func = realloc;
#endif
  return 0;
}

TEST(with_multigrid_and_true_errors) {
  assert_true(fail_each_allocation(solve, (void *)OPTIONS("max_unknowns", "100", "threads", "1")) > 200);
}

TEST(with_the_direct_solver_a_robin_rule_and_a_jump) {
  assert_true(fail_each_allocation(
                  solve, (void *)OPTIONS("max_unknowns", "30", "degree", "1", "solver", "direct",
                                         "exact_solution", "", "source_term", "1", "boundary_conditions",
                                         "u = 1 on x == 1\nu = 0 on y == 1\nflux = -u")) > 200);
}

TEST(on_a_floating_domain) {
  assert_true(fail_each_allocation(solve, (void *)OPTIONS("max_unknowns", "60", "exact_solution", "",
                                                          "boundary_conditions", "flux = nx*y^2")) > 200);
}

TEST(under_the_other_strategies) {
  const char *const strategies[][3] = {{"regular", "bank_weiser", "extrapolation"},
                                       {"hybrid", "dirichlet_5_energy", "modified_ace"},
                                       {"longest_edge", "sewell_approximate", "growth"},
                                       {"newest_vertex", "storti", "bulk"}};
  for (int i = 0; i < COUNT_OF(strategies); i++)
    assert_true(
        fail_each_allocation(solve, (void *)OPTIONS("max_unknowns", "12", "degree", "1", "measure_errors",
                                                    "off", "division", strategies[i][0], "indicator",
                                                    strategies[i][1], "marking", strategies[i][2])) > 200);
}

TEST(on_the_general_discretization_with_a_source_that_jumps) {
  assert_true(fail_each_allocation(solve, (void *)OPTIONS("max_unknowns", "40", "discretization", "general",
                                                          "exact_solution", "", "source_term", "x > 0.3",
                                                          "boundary_conditions", "u = 0")) > 200);
}

TEST(while_interpolating_from_a_coarser_mesh) {
  assert_true(fail_each_allocation(solve, (void *)OPTIONS("max_unknowns", "30", "measure_errors", "off",
                                                          "interpolate", "exact", "remesh", "on")) > 200);
}

TEST(with_every_kind_of_rule) {
  static const char RULES[] =
      "u = periodic(x == 1) on y == -1\ncontact = 1 on y == x\nu = floating in x < 0 and y > 0\n"
      "flux = 1 at (0.75, 0.25)\nu = 0 at (1, 1)\nflux = 1 on y == 1 or y == 7\nflux = 1 around x > 0";
  for (int general = 0; general < 2; general++)
    assert_true(fail_each_allocation(
                    solve, (void *)OPTIONS("max_unknowns", "50", "degree", "1", "exact_solution", "",
                                           "discretization", general ? "general" : "nested", "source_term",
                                           "dx(y*(x < 0.4))", "boundary_conditions", RULES)) > 200);
}

TEST(under_hp) {
  static const char *const CASES[][6] = {
      {"quantities", "q = integral(flux) on x == 1", "goal", "q", "degree", "1"},
      {"hp_strategy", "efficiency", "boundary_conditions", "flux = nx*y^2", "source_term", "0"},
      {"hp_strategy", "coefficient_decay", "degree", "2", "boundary_conditions",
       "u = periodic(x == 1) on y == -1\ncontact = 1 on y == x\nu = x*y in x < 0 and y > 0"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    assert_true(fail_each_allocation(
                    solve, (void *)OPTIONS("adaptivity", "hp", "max_phases", "2", "growth", "1.2",
                                           "exact_solution", "x*y^3", "measure_errors", "off", CASES[i][0],
                                           CASES[i][1], CASES[i][2], CASES[i][3], CASES[i][4], CASES[i][5])) >
                200);
}

TEST(on_curves_and_on_a_surface) {
  assert_true(fail_each_allocation(solve, (void *)OPTIONS("max_phases", "1", "degree", "1", "exact_solution",
                                                          "", "boundary_conditions", "u = x", "curves",
                                                          "y = 1 - (x - x^3)/4 on y == 1 and x > 0",
                                                          "curved_edges", "fit", "corner_angle", "100")) >
              200);
  assert_true(
      fail_each_allocation(solve, (void *)OPTIONS("mesh", "gallery:meshes/cube.msh", "max_unknowns", "20",
                                                  "degree", "1", "exact_solution", "", "boundary_conditions",
                                                  "u = x on z == 0", "division", "regular")) > 200);
}

TEST(with_the_bound_quantities_and_a_goal) {
  static const char QUANTITIES[] =
      "a = u at (0.5, 0.5)\nb = integral(flux) on x == 1\nc = maximum(dx(u)) on x == 1\nd = a + b";
  assert_true(fail_each_allocation(solve, (void *)OPTIONS("max_phases", "2", "degree", "1", "measure_errors",
                                                          "off", "quantities", QUANTITIES, "goal", "d")) >
              200);
  assert_true(fail_each_allocation(
                  solve, (void *)OPTIONS("max_phases", "2", "degree", "1", "exact_solution", "",
                                         "error_bound", "on", "diffusion", "1 + 1000*(x*y > 0)",
                                         "boundary_conditions", "contact = 1 on y == x\nu = x*y^2")) > 200);
}

typedef struct {
  strata_problem *problem;
  strata_domain *domain;
  int solves;
} posed_problem;

static strata_status solve_posed(void *context, strata_error *error) {
  posed_problem *posed = context;
  SCOPED_BY(release_run) strata_run *run = NULL;
  TRY(strata_run_create(&run, posed->problem, posed->domain, error));
  posed->solves++;
  return strata_run_solve(run, NULL, NULL, error);
}

TEST(on_a_large_start_mesh_with_sampled_elements) {
  posed_problem posed = {.problem = problem_with(NULL, OPTIONS("diffusion=2 + x", "max_phases=2",
                                                               "growth=1.05", "error_bound=off")),
                         .domain = square_domain(72, 0)};
  fail_each_allocation(solve_posed, &posed);
  assert_true(posed.solves > 100);
  strata_domain_destroy(posed.domain);
  strata_problem_destroy(posed.problem);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(with_multigrid_and_true_errors),
                                     cmocka_unit_test(with_the_direct_solver_a_robin_rule_and_a_jump),
                                     cmocka_unit_test(on_a_floating_domain),
                                     cmocka_unit_test(under_the_other_strategies),
                                     cmocka_unit_test(on_the_general_discretization_with_a_source_that_jumps),
                                     cmocka_unit_test(while_interpolating_from_a_coarser_mesh),
                                     cmocka_unit_test(with_every_kind_of_rule),
                                     cmocka_unit_test(under_hp),
                                     cmocka_unit_test(on_a_large_start_mesh_with_sampled_elements),
                                     cmocka_unit_test(on_curves_and_on_a_surface),
                                     cmocka_unit_test(with_the_bound_quantities_and_a_goal)};
  return cmocka_run_group_tests(tests, wrap_cholmod, NULL);
}
