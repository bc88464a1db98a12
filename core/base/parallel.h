/* Threads. Work is cut into pieces that do not depend on the number of threads, so results do not either. */
#pragma once

#include "base/memory.h"
#include "base/report.h"

enum { MAX_PIECES = 64 };

/* The items from `begin` up to `end`, which are piece number `index`. */
typedef struct {
  int begin, end, index;
} piece;

typedef strata_status (*task)(void *context, piece items, strata_error *error);

/* The number of threads for the option `threads`, where 0 means all. */
int thread_count(int wanted);

/* On a busy machine, waiting for a thread can take longer than all the work on a mesh with fewer nodes. */
enum { NODES_FOR_THREADS = 40000 };
static inline int threads_for(int threads, ptrdiff_t nodes) {
  return nodes < NODES_FOR_THREADS ? 1 : threads;
}

/* Runs the task on the items 0 to count - 1, in at most MAX_PIECES pieces of at least `grain` items. Of
 * several failures it returns the first in the order of the items. A file's GRAIN is as many items as take
 * some tens of microseconds, several times what it costs to hand a piece to a thread. */
strata_status parallel_for(int threads, int count, int grain, task work, void *context, strata_error *error);

/* memcpy, or zeros if `from` is NULL. Threads share the cost of fresh memory. */
void parallel_copy(int threads, double *to, const double *from, int count);

/* Up to the end of the scope, OpenMP code that this thread calls runs on this thread alone, even if it asks
 * for a number of threads, as CHOLMOD does. The settings belong to the thread, so others go on as before. */
#define START_NO_THREADS \
  SCOPED_BY(restore_threads) __attribute__((unused)) const thread_settings host_settings = forbid_threads()

typedef struct {
  int threads, levels;
} thread_settings;

thread_settings forbid_threads(void);
void restore_threads(const thread_settings *settings);

/* Adds up what the pieces found, in their order. */
double sum_pieces(const double sums[MAX_PIECES]);
