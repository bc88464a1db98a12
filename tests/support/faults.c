#include "support/faults.h"

#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>

#include "support/equations.h"

static atomic_long countdown = -1;

static bool fails_now(void) {
  if (atomic_fetch_sub(&countdown, 1) != 0) return false;
  errno = ENOMEM;
  return true;
}

void fail_allocation_after(int count) { countdown = count; }
bool allocation_failed(void) { return atomic_exchange(&countdown, -1) < 0; }

/* The linker's --wrap fixes these names. */
#define WRAP(type, name, parameters, arguments, failure)  \
  type real_##name parameters __asm__("__real_" #name);   \
  type faulty_##name parameters __asm__("__wrap_" #name); \
  type faulty_##name parameters { return fails_now() ? (failure) : real_##name arguments; }

/* clang-format off */
WRAP(void *, malloc, (size_t size), (size), NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(void *, realloc, (void *block, size_t size), (block, size), NULL)
WRAP(char *, strdup, (const char *text), (text), NULL)
WRAP(char *, strndup, (const char *text, size_t size), (text, size), NULL)
WRAP(char *, realpath, (const char *path, char *buffer), (path, buffer), NULL)
WRAP(FILE *, fopen, (const char *path, const char *mode), (path, mode), NULL)
WRAP(FILE *, fopencookie, (void *cookie, const char *mode, cookie_io_functions_t io), (cookie, mode, io), NULL)
WRAP(FILE *, tmpfile, (void), (), NULL)
WRAP(iconv_t, iconv_open, (const char *to, const char *from), (to, from), (iconv_t)-1) /* NOLINT: POSIX's value */
/* clang-format on */

int faulty_asprintf(char **text, const char *pattern, ...) __asm__("__wrap_asprintf");
int faulty_asprintf(char **text, const char *pattern, ...) {
  if (fails_now()) return -1;
  va_list arguments;
  va_start(arguments, pattern);
  const int length = vasprintf(text, pattern, arguments);
  va_end(arguments);
  return length;
}

void *real_new(size_t size) __asm__("__real__Znwm");
void *faulty_new(size_t size) __asm__("__wrap__Znwm");
void throw_bad_alloc(void) __asm__("_ZSt17__throw_bad_allocv");

/* CGAL 5.5 loses a container's new block if the very next allocation, for its list of blocks, fails. That one
 * block is excused. */
void excuse_leak(const void *block) __asm__("__lsan_ignore_object") __attribute__((weak));

void *faulty_new(size_t size) {
  static _Thread_local void *previous;
  if (fails_now()) {
    if (excuse_leak) excuse_leak(previous);
    throw_bad_alloc();
  }
  previous = real_new(size);
  return previous;
}

static int fail_allocations(strata_status (*work)(void *context, strata_error *error), void *context,
                            int all_until) {
  for (int count = 0;; count += 1 + count / all_until) {
    strata_error error = {""};
    fail_allocation_after(count);
    const strata_status status = work(context, &error);
    if (!allocation_failed()) {
      assert_ok(status);
      return count;
    }
    if (status != STRATA_NO_MEMORY)
      fail_msg("allocation %d failed, but the status is %d: %s", count, status, error.message);
    assert_string_equal(error.message, "out of memory");
  }
}

int fail_each_allocation(strata_status (*work)(void *context, strata_error *error), void *context) {
  return fail_allocations(work, context, INT_MAX);
}

typedef struct {
  strata_problem *problem;
  strata_domain *domain;
} posed_problem;

static strata_status solve(void *context, strata_error *error) {
  const posed_problem *posed = context;
  return solve_and_read(posed->problem, posed->domain, error);
}

void fail_allocations_of(int cells, int all_until, const char *const *options) {
  posed_problem posed = {problem_with(NULL, options), square_domain(cells, 0)};
  assert_true(fail_allocations(solve, &posed, all_until) > 200);
  strata_domain_destroy(posed.domain);
  strata_problem_destroy(posed.problem);
}
