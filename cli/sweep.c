#include "sweep.h"

#include "dealer.h"
#include "progress.h"
#include "team.h"
#include "vtkc/ranks.h"
#include "worker.h"

strata_status check_sweep(const arguments *given, strata_error *error) {
  if (given->help) return STRATA_OK;
  if (given->output) return REFUSE(error, "sweep writes no meshes: --output is a flag of solve");
  if (!given->varied_count) return REFUSE(error, "sweep needs something to vary, such as --vary k=1,2,5");
  if (given->resume && given->overwrite) return REFUSE(error, "give --resume or --overwrite, not both");
  if (given->resume && (!given->csv || !strcmp(given->csv, "-")))
    return REFUSE(error, "--resume needs the table to go on with: --csv FILE");
  return STRATA_OK;
}

static strata_status sum_up(const table *t, bool quiet, strata_error *error) {
  const int count = t->study->cases.count;
  int failed = 0, warned = 0;
  for (int i = 0; i < count; i++) {
    if (!t->rows[i]) continue;
    const outcome end = outcome_of(t->study, t->rows[i]);
    failed += end.failed;
    warned += !end.failed && end.message.size;
  }
  if (warned)
    fprintf(stderr, "strata: warning: %d of %d cases gave warnings; see the column message\n", warned, count);
  if (t->count < count)
    return REFUSE(error, "interrupted after %d of %d cases%s", t->count, count,
                  t->is_file ? "; the same command with --resume does the rest" : "");
  if (failed) return REFUSE(error, "%d of %d cases failed; see the column message", failed, count);
  if (!quiet) fprintf(stderr, "strata: solved %d of %d cases\n", count, count);
  return STRATA_OK;
}

static strata_status lead(study *s, const arguments *given, strata_error *error) {
  SCOPED_BY(table_free) table t = {.handle = -1};
  strata_status status = table_open(&t, s, given, error);
  if (status != STRATA_OK) {
    dismiss_all();
    return status;
  }
  if (t.count && !given->quiet)
    fprintf(stderr, "strata: %s has %d of %d cases\n", t.path, t.count, s->cases.count);
  status = deal_cases(s, &t, given->quiet, error);
  if (status != STRATA_OK && status != STRATA_CANCELLED) {
    (void)table_close(&t, &(strata_error){""});
    return status;
  }
  TRY(table_close(&t, error));
  return sum_up(&t, given->quiet, error);
}

strata_status command_sweep(const arguments *given, strata_error *error) {
  TRY(team_join(error));
  const bool leads = vtkc_rank() == 0;
  arguments own = *given;
  if (!leads) own.csv = NULL; /* its folder need not be on this machine */
  SCOPED_BY(study_free) study s = {0};
  const strata_status status = team_agree(&s, study_begin(&s, &own, error), error);
  if (leads && s.task.domain) print_domain_warnings(s.task.domain);
  if (status != STRATA_OK) return leads ? status : STRATA_OK;
  catch_interrupts();
  if (leads) return lead(&s, given, error);
  work_for_rank_0(&s);
  return STRATA_OK;
}
