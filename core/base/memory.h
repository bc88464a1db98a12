/* Checked allocation and growable lists. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "strata.h"

#define RARELY(condition) __builtin_expect(!!(condition), 0)

/* Passes a failure on to the caller. */
#define TRY(call)                                 \
  do {                                            \
    const strata_status tried = (call);           \
    if (RARELY(tried != STRATA_OK)) return tried; \
  } while (0)

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* Frees a pointer or a LIST when it goes out of scope, so that no early return leaks. */
#define SCOPED __attribute__((cleanup(free_scoped)))
#define SCOPED_BY(release) __attribute__((cleanup(release)))
void free_scoped(void *variable);

/* Points `pointer` at `count` zeroed items. */
#define ALLOCATE(pointer, count) \
  (((pointer) = allocate((count), sizeof *(pointer))) ? STRATA_OK : STRATA_NO_MEMORY)
void *allocate(ptrdiff_t count, size_t size);

/* A terminated copy of `length` bytes, or NULL. */
char *copy_text(const char *text, size_t length);

/* A growable array; all zeros is an empty one. New items are not initialised. */
#define LIST(type)             \
  struct {                     \
    type *at;                  \
    ptrdiff_t count, capacity; \
  }
typedef LIST(int) int_list;
typedef LIST(double) double_list;
typedef LIST(float) float_list;
typedef LIST(char) char_list;
typedef LIST(uint8_t) byte_list;

#define RESERVE(list, total) \
  ((total) <= (list).capacity ? STRATA_OK : grow(&(list).at, &(list).capacity, (total), sizeof *(list).at))
#define RESIZE(list, total) (RESERVE(list, total) ? STRATA_NO_MEMORY : ((list).count = (total), STRATA_OK))
/* RESIZE, with zeros for the new items. */
#define EXTEND(list, total)                                                                   \
  (RESERVE(list, total) ? STRATA_NO_MEMORY                                                    \
                        : (zero_between((list).at, (list).count, (total), sizeof *(list).at), \
                           (list).count = (total), STRATA_OK))
#define PUSH(list, ...)                               \
  (RESERVE(list, (list).count + 1) ? STRATA_NO_MEMORY \
                                   : ((list).at[(list).count++] = (__VA_ARGS__), STRATA_OK))
#define APPEND(list, items, more)                                                        \
  (RESERVE(list, (list).count + (more) + 1)                                              \
       ? STRATA_NO_MEMORY                                                                \
       : (memcpy((list).at + (list).count, (items), (size_t)(more) * sizeof *(list).at), \
          (list).count += (more), STRATA_OK))
/* Runs a statement with `item` pointing at each in turn. The list must not grow meanwhile. */
#define EACH_ITEM(item, list) \
  for (__typeof__(*(list).at) *(item) = (list).at; (item) && (item) < (list).at + (list).count; (item)++)
#define RELEASE(list) (free((list).at), (list).at = NULL, (list).count = (list).capacity = 0)
strata_status grow(void *pointer, ptrdiff_t *capacity, ptrdiff_t total, size_t size);

static inline void zero_between(void *items, ptrdiff_t begin, ptrdiff_t end, size_t size) {
  if (end > begin) memset((char *)items + (size_t)begin * size, 0, (size_t)(end - begin) * size);
}
