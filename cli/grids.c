#include "grids.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bridge/output.h"
#include "bridge/staged.h"
#include "suffix.h"
#include "vtkc/files.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

typedef struct {
  char *folder;
  bool made_folder;
  int phases;
  staged_file *files; /* one for each phase, then the collection */
} series;

static void release_grid(vtkDataObject **grid) { vtkc_release(*grid); }

static strata_status draft_phase(const strata_run *run, int phase, vtkDataObject *parts, const char *path,
                                 staged_file *file, strata_error *error) {
  SCOPED_BY(release_grid) vtkDataObject *grid = vtkc_grid_create();
  TRY(enough_memory(grid, error));
  TRY(output_phase(run, phase, parts, grid, error));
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
  const series *s = content;
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>\n", out);
  for (int phase = 0; phase < s->phases; phase++) {
    fprintf(out, "    <DataSet timestep=\"%d\" file=\"", phase);
    print_escaped(out, basename(s->folder));
    fprintf(out, "/phase_%d.vtu\"/>\n", phase);
  }
  fputs("  </Collection>\n</VTKFile>\n", out);
}

static void series_free(series *s) {
  for (int i = 0; s->files && i <= s->phases; i++) staged_free(&s->files[i]);
  if (s->made_folder) rmdir(s->folder); /* only if nothing was committed to it */
  free(s->files);
  free(s->folder);
}

/* Nothing is committed until everything has been written. */
static strata_status write_series(const strata_run *run, vtkDataObject *parts, const char *path,
                                  strata_error *error) {
  SCOPED_BY(series_free) series s = {.phases = strata_run_phase_count(run)};
  s.folder = strndup(path, strlen(path) - strlen(".pvd"));
  TRY(enough_memory(s.folder, error));
  TRY(ALLOCATE(s.files, s.phases + 1, error));
  s.made_folder = mkdir(s.folder, 0777) == 0;
  if (!s.made_folder && errno != EEXIST) return cannot_write(s.folder, error);
  for (int phase = 0; phase < s.phases; phase++) {
    char *name;
    TRY(enough_memory(asprintf(&name, "%s/phase_%d.vtu", s.folder, phase) >= 0, error));
    const strata_status status = draft_phase(run, phase, parts, name, &s.files[phase], error);
    free(name);
    TRY(status);
  }
  TRY(staged_begin(&s.files[s.phases], path, error));
  TRY(staged_print(&s.files[s.phases], print_collection, &s, error));
  for (int i = 0; i <= s.phases; i++) TRY(staged_commit(&s.files[i], error));
  return STRATA_OK;
}

strata_status write_grids(const strata_run *run, vtkDataObject *parts, const char *path,
                          strata_error *error) {
  if (has_suffix(path, ".pvd")) return write_series(run, parts, path, error);
  SCOPED_BY(staged_free) staged_file file = {0};
  TRY(draft_phase(run, strata_run_phase_count(run) - 1, parts, path, &file, error));
  return staged_commit(&file, error);
}
