#include "support/check.h"

#include <string.h>

void check_between(double value, double least, double most, const char *what, const char *file, int line) {
  if (value >= least && value <= most) return;
  print_error("%s is %.15g, not between %.15g and %.15g\n", what, value, least, most);
  _fail(file, line);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
  if (text && strstr(text, part)) return;
  print_error("\"%s\" lacks \"%s\"\n", text ? text : "(null)", part);
  _fail(file, line);
}

void check_ok(strata_status status, const strata_error *error, const char *file, int line) {
  if (status == STRATA_OK) return;
  print_error("failed: %s\n", error->message);
  _fail(file, line);
}

double random_real(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U; /* Knuth's MMIX multiplier and increment */
  return (double)(*seed >> 11) * 0x1p-53;
}

int random_below(uint64_t *seed, int count) { return (int)(random_real(seed) * count); }
