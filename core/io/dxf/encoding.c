#include "io/dxf/encoding.h"

#include <errno.h>
#include <iconv.h>

#include "base/file.h"

enum { UTF8_PER_BYTE = 3, ESCAPE_LENGTH = 7, PAGE_DIGITS = 4 };

static bool begins_with(const char_list *bytes, const char *text) {
  return (size_t)bytes->count >= strlen(text) && !memcmp(bytes->at, text, strlen(text));
}

/* Leaves the bytes as they are unless all of them are in that encoding. */
static strata_status convert(char_list *bytes, const char *encoding, bool *done) {
  SCOPED char *text = NULL;
  TRY(ALLOCATE(text, UTF8_PER_BYTE * bytes->count));
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1) return errno == ENOMEM ? STRATA_NO_MEMORY : STRATA_OK;
  char *from = bytes->at, *to = text;
  size_t left = (size_t)bytes->count, room = UTF8_PER_BYTE * left;
  *done = iconv(converter, &from, &left, &to, &room) != (size_t)-1;
  iconv_close(converter);
  if (!*done) return STRATA_OK;
  bytes->count = 0;
  return APPEND(*bytes, text, to - text);
}

/* The value is a name such as ANSI_1251, two lines after the variable. */
static strata_status follow_code_page(char_list *bytes) {
  const char *variable = bytes->count ? strstr(bytes->at, "$DWGCODEPAGE") : NULL;
  if (!variable) return STRATA_OK;
  span rest = {variable, bytes->at + bytes->count}, page = rest;
  for (int i = 0; i < 3; i++) span_next_line(&rest, &page);
  page = span_trim(page);
  const char *digits = page.end;
  while (digits > page.begin && page.end - digits < PAGE_DIGITS && is_digit(digits[-1])) digits--;
  char encoding[sizeof "CP" + PAGE_DIGITS];
  format(encoding, sizeof encoding, "CP%.*s", (int)(page.end - digits), digits);
  bool done = !strcmp(encoding, "CP1252");
  if (!done) TRY(convert(bytes, "UTF-8", &done));
  return done ? STRATA_OK : convert(bytes, encoding, &done);
}

/* The character beyond ASCII that an escape at this place stands for, or 0. */
static unsigned escape_at(const char *text) {
  static const char digits[] = "0123456789abcdef";
  unsigned code = 0;
  if (*text != '\\' || strncmp(text, "\\U+", 3) != 0) return 0;
  for (int k = 3; k < ESCAPE_LENGTH; k++) {
    const char *digit = text[k] ? strchr(digits, to_lower(text[k])) : NULL;
    if (!digit) return 0;
    code = 16 * code + (unsigned)(digit - digits);
  }
  return code < 0x80 || (code >= 0xD800 && code < 0xE000) ? 0 : code;
}

static void spell_out_escapes(char_list *text) {
  char *to = text->at;
  for (const char *from = text->at; *from;) {
    const unsigned code = escape_at(from);
    if (!code) {
      *to++ = *from++;
      continue;
    }
    from += ESCAPE_LENGTH;
    if (code >= 0x800) *to++ = (char)(0xE0 | code >> 12);
    *to++ = (char)(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    *to++ = (char)(0x80 | (code & 0x3F));
  }
  *to = '\0';
  text->count = to - text->at;
}

strata_status decode_drawing(char_list *bytes, strata_error *error) {
  if (begins_with(bytes, "AutoCAD Binary DXF"))
    return REFUSE(error, "this is a binary DXF file: save the drawing as ASCII DXF");
  if (begins_with(bytes, "AC10")) return REFUSE(error, "this is a DWG file: save the drawing as ASCII DXF");
  TRY(follow_code_page(bytes));
  TRY(decode_text(bytes, error));
  spell_out_escapes(bytes);
  return STRATA_OK;
}
