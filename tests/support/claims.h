/* What a run claims about its errors, against the truth. */
#pragma once

#include "support/runs.h"

/* In each phase the bound is above the energy error, and in the last by no more than that factor. */
#define assert_bounded(run, most) check_bounded((run), (most), __FILE__, __LINE__)
void check_bounded(const strata_run *run, double most, const char *file, int line);

/* From the second phase on, the quantity is within its stated error of the truth. The last of those is no
 * more than `most`. */
#define assert_honest(run, name, truth, most) check_honest((run), (name), (truth), (most), __FILE__, __LINE__)
void check_honest(const strata_run *run, const char *name, double truth, double most, const char *file,
                  int line);
