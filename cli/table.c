#include "table.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bridge/staged.h"
#include "history.h"

void table_free(table *t) {
  for (int i = 0; t->rows && i < t->study->cases.count; i++) free(t->rows[i]);
  free(t->rows);
  free(t->heading.text);
  if (t->handle >= 0) close(t->handle);
}

/* A full disk leaves no part of the line in a file. */
static strata_status write_line(const table *t, const char *line, strata_error *error) {
  const off_t before = t->is_file ? lseek(t->handle, 0, SEEK_END) : -1;
  for (ssize_t written; *line; line += written)
    if ((written = write(t->handle, line, strlen(line))) < 0) {
      const strata_status status = cannot_write(t->path, error);
      if (before >= 0) (void)!ftruncate(t->handle, before);
      return status;
    }
  return STRATA_OK;
}

static void keep_row(table *t, int index, char **row) {
  t->rows[index] = *row;
  *row = NULL;
  t->count++;
  if (!t->is_file) return;
  t->in_order &= index >= t->next;
  t->next = index + 1;
}

/* ---- Resuming ---- */

static strata_status read_file(const table *t, buffer *text, strata_error *error) {
  char block[BUFSIZ];
  ssize_t size;
  while ((size = read(t->handle, block, sizeof block)) > 0) buffer_add(text, block, (size_t)size);
  return size < 0 ? REFUSE(error, "cannot read %s: %s", t->path, strerror(errno))
                  : buffer_status(text, error);
}

static strata_status take_row(table *t, const char *line, size_t size, strata_error *error) {
  SCOPED char *row = strndup(line, size);
  TRY(enough_memory(row != NULL, error));
  int index;
  TRY(identify_row(t->study, row, &index, error));
  if (t->rows[index]) return REFUSE(error, "repeats case %d", index + 1);
  keep_row(t, index, &row);
  return STRATA_OK;
}

/* Sets how much of the file is whole lines. What follows them was cut short by the end of a run. */
static strata_status take_rows(table *t, off_t *whole, strata_error *error) {
  SCOPED buffer file = {0};
  TRY(read_file(t, &file, error));
  if (!file.size) return STRATA_OK;
  const bool has_heading = file.size >= t->heading.size;
  if (memcmp(file.text, t->heading.text, has_heading ? t->heading.size : file.size) != 0)
    return REFUSE(error, "cannot resume %s: it is of another sweep, since its first line is not %.*s",
                  t->path, (int)t->heading.size - 1, t->heading.text);
  if (!has_heading) return STRATA_OK;
  const char *line = file.text + t->heading.size, *end;
  for (int number = 2; (end = memchr(line, '\n', (size_t)(file.text + file.size - line))); number++) {
    strata_error cause;
    const strata_status status = take_row(t, line, (size_t)(end + 1 - line), &cause);
    TRY(enough_memory(status != STRATA_NO_MEMORY, error));
    if (status != STRATA_OK)
      return REFUSE(error, "cannot resume %s: line %d %s", t->path, number, cause.message);
    line = end + 1;
  }
  *whole = line - file.text;
  return STRATA_OK;
}

/* ---- Writing ---- */

/* Some file systems have no locks, and a sweep goes on without. */
static strata_status open_file(table *t, const arguments *given, strata_error *error) {
  t->handle = open(t->path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  struct stat about;
  if (t->handle < 0) return cannot_write(t->path, error);
  if (flock(t->handle, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
    return REFUSE(error, "cannot write %s: another sweep is writing it", t->path);
  if (fstat(t->handle, &about)) return cannot_write(t->path, error);
  if (about.st_size && !given->resume && !given->overwrite)
    return REFUSE(error, "%s exists: add --resume to go on with it, or --overwrite to start anew", t->path);
  off_t kept = 0;
  if (given->resume) TRY(take_rows(t, &kept, error));
  if (kept < about.st_size && ftruncate(t->handle, kept)) return cannot_write(t->path, error);
  return kept ? STRATA_OK : write_line(t, t->heading.text, error);
}

strata_status table_open(table *t, const study *s, const arguments *given, strata_error *error) {
  const bool standard = !given->csv || !strcmp(given->csv, "-");
  struct stat about;
  *t = (table){s, standard ? "the standard output" : given->csv, -1, .in_order = true};
  t->is_file = !standard && (stat(t->path, &about) || S_ISREG(about.st_mode));
  TRY(ALLOCATE(t->rows, s->cases.count, error));
  TRY(make_heading(s, &t->heading, error));
  if (t->is_file) return open_file(t, given, error);
  if (given->resume) return REFUSE(error, "cannot resume %s: it is no file", t->path);
  t->handle = standard ? dup(STDOUT_FILENO) : open(t->path, O_WRONLY | O_CLOEXEC);
  return t->handle < 0 ? cannot_write(t->path, error) : write_line(t, t->heading.text, error);
}

strata_status table_add(table *t, int index, buffer *row, strata_error *error) {
  if (t->is_file) TRY(write_line(t, row->text, error));
  keep_row(t, index, &row->text);
  while (!t->is_file && t->next < t->study->cases.count && t->rows[t->next])
    TRY(write_line(t, t->rows[t->next++], error));
  return STRATA_OK;
}

static void print_table(FILE *out, const void *content) {
  const table *t = content;
  fputs(t->heading.text, out);
  for (int i = 0; i < t->study->cases.count; i++)
    if (t->rows[i]) fputs(t->rows[i], out);
}

/* A network file system may report a failed write only when it is asked to finish. */
strata_status table_close(table *t, strata_error *error) {
  if (t->is_file && !t->in_order) return write_text(t->path, print_table, t, error);
  if (t->is_file) return fdatasync(t->handle) && errno != EINVAL ? cannot_write(t->path, error) : STRATA_OK;
  for (; t->next < t->study->cases.count; t->next++)
    if (t->rows[t->next]) TRY(write_line(t, t->rows[t->next], error));
  return STRATA_OK;
}
