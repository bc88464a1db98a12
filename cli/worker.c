#include "worker.h"

#include <time.h>

#include "progress.h"
#include "vtkc/world.h"

/* Rank 0 sends the index of a case, or DISMISSAL. A worker answers each case with a reply, and then with the
 * row in blocks, which rank 0 can receive even if it is out of memory. */
enum { DISMISSAL = -1, BLOCK_SIZE = 2048 };

typedef struct {
  strata_status status;
  strata_error error;
  size_t size;
} reply;

/* MPI's own waiting keeps a core busy, so ranks sleep and look. */
static const struct timespec MOMENT = {.tv_nsec = 1000000};

static int block_at(size_t offset, size_t size) {
  return size - offset < BLOCK_SIZE ? (int)(size - offset) : BLOCK_SIZE;
}

/* ---- On the other ranks ---- */

/* During a case, a message can only be the dismissal. */
static int is_called_off(void *context, const strata_progress *progress) {
  (void)context;
  (void)progress;
  return was_interrupted() || vtkc_world_sender() >= 0;
}

void work_for_rank_0(study *s) {
  for (;;) {
    int index;
    while (vtkc_world_sender() < 0) nanosleep(&MOMENT, NULL);
    vtkc_world_receive(0, &index, sizeof index);
    if (index == DISMISSAL) return;
    SCOPED buffer row = {0};
    reply answer = {0};
    answer.status = make_row(s, index, is_called_off, NULL, &row, &answer.error);
    answer.size = row.size;
    vtkc_world_send(0, &answer, sizeof answer);
    for (size_t at = 0; at < row.size; at += BLOCK_SIZE)
      vtkc_world_send(0, row.text + at, block_at(at, row.size));
  }
}

/* ---- On rank 0 ---- */

static int is_cancelled(void *context, const strata_progress *progress) {
  (void)progress;
  return ((worker *)context)->cancelled;
}

static void *solve_here(void *context) {
  worker *w = context;
  w->status = make_row(w->study, w->index, is_cancelled, w, &w->row, &w->error);
  return NULL;
}

/* With the stack that a main thread usually has. Under `ulimit -s unlimited` the default is far smaller. */
static int start_thread(worker *w) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 8 << 20);
  const int failure = pthread_create(&w->thread, &attributes, solve_here, w);
  pthread_attr_destroy(&attributes);
  return failure;
}

strata_status worker_start(worker *w, int index, strata_error *error) {
  w->index = index;
  w->row = (buffer){0};
  if (w->rank > 0) vtkc_world_send(w->rank, &index, sizeof index);
  const int failure = w->rank > 0 ? 0 : start_thread(w);
  w->busy = !failure;
  return failure ? REFUSE(error, "cannot start a thread: %s", strerror(failure)) : STRATA_OK;
}

void worker_dismiss(worker *w) {
  if (w->rank > 0 && !w->dismissed) vtkc_world_send(w->rank, &(int){DISMISSAL}, sizeof(int));
  w->dismissed = true;
  w->cancelled = true;
}

static void receive_row(worker *w) {
  reply answer;
  vtkc_world_receive(w->rank, &answer, sizeof answer);
  for (size_t at = 0; at < answer.size; at += BLOCK_SIZE) {
    char block[BLOCK_SIZE];
    vtkc_world_receive(w->rank, block, block_at(at, answer.size));
    buffer_add(&w->row, block, (size_t)block_at(at, answer.size));
  }
  w->error = answer.error;
  w->status = answer.status == STRATA_OK ? buffer_status(&w->row, &w->error) : answer.status;
}

/* Waits for a moment at most. */
static bool own_thread_ends(const worker *w) {
  if (!w->busy) {
    nanosleep(&MOMENT, NULL);
    return false;
  }
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  const long second = 1000000000, nanoseconds = until.tv_nsec + MOMENT.tv_nsec;
  until = (struct timespec){until.tv_sec + nanoseconds / second, nanoseconds % second};
  return !pthread_timedjoin_np(w->thread, NULL, &until);
}

worker *next_finished(worker *all) {
  int rank = all->busy && !pthread_tryjoin_np(all->thread, NULL) ? 0 : vtkc_world_sender();
  if (rank < 0 && own_thread_ends(all)) rank = 0;
  if (rank < 0) return NULL;
  if (rank > 0) receive_row(&all[rank]);
  all[rank].busy = false;
  return &all[rank];
}
