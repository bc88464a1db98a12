#include "base/parallel.h"

#include <stdint.h>

#include "base/kernel.h"

#ifdef _OPENMP
#include <omp.h>
#include <pthread.h>

int thread_count(int wanted) { return min_int(wanted ? wanted : omp_get_max_threads(), MAX_PIECES); }

/* With no active levels no team starts. A BLAS must also be told, or it divides its work for a full team. */
thread_settings forbid_threads(void) {
  const thread_settings before = {omp_get_max_threads(), omp_get_max_active_levels()};
  restore_threads(&(thread_settings){.threads = 1, .levels = 0});
  return before;
}

void restore_threads(const thread_settings *settings) {
  omp_set_num_threads(settings->threads);
  omp_set_max_active_levels(settings->levels);
}

/* GCC's OpenMP keeps idle threads for each thread that has run a loop. A child of fork has none of them, and
 * would wait for them for ever. So the thread that forks ends its own, and the next loop starts new ones. */
static void end_idle_threads(void) { omp_pause_resource_all(omp_pause_soft); }
__attribute__((constructor)) static void prepare_for_fork(void) {
  pthread_atfork(end_idle_threads, NULL, NULL);
}
#else
int thread_count(int wanted) { return wanted > 0 ? min_int(wanted, 1) : 1; }
thread_settings forbid_threads(void) { return (thread_settings){0}; }
void restore_threads(const thread_settings *settings) { (void)settings; }
#endif

static piece piece_of(int count, int pieces, int index) {
  return (piece){(int)((int64_t)count * index / pieces), (int)((int64_t)count * (index + 1) / pieces), index};
}

strata_status parallel_for(int threads, int count, int grain, task work, void *context, strata_error *error) {
  const int pieces = max_int(1, min_int(count / grain, MAX_PIECES));
  if (threads == 1 || pieces == 1) {
    for (int i = 0; i < pieces; i++) TRY(work(context, piece_of(count, pieces, i), error));
    return STRATA_OK;
  }
  strata_status status = STRATA_OK;
  int first_failure = pieces;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
  for (int i = 0; i < pieces; i++) {
    strata_error cause;
    cause.message[0] = '\0';
    const strata_status outcome = work(context, piece_of(count, pieces, i), &cause);
    if (outcome == STRATA_OK) continue;
#pragma omp critical(strata_failure)
    if (i < first_failure) {
      first_failure = i;
      status = outcome;
      explain(error, "%s", cause.message);
    }
  }
  return status;
}

typedef struct {
  double *to;
  const double *from;
} copy;

static strata_status copy_piece(void *context, piece items, strata_error *error) {
  (void)error;
  const copy *job = context;
  if (job->from)
    memcpy(job->to + items.begin, job->from + items.begin,
           (size_t)(items.end - items.begin) * sizeof *job->to);
  else
    zero_between(job->to, items.begin, items.end, sizeof *job->to);
  return STRATA_OK;
}

void parallel_copy(int threads, double *to, const double *from, int count) {
  enum { GRAIN = 1 << 18 }; /* a huge page */
  parallel_for(threads, count, GRAIN, copy_piece, &(copy){to, from}, NULL);
}

double sum_pieces(const double sums[MAX_PIECES]) {
  double total = 0;
  for (int i = 0; i < MAX_PIECES; i++) total += sums[i];
  return total;
}
