/* Problem files: loaded, and bound to a small domain that has a name of every kind. */
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz/common.h"

static strata_domain *plate(void) {
  static const double xyz[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
  const strata_array arrays[] = {{"steel", STRATA_ON_CELLS, STRATA_BYTE, 1, (unsigned char[]){1, 0, 0, 0}},
                                 {"lid", STRATA_ON_CELLS, STRATA_BYTE, 1, (unsigned char[]){0, 0, 1, 0}},
                                 {"marker", STRATA_ON_CELLS, STRATA_INT, 1, (int[]){0, 0, 2, 3}},
                                 {"T", STRATA_ON_POINTS, STRATA_DOUBLE, 1, (double[]){1, 2, 3, 4}},
                                 {"v", STRATA_ON_POINTS, STRATA_DOUBLE, 3, xyz}};
  strata_domain *d;
  require(!strata_domain_create(&d, NULL) && !strata_domain_add_points(d, 4, xyz, NULL) &&
              !strata_domain_add_cells(d, STRATA_POLYGON, 2, 3, (int[]){0, 1, 2, 0, 2, 3}, NULL) &&
              !strata_domain_add_cells(d, STRATA_POLYLINE, 2, 2, (int[]){2, 3, 0, 2}, NULL),
          "out of memory");
  for (int i = 0; i < COUNT_OF(arrays); i++)
    require(!strata_domain_add_array(d, &arrays[i], NULL), "out of memory");
  return d;
}

/* From a file in memory. */
static strata_status load(strata_problem *problem, const uint8_t *data, size_t size, strata_error *error) {
  const int file = memfd_create("problem", MFD_CLOEXEC);
  char path[40];
  require(file >= 0 && write(file, data, size) == (ssize_t)size, "cannot write the problem file");
  format(path, sizeof path, "/proc/self/fd/%d", file);
  const strata_status status = strata_problem_load(problem, path, error);
  close(file);
  return status;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED_BY(domain_release) strata_domain *domain = plate();
  strata_problem *problem;
  strata_run *run = NULL;
  strata_error error = {""};
  require(!strata_problem_create(&problem, NULL), "out of memory");
  if (accepted(load(problem, data, size, &error), &error))
    accepted(strata_run_create(&run, problem, domain, &error), &error);
  strata_run_destroy(run);
  strata_problem_destroy(problem);
  return 0;
}
