/* Failing each allocation in turn, in test programs whose name ends in _memory.
 *
 * Those are linked so that malloc, calloc, realloc, C++'s new and the functions of libc that allocate for
 * their caller come here first, from Strata's code and from the test, on any thread. What shared libraries
 * such as CHOLMOD and VTK allocate for themselves does not. Write the work as a function that frees all it
 * made and returns the first failure:
 *
 *     static strata_status solve(void *context, strata_error *error) { ... }
 *     fail_each_allocation(solve, NULL);
 *
 * It is run with the first allocation failing, then the second, and so on, and must return STRATA_NO_MEMORY
 * with the message "out of memory" each time, until it needs no more and must succeed. LeakSanitizer finds
 * what is left behind, in a build with STRATA_SANITIZE, and in tests/bridge always. */
#pragma once

#include <stdbool.h>

#include "strata.h"

/* Returns the number of allocations. */
int fail_each_allocation(strata_status (*work)(void *context, strata_error *error), void *context);

/* The same for a run with those options, on the unit square of so many cells a side. It must keep the phases
 * that it has finished. After `all_until` allocations, it passes over ever more of them. */
void fail_allocations_of(int cells, int all_until, const char *const *options);

/* For a loop of one's own: makes the allocation after the next `count` fail, once. */
void fail_allocation_after(int count);

/* Ends that, and tells whether the allocation came. */
bool allocation_failed(void);
