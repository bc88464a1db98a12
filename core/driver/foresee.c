#include "driver/foresee.h"

#include <sys/resource.h>
#include <unistd.h>

#include "domain/domain.h"
#include "mesh/hierarchy.h"
#include "problem/problem.h"

/* By Euler's formula, two triangles and three edges. A mesh has about degree^2 nodes for each vertex. */
enum { MAX_CELLS_PER_VERTEX = 5 };

/* What a frame keeps for each unknown: the first, and the second over the degree. */
static const double BYTES_PER_UNKNOWN[2] = {50, 200};

static double number_of(const strata_problem *problem, option_id id) {
  double number = 0;
  (void)parse_option(id, option_text(problem, id), &number, NULL); /* it was checked when it was set */
  return number;
}

static bool is_transient(const strata_problem *problem) {
  return number_of(problem, OPTION_ANALYSIS) == TRANSIENT;
}

int strata_run_will_have_one_phase(const strata_problem *problem, const strata_domain *domain) {
  const double degree = number_of(problem, OPTION_DEGREE);
  double cells = 0;
  EACH_ITEM (cell, domain->cells) cells += cell->size >= (cell->kind == STRATA_POLYLINE ? 2 : 3);
  return number_of(problem, OPTION_REMESH) == 0 && !is_transient(problem) &&
         cells * degree * degree >= MAX_CELLS_PER_VERTEX * number_of(problem, OPTION_MAX_UNKNOWNS);
}

double strata_problem_time(const strata_problem *problem, int phase) {
  return is_transient(problem)
             ? time_of_frame(number_of(problem, OPTION_END_TIME), number_of(problem, OPTION_FRAMES), phase)
             : phase;
}

static double bytes_of_memory(void) {
  double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  for (int k = 0; k < 2; k++) {
    struct rlimit limit;
    if (!getrlimit(k ? RLIMIT_DATA : RLIMIT_AS, &limit)) bytes = smaller(bytes, (double)limit.rlim_cur);
  }
  return bytes;
}

strata_status strata_problem_check_memory(const strata_problem *problem, strata_error *error) {
  const double frames = number_of(problem, OPTION_FRAMES), unknowns = number_of(problem, OPTION_MAX_UNKNOWNS),
               each = BYTES_PER_UNKNOWN[0] + BYTES_PER_UNKNOWN[1] / number_of(problem, OPTION_DEGREE),
               bytes = (frames + 1) * (2 * sizeof(hierarchy) + each * unknowns);
  if (!is_transient(problem) || bytes <= bytes_of_memory()) return STRATA_OK;
  explain(error,
          "%.0f frames of up to %.0f unknowns would take %.3g GB of memory, and there are %.3g GB. Lower "
          "frames or max_unknowns; or let the command write each frame to a file: strata solve PROBLEM "
          "--output frames.pvd",
          frames, unknowns, bytes / 1e9, bytes_of_memory() / 1e9);
  return STRATA_NO_MEMORY;
}
