/* Solves a gallery problem and prints its history as CSV, to the last bit. Two more columns have the peak
 * memory in bytes and the seconds that a snapshot of the last phase takes. It uses only the API of the first
 * release, so that bench.py can link it with any commit.
 * usage: bench_solve NAME option=value... */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "clock.h"
#include "strata.h"

static strata_error error;

static void need(strata_status status) {
  if (status == STRATA_OK) return;
  (void)fprintf(stderr, "bench_solve: %s\n", error.message);
  exit(1);
}

static strata_run *solve(const char *name, char **options) {
  strata_problem *problem;
  strata_domain *domain;
  strata_run *run;
  need(strata_problem_create(&problem, &error));
  need(strata_problem_load_gallery(problem, name, &error));
  for (; *options; options++) {
    char *value = *options;
    const char *option = strsep(&value, "=");
    need(strata_problem_set(problem, option, value ? value : "", &error));
  }
  need(strata_problem_read_domain(problem, &domain, &error));
  need(strata_run_create(&run, problem, domain, &error));
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  need(strata_run_solve(run, NULL, NULL, &error));
  return run;
}

static double snapshot_seconds(const strata_run *run) {
  strata_snapshot *snapshot;
  const double began = seconds_now();
  need(strata_snapshot_create(&snapshot, run, -1, &error));
  const double seconds = seconds_now() - began;
  strata_snapshot_destroy(snapshot);
  return seconds;
}

int main(int count, char **arguments) {
  if (count < 2) return 2;
  strata_run *run = solve(arguments[1], arguments + 2);
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  const double seconds = snapshot_seconds(run);
  for (int i = 0; strata_run_column(run, i); i++) printf("%s,", strata_run_column(run, i));
  puts("peak_bytes,snapshot_seconds");
  for (int phase = 0; phase < strata_run_phase_count(run); phase++) {
    for (int i = 0; strata_run_column(run, i); i++)
      printf("%.17g,", strata_run_history(run, phase, strata_run_column(run, i)));
    printf("%ld,%g\n", usage.ru_maxrss * 1024, seconds);
  }
  strata_run_destroy(run);
  return 0;
}
