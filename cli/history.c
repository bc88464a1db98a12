#include "history.h"

#include <float.h>
#include <math.h>

#include "bridge/staged.h"

number_text spell_exactly(double value) {
  number_text number = {"nan"};
  for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && !isnan(value) && strtod(number.text, NULL) != value;
       digits++)
    snprintf(number.text, sizeof number.text, "%.*g", digits, value);
  return number;
}

void print_csv_row(FILE *out, const strata_run *run, int row) {
  for (int i = 0; strata_run_column(run, i); i++) {
    if (row < 0)
      fputs(strata_run_column(run, i), out);
    else
      fputs(spell_exactly(strata_run_history(run, row, strata_run_column(run, i))).text, out);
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
