#include "rows.h"

#include "history.h"

/* ---- Cells ---- */

/* With the comma after it. */
static void add_cell(buffer *line, const char *text) {
  const size_t quotes = strpbrk(text, ",\";") != NULL;
  buffer_add(line, "\"", quotes);
  for (; *text; text++) {
    if (*text == '"') buffer_add(line, text, 1);
    buffer_add(line, (unsigned char)*text < ' ' ? " " : text, 1);
  }
  buffer_add(line, "\"", quotes);
  buffer_add(line, ",", 1);
}

/* Its text is NULL if the line has no such column. */
static cell cell_at(const char *line, int column) {
  for (const char *end;; line = end + 1) {
    bool quoted = false;
    for (end = line; *end && *end != '\n' && (quoted || *end != ','); end++) quoted ^= *end == '"';
    const int size = (int)(end - line), quotes = size > 1 && *line == '"';
    if (column-- == 0) return (cell){line + quotes, size - 2 * quotes};
    if (*end != ',') return (cell){NULL, 0};
  }
}

static bool cell_is(cell c, const char *text) {
  return c.text && (size_t)c.size == strlen(text) && !memcmp(c.text, text, strlen(text));
}

static int stop_column(const study *s) { return 1 + s->cases.variable_count; }
static int message_column(const study *s) { return stop_column(s) + 1 + s->result_count; }

/* ---- Writing ---- */

static const char *column_name(const study *s, int column) {
  if (column < stop_column(s)) return column ? s->cases.variables[column - 1].axis.name : "case";
  if (column >= message_column(s)) return column == message_column(s) ? "message" : "fingerprint";
  return column == stop_column(s) ? "stop_reason" : s->results[column - stop_column(s) - 1];
}

strata_status make_heading(const study *s, buffer *line, strata_error *error) {
  const int last = message_column(s) + 1;
  for (int column = 0; column <= last; column++) {
    const char *name = column_name(s, column);
    for (int earlier = 0; earlier < column; earlier++)
      if (!strcmp(name, column_name(s, earlier)))
        return REFUSE(error, "the table would have two columns %s: rename the definition or the quantity",
                      name);
    buffer_print(line, "%s%c", name, column < last ? ',' : '\n');
  }
  return buffer_status(line, error);
}

static void begin_row(const study *s, int index, buffer *line) {
  buffer_print(line, "%d,", index + 1);
  for (int i = 0; i < s->cases.variable_count; i++)
    add_cell(line, value_in_case(&s->cases.variables[i], index));
}

/* A run's warnings begin with those of its domain, which the sweep gives once. */
static void add_message(buffer *line, const strata_run *run, const strata_domain *domain,
                        const char *failure) {
  SCOPED buffer text = {0};
  buffer_print(&text, "%s", failure);
  for (int i = 0; run && strata_run_warning(run, i); i++)
    if (!strata_domain_warning(domain, i))
      buffer_print(&text, "%swarning: %s", text.size ? " | " : "", strata_run_warning(run, i));
  line->failed |= text.failed;
  if (!text.failed) add_cell(line, text.text);
}

strata_status make_row(study *s, int index, strata_monitor monitor, void *context, buffer *line,
                       strata_error *error) {
  strata_status status = study_create_run(s, index, error);
  strata_run *run = s->task.run;
  if (status == STRATA_OK) status = strata_run_solve(run, monitor, context, error);
  if (status == STRATA_CANCELLED) return status;
  const bool solved = status == STRATA_OK;
  begin_row(s, index, line);
  add_cell(line, solved                       ? strata_run_stop_reason(run)
                 : status == STRATA_NO_MEMORY ? "out_of_memory"
                                              : "error");
  for (int i = 0; i < s->result_count; i++)
    add_cell(line, solved ? spell_exactly(strata_run_history(run, -1, s->results[i])).text : "");
  add_message(line, run, s->task.domain, solved ? "" : error->message);
  buffer_print(line, "%s\n", s->fingerprint.text);
  return buffer_status(line, error);
}

/* ---- Reading ---- */

strata_status identify_row(const study *s, const char *line, int *index, strata_error *error) {
  const cell last = cell_at(line, message_column(s) + 1);
  if (last.size != sizeof s->fingerprint.text - 1 || last.text[last.size] != '\n')
    return REFUSE(error, "is damaged; delete it, and its case is solved again");
  if (!cell_is(last, s->fingerprint.text))
    return REFUSE(error, "is of another sweep: the problem, the mesh, a flag or Strata's version differs");
  const long number = strtol(line, NULL, 10);
  if (number < 1 || number > s->cases.count) return REFUSE(error, "has the number of no case");
  *index = (int)number - 1;
  SCOPED buffer start = {0};
  begin_row(s, *index, &start);
  TRY(buffer_status(&start, error));
  return strncmp(line, start.text, start.size) ? REFUSE(error, "does not have the values of its case")
                                               : STRATA_OK;
}

outcome outcome_of(const study *s, const char *row) {
  const cell reason = cell_at(row, stop_column(s));
  return (outcome){reason, cell_at(row, message_column(s)),
                   cell_is(reason, "error") || cell_is(reason, "out_of_memory")};
}
