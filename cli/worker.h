/* A rank that solves the cases which rank 0 gives it, one at a time.
 *
 * Rank 0 is a worker too. It solves on a second thread, so that the first is always free to take a row and to
 * give out the next case. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "rows.h"

/* Rank 0's view of one. */
typedef struct {
  study *study;
  int rank;
  bool busy, dismissed;
  int index; /* of the case */

  /* What make_row gave. */
  strata_status status;
  strata_error error;
  buffer row;

  /* Of rank 0 itself. */
  pthread_t thread;
  atomic_bool cancelled;
} worker;

strata_status worker_start(worker *w, int index, strata_error *error);

/* Waits a moment for one of the workers, which are in the order of their ranks, to finish. NULL if none does.
 */
worker *next_finished(worker *all);

/* There are no more cases for it. One that it is busy with is cancelled, and must still be waited for. */
void worker_dismiss(worker *w);

/* What the other ranks do, until they are dismissed. */
void work_for_rank_0(study *s);
