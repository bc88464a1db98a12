#include "text.h"

#include <iconv.h>
#include <stdint.h>

static bool starts_with(const file_bytes *file, const char *start) {
  return file->size >= strlen(start) && !memcmp(file->at, start, strlen(start));
}

static strata_status decode_utf16(file_bytes *file, strata_error *error) {
  size_t left = file->size, room = 2 * file->size;
  SCOPED char *text = NULL;
  TRY(ALLOCATE(text, room + 1, error));
  iconv_t decoder = iconv_open("UTF-8", "UTF-16");
  TRY(enough_memory((intptr_t)decoder != -1, error));
  char *from = file->at, *to = text;
  iconv(decoder, &from, &left, &to, &room);
  iconv_close(decoder);
  if (left) return REFUSE(error, "it starts as UTF-16, but byte %zu is not", file->size - left);
  free(file->at);
  *file = (file_bytes){text, (size_t)(to - text)};
  text = NULL;
  const char *end = starts_with(file, "<?xml") ? strstr(file->at, "?>") : NULL;
  if (end) memset(file->at, ' ', (size_t)(end + 2 - file->at)); /* it would name the old encoding */
  return STRATA_OK;
}

/* `ascii` is for STL, which VTK takes for binary if the solid's name has a few other letters. */
static bool normalize_lines(file_bytes *file, bool ascii) {
  size_t length = 0, i = starts_with(file, "\xEF\xBB\xBF") ? 3 : 0;
  bool changed = i > 0;
  for (; i < file->size; i++) {
    const char c = file->at[i];
    const bool foreign = ascii && (c & 0x80);
    changed = changed || foreign || c == '\r';
    if (c != '\r' || file->at[i + 1] != '\n')
      file->at[length++] = (char)(c == '\r' ? '\n' : foreign ? '_' : c);
  }
  if (length && file->at[length - 1] != '\n') {
    file->at[length++] = '\n';
    changed = true;
  }
  file->at[file->size = length] = '\0';
  return changed;
}

strata_status normalize_text(file_bytes *file, bool ascii, bool *changed, strata_error *error) {
  *changed = starts_with(file, "\xFF\xFE") || starts_with(file, "\xFE\xFF");
  if (*changed) TRY(decode_utf16(file, error));
  if (is_text(file) && normalize_lines(file, ascii)) *changed = true;
  return STRATA_OK;
}
