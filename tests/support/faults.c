#include "support/faults.h"

#include <stdatomic.h>

#include "support/check.h"

static atomic_long countdown = -1;

static bool fails_now(void) { return atomic_fetch_sub(&countdown, 1) == 0; }
void fail_allocation_after(int count) { countdown = count; }
bool allocation_failed(void) { return atomic_exchange(&countdown, -1) < 0; }

/* The linker's --wrap fixes these names. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void *real_new(size_t size) __asm__("__real__Znwm");
void *faulty_malloc(size_t size) __asm__("__wrap_malloc");
void *faulty_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *faulty_realloc(void *block, size_t size) __asm__("__wrap_realloc");
void *faulty_new(size_t size) __asm__("__wrap__Znwm");
void throw_bad_alloc(void) __asm__("_ZSt17__throw_bad_allocv");

void *faulty_malloc(size_t size) { return fails_now() ? NULL : real_malloc(size); }
void *faulty_calloc(size_t count, size_t size) { return fails_now() ? NULL : real_calloc(count, size); }
void *faulty_realloc(void *block, size_t size) { return fails_now() ? NULL : real_realloc(block, size); }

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

int fail_each_allocation(strata_status (*work)(void *context, strata_error *error), void *context) {
  for (int count = 0;; count++) {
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
