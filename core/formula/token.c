#include "formula/token.h"

/* Longer spellings come first. The others are what word processors and papers put in place of the plain. */
static const struct {
  const char *typed, *plain;
} SIGNS[] = {{"**", "^"},   {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"<>", "!="},
             {"&&", "and"}, {"||", "or"}, {"&", "and"}, {"|", "or"},  {"!", "!"},   {"+", "+"},
             {"-", "-"},    {"*", "*"},   {"/", "/"},   {"%", "%"},   {"^", "^"},   {"<", "<"},
             {">", ">"},    {"=", "="},   {"(", "("},   {")", ")"},   {",", ","},   {"?", "?"},
             {":", ":"},    {"−", "-"},   {"–", "-"},   {"—", "-"},   {"‐", "-"},   {"‑", "-"},
             {"×", "*"},    {"·", "*"},   {"⋅", "*"},   {"∗", "*"},   {"÷", "/"},   {"∕", "/"},
             {"≤", "<="},   {"≥", ">="},  {"≠", "!="},  {"√", "√"},   {"[", "["},   {"]", "]"}};
static const char *const SUPERSCRIPTS[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"};
static const char *const SPACES[] = {"\u00A0", "\u2009", "\u200B", "\u202F", "\uFEFF"};
static const char *const QUOTES[][2] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};
enum { SUPERSCRIPT_MINUS = 10 };

static bool starts_with(span text, const char *prefix) {
  if (text.begin == text.end || *text.begin != *prefix) return false;
  return span_length(text) >= strlen(prefix) && !memcmp(text.begin, prefix, strlen(prefix));
}

static int find_prefix(span text, const char *const *prefixes, int count) {
  for (int i = 0; i < count; i++)
    if (starts_with(text, prefixes[i])) return i;
  return -1;
}

static int find_sign(span text) {
  for (int i = 0; i < COUNT_OF(SIGNS); i++)
    if (starts_with(text, SIGNS[i].typed)) return i;
  return -1;
}

static bool is_plain_letter(char c) { return c == '_' || (to_lower(c) >= 'a' && to_lower(c) <= 'z'); }

static bool continues_name(span text) {
  if (text.begin == text.end) return false;
  if (!(*text.begin & 0x80)) return is_plain_letter(*text.begin) || is_digit(*text.begin);
  return find_sign(text) < 0 && find_prefix(text, SUPERSCRIPTS, COUNT_OF(SUPERSCRIPTS)) < 0 &&
         find_prefix(text, SPACES, COUNT_OF(SPACES)) < 0;
}

static span skip_spaces(span text) {
  for (;;) {
    while (text.begin < text.end && is_space(*text.begin)) text.begin++;
    const int space = find_prefix(text, SPACES, COUNT_OF(SPACES));
    const char *after_comment = starts_with(text, "#") ? memchr(text.begin, '\n', span_length(text)) : NULL;
    if (space < 0 && !after_comment) return text;
    text.begin = after_comment ? after_comment : text.begin + strlen(SPACES[space]);
  }
}

static token superscript_token(span rest) {
  token t = {TOKEN_BAD, .text = {rest.begin, rest.begin}};
  const bool negative = starts_with(rest, SUPERSCRIPTS[SUPERSCRIPT_MINUS]);
  if (negative) rest.begin += strlen(SUPERSCRIPTS[SUPERSCRIPT_MINUS]);
  for (int digit; (digit = find_prefix(rest, SUPERSCRIPTS, SUPERSCRIPT_MINUS)) >= 0;
       t.kind = TOKEN_SUPERSCRIPT) {
    t.value = 10 * t.value + (negative ? -digit : digit);
    rest.begin += strlen(SUPERSCRIPTS[digit]);
  }
  t.text.end = rest.begin;
  return t;
}

static token quoted_token(span rest, const char *open, const char *close) {
  const char *name = rest.begin + strlen(open);
  const char *end = memmem(name, (size_t)(rest.end - name), close, strlen(close));
  if (!end) return (token){TOKEN_BAD, .text = {rest.begin, name}};
  return (token){TOKEN_QUOTED, {rest.begin, end + strlen(close)}, {name, end}, 0};
}

token next_token(span rest) {
  rest = skip_spaces(rest);
  const char *begin = rest.begin;
  if (begin == rest.end || *begin == '#') return (token){TOKEN_END, .text = {begin, begin}};
  const int sign = find_sign(rest);
  if (sign >= 0)
    return (token){TOKEN_SIGN, {begin, begin + strlen(SIGNS[sign].typed)}, span_of(SIGNS[sign].plain), 0};
  double value;
  const char *end = scan_number(begin, &value);
  if (end > begin && end <= rest.end) return (token){TOKEN_NUMBER, .text = {begin, end}, .value = value};
  if (find_prefix(rest, SUPERSCRIPTS, COUNT_OF(SUPERSCRIPTS)) >= 0) return superscript_token(rest);
  for (int i = 0; i < COUNT_OF(QUOTES); i++)
    if (starts_with(rest, QUOTES[i][0])) return quoted_token(rest, QUOTES[i][0], QUOTES[i][1]);
  while (continues_name(rest)) rest.begin++;
  if (rest.begin == begin) return (token){TOKEN_BAD, .text = {begin, begin + 1}};
  return (token){TOKEN_NAME, {begin, rest.begin}, {begin, rest.begin}, 0};
}

bool token_is(const token *t, const char *spelling) {
  return (t->kind == TOKEN_SIGN || t->kind == TOKEN_NAME) && span_is(t->name, spelling);
}

static char spelt(char c) { return (char)((c & 0x80) || is_plain_letter(c) || is_digit(c) ? c : '_'); }

bool name_matches(span typed, const char *name, bool any_case) {
  for (; typed.begin < typed.end; typed.begin++, name++) {
    const char c = *typed.begin;
    if (!*name || (c != *name && c != spelt(*name) && !(any_case && to_lower(c) == to_lower(*name))))
      return false;
  }
  return !*name;
}

static bool is_keyword(const token *t) {
  static const char *const keywords[] = {"on", "and", "or", "not", "if", "else"};
  for (int i = 0; i < COUNT_OF(keywords); i++)
    if (token_is(t, keywords[i])) return true;
  return false;
}

void spell_name(char *spelling, size_t size, const char *name) {
  format(spelling, size, "%s", name);
  for (char *c = spelling; *c; c++) *c = spelt(*c);
  const token t = next_token(span_of(spelling));
  if (t.kind != TOKEN_NAME || *t.text.end || is_keyword(&t)) format(spelling, size, "\"%s\"", name);
}
