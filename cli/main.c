#include <signal.h>

#include "bridge/staged.h"
#include "compare.h"
#include "progress.h"
#include "solve.h"
#include "suffix.h"
#include "sweep.h"
#include "vtkc/world.h"

enum { SUCCESS, FAILURE, BAD_USAGE };

static int report_failure(int outcome, const strata_error *error) {
  fprintf(stderr, "strata: %s\n%s", error->message, outcome == BAD_USAGE ? "Try 'strata --help'.\n" : "");
  return outcome;
}

static bool compares(const arguments *given) { return !strcmp(given->command, "compare"); }
static bool sweeps(const arguments *given) { return !strcmp(given->command, "sweep"); }

static strata_status check_usage(arguments *given, int count, char **words, strata_error *error) {
  TRY(arguments_parse(given, count, words, error));
  if (!sweeps(given) && (given->varied_count || given->resume || given->overwrite))
    return REFUSE(error, "--vary, --resume and --overwrite are flags of sweep, not of %s", given->command);
  if (compares(given)) return check_comparison(given, error);
  if (given->rank_by) return REFUSE(error, "--rank-by is a flag of compare, not of %s", given->command);
  if (sweeps(given)) return check_sweep(given, error);
  if (!given->output || has_suffix(given->output, ".vtu") || has_suffix(given->output, ".pvd"))
    return STRATA_OK;
  return REFUSE(error, "--output needs a name that ends in .vtu or .pvd, not %s", given->output);
}

static strata_status carry_out(arguments *given, strata_error *error) {
  if (compares(given)) return command_compare(given, error);
  return sweeps(given) ? command_sweep(given, error) : command_solve(given, error);
}

static int run_command(int count, char **words) {
  SCOPED_BY(arguments_free) arguments given = {0};
  strata_error error;
  const strata_status usage = check_usage(&given, count, words, &error);
  if (usage != STRATA_OK) return report_failure(usage == STRATA_BAD_INPUT ? BAD_USAGE : FAILURE, &error);
  if (given.help)
    print_help(stdout);
  else if (carry_out(&given, &error) != STRATA_OK)
    return report_failure(FAILURE, &error);
  return SUCCESS;
}

static void print_gallery(void) {
  for (int i = 0; strata_gallery_name(i); i++)
    printf("%-17s %s\n", strata_gallery_name(i), strata_gallery_description(i));
}

static int dispatch(int count, char **words) {
  const char *command = count > 0 ? words[0] : "";
  const char *last = count > 0 ? words[count - 1] : "";
  strata_error error;
  if (!strcmp(command, "solve") || !strcmp(command, "compare") || !strcmp(command, "sweep"))
    return run_command(count, words);
  if (!strcmp(last, "--help") || !strcmp(last, "-h") || !strcmp(command, "help")) {
    print_help(stdout);
  } else if (count == 1 && !strcmp(command, "gallery")) {
    print_gallery();
  } else if (count == 1 && !strcmp(command, "--version")) {
    printf("strata %s\n", strata_version());
  } else {
    bridge_explain(&error, "expected 'solve', 'compare' or 'sweep' and a problem, or 'gallery'%s%s",
                   count ? "; not " : "", strcmp(command, "gallery") ? command : last);
    return report_failure(BAD_USAGE, &error);
  }
  return SUCCESS;
}

int main(int count, char **words) {
  signal(SIGXFSZ, SIG_IGN); /* a file that grows too large is then an error like a full disk */
  int outcome = dispatch(count - 1, words + 1);
  if (fflush(stdout) || ferror(stdout)) {
    strata_error error;
    cannot_write("the standard output", &error);
    outcome = report_failure(FAILURE, &error);
  }
  vtkc_world_leave();
  reraise_interrupt();
  return outcome;
}
