/* How the inner loops are compiled: once for each low degree and for each instruction set. */
#pragma once

#include <stddef.h>

/* A function whose first argument is the degree. Inlined into BY_DEGREE, its loops get constant bounds.
 * With the sanitizers' checks in each copy, that would take minutes to compile. */
#ifdef STRATA_SANITIZE
#define KERNEL static inline
#else
#define KERNEL static inline __attribute__((always_inline))
#endif

/* A check of each access in the innermost loops would take half the sanitized tests' time. So an UNWATCHED
 * function has none, and `watch` checks each of its operands as a whole. */
#ifdef STRATA_SANITIZE
#include <sanitizer/asan_interface.h>
#define UNWATCHED __attribute__((no_sanitize("address", "undefined")))
static inline void watch(const double *first, ptrdiff_t count) {
  const volatile char *outside = __asan_region_is_poisoned((void *)first, (size_t)count * sizeof *first);
  if (outside) (void)*outside;
}
#else
#define UNWATCHED
static inline void watch(const double *first, ptrdiff_t count) { (void)first, (void)count; }
#endif

#define BY_DEGREE(degree, kernel, ...)      \
  ((degree) == 1   ? kernel(1, __VA_ARGS__) \
   : (degree) == 2 ? kernel(2, __VA_ARGS__) \
   : (degree) == 3 ? kernel(3, __VA_ARGS__) \
                   : kernel(max_int(4, (degree)), __VA_ARGS__))

/* A static function that exists for AVX2 and for plain x86-64; the loader picks what the CPU runs. A WIDE one
 * has loops long enough for AVX-512 as well. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(STRATA_PORTABLE)
#define EXPORTED_VECTORIZED __attribute__((target_clones("arch=x86-64-v3", "default")))
#define WIDE static __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define EXPORTED_VECTORIZED
#define WIDE static
#endif
#define VECTORIZED static EXPORTED_VECTORIZED

static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double smaller(double a, double b) { return a < b ? a : b; }
static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double square(double a) { return a * a; }
