#include "bridge/staged.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_DRAFTS = 100 }; /* names to try, since other runs may be writing, or have been killed */

strata_status cannot_write(const char *path, strata_error *error) {
  TRY(enough_memory(errno != ENOMEM, error));
  return REFUSE(error, "cannot write %s: %s", path, strerror(errno));
}

/* Beside the target, because only a rename within one file system is atomic. */
static strata_status create_draft(staged_file *file, const struct stat *old, strata_error *error) {
  for (int attempt = 0; attempt < MAX_DRAFTS; attempt++) {
    char *draft;
    TRY(enough_memory(asprintf(&draft, "%s.part%d", file->target, attempt) >= 0, error));
    const int handle = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? old->st_mode & 0777 : 0666);
    if (handle >= 0) {
      close(handle);
      file->draft = draft;
      return STRATA_OK;
    }
    free(draft);
    if (errno != EEXIST) break;
  }
  return cannot_write(file->target, error);
}

strata_status staged_begin(staged_file *file, const char *path, strata_error *error) {
  struct stat old;
  const bool exists = stat(path, &old) == 0, special = exists && !S_ISREG(old.st_mode);
  if (exists && S_ISDIR(old.st_mode)) return REFUSE(error, "cannot write %s: it is a folder", path);
  if (exists && access(path, W_OK)) return cannot_write(path, error);
  file->target = exists && !special ? realpath(path, NULL) : strdup(path); /* a link stays a link */
  if (!file->target) return cannot_write(path, error);
  if (!special) return create_draft(file, exists ? &old : NULL, error);
  file->draft = file->target;
  return STRATA_OK;
}

strata_status staged_commit(staged_file *file, strata_error *error) {
  if (file->draft == file->target) return STRATA_OK;
  if (rename(file->draft, file->target)) return cannot_write(file->target, error);
  free(file->draft);
  file->draft = file->target;
  return STRATA_OK;
}

void staged_free(staged_file *file) {
  if (file->draft && file->draft != file->target) {
    unlink(file->draft);
    free(file->draft);
  }
  free(file->target);
  *file = (staged_file){0};
}

strata_status staged_print(const staged_file *file, void (*print)(FILE *out, const void *content),
                           const void *content, strata_error *error) {
  FILE *out = fopen(file->draft, "we");
  if (!out) return cannot_write(file->target, error);
  print(out, content);
  const bool failed = ferror(out);
  return fclose(out) || failed ? cannot_write(file->target, error) : STRATA_OK;
}
