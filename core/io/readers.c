#include "io/readers.h"

#include <stdio.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/writer.h"
#include "io/abaqus.h"
#include "io/dxf.h"
#include "io/file_limits.h"
#include "io/foreign.h"
#include "io/gmsh.h"
#include "io/medit.h"
#include "io/triangle.h"

enum { NODE, ELE, POLY, EDGE, TRIANGLE_FILES };
static const char *const TRIANGLE_EXTENSIONS[TRIANGLE_FILES] = {".node", ".ele", ".poly", ".edge"};

/* The file with the same name and another extension, in lower case or else in upper case. */
static strata_status fetch_companion(const char *path, const char *extension, file_fetcher fetch,
                                     char_list *bytes, strata_error *error) {
  const size_t stem = (size_t)(strrchr(path, '.') - path);
  SCOPED char *name = NULL;
  TRY(ALLOCATE(name, (ptrdiff_t)(stem + strlen(extension) + 1)));
  memcpy(mempcpy(name, path, stem), extension, strlen(extension) + 1);
  TRY(fetch(name, bytes, error));
  for (char *c = name + stem + 1; *c; c++) *c = (char)(*c - 'a' + 'A');
  return bytes->at ? STRATA_OK : fetch(name, bytes, error);
}

typedef struct {
  char_list of[TRIANGLE_FILES];
} file_set;

static void file_set_free(file_set *files) {
  for (int i = 0; i < TRIANGLE_FILES; i++) free(files->of[i].at);
}

static strata_status read_triangle(strata_domain *domain, const char *path, char_list *bytes,
                                   file_fetcher fetch, strata_error *error) {
  SCOPED_BY(file_set_free) file_set others = {0};
  const bool outline = has_extension(path, ".poly");
  span text[TRIANGLE_FILES];
  for (int i = 0; i < TRIANGLE_FILES; i++) {
    char_list *file = has_extension(path, TRIANGLE_EXTENSIONS[i]) ? bytes : &others.of[i];
    if (file != bytes && fetch && (!outline || i == NODE))
      TRY(fetch_companion(path, TRIANGLE_EXTENSIONS[i], fetch, file, error));
    TRY(locate(decode_text(file, error), error, "in the %s file", TRIANGLE_EXTENSIONS[i]));
    text[i] = (span){file->at, file->at + file->count};
  }
  const triangle_files files = {text[NODE], text[ELE], text[POLY], text[EDGE]};
  return outline ? read_triangle_outline(domain, &files, error) : read_triangle_mesh(domain, &files, error);
}

/* A format has one of the two readers: the second if it takes other files too. */
typedef struct {
  const char *extension;
  strata_status (*read)(strata_domain *domain, char_list *bytes, strata_error *error);
  strata_status (*read_several)(strata_domain *domain, const char *path, char_list *bytes, file_fetcher fetch,
                                strata_error *error);
} mesh_format;

static const mesh_format FORMATS[] = {
    {".msh", .read = read_gmsh},
    {".poly", .read_several = read_triangle},
    {".node", .read_several = read_triangle},
    {".ele", .read_several = read_triangle},
    {".inp", .read_several = read_abaqus},
    {".mesh", .read = read_medit},
    {".dxf", .read = read_dxf},
};

static const mesh_format *format_of(const char *path) {
  for (int i = 0; i < COUNT_OF(FORMATS); i++)
    if (has_extension(path, FORMATS[i].extension)) return &FORMATS[i];
  return NULL;
}

/* The command knows this message by "must end in", and adds its own extensions. */
static strata_status refuse_extension(const char *path, strata_error *error) {
  char known[128];
  writer out = writer_of(known, sizeof known);
  TRY(check_foreign_extension(path, error));
  for (int i = 0; i < COUNT_OF(FORMATS); i++) PUT(&out, " ", FORMATS[i].extension);
  return REFUSE(error, "%.512s: the name of a mesh file must end in one of%s", path, known);
}

/* A pipe is not looked into, since that would use it up. */
int strata_domain_can_read(const char *path) {
  struct stat about;
  if (!format_of(path)) return false;
  FILE *stream = !stat(path, &about) && S_ISREG(about.st_mode) ? fopen(path, "rbe") : NULL;
  if (!stream) return true;
  char head[FOREIGN_HEAD];
  const size_t length = fread(head, 1, sizeof head, stream);
  (void)fclose(stream);
  return check_foreign_content(path, (span){head, head + length}, NULL) == STRATA_OK;
}

strata_status domain_parse(strata_domain **domain, const char *path, char_list *bytes, file_fetcher fetch,
                           strata_error *error) {
  const mesh_format *kind = format_of(path);
  *domain = NULL;
  if (!kind) return refuse_extension(path, error);
  TRY(check_foreign_content(path, (span){bytes->at, bytes->at + bytes->count}, error));
  TRY(strata_domain_create(domain, error));
  const strata_status status =
      kind->read ? kind->read(*domain, bytes, error) : kind->read_several(*domain, path, bytes, fetch, error);
  if (status == STRATA_OK) return status;
  strata_domain_destroy(*domain);
  *domain = NULL;
  return locate(status, error, "%s", path);
}

/* A device or a pipe that a file names might never end. */
static strata_status fetch_from_disk(const char *path, char_list *bytes, strata_error *error) {
  struct stat about;
  if (stat(path, &about)) return STRATA_OK;
  return S_ISREG(about.st_mode) ? read_file(path, MAX_MESH_FILE, bytes, error)
                                : REFUSE(error, "cannot read %s: it is not a plain file", path);
}

strata_status strata_domain_read(strata_domain **domain, const char *path, strata_error *error) {
  *domain = NULL;
  if (!format_of(path)) return refuse_extension(path, error);
  SCOPED char_list bytes = {0};
  TRY(conclude(read_file(path, MAX_MESH_FILE, &bytes, error), error));
  return conclude(domain_parse(domain, path, &bytes, fetch_from_disk, error), error);
}
