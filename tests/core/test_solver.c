/* Multigrid against the direct solver, on easy problems and on hard ones. */

#include "support/runs.h"
#include "support/stepper.h"

/* The algebraic error of each phase, as a share of its error estimate. Each phase's values are put on the
 * same tree and compared there with the direct solution. Returns the last. */
static double check_algebraic_shares(const strata_run *run, double most) {
  double share = NAN;
  stepper s;
  stepper_start(&s, run, NESTED_DIRECT);
  for (int k = 0; k < strata_run_phase_count(run); k++) {
    stepper_follow(&s, run, k);
    memcpy(s.solution.u.at, run->phases.at[k].u, (size_t)s.solution.a.size * sizeof(double));
    stepper_restart(&s);
    assert_int_equal(solver_cycle(&s.solution.solver, 1), STRATA_OK);
    share = s.solution.solver.step / strata_run_history(run, k, "error_estimate");
    assert_between(share, 0, most);
  }
  stepper_free(&s);
  return share;
}

/* The solver gives up on multigrid after 40 cycles. The thesis's contraction is under 0.4 up to degree 3, so
 * there the closest aim of 1e-3 takes at most 8. */
enum { ANY_CYCLES = 39, THESIS_CYCLES = 8 };

/* A run that has turned to the direct solver leaves only rounding, and shows no cycles in later phases. */
static void check_multigrid(strata_run *run, int most_cycles, double most_share) {
  for (int k = 1; k < strata_run_phase_count(run); k++)
    assert_between(strata_run_history(run, k, "cycles"), 1, most_cycles);
  assert_between(check_algebraic_shares(run, most_share), 1e-7, most_share);
  strata_run_destroy(run);
}

TEST(the_algebraic_error_is_well_below_the_discretization_error) {
  for (int p = 1; p <= 8; p++)
    check_multigrid(run_gallery("lshape", OPTIONS(option("degree=%d", p))),
                    p <= 3 ? THESIS_CYCLES : ANY_CYCLES, 0.1);
  check_multigrid(run_gallery("lshape", OPTIONS("max_unknowns=250000", "measure_errors=off")), THESIS_CYCLES,
                  0.25);
}

static strata_run *run_on_square(int degree, const char *coefficient) {
  strata_run *run =
      run_on(square_domain(4, 0), OPTIONS(option("degree=%d", degree), coefficient, "max_unknowns=10000"));
  assert_null(strata_run_warning(run, 0));
  return run;
}

TEST(so_it_is_with_jumps_along_edges_and_a_large_reaction) {
  const char *const hard[] = {"diffusion=if(x < 0.5, 1e8, 1)",
                              "diffusion=if(abs(x - 0.5) < 0.25 and abs(y - 0.5) < 0.25, 1e8, 1)",
                              "diffusion=if((x - 0.5)*(y - 0.25) > 0, 1e8, 1)", "reaction=1e8"};
  for (int i = 0; i < COUNT_OF(hard); i++)
    for (int p = 1; p <= 2; p++) check_multigrid(run_on_square(p, hard[i]), ANY_CYCLES, 0.2);
  check_multigrid(run_gallery("kellogg", OPTIONS("degree=2")), ANY_CYCLES, 0.2);
}

TEST(so_it_is_on_slivers) {
  const double xy[] = {0, 0, 1, 0, 1, 1, 0, 1, 0.5, 1e-4, 0.9999, 0.5};
  strata_run *run =
      run_on(triangle_domain(6, xy, 6, (int[]){0, 1, 4, 1, 5, 4, 1, 2, 5, 2, 4, 5, 2, 3, 4, 3, 0, 4}),
             OPTIONS("degree=2"));
  assert_non_null(warning_with(run, "remesh"));
  assert_near(u_at(run, -1, 0.5, 0.5), 0.0736713533, 1e-6);
  check_multigrid(run, ANY_CYCLES, 0.2);
}

/* Point relaxation does not smooth under strong anisotropy, and coarse triangles miss a jump that cuts them.
 */
TEST(where_multigrid_fails_the_direct_solver_takes_over) {
  const char *const too_hard[] = {"diffusion=if((x - 0.4)^2 + (y - 0.6)^2 < 0.03, 1e8, 1)",
                                  "diffusion_y=1e-5", "diffusion_xy=0.9999"};
  for (int i = 0; i < COUNT_OF(too_hard); i++)
    for (int p = 1; p <= 2; p++) {
      strata_run *run = run_on_square(p, too_hard[i]);
      assert_true(strata_run_history(run, 1, "cycles") > 0 && last(run, "cycles") == 0);
      check_algebraic_shares(run, 0.2);
      strata_run_destroy(run);
    }
}

TEST(the_direct_solver_and_plain_cycles_agree_with_the_default) {
  const char *const solvers[] = {"solver=multigrid", "solver=direct", "cycles=12"};
  for (int i = 0; i < 3; i++) {
    strata_run *run = run_on(square_domain(3, 1), OPTIONS(solvers[i], "degree=3", "max_unknowns=8000"));
    assert_near(u_at(run, -1, 0.5, 0.5), 0.0736713533, interpolation_error(run, 3, 0.074));
    if (i) assert_true(last(run, "cycles") == (i == 1 ? 0 : 12));
    strata_run_destroy(run);
  }
}

TEST(a_large_start_mesh_is_solved_by_cycles_in_the_degree) {
  static const char *const CASES[][2] = {
      {"degree=2", "boundary_conditions=u = exact"},
      {"degree=3", "boundary_conditions=flux = dx(exact)*nx + dy(exact)*ny"},
      {"degree=4", "boundary_conditions=u = exact on x == 0\nflux = dx(exact)*nx + dy(exact)*ny"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    strata_run *runs[2];
    for (int k = 0; k < 2; k++)
      runs[k] = run_on(square_domain(i ? 52 : 76, 9),
                       OPTIONS(CASES[i][0], CASES[i][1], "exact_solution=cos(5*pi*x)*cos(3*pi*y)",
                               "source_term=auto", "max_phases=2", "growth=1.2", "max_unknowns=1e6",
                               k ? "solver=direct" : "solver=multigrid"));
    for (int phase = 0; phase < 2; phase++) {
      assert_between(strata_run_history(runs[0], phase, "cycles"), 1, 39);
      assert_near(strata_run_history(runs[0], phase, "energy_error") /
                      strata_run_history(runs[1], phase, "energy_error"),
                  1, phase ? 0.02 : 1e-3);
    }
    for (int k = 0; k < 2; k++) strata_run_destroy(runs[k]);
  }
}

TEST(there_too_a_polynomial_is_exact_at_once) {
  strata_run *run =
      run_on(square_domain(76, 9), OPTIONS("exact_solution=x^2 + 3*x*y", "source_term=auto",
                                           "boundary_conditions=u = exact", "max_unknowns=1e6"));
  assert_string_equal(strata_run_stop_reason(run), "precision");
  assert_int_equal(strata_run_phase_count(run), 1);
  assert_between(last(run, "max_error"), 0, 1e-11);
  strata_run_destroy(run);
}

TEST(where_those_cycles_fail_the_whole_start_mesh_is_factored) {
  strata_run *runs[2];
  for (int k = 0; k < 2; k++)
    runs[k] = run_on(square_domain(76, 9),
                     OPTIONS("diffusion_y=1e-6", "max_phases=1", k ? "solver=direct" : "solver=multigrid"));
  assert_near(last(runs[0], "integral"), last(runs[1], "integral"), 1e-10);
  assert_null(strata_run_warning(runs[0], 0));
  for (int k = 0; k < 2; k++) strata_run_destroy(runs[k]);
}

TEST(results_do_not_depend_on_the_threads) {
  const char *const problems[] = {"wavefront", "rice54", "heat_sink"};
  for (int i = 0; i < 3; i++) {
    strata_run *runs[2];
    for (int k = 0; k < 2; k++)
      runs[k] = run_gallery(problems[i], OPTIONS(option("threads=%d", 1 + 2 * k), option("degree=%d", 1 + i),
                                                 "max_unknowns=150000", "measure_errors=off"));
    const phase *a = &runs[0]->phases.at[runs[0]->phases.count - 1],
                *b = &runs[1]->phases.at[runs[1]->phases.count - 1];
    assert_int_equal(a->extent.nodes, b->extent.nodes);
    assert_memory_equal(a->u, b->u, (size_t)a->extent.nodes * sizeof *a->u);
    assert_true(last(runs[0], "error_estimate") == last(runs[1], "error_estimate"));
    for (int k = 0; k < 2; k++) strata_run_destroy(runs[k]);
  }
}

/* The smallest eigenvalue of the square is 2 pi^2 = 19.74. */
TEST(nested_solves_a_negative_reaction_while_the_system_is_definite) {
  strata_run *run =
      run_on(square_domain(2, 0), OPTIONS("reaction=-19", "discretization=nested", "source_term=auto",
                                          "exact_solution=sin(pi*x)*sin(pi*y)", "max_unknowns=5000"));
  assert_near(u_at(run, -1, 0.5, 0.5), 1, 1e-4);
  strata_run_destroy(run);
  const strata_error error =
      failure_on(square_domain(2, 0), OPTIONS("reaction=-19.8", "discretization=nested"));
  assert_contains(error.message, "indefinite");
  assert_contains(error.message, "reaction = -19.8");
  assert_contains(failure_on(square_domain(2, 0), OPTIONS("boundary_conditions=flux = 5*(u - 20)")).message,
                  "grows with u");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_algebraic_error_is_well_below_the_discretization_error),
      cmocka_unit_test(so_it_is_with_jumps_along_edges_and_a_large_reaction),
      cmocka_unit_test(so_it_is_on_slivers),
      cmocka_unit_test(where_multigrid_fails_the_direct_solver_takes_over),
      cmocka_unit_test(the_direct_solver_and_plain_cycles_agree_with_the_default),
      cmocka_unit_test(a_large_start_mesh_is_solved_by_cycles_in_the_degree),
      cmocka_unit_test(there_too_a_polynomial_is_exact_at_once),
      cmocka_unit_test(where_those_cycles_fail_the_whole_start_mesh_is_factored),
      cmocka_unit_test(results_do_not_depend_on_the_threads),
      cmocka_unit_test(nested_solves_a_negative_reaction_while_the_system_is_definite)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
