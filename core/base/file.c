#include "base/file.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>

/* Room beyond the expected size, to meet the end of a file, or to read a pipe, which has no size. */
enum { READ_AHEAD = 4096 };

static strata_status read_stream(FILE *stream, ptrdiff_t limit, char_list *bytes) {
  struct stat info;
  const ptrdiff_t expected = fstat(fileno(stream), &info) ? 0 : info.st_size;
  errno = EFBIG;
  if (expected > limit) return STRATA_BAD_INPUT;
  bytes->count = 0;
  do {
    TRY(RESERVE(*bytes, (bytes->count > expected ? bytes->count : expected) + READ_AHEAD));
    bytes->count +=
        (ptrdiff_t)fread(bytes->at + bytes->count, 1, (size_t)(bytes->capacity - bytes->count - 1), stream);
    if (ferror(stream)) return STRATA_BAD_INPUT;
    errno = EFBIG;
    if (bytes->count > limit) return STRATA_BAD_INPUT;
  } while (!feof(stream));
  bytes->at[bytes->count] = '\0';
  return STRATA_OK;
}

strata_status read_file(const char *path, ptrdiff_t limit, char_list *bytes, strata_error *error) {
  FILE *stream = fopen(path, "rbe");
  const strata_status status = stream ? read_stream(stream, limit, bytes) : STRATA_BAD_INPUT;
  const int cause = errno;
  if (stream) (void)fclose(stream);
  if (status != STRATA_BAD_INPUT) return status;
  if (cause == ENOMEM) return STRATA_NO_MEMORY;
  if (cause == EFBIG) return REFUSE(error, "%s is larger than the limit of %td MiB", path, limit >> 20);
  return REFUSE(error, "cannot read %s: %s", path, strerrordesc_np(cause));
}

typedef struct {
  int width; /* of a code unit in bytes */
  bool big_endian;
} encoding;

/* Our formats begin with a byte-order mark or an ASCII character, so zero bytes give the wide forms away. */
static encoding detect(const unsigned char *b, ptrdiff_t count) {
  if (count >= 4 && !b[2] && !b[3] && (b[0] || b[1])) return (encoding){4, false};
  if (count >= 4 && !b[0] && !b[1] && (b[2] || b[3])) return (encoding){4, true};
  if (count >= 2 && ((b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]))) return (encoding){2, false};
  if (count >= 2 && ((b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]))) return (encoding){2, true};
  return (encoding){1, false};
}

static bool is_utf8(const unsigned char *b, ptrdiff_t count) {
  for (ptrdiff_t i = 0; i < count;) {
    const unsigned lead = b[i++];
    if (lead < 0x80) continue;
    if (lead < 0xC2 || lead > 0xF4 || i == count) return false;
    /* The second byte gives away a form that is too long, a surrogate, or a code past the last. */
    if (b[i] < (lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80)) return false;
    if (b[i] > (lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF)) return false;
    for (int more = 1 + (lead >= 0xE0) + (lead >= 0xF0); more > 0; more--)
      if (i == count || (b[i++] & 0xC0) != 0x80) return false;
  }
  return true;
}

static uint32_t unit_at(const unsigned char *b, encoding form) {
  uint32_t unit = 0;
  for (int k = 0; k < form.width; k++) unit = unit << 8 | b[form.big_endian ? k : form.width - 1 - k];
  return unit;
}

static uint32_t from_windows_1252(uint32_t byte) {
  static const uint16_t upper[32] = {0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                     0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                     0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                     0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
  return byte >= 0x80 && byte < 0xA0 ? upper[byte - 0x80] : byte;
}

static strata_status put_utf8(char_list *text, uint32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = 0xFFFD;
  const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  TRY(PUSH(*text, (char)(more ? 0xFF80U >> more | code >> 6 * more : code)));
  for (int k = more - 1; k >= 0; k--) TRY(PUSH(*text, (char)(0x80 | (code >> 6 * k & 0x3F))));
  return STRATA_OK;
}

static strata_status transcode(char_list *bytes, encoding form) {
  const unsigned char *b = (const unsigned char *)bytes->at;
  SCOPED char_list text = {0};
  for (ptrdiff_t i = 0; i + form.width <= bytes->count; i += form.width) {
    uint32_t code = unit_at(b + i, form);
    if (form.width == 1) code = from_windows_1252(code);
    if (form.width == 2 && code >> 10 == 0x36 && i + 4 <= bytes->count) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit_at(b + i, form) & 0x3FF));
    }
    TRY(put_utf8(&text, code));
  }
  const char_list old = *bytes;
  *bytes = text;
  text = old;
  return STRATA_OK;
}

strata_status decode_text(char_list *bytes, strata_error *error) {
  const unsigned char *b = (const unsigned char *)bytes->at;
  const encoding form = detect(b, bytes->count);
  if (form.width > 1 || !is_utf8(b, bytes->count)) TRY(transcode(bytes, form));
  TRY(RESERVE(*bytes, bytes->count + 1));
  char *text = bytes->at;
  ptrdiff_t count = bytes->count, kept = 0, line = 1;
  if (count && text[count - 1] == '\x1A') count--; /* the end-of-file mark of DOS */
  text[count] = '\0';
  for (ptrdiff_t i = count >= 3 && !memcmp(text, "\xEF\xBB\xBF", 3) ? 3 : 0; i < count; i++) {
    if (!text[i]) return REFUSE(error, "line %td: this is not text: it holds a zero byte", line);
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    if (text[i] == '\xC2' && text[i + 1] == '\xA0') text[++i] = ' ';
    text[kept] = (char)(text[i] == '\r' ? '\n' : text[i]);
    line += text[kept++] == '\n';
  }
  text[kept] = '\0';
  bytes->count = kept;
  return STRATA_OK;
}
