/* Solves a gallery problem and prints a row of CSV for each phase. The last row also has the peak memory in
 * bytes and the seconds that a snapshot takes.
 * usage: bench_solve NAME option=value... */
#include <stdio.h>
#include <sys/resource.h>

#include "run/run.h"
#include "support/runs.h"

int main(int count, char **arguments) {
  if (count < 2) return 2;
  strata_run *run = run_gallery(arguments[1], (const char *const *)arguments + 2);
  struct rusage usage;
  strata_snapshot *snapshot;
  getrusage(RUSAGE_SELF, &usage);
  const double began = seconds_now();
  if (strata_snapshot_create(&snapshot, run, -1, NULL)) return 1;
  const double snapshot_seconds = seconds_now() - began;
  printf("unknowns,h1_error,seconds,peak_bytes,snapshot_seconds");
  for (int k = 0; k < strata_run_phase_count(run); k++)
    printf("\n%.0f,%g,%g", strata_run_history(run, k, "unknowns"), strata_run_history(run, k, "energy_error"),
           strata_run_history(run, k, "seconds"));
  printf(",%ld,%g\n", usage.ru_maxrss * 1024, snapshot_seconds);
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
  return 0;
}
