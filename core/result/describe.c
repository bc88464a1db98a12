/* The results of a run in words. */
#include <math.h>

#include "base/writer.h"
#include "result/run.h"

enum { LINE_SIZE = 128 };

/* To two digits; `last` is the place of the second. */
static double rounded_up(double error, int *last) {
  *last = (int)floor(log10(error)) - 1;
  return ceil(error / pow(10, *last)) * pow(10, *last);
}

/* The value ends at the same place as its error. */
static void put_quantity(writer *out, const strata_run *run, int number, const char *name) {
  char line[LINE_SIZE];
  format(line, sizeof line, "%s_error", name);
  const double value = strata_run_history(run, number, name), error = strata_run_history(run, number, line);
  if (!isfinite(error) || !isfinite(value)) {
    const bool is_too_coarse = isfinite(value) && isinf(strata_run_history(run, number, "error_estimate"));
    format(line, sizeof line, "%.6g +/- unknown", value);
    put(out, isinf(error) ? "singular" : is_too_coarse ? line : "undefined");
    return;
  }
  int last = 0;
  const double above = error > 0 ? rounded_up(error, &last) : 0;
  const double shown = fabs(value) < pow(10, last) / 2 ? 0 : value; /* not -0 */
  const int first = error > 0 ? (int)floor(log10(fmax(fabs(value) + pow(10, last) / 2, error))) : 0;
  if (error == 0)
    format(line, sizeof line, "%.17g", value);
  else if (last <= 0 && first > -5)
    format(line, sizeof line, "%.*f +/- %.2g", -last, shown, above);
  else
    format(line, sizeof line, "%.*fe%+03d +/- %.1e", first - last, shown / pow(10, first), first, above);
  put(out, line);
}

int strata_run_describe_quantity(const strata_run *run, int number, const char *name, char *text, int size) {
  writer out = writer_of(text, size);
  put_quantity(&out, run, number, name);
  return out.length;
}

/* Relative to the variation of u, as the tolerance is. */
static void put_energy_error(writer *out, const strata_run *run) {
  const double *row = run->phases.at[run->phases.count - 1].row, bound = row[COLUMN_ERROR_BOUND];
  const double percent =
      100 * row[COLUMN_RELATIVE_ESTIMATE] * (isfinite(bound) ? bound / row[COLUMN_ERROR_ESTIMATE] : 1);
  if (isinf(row[COLUMN_ERROR_ESTIMATE])) put(out, "\nenergy error: unknown");
  if (!isfinite(percent)) return;
  char line[LINE_SIZE];
  int last;
  format(line, sizeof line, "\nenergy error: %s %.2g%%", isfinite(bound) ? "at most" : "estimated at",
         percent > 0 ? rounded_up(percent, &last) : 0);
  put(out, line);
}

int strata_run_describe(const strata_run *run, char *text, int size) {
  writer out = writer_of(text, size);
  if (!run->phases.count) return 0;
  char line[LINE_SIZE];
  if (run->form.analysis == TRANSIENT)
    format(line, sizeof line, "frame %td at t = %g: ", run->phases.count - 1,
           strata_run_history(run, -1, "time"));
  else
    format(line, sizeof line, "phase %td: ", run->phases.count - 1);
  put(&out, line);
  format(line, sizeof line, "%.0f unknowns", strata_run_history(run, -1, "unknowns"));
  put(&out, line);
  if (*strata_run_stop_reason(run)) PUT(&out, " (", strata_run_stop_reason(run), ")");
  put_energy_error(&out, run);
  EACH_ITEM (q, run->form.quantities) {
    PUT(&out, "\n", q->name, " = ");
    put_quantity(&out, run, -1, q->name);
  }
  const ptrdiff_t own_columns = run->columns.count - 2 * run->form.quantities.count;
  for (const heading *column = run->columns.at; column < run->columns.at + own_columns; column++) {
    if (column->place < FIRST_FLUX_COLUMN) continue;
    format(line, sizeof line, "\n%s = %.6g", column->name, strata_run_history(run, -1, column->name));
    put(&out, line);
  }
  return out.length;
}
