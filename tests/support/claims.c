#include "support/claims.h"

#include "base/report.h"

void check_bounded(const strata_run *run, double most, const char *file, int line) {
  for (int k = 0; k < strata_run_phase_count(run); k++)
    check_between(strata_run_history(run, k, "error_bound") / strata_run_history(run, k, "energy_error"), 1,
                  k + 1 < strata_run_phase_count(run) ? INFINITY : most, "bound over error", file, line);
}

void check_honest(const strata_run *run, const char *name, double truth, double most, const char *file,
                  int line) {
  char column[80];
  format(column, sizeof column, "%s_error", name);
  for (int k = strata_run_phase_count(run) > 1; k < strata_run_phase_count(run); k++) {
    const double error = strata_run_history(run, k, column);
    check_between(strata_run_history(run, k, name), truth - error, truth + error, name, file, line);
  }
  check_between(last(run, column), 0, most, column, file, line);
}
