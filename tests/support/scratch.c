#include "support/scratch.h"

#include <ftw.h>
#include <iconv.h>
#include <stdio.h>

#include "base/text.h"
#include "support/check.h"

static char folder[] = P_tmpdir "/strata-XXXXXX";

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place) {
  (void)facts, (void)kind, (void)place;
  return remove(path);
}

static void remove_folder(void) { nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS); }

const char *scratch_path(const char *name) {
  static char path[256];
  if (!*path) assert_true(mkdtemp(folder) && !atexit(remove_folder));
  format(path, sizeof path, "%s/%s", folder, name);
  return path;
}

const char *scratch_bytes(const char *name, const void *bytes, size_t size) {
  const char *path = scratch_path(name);
  FILE *file = fopen(path, "wbe");
  assert_true(file && fwrite(bytes, 1, size, file) == size && !fclose(file));
  return path;
}

const char *scratch_text(const char *name, const char *text) {
  return scratch_bytes(name, text, strlen(text));
}

static const struct {
  const char *description, *encoding, *start, *line_end;
  bool capitals;
} FORMS[] = {{"a byte-order mark", "UTF-8", "\uFEFF", "\n", false},
             {"CRLF", "UTF-8", "", "\r\n", false},
             {"CR", "UTF-8", "", "\r", false},
             {"blank lines and spaces", "UTF-8", "\n \n", " \t\n\n  ", false},
             {"capitals", "UTF-8", "", "\n", true},
             {"Windows-1252", "WINDOWS-1252", "", "\r\n", false},
             {"UTF-16LE", "UTF-16LE", "\uFEFF", "\r\n", false},
             {"UTF-16BE", "UTF-16BE", "\uFEFF", "\n", false},
             {"UTF-16LE without a mark", "UTF-16LE", "", "\n", false},
             {"UTF-16BE without a mark", "UTF-16BE", "", "\n", false},
             {"UTF-32LE", "UTF-32LE", "\uFEFF", "\n", false},
             {"UTF-32BE", "UTF-32BE", "\uFEFF", "\n", false}};

const char *scratch_saved_as(int form, const char *name, const char *text) {
  if (form >= COUNT_OF(FORMS)) return NULL;
  char plain[8192], encoded[4 * sizeof plain], *in = plain, *out = encoded;
  char *end = stpcpy(plain, FORMS[form].start);
  for (; *text; text++) {
    assert_true(end < plain + sizeof plain - 16);
    if (*text == '\n')
      end = stpcpy(end, FORMS[form].line_end);
    else
      *end++ = (char)(FORMS[form].capitals && *text >= 'a' && *text <= 'z' ? *text - 'a' + 'A' : *text);
  }
  size_t left = (size_t)(end - plain), room = sizeof encoded;
  iconv_t converter = iconv_open(FORMS[form].encoding, "UTF-8");
  assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
  iconv_close(converter);
  scratch_bytes(name, encoded, (size_t)(out - encoded));
  return FORMS[form].description;
}
