#include "progress.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* A signal handler can reach nothing but a global. */
static volatile sig_atomic_t interrupt; /* NOLINT(cppcoreguidelines-avoid-non-const-global-variables) */

static const char CLEAR_LINE[] = "\r\033[K";

static void note_interrupt(int number) { interrupt = number; }

static void catch_once(int number) {
  struct sigaction old;
  if (sigaction(number, NULL, &old) || old.sa_handler == SIG_IGN) return;
  sigaction(number, &(struct sigaction){.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND | SA_RESTART},
            NULL);
}

void catch_interrupts(void) {
  catch_once(SIGINT);
  catch_once(SIGTERM);
}

bool was_interrupted(void) { return interrupt != 0; }

typedef struct {
  bool shown, has_frames;
  grid_writer *frames;
  strata_status status; /* of the writing */
  strata_error error;
} watcher;

static int show_progress(void *context, const strata_progress *progress) {
  watcher *w = context;
  if (w->shown && progress->phases > 0)
    fprintf(stderr, "%s%3.0f%%  %s %d: %d unknowns, error estimate %.3g", CLEAR_LINE,
            100 * progress->fraction, w->has_frames ? "frame" : "phase", progress->phases - 1,
            progress->unknowns, progress->error_estimate);
  if (w->has_frames && w->frames && w->status == STRATA_OK) w->status = follow_frames(w->frames, &w->error);
  return interrupt || w->status != STRATA_OK;
}

strata_status solve_with_progress(strata_run *run, bool quiet, grid_writer *frames, strata_error *error) {
  catch_interrupts();
  watcher w = {!quiet && isatty(STDERR_FILENO), strata_run_has_frames(run), .frames = frames};
  if (w.shown) fputs("  0%  solving on the start mesh", stderr);
  const strata_status status = strata_run_solve(run, show_progress, &w, error);
  if (w.shown) fputs(CLEAR_LINE, stderr);
  if (w.status != STRATA_OK) *error = w.error;
  return w.status != STRATA_OK ? w.status : status;
}

void reraise_interrupt(void) {
  if (interrupt) raise(interrupt);
}
