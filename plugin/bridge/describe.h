/* What the Properties panel tells about a job. Each function writes a terminated text of at most `size`
 * bytes, which ends in "..." if there was more to say. */
#pragma once

#include "bridge/job.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The names that the domain adds to formulas, as they are typed. The job must not have been solved. */
void describe_names(const solve_job *job, char *text, size_t size);

/* The formulas that differ from the default problem's, a line each. */
void describe_equation(const solve_job *job, char *text, size_t size);

#ifdef __cplusplus
}
#endif
