/* Problems in time: their errors, their steps, their meshes and their frames. */
#include <string.h>

#include "support/equations.h"

#define IN_TIME "analysis=transient", "source_term=0", "frames=2"
#define MANUFACTURED IN_TIME, "source_term=auto", "initial_value=exact", "boundary_conditions=u = exact"
#define WAVE "capacity=0", "inertia=1", "initial_rate=dt(exact)"
#define INSULATED "boundary_conditions=flux = 0"

static strata_run *run_in_time(const char *const *options) {
  return run_with(square_domain(2, 0), OPTIONS(IN_TIME), options);
}

/* ---- Errors ---- */

/* The true error, relative to what the estimate is. */
static void assert_within(const strata_run *run, double tolerance) {
  assert_string_equal(strata_run_stop_reason(run), "end_time");
  assert_no_warnings(run);
  for (int k = 1; k < strata_run_phase_count(run); k++) {
    const double effectivity = strata_run_history(run, k, "effectivity");
    assert_between(strata_run_history(run, k, "relative_estimate") / effectivity, 0, tolerance);
  }
}

TEST(every_kind_of_equation_meets_its_tolerance) {
  static const char *const CASES[][5] = {
      {"exact_solution=exp(-3*t)*sin(pi*x)*sin(pi*y)"},
      {"exact_solution=sin(9*t + 2*x)*exp(y)", "diffusion=1 + t*x", "capacity=2 + sin(t)"},
      {"exact_solution=2 + sin(3*t)*cos(2*x + y)", "diffusion=1 + u^2", "capacity=1 + u"},
      {"exact_solution=sin(3*(x - t))*cos(2*y)", "diffusion=0.01", "convection_x=1", "convection_y=t"},
      {"exact_solution=(1 + t)*sin(3*x + t)*y", "capacity=if(x < 0.5, 0, 1)"},
      {"exact_solution=cos(4*t)*cos(2*x)*exp(y)", "coordinates=axisymmetric",
       "boundary_conditions=u = exact on x > 0"},
      {"exact_solution=sin(4*(x - t))*cos(y)", WAVE},
      {"exact_solution=sin(5*t)*sin(pi*x)*sin(pi*y)", "initial_rate=dt(exact)",
       "equations=dt(dt(u)) - div(grad(u + 0.1*dt(u))) + u^3 = 0"},
      {"exact_solution=[sin(3*t)*sin(pi*x)*y, cos(2*t)*x^2*exp(y)]", "physics=elasticity",
       "initial_rate=[3*sin(pi*x)*y, 0]"},
      {"exact_solution=[1000*sin(t + 2*x)*y, cos(2*t)*exp(x*y)]", "fields=a, b",
       "equations=dt(a) - div(grad(a)) = b\n-div(grad(b)) + b = a/1000"},
      {"exact_solution=[cos(3*t + x)*y, sin(t - 2*y)]", "fields=v, w",
       "equations=dt(v) - div(grad(v)) = -w\ndt(w) = v - w"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    print_message("%s\n", CASES[i][0]);
    RUN run = run_with(square_domain(2, 0), OPTIONS(MANUFACTURED, "degree=3", "tolerance=1e-3"), CASES[i]);
    assert_within(run, 1e-3);
    assert_between(last(run, "effectivity"), 0.5, 3);
  }
}

/* The mesh holds these solutions exactly, so all their error is the steps'. The third has parts that decay
 * within a step, where the order is 2. */
TEST(the_order_in_time_is_three) {
  static const char *const CASES[][5] = {
      {"exact_solution=2 + sin(5*t)", "reaction=u", INSULATED},
      {"exact_solution=cos(5*t)", "reaction=9", INSULATED, "capacity=0", "inertia=1"},
      {"exact_solution=sin(5*t)*x^2"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    double errors[2];
    for (int k = 0; k < 2; k++) {
      RUN run = run_with(
          square_domain(2, 0),
          OPTIONS(MANUFACTURED, "frames=1", "tolerance=1e-4", option("time_step=%g", 0.0125 / (1 + k))),
          OPTIONS(CASES[i][0], CASES[i][1], CASES[i][2], CASES[i][3], CASES[i][4]));
      assert_near(last(run, "steps"), 80 * (1 + k), 0);
      errors[k] = last(run, "energy_error");
    }
    print_message("order %.2f\n", log2(errors[0] / errors[1]));
    assert_between(log2(errors[0] / errors[1]), i < 2 ? 2.8 : 1.9, 3.3);
  }
}

TEST(a_step_far_longer_than_the_decay_leaves_the_state_at_rest) {
  RUN run = run_in_time(OPTIONS("boundary_conditions=u = x", "initial_value=sin(9*x*y)", "end_time=1e6",
                                "frames=1", "time_step=1e6"));
  assert_near(u_at(run, -1, 0.3, 0.6), 0.3, 1e-6);
}

static int count_beginnings(void *context, const strata_progress *progress) {
  int *seen = context;
  seen[1] += progress->phases < seen[0];
  seen[0] = progress->phases;
  return 0;
}

/* The point (a, b) turns at a speed that depends on its radius, so an error in that adds up to a larger one.
 */
TEST(a_run_begins_again_until_its_frames_meet_the_tolerance) {
  strata_problem *problem = problem_with(
      NULL, OPTIONS(IN_TIME, "fields=a, b",
                    "boundary_conditions=", "equations=dt(a) = -(a^2 + b^2)^2*b\ndt(b) = (a^2 + b^2)^2*a",
                    "exact_solution=[cos(t), sin(t)]", "initial_value=exact", "end_time=20", "frames=4"));
  strata_domain *domain = square_domain(1, 0);
  strata_error error;
  RUN run = NULL;
  int seen[2] = {0, 0};
  assert_ok(strata_run_create(&run, problem, domain, &error));
  assert_ok(strata_run_solve(run, count_beginnings, seen, &error));
  assert_between(seen[1], 1, 5);
  assert_int_equal(strata_run_phase_count(run), 5);
  assert_within(run, 0.01);
  strata_domain_destroy(domain);
  strata_problem_destroy(problem);
}

TEST(a_tolerance_that_is_missed_is_said_to_be) {
  RUN cramped = run_gallery("moving_source", OPTIONS("max_unknowns=200", "end_time=0.1", "frames=2"));
  assert_string_equal(strata_run_stop_reason(cramped), "max_unknowns");
  assert_contains(warning_with(cramped, "not met"), "max_unknowns");
  assert_between(last(cramped, "unknowns"), 100, 300);
  RUN hasty =
      run_in_time(OPTIONS(MANUFACTURED, "exact_solution=sin(9*t)*x", "time_step=0.5", "tolerance=1e-4"));
  assert_contains(warning_with(hasty, "not met"), "time_step");
}

/* ---- Sudden data ---- */

/* A half space whose face is brought to 1 has erfc(x/(2 sqrt t)), and takes in 1/sqrt(pi t). */
TEST(a_sudden_start) {
  RUN run = run_in_time(OPTIONS("boundary_conditions=u = 1 on x == 0", "end_time=0.01", "degree=4",
                                "tolerance=3e-3", "quantities=near = u at (0.1, 0.5)"));
  assert_near(last(run, "near"), erfc(0.5), last(run, "near_error"));
  assert_between(last(run, "near_error"), 0, 3e-3);
  assert_near(last(run, "flux_1") * sqrt(M_PI * 0.01), 1, 3e-3);
  assert_near(strata_run_history(run, 0, "integral"), 0, 0);
}

/* Each gives an insulated square one unit of heat. */
TEST(no_step_passes_over_a_source) {
  static const char *const CASES[][2] = {
      {"source_term=if(0.3301 < t < 0.3302, 1e4, 0)*2*x"},
      {"source_term=if(abs(t - 0.7) < 5e-8, 1e7, 0)"},
      {"source_term=exp(-((t - 0.33)/1e-5)^2)/1e-5/sqrt(pi)"},
      {"source_term=if(t % 0.1 < 0.025, 4, 0)"},
      {"source_term=if(t >= 0.5, 2, 0)"},
      {"source_term=if(t > if(x < 0.5, 0.3, 0.7), 2, 0)"},
      {"boundary_conditions=flux = table(t, [0, 0.4, 0.41, 0.42, 1], [0, 0, 100, 0, 0]) on x == 0"},
      {"boundary_conditions=flux = if(0.2 < t < 0.3, 10, 0) at (0.5, 0.5)"},
      {"boundary_conditions=u = floating(3*t^2) on x == 0"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    print_message("%s\n", CASES[i][0]);
    RUN run = run_with(square_domain(2, 0), OPTIONS(IN_TIME, INSULATED, "degree=3"), CASES[i]);
    assert_near(last(run, "integral"), 1, 2e-3);
  }
}

TEST(nor_over_one_that_is_narrow_in_space_too) {
  RUN run = run_in_time(OPTIONS(
      INSULATED, "tolerance=0.03", "degree=3",
      "source_term=exp(-((t - 0.33)/0.01)^2 - ((x - 0.31)^2 + (y - 0.62)^2)/0.005^2)/(0.01*pi^1.5*0.005^2)"));
  assert_near(last(run, "integral"), 1, 0.03);
}

/* Each peak takes the heat 2, so that 5 leave u at 3. */
TEST(nor_over_a_peak_of_the_capacity) {
  static const char *const PEAKS[] = {"capacity=1 + 200*exp(-((u - 1)/0.01)^2)/sqrt(pi)",
                                      "capacity=table(u, [0, 0.95, 1, 1.05, 10], [1, 1, 41, 1, 1])"};
  for (int i = 0; i < COUNT_OF(PEAKS); i++) {
    RUN run = run_with(square_domain(1, 0),
                       OPTIONS(IN_TIME, INSULATED, "source_term=1", "end_time=5", "quantities=m = mean(u)"),
                       OPTIONS(PEAKS[i]));
    assert_near(last(run, "m"), 3, 0.03);
  }
}

/* Neumann's solution for the Stefan number 1 has u = 1 - erf(x/(2 sqrt t))/erf(0.6201) behind the front. The
 * peak is wide, and the solid has to be warmed first, which both draw a little more heat. */
TEST(a_solid_melts_at_a_wall_that_is_hot_at_once) {
  RUN run =
      run_in_time(OPTIONS("capacity=1 + 20*exp(-(u/0.05)^2)/sqrt(pi)", "initial_value=-0.15", "end_time=0.1",
                          "frames=1", "tolerance=0.1", "boundary_conditions=u = 1 on x == 0"));
  const double inflow = 1 / erf(0.6201) / sqrt(M_PI * 0.1);
  assert_string_equal(strata_run_stop_reason(run), "end_time");
  assert_between(fabs(last(run, "flux_1")), inflow, 1.15 * inflow);
}

TEST(logistic_growth_from_a_small_seed_is_on_time) {
  RUN run = run_in_time(OPTIONS(INSULATED, "source_term=u*(1 - u)", "initial_value=1e-8", "end_time=18",
                                "quantities=m = mean(u)"));
  assert_near(last(run, "m"), 1 / (1 + (1e8 - 1) * exp(-18)), 2e-3);
}

TEST(an_initial_value_that_jumps_keeps_its_heat) {
  RUN run =
      run_in_time(OPTIONS(INSULATED, "initial_value=if(hypot(x - 0.3, y - 0.6) < 0.002, 1, 0)/(pi*0.002^2)",
                          "end_time=0.1", "tolerance=0.05"));
  assert_near(last(run, "integral"), 1, 0.05);
  assert_between(last(run, "unknowns"), 0, 2000);
}

TEST(a_blow_up_ends_the_run_near_its_time_and_keeps_the_frames) {
  strata_status status;
  strata_error error;
  RUN run = attempt(problem_with(NULL, OPTIONS(IN_TIME, INSULATED, "source_term=u^2", "initial_value=1.25",
                                               "max_unknowns=50", "degree=1")),
                    square_domain(1, 0), &status, &error);
  assert_int_equal(status, STRATA_SOLVE_FAILED);
  assert_contains(error.message, "blow up");
  assert_near(strtod(strstr(error.message, "t = ") + 4, NULL), 0.8, 0.01);
  assert_near(u_at(run, 1, 0.5, 0.5), 1 / 0.3, 0.03);
}

/* ---- Meshes ---- */

TEST(coarsening_keeps_the_heat_of_two_materials) {
  for (int degree = 1; degree <= 3; degree++) {
    RUN run =
        run_in_time(OPTIONS(INSULATED, option("degree=%d", degree),
                            degree == 1 ? "tolerance=0.2" : "tolerance=0.03", "capacity=if(x < 0.5, 1, 7)",
                            "frames=4", "end_time=2", "initial_value=exp(-200*((x - 0.45)^2 + (y - 0.4)^2))",
                            "quantities=heat = integral(if(x < 0.5, 1, 7)*u)"));
    assert_between(last(run, "unknowns") / strata_run_history(run, 0, "unknowns"), 0, 0.5);
    assert_near(last(run, "heat") / strata_run_history(run, 0, "heat"), 1, 1e-11);
  }
}

TEST(and_the_integral_across_a_periodic_seam) {
  RUN run = run_in_time(OPTIONS("boundary_conditions=u = periodic(x == 0) on x == 1", "convection_x=1",
                                "diffusion=0.01", "initial_value=exp(-200*(x - 0.6)^2)", "degree=4",
                                "end_time=0.6"));
  assert_near(last(run, "integral"), sqrt(M_PI / 200), 1e-6);
  assert_near(last(run, "integral") / strata_run_history(run, 0, "integral"), 1, 1e-11);
  assert_near(u_at(run, -1, 0.2, 0.3), 1 / sqrt(1 + 800 * 0.01 * 0.6), 3e-3);
}

/* z decays by exp(-2 t) on the unit sphere. */
TEST(a_surface) {
  RUN run =
      run_on(sphere_domain(2, 6), OPTIONS(IN_TIME, "boundary_conditions=", "initial_value=z", "degree=3",
                                          "tolerance=2e-3", "quantities=top = u at (0, 0, 1)"));
  assert_near(last(run, "top"), exp(-2), 3e-4);
}

TEST(a_solid_that_is_not_held_falls) {
  RUN run = run_in_time(OPTIONS("physics=elasticity", "density=3", "force_y=-10*density",
                                "initial_rate=[1, 0]", "boundary_conditions="));
  assert_near(field_at(run, "ux", 0.2, 0.7), 1, 1e-6);
  assert_near(field_at(run, "uy", 0.2, 0.7), -5, 1e-5);
}

/* ---- Frames ---- */

TEST(a_frame_has_its_own_time_mesh_and_arrays) {
  RUN run = run_gallery("moving_source", OPTIONS("end_time=0.3", "frames=3", "degree=3", "tolerance=0.03",
                                                 "quantities=lag = t*integral(dt(u)*y)"));
  for (int k = 0; k <= 3; k++) {
    SCOPED_BY(release_snapshot) strata_snapshot *snapshot = NULL;
    strata_error error;
    const double t = 0.1 * k, centre[2] = {cos(2 * M_PI * t) / 2, sin(2 * M_PI * t) / 2};
    assert_near(strata_run_history(run, k, "time"), t, 1e-16);
    assert_near(u_at(run, k, centre[0], centre[1]), 1, 0.02);
    assert_near(strata_run_history(run, k, "lag"), t * 2 * M_PI * centre[0] * M_PI / 200, 2e-4);
    assert_ok(strata_snapshot_create(&snapshot, run, k, &error));
    const double *errors = point_values(snapshot, "error", 1), *xyz = strata_snapshot_points(snapshot);
    const int *generation = strata_snapshot_find(snapshot, "generation")->values,
              *birth = strata_snapshot_find(snapshot, "birth_phase")->values;
    for (int i = 0; i < strata_snapshot_point_count(snapshot); i++) assert_near(errors[i], 0, 0.02);
    int finest = 0;
    for (int cell = 0; cell < strata_snapshot_cell_count(snapshot); cell++)
      finest = generation[cell] > generation[finest] ? cell : finest;
    const double *corner = xyz + 3 * (ptrdiff_t)strata_snapshot_cells(snapshot)[10 * finest];
    assert_between(hypot(corner[0] - centre[0], corner[1] - centre[1]), 0, 0.25);
    assert_int_equal(birth[finest], k);
  }
}

static int release_earlier(void *run, const strata_progress *progress) {
  if (progress->phases > 1) strata_run_release_phase(run, progress->phases - 2);
  return progress->phases == 3;
}

TEST(a_monitor_releases_frames_and_cancels) {
  strata_problem *problem = problem_with(NULL, OPTIONS(IN_TIME, INSULATED, "source_term=1", "frames=10"));
  strata_domain *domain = square_domain(1, 0);
  strata_snapshot *snapshot;
  strata_error error;
  RUN run = NULL;
  assert_ok(strata_run_create(&run, problem, domain, &error));
  assert_int_equal(strata_run_solve(run, release_earlier, run, &error), STRATA_CANCELLED);
  assert_near(strata_run_history(run, 1, "integral"), 0.1, 1e-9);
  assert_near(u_at(run, 2, 0.5, 0.5), 0.2, 1e-9);
  assert_int_equal(strata_snapshot_create(&snapshot, run, 1, &error), STRATA_BAD_INPUT);
  assert_contains(error.message, "released");
  assert_ok(strata_problem_check_memory(problem, &error));
  assert_ok(strata_problem_set(problem, "frames", "1e7", &error));
  assert_int_equal(strata_problem_check_memory(problem, &error), STRATA_NO_MEMORY);
  strata_domain_destroy(domain);
  strata_problem_destroy(problem);
}

TEST(threads_change_nothing) {
  RUN one =
      run_gallery("moving_source", OPTIONS("end_time=0.01", "frames=1", "threads=1", "measure_errors=off"));
  RUN two =
      run_gallery("moving_source", OPTIONS("end_time=0.01", "frames=1", "threads=2", "measure_errors=off"));
  assert_near(last(one, "error_estimate"), last(two, "error_estimate"), 0);
}

TEST(what_cannot_be_done_is_refused_by_name) {
  static const complaint CASES[] = {
      {"adaptivity = hp", {"adaptivity=hp"}},
      {"division = regular", {"division=regular"}},
      {"a goal", {"quantities=a = mean(u)", "goal=a"}},
      {"a place cannot depend on the time", {"boundary_conditions=u = 1 on x < t"}},
      {"must not be negative", {"capacity=x - 0.5"}},
      {"forward in time", {"equations=dt(u) + div(grad(u)) = 0"}},
      {"twice at most", {"equations=dt(dt(dt(u))) - div(grad(u)) = 0"}},
      {"t is the time", {"definitions=t = 0.1"}},
      {"at t = 0.7", {"source_term=sqrt(0.7 - t)"}},
      {"no unique solution", {"capacity=0", INSULATED}},
      {"only with analysis = transient", {"analysis=steady", "source_term=t"}}};
  assert_refusals(OPTIONS(IN_TIME), COUNT_OF(CASES), CASES);
}

TEST(what_may_not_be_meant_gives_a_warning) {
  static const complaint CASES[] = {{"damps the waves", {"inertia=1"}},
                                    {"each frame is a steady solution", {"equations=-div(grad(u)) = 0"}},
                                    {"initial_rate has no effect", {"initial_rate=1"}},
                                    {"capacity has no effect", {"capacity=2", "physics=elasticity"}},
                                    {"taken as the time t", {"source_term=0*T"}},
                                    {"frames has no effect", {"analysis=steady"}},
                                    {"dt is 0", {"analysis=steady", "equations=dt(u) - div(grad(u)) = 0"}}};
  assert_warnings(OPTIONS(IN_TIME), COUNT_OF(CASES), CASES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_kind_of_equation_meets_its_tolerance),
      cmocka_unit_test(the_order_in_time_is_three),
      cmocka_unit_test(a_step_far_longer_than_the_decay_leaves_the_state_at_rest),
      cmocka_unit_test(a_run_begins_again_until_its_frames_meet_the_tolerance),
      cmocka_unit_test(a_tolerance_that_is_missed_is_said_to_be),
      cmocka_unit_test(a_sudden_start),
      cmocka_unit_test(no_step_passes_over_a_source),
      cmocka_unit_test(nor_over_one_that_is_narrow_in_space_too),
      cmocka_unit_test(nor_over_a_peak_of_the_capacity),
      cmocka_unit_test(a_solid_melts_at_a_wall_that_is_hot_at_once),
      cmocka_unit_test(logistic_growth_from_a_small_seed_is_on_time),
      cmocka_unit_test(an_initial_value_that_jumps_keeps_its_heat),
      cmocka_unit_test(a_blow_up_ends_the_run_near_its_time_and_keeps_the_frames),
      cmocka_unit_test(coarsening_keeps_the_heat_of_two_materials),
      cmocka_unit_test(and_the_integral_across_a_periodic_seam),
      cmocka_unit_test(a_surface),
      cmocka_unit_test(a_solid_that_is_not_held_falls),
      cmocka_unit_test(a_frame_has_its_own_time_mesh_and_arrays),
      cmocka_unit_test(a_monitor_releases_frames_and_cancels),
      cmocka_unit_test(threads_change_nothing),
      cmocka_unit_test(what_cannot_be_done_is_refused_by_name),
      cmocka_unit_test(what_may_not_be_meant_gives_a_warning),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
