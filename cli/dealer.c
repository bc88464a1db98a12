#include "dealer.h"

#include "progress.h"
#include "vtkc/ranks.h"
#include "worker.h"

typedef struct {
  table *table;
  bool quiet;
  int next; /* no case before it is left to give out */
  int busy; /* workers */
} dealer;

void dismiss_all(void) {
  for (int rank = 1; rank < vtkc_rank_count(); rank++) worker_dismiss(&(worker){.rank = rank});
}

static strata_status give_next_case(dealer *d, worker *w, strata_error *error) {
  const int count = d->table->study->cases.count;
  while (d->next < count && d->table->rows[d->next]) d->next++;
  if (d->next == count) return STRATA_OK;
  TRY(worker_start(w, d->next++, error));
  d->busy++;
  return STRATA_OK;
}

/* A table that is not a file may be on the same terminal, and shows the progress itself. */
static void announce(const dealer *d, const worker *w) {
  const cases *all = &w->study->cases;
  const outcome end = outcome_of(w->study, d->table->rows[w->index]);
  if (!end.failed && (d->quiet || !d->table->is_file)) return;
  char values[256] = "", rank[32] = "";
  for (const variable *v = all->variables; v < all->variables + all->variable_count; v++)
    snprintf(values + strlen(values), sizeof values - strlen(values), "%s%s=%s", *values ? ", " : "",
             v->axis.name, value_in_case(v, w->index));
  if (vtkc_rank_count() > 1) snprintf(rank, sizeof rank, " on rank %d", w->rank);
  const cell said = end.failed ? end.message : end.stop_reason;
  fprintf(stderr, "strata: [%d/%d] case %d (%s)%s%s: %.*s\n", d->table->count, all->count, w->index + 1,
          values, end.failed ? " failed" : "", rank, said.size, said.text);
}

static strata_status take_row(dealer *d, worker *w, strata_error *error) {
  SCOPED buffer row = w->row;
  d->busy--;
  if (w->status != STRATA_OK) *error = w->error;
  TRY(w->status);
  TRY(table_add(d->table, w->index, &row, error));
  announce(d, w);
  return STRATA_OK;
}

static strata_status keep_busy(dealer *d, worker *all, strata_error *error) {
  for (int rank = 0; rank < vtkc_rank_count(); rank++) TRY(give_next_case(d, &all[rank], error));
  while (d->busy) {
    if (was_interrupted()) return STRATA_CANCELLED;
    worker *w = next_finished(all);
    if (!w) continue;
    TRY(take_row(d, w, error));
    TRY(give_next_case(d, w, error));
  }
  return STRATA_OK;
}

strata_status deal_cases(study *s, table *t, bool quiet, strata_error *error) {
  SCOPED worker *all = NULL;
  if (ALLOCATE(all, vtkc_rank_count(), error) != STRATA_OK) {
    dismiss_all();
    return STRATA_NO_MEMORY;
  }
  for (int rank = 0; rank < vtkc_rank_count(); rank++) all[rank] = (worker){s, .rank = rank};
  dealer d = {t, .quiet = quiet};
  const strata_status status = keep_busy(&d, all, error);
  for (int rank = 0; rank < vtkc_rank_count(); rank++) worker_dismiss(&all[rank]);
  while (d.busy) { /* a case that was finished in time still gets its row */
    worker *w = next_finished(all);
    if (w) (void)take_row(&d, w, &(strata_error){""});
  }
  return status;
}
