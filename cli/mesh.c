#include "mesh.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bridge/input.h"
#include "exodus.h"
#include "ply.h"
#include "stl.h"
#include "suffix.h"
#include "vtkc/files.h"
#include "vtkc/read.h"

static int vtk_format(const char *path) {
  for (int format = 0; vtkc_extension(format); format++)
    if (has_suffix(path, vtkc_extension(format))) return format;
  return -1;
}

/* The library lists its extensions only for one that it has never heard of. */
static bool lists_extensions(const strata_error *error) { return strstr(error->message, "must end in"); }

/* Also one that the library refuses by the name of its format. */
bool is_mesh_file(const char *path) {
  if (strata_domain_can_read(path) || vtk_format(path) >= 0) return true;
  strata_domain *domain;
  strata_error error = {""};
  strata_domain_read(&domain, path, &error);
  strata_domain_destroy(domain);
  return !lists_extensions(&error);
}

static void add_extensions(strata_error *error) {
  for (int format = 0; vtkc_extension(format); format++) {
    const size_t used = strlen(error->message);
    snprintf(error->message + used, sizeof error->message - used, " %s", vtkc_extension(format));
  }
}

static void close_file(FILE **file) {
  if (*file) fclose(*file);
}

static strata_status load(const char *path, file_bytes *file, strata_error *error) {
  SCOPED_BY(close_file) FILE *in = fopen(path, "rbe");
  struct stat about;
  if (!in || fstat(fileno(in), &about)) return REFUSE(error, "%s", strerror(errno));
  TRY(ALLOCATE(file->at, about.st_size + 1, error));
  file->size = fread(file->at, 1, (size_t)about.st_size, in);
  if (ferror(in)) return REFUSE(error, "%s", strerror(errno));
  return file->size ? STRATA_OK : REFUSE(error, "it is empty");
}

/* Sets `copy` to a temporary file if VTK is to read that instead. */
static strata_status prepare(const char *path, FILE **copy, ply_points *points, strata_error *error) {
  SCOPED file_bytes file = {0};
  bool changed = false;
  TRY(load(path, &file, error));
  if (vtkc_is_exodus(vtk_format(path))) return check_exodus(&file, error);
  if (!has_suffix(path, ".vtm")) /* which names other files beside itself */
    TRY(normalize_text(&file, has_suffix(path, ".stl"), &changed, error));
  if (has_suffix(path, ".stl")) TRY(check_stl(&file, error));
  if (has_suffix(path, ".ply")) TRY(scan_ply(&file, points, error));
  if (!changed) return STRATA_OK;
  *copy = tmpfile();
  if (*copy && fwrite(file.at, 1, file.size, *copy) == file.size && !fflush(*copy)) return STRATA_OK;
  return REFUSE(error, "a temporary copy failed: %s", strerror(errno));
}

static void exit_after_crash(int number) {
  static const char MESSAGE[] =
      "strata: cannot read the mesh: it is damaged in a way that crashes VTK's reader\n";
  (void)number;
  (void)!write(STDERR_FILENO, MESSAGE, sizeof MESSAGE - 1);
  _Exit(1);
}

static void on_crash(void (*handler)(int)) {
  static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE};
  for (size_t i = 0; i < sizeof SIGNALS / sizeof *SIGNALS; i++) signal(SIGNALS[i], handler);
}

static strata_status read_parts(const char *path, vtkDataObject **parts, strata_error *error) {
  SCOPED_BY(close_file) FILE *copy = NULL;
  SCOPED ply_points points = {0};
  TRY(prepare(path, &copy, &points, error));
  char copy_path[32];
  snprintf(copy_path, sizeof copy_path, "/dev/fd/%d", copy ? fileno(copy) : 0);
  on_crash(exit_after_crash);
  vtkDataObject *data =
      vtkc_read(vtk_format(path), copy ? copy_path : path, error->message, sizeof error->message);
  on_crash(SIG_DFL);
  if (!data) return STRATA_BAD_INPUT;
  const strata_status status = restore_points(&points, data, error);
  *parts = vtkc_parts(data);
  vtkc_release(data);
  TRY(status);
  return enough_memory(*parts, error);
}

static strata_status read_with_vtk(const char *path, strata_domain **domain, vtkDataObject **parts,
                                   strata_error *error) {
  strata_error cause;
  if (read_parts(path, parts, &cause) == STRATA_OK && input_to_domain(*parts, domain, &cause) == STRATA_OK)
    return STRATA_OK;
  return REFUSE(error, "cannot read %s: %s", path, cause.message);
}

strata_status read_mesh(const strata_problem *problem, strata_domain **domain, vtkDataObject **parts,
                        strata_error *error) {
  const char *path = strata_problem_get(problem, "mesh");
  if (vtk_format(path) >= 0) return read_with_vtk(path, domain, parts, error);
  const strata_status status = strata_problem_read_domain(problem, domain, error);
  if (status == STRATA_BAD_INPUT && lists_extensions(error)) add_extensions(error);
  return status;
}
