#include "history.h"

#include <float.h>
#include <math.h>

#include "bridge/staged.h"

/* With as few digits as read back to the same number. */
static void print_exactly(FILE *out, double value) {
  char text[32] = "nan";
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && !isnan(value) && strtod(text, NULL) != value;
       digits++)
    snprintf(text, sizeof text, "%.*g", digits, value);
  fputs(text, out);
}

void print_csv_row(FILE *out, const strata_run *run, int row) {
  for (int i = 0; strata_run_column(run, i); i++) {
    if (row < 0)
      fputs(strata_run_column(run, i), out);
    else
      print_exactly(out, strata_run_history(run, row, strata_run_column(run, i)));
    fputc(strata_run_column(run, i + 1) ? ',' : '\n', out);
  }
}

void print_csv(FILE *out, const void *run) {
  for (int row = -1; row < strata_run_phase_count(run); row++) print_csv_row(out, run, row);
}

strata_status write_text(const char *path, void (*print)(FILE *out, const void *content), const void *content,
                         strata_error *error) {
  if (!strcmp(path, "-")) {
    print(stdout, content);
    return STRATA_OK;
  }
  SCOPED_BY(staged_free) staged_file file = {0};
  TRY(staged_begin(&file, path, error));
  TRY(staged_print(&file, print, content, error));
  return staged_commit(&file, error);
}
