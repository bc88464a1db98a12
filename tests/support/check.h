/* cmocka, with the headers that it needs first, and assertions on doubles and messages. */
#pragma once

/* clang-format off */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
/* clang-format on */

#include "strata.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

/* These fail on NaN. */
#define assert_between(value, least, most) check_between((value), (least), (most), #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance) \
  check_between((value), (expected) - (tolerance), (expected) + (tolerance), #value, __FILE__, __LINE__)
void check_between(double value, double least, double most, const char *what, const char *file, int line);

#define assert_contains(text, part) check_contains((text), (part), __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

/* For a call that writes its message to a local `error`. */
#define assert_ok(call) check_ok((call), &error, __FILE__, __LINE__)
void check_ok(strata_status status, const strata_error *error, const char *file, int line);

/* Seeded random numbers: in [0, 1), and from 0 to count - 1. */
double random_real(uint64_t *seed);
int random_below(uint64_t *seed, int count);
