#include "io/readers.h"

#include <unistd.h>

#include "base/file.h"
#include "io/gmsh.h"
#include "io/triangle.h"

static const ptrdiff_t MAX_MESH_FILE = (ptrdiff_t)4 << 30;

enum { NODE, ELE, POLY, EDGE, TRIANGLE_FILES };
static const char *const TRIANGLE_EXTENSIONS[TRIANGLE_FILES] = {".node", ".ele", ".poly", ".edge"};

int strata_domain_can_read(const char *path) {
  return has_extension(path, ".msh") || has_extension(path, ".poly") || has_extension(path, ".node") ||
         has_extension(path, ".ele");
}

/* Tries the extension in lower case and then in upper case. */
static strata_status read_companion(const char *path, const char *extension, char_list *bytes,
                                    strata_error *error) {
  const size_t stem = (size_t)(strrchr(path, '.') - path);
  SCOPED char *name = NULL;
  TRY(ALLOCATE(name, (ptrdiff_t)(stem + strlen(extension) + 1)));
  memcpy(mempcpy(name, path, stem), extension, strlen(extension) + 1);
  if (access(name, F_OK))
    for (char *c = name + stem + 1; *c; c++) *c = (char)(*c - 'a' + 'A');
  return access(name, F_OK) ? STRATA_OK : read_file(name, MAX_MESH_FILE, bytes, error);
}

typedef struct {
  char_list of[TRIANGLE_FILES];
} file_set;

static void file_set_free(file_set *files) {
  for (int i = 0; i < TRIANGLE_FILES; i++) free(files->of[i].at);
}

static strata_status read_triangle(strata_domain *domain, const char *path, char_list *bytes,
                                   companion_reader companion, strata_error *error) {
  SCOPED_BY(file_set_free) file_set others = {0};
  const bool outline = has_extension(path, ".poly");
  span text[TRIANGLE_FILES];
  for (int i = 0; i < TRIANGLE_FILES; i++) {
    char_list *file = has_extension(path, TRIANGLE_EXTENSIONS[i]) ? bytes : &others.of[i];
    if (file != bytes && companion && (!outline || i == NODE))
      TRY(companion(path, TRIANGLE_EXTENSIONS[i], file, error));
    TRY(locate(decode_text(file, error), error, "in the %s file", TRIANGLE_EXTENSIONS[i]));
    text[i] = (span){file->at, file->at + file->count};
  }
  const triangle_files files = {text[NODE], text[ELE], text[POLY], text[EDGE]};
  return outline ? read_triangle_outline(domain, &files, error) : read_triangle_mesh(domain, &files, error);
}

strata_status domain_parse(strata_domain **domain, const char *path, char_list *bytes,
                           companion_reader companion, strata_error *error) {
  TRY(strata_domain_create(domain, error));
  const strata_status status = has_extension(path, ".msh")
                                   ? read_gmsh(*domain, bytes, error)
                                   : read_triangle(*domain, path, bytes, companion, error);
  if (status == STRATA_OK) return status;
  strata_domain_destroy(*domain);
  *domain = NULL;
  return locate(status, error, "%s", path);
}

strata_status strata_domain_read(strata_domain **domain, const char *path, strata_error *error) {
  *domain = NULL;
  if (!strata_domain_can_read(path))
    return REFUSE(error, "%s is not a .msh, .poly, .node or .ele file", path);
  SCOPED char_list bytes = {0};
  TRY(conclude(read_file(path, MAX_MESH_FILE, &bytes, error), error));
  return conclude(domain_parse(domain, path, &bytes, read_companion, error), error);
}
