#include "grids.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bridge/output.h"
#include "bridge/staged.h"
#include "history.h"
#include "suffix.h"
#include "vtkc/files.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

typedef struct {
  staged_file *at;
  int count;
} drafts;

static void drafts_free(drafts *all) {
  for (int i = 0; all->at && i < all->count; i++) staged_free(&all->at[i]);
  free(all->at);
}

void grid_writer_free(grid_writer *w) {
  if (w->made_folder) rmdir(w->folder); /* only if nothing was committed to it */
  free(w->folder);
}

static void release_grid(vtkDataObject **grid) { vtkc_release(*grid); }

static strata_status draft_phase(const task *t, int phase, const char *path, staged_file *file,
                                 strata_error *error) {
  SCOPED_BY(release_grid) vtkDataObject *grid = vtkc_grid_create();
  TRY(enough_memory(grid, error));
  TRY(output_phase(t->run, phase, t->parts, grid, error));
  TRY(staged_begin(file, path, error));
  return vtkc_write_grid(grid, file->draft) ? STRATA_OK : cannot_write(path, error);
}

static void print_escaped(FILE *out, const char *text) {
  for (; *text; text++)
    if (strchr("&<>\"\t\n\r", *text))
      fprintf(out, "&#%d;", *text);
    else
      fputc(*text, out);
}

static void print_collection(FILE *out, const void *content) {
  const grid_writer *w = content;
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>\n", out);
  for (int phase = 0; phase < w->phases; phase++) {
    fprintf(out, "    <DataSet timestep=\"%s\" file=\"",
            spell_exactly(strata_problem_time(w->task->problem, phase)).text);
    print_escaped(out, basename(w->folder));
    fprintf(out, "/phase_%d.vtu\"/>\n", phase);
  }
  fputs("  </Collection>\n</VTKFile>\n", out);
}

static strata_status make_folder(grid_writer *w, strata_error *error) {
  if (w->folder) return STRATA_OK;
  w->folder = strndup(w->path, strlen(w->path) - strlen(".pvd"));
  TRY(enough_memory(w->folder, error));
  w->made_folder = mkdir(w->folder, 0777) == 0;
  return w->made_folder || errno == EEXIST ? STRATA_OK : cannot_write(w->folder, error);
}

/* Writes the phases from `first` on, and perhaps the collection. Nothing is committed until all that has been
 * written. */
static strata_status write_series(grid_writer *w, int first, bool with_collection, strata_error *error) {
  const int end = strata_run_phase_count(w->task->run);
  SCOPED_BY(drafts_free) drafts files = {NULL, end - first + with_collection};
  TRY(make_folder(w, error));
  TRY(ALLOCATE(files.at, files.count, error));
  for (int phase = first; phase < end; phase++) {
    char *name;
    TRY(enough_memory(asprintf(&name, "%s/phase_%d.vtu", w->folder, phase) >= 0, error));
    const strata_status status = draft_phase(w->task, phase, name, &files.at[phase - first], error);
    free(name);
    TRY(status);
  }
  w->phases = end;
  if (with_collection) {
    TRY(staged_begin(&files.at[end - first], w->path, error));
    TRY(staged_print(&files.at[end - first], print_collection, w, error));
    w->listed = end;
  }
  for (int i = 0; i < files.count; i++) TRY(staged_commit(&files.at[i], error));
  return STRATA_OK;
}

static bool writes_series(const grid_writer *w) { return w->path && has_suffix(w->path, ".pvd"); }

/* The collection is written anew when it has grown by a share, so that all that takes no longer than the
 * frames. */
strata_status follow_frames(grid_writer *w, strata_error *error) {
  const int end = strata_run_phase_count(w->task->run);
  if (end < w->phases) w->phases = w->listed = 0; /* the run has begun again */
  if (end == w->phases) return STRATA_OK;
  if (writes_series(w)) TRY(write_series(w, w->phases, end > w->listed + w->listed / 200, error));
  if (end > 1) strata_run_release_phase(w->task->run, end - 2);
  w->phases = end;
  return STRATA_OK;
}

/* The last frame is written again, with the reason why the run has stopped. */
strata_status write_grids(grid_writer *w, strata_error *error) {
  const int last = strata_run_phase_count(w->task->run) - 1;
  SCOPED_BY(staged_free) staged_file file = {0};
  if (writes_series(w)) return write_series(w, strata_run_has_frames(w->task->run) ? last : 0, true, error);
  if (!w->path) return STRATA_OK;
  TRY(draft_phase(w->task, last, w->path, &file, error));
  return staged_commit(&file, error);
}
