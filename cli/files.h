/* The files that the command reads and writes. */
#pragma once

#include <stdio.h>
#include <strings.h>

#include "bridge/support.h"
#include "vtkc/vtkc.h"

static inline bool has_suffix(const char *path, const char *suffix) {
  return strlen(path) > strlen(suffix) && !strcasecmp(path + strlen(path) - strlen(suffix), suffix);
}

/* ---- mesh.c ---- */

bool is_mesh_file(const char *path);

/* Reads the option `mesh`. Sets `parts` too if VTK read it. */
strata_status read_mesh(const strata_problem *problem, strata_domain **domain, vtkDataObject **parts,
                        strata_error *error);

/* A zero byte follows the contents, and there is room for one more byte. */
typedef struct {
  char *at;
  size_t size;
} file_bytes;

static inline bool is_text(const file_bytes *file) { return strlen(file->at) == file->size; }

/* ---- text.c ---- */

/* Leaves a binary file as it is. */
strata_status tidy_text(file_bytes *file, bool ascii, bool *changed, strata_error *error);

/* ---- whole.c: does a file hold all that its header promises? ---- */

strata_status check_stl(const file_bytes *file, strata_error *error);
strata_status check_ply(const file_bytes *file, strata_error *error);

/* ---- grids.c ---- */

/* The final phase to a .vtu file, or all of them to a .pvd file and a folder of the same name. */
strata_status write_grids(const strata_run *run, vtkDataObject *parts, const char *path, strata_error *error);

/* ---- history.c ---- */

/* Row -1 is the header. */
void print_csv_row(FILE *out, const strata_run *run, int row);
void print_csv(FILE *out, const void *run);

/* Writes what `print` prints. The path "-" is standard output. */
strata_status write_text(const char *path, void (*print)(FILE *out, const void *content), const void *content,
                         strata_error *error);

/* The main columns, for people to read. */
void print_table(const strata_run *run);
