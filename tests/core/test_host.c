/* The library as a guest: the threads that it starts, the host's OpenMP settings, and fork. */
#include <glob.h>
#include <omp.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/parallel.h"
#include "support/runs.h"

static const char *const SOLVERS[] = {"solver=multigrid", "solver=direct"};

/* Along a side of the start mesh: enough at degree 2 for both CHOLMOD and Strata's loops to want threads. */
enum { SQUARES = 100 };
_Static_assert((2 * SQUARES + 1) * (2 * SQUARES + 1) >= NODES_FOR_THREADS, "too small for threads");

/* Of -div grad u = 1 on the unit square with u = 0, from the Fourier series. */
static const double INTEGRAL = 0.0351442537;

/* Only a child that hangs takes this long. */
enum { PATIENCE_SECONDS = 120 };

static strata_run *create(const char *solver, int threads) {
  strata_error error;
  strata_run *run;
  strata_domain *domain = square_domain(SQUARES, 0);
  strata_problem *problem = problem_with(NULL, OPTIONS("source_term=1", "degree=2", "max_unknowns=42000",
                                                       solver, option("threads=%d", threads)));
  assert_ok(strata_run_create(&run, problem, domain, &error));
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  return run;
}

/* Returns the integral, or NaN, and destroys the run. It asserts nothing, so a child can call it. */
static double finish(strata_run *run, strata_monitor monitor, void *context) {
  const double integral = strata_run_solve(run, monitor, context, NULL) ? NAN : last(run, "integral");
  strata_run_destroy(run);
  return integral;
}

static bool is_right(double integral) { return fabs(integral - INTEGRAL) < 1e-7; }

/* ---- Threads ---- */

static int threads_now(void) {
  glob_t tasks;
  assert_int_equal(glob("/proc/self/task/*", 0, NULL, &tasks), 0);
  const int count = (int)tasks.gl_pathc;
  globfree(&tasks);
  return count;
}

static int note_threads(void *context, const strata_progress *progress) {
  (void)progress;
  int *most = context;
  const int now = threads_now();
  if (now > *most) *most = now;
  return 0;
}

/* OpenMP keeps the threads that it has started, so this test comes first, and counts upward. */
TEST(a_run_has_no_more_threads_than_it_was_given) {
  const int others = threads_now() - 1;
  double first[2];
  for (int threads = 1; threads <= 3; threads++)
    for (int s = 0; s < 2; s++) {
      int most = 0;
      const double integral = finish(create(SOLVERS[s], threads), note_threads, &most);
      assert_in_range(most - others, 1, threads);
      assert_true(is_right(integral));
      if (threads == 1) first[s] = integral;
      assert_true(integral == first[s]);
    }
}

static int check_settings(void *context, const strata_progress *progress) {
  (void)context, (void)progress;
  assert_int_equal(omp_get_max_threads(), 5);
  assert_int_equal(omp_get_max_active_levels(), 3);
  return 0;
}

TEST(the_host_keeps_its_settings) {
  const int threads = omp_get_max_threads(), levels = omp_get_max_active_levels();
  omp_set_num_threads(5);
  omp_set_max_active_levels(3);
  assert_true(is_right(finish(create("solver=direct", 1), check_settings, NULL)));
  check_settings(NULL, NULL);
  omp_set_num_threads(threads);
  omp_set_max_active_levels(levels);
}

static int team_size(int wanted) {
  int size = 0;
#pragma omp parallel num_threads(wanted) reduction(+ : size)
  size++;
  return size;
}

static void *start_team(void *size) {
  *(int *)size = team_size(2);
  return NULL;
}

TEST(only_the_calling_thread_is_kept_from_starting_threads) {
  START_NO_THREADS;
  pthread_t other;
  int size = 0;
  assert_int_equal(pthread_create(&other, NULL, start_team, &size), 0);
  assert_int_equal(pthread_join(other, NULL), 0);
  assert_int_equal(size, 2);
  assert_int_equal(team_size(2), 1);
}

/* ---- Fork ---- */

static pid_t fork_with_alarm(void) {
  const pid_t child = fork();
  assert_true(child >= 0);
  if (!child) alarm(PATIENCE_SECONDS);
  return child;
}

/* Both processes call this with what they found. The child ends here. */
static void assert_both_right(pid_t child, double integral) {
  if (!child) _exit(!is_right(integral));
  int status;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
  assert_true(is_right(integral));
}

TEST(a_child_solves_after_its_parent_has) {
  for (int s = 0; s < 2; s++) {
    assert_true(is_right(finish(create(SOLVERS[s], 2), NULL, NULL)));
    strata_run *run = create(SOLVERS[s], 2);
    const pid_t child = fork_with_alarm();
    assert_both_right(child, finish(run, NULL, NULL));
  }
}

TEST(a_child_solves_after_the_host_has_used_openmp) {
  strata_run *run = create("solver=multigrid", 2);
  assert_int_equal(team_size(2), 2);
  const pid_t child = fork_with_alarm();
  assert_both_right(child, finish(run, NULL, NULL));
}

static int fork_after_first_phase(void *context, const strata_progress *progress) {
  pid_t *child = context;
  if (progress->phases == 1 && *child < 0) *child = fork_with_alarm();
  return 0;
}

TEST(a_child_of_the_monitor_finishes_the_run) {
  pid_t child = -1;
  const double integral = finish(create("solver=multigrid", 2), fork_after_first_phase, &child);
  assert_both_right(child, integral);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_run_has_no_more_threads_than_it_was_given),
      cmocka_unit_test(the_host_keeps_its_settings),
      cmocka_unit_test(only_the_calling_thread_is_kept_from_starting_threads),
      cmocka_unit_test(a_child_solves_after_its_parent_has),
      cmocka_unit_test(a_child_solves_after_the_host_has_used_openmp),
      cmocka_unit_test(a_child_of_the_monitor_finishes_the_run),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
