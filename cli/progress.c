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

static int show_progress(void *shown, const strata_progress *progress) {
  if (*(const bool *)shown && progress->phases > 0)
    fprintf(stderr, "%s%3.0f%%  phase %d: %d unknowns, error estimate %.3g", CLEAR_LINE,
            100 * progress->fraction, progress->phases - 1, progress->unknowns, progress->error_estimate);
  return interrupt;
}

strata_status solve_with_progress(strata_run *run, bool quiet, strata_error *error) {
  catch_interrupts();
  bool shown = !quiet && isatty(STDERR_FILENO);
  if (shown) fputs("  0%  solving on the start mesh", stderr);
  const strata_status status = strata_run_solve(run, show_progress, &shown, error);
  if (shown) fputs(CLEAR_LINE, stderr);
  return status;
}

void reraise_interrupt(void) {
  if (interrupt) raise(interrupt);
}
