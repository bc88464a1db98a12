#include "base/text.h"

#include <locale.h>
#include <stdint.h>

enum { LONGEST_SHOWN = 80 }; /* bytes, so that a quotation leaves room for the rest of a message */

int span_shown_length(span text) {
  size_t length = span_length(text);
  if (length > LONGEST_SHOWN)
    for (length = LONGEST_SHOWN; length > 0 && (text.begin[length] & 0xC0) == 0x80;) length--;
  return (int)length;
}

span span_trim(span text) {
  while (text.begin < text.end && is_space(*text.begin)) text.begin++;
  while (text.begin < text.end && is_space(text.end[-1])) text.end--;
  return text;
}

bool span_next_line(span *rest, span *line) {
  if (rest->begin == rest->end) return false;
  const char *end = memchr(rest->begin, '\n', span_length(*rest));
  *line = (span){rest->begin, end ? end : rest->end};
  rest->begin = end ? end + 1 : rest->end;
  return true;
}

bool span_is(span text, const char *word) {
  for (; text.begin < text.end; text.begin++, word++)
    if (!*word || to_lower(*text.begin) != to_lower(*word)) return false;
  return !*word;
}

bool has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && span_is(span_of(dot), extension);
}

const char *scan_number(const char *text, double *value) {
  const char *end = text + (*text == '+' || *text == '-');
  if (!is_digit(*end) && !(*end == '.' && is_digit(end[1]))) return text;
  if (*end == '0' && to_lower(end[1]) == 'x') { /* strtod would read hexadecimal */
    *value = 0;
    return end + 1;
  }
  const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  if (!plain) return text;
  char *after;
  *value = strtod_l(text, &after, plain);
  freelocale(plain);
  return after;
}

/* The table of edit distances is on the stack. A suggestion may differ in one letter of three, or go on from
 * a prefix of three; with less in common, short names would all suggest each other. */
enum { LONGEST_WORD = 40, LETTERS_PER_EDIT = 3, SHORTEST_PREFIX = 3 };

/* The number of letters to insert, delete, change or swap with the next. */
static int edit_distance(const char *a, int m, const char *b, int n) {
  int cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
  for (int i = 0; i <= m; i++)
    for (int j = 0; j <= n; j++) {
      int best = i + j;
      if (i && j) {
        best = cost[i - 1][j - 1] + (to_lower(a[i - 1]) != to_lower(b[j - 1]));
        if (cost[i - 1][j] < best) best = cost[i - 1][j] + 1;
        if (cost[i][j - 1] < best) best = cost[i][j - 1] + 1;
        if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] && cost[i - 2][j - 2] < best)
          best = cost[i - 2][j - 2] + 1;
      }
      cost[i][j] = best;
    }
  return cost[m][n];
}

void suggest(suggestion *guess, const char *candidate) {
  const size_t m = span_length(guess->word), n = strlen(candidate);
  if (m > LONGEST_WORD || n > LONGEST_WORD) return;
  const int allowed = ((int)m + 1) / LETTERS_PER_EDIT;
  int distance = edit_distance(guess->word.begin, (int)m, candidate, (int)n);
  if (distance > allowed && m >= SHORTEST_PREFIX && m < n && !memcmp(guess->word.begin, candidate, m))
    distance = allowed;
  if (distance > allowed || (guess->best && distance >= guess->distance)) return;
  guess->best = candidate;
  guess->distance = distance;
}

void list_word(char *list, size_t size, const char *word) {
  const size_t used = strlen(list);
  if (used >= 3 && !strcmp(list + used - 3, "...")) return;
  const bool fits = used + strlen(word) + sizeof ", , ..." <= size;
  format(list + used, size - used, "%s%s", used ? ", " : "", fits ? word : "...");
}
