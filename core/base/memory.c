#include "base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <sys/mman.h>

enum { PAGE = 4096, HUGE_PAGE = 2 << 20 };

#ifndef MADV_COLLAPSE
#define MADV_COLLAPSE 25 /* since Linux 6.1; earlier ones refuse it */
#endif

/* Touching fresh memory in small pages would take a third of a large run. The advice covers whole pages of
 * the block's own mapping: advising a part would split the mapping, and realloc could no longer move it.
 * malloc's header has made the first page a small one already. */
static void *prefer_huge_pages(void *block, size_t bytes) {
  if (!block || bytes < HUGE_PAGE) return block;
  char *first = (char *)block - (uintptr_t)block % PAGE;
  (void)madvise(first, (size_t)((char *)block - first) + malloc_usable_size(block), MADV_HUGEPAGE);
  if ((uintptr_t)first % HUGE_PAGE == 0) (void)madvise(first, HUGE_PAGE, MADV_COLLAPSE);
  return block;
}

/* Linux aligns a mapping, and keeps its huge pages when realloc moves it, only if it is made of whole ones.
 */
static size_t whole_huge_pages(size_t bytes) {
  enum { HEADER = 64 }; /* room for malloc's */
  return bytes < HUGE_PAGE || bytes > PTRDIFF_MAX
             ? bytes
             : ((bytes + HEADER - 1) / HUGE_PAGE + 1) * HUGE_PAGE - HEADER;
}

void free_scoped(void *variable) {
  void *block;
  memcpy(&block, variable, sizeof block);
  free(block);
}

void *allocate(ptrdiff_t count, size_t size) {
  if (count < 0) return NULL;
  return prefer_huge_pages(calloc(count ? (size_t)count : 1, size), (size_t)count * size);
}

char *copy_text(const char *text, size_t length) {
  char *copy = allocate((ptrdiff_t)length + 1, 1);
  if (copy && length) memcpy(copy, text, length);
  return copy;
}

/* realloc would copy a small block before the advice is given. */
static void *enlarge(void *block, size_t bytes) {
  const size_t before = block ? malloc_usable_size(block) : 0;
  if (bytes < HUGE_PAGE || before >= HUGE_PAGE)
    return prefer_huge_pages(realloc(block, whole_huge_pages(bytes)), bytes);
  void *fresh = prefer_huge_pages(malloc(whole_huge_pages(bytes)), bytes);
  if (fresh && block) memcpy(fresh, block, before);
  if (fresh) free(block);
  return fresh;
}

strata_status grow(void *pointer, ptrdiff_t *capacity, ptrdiff_t total, size_t size) {
  if (total < 2 * *capacity) total = 2 * *capacity;
  if (total < 16) total = 16;
  size_t bytes;
  if (__builtin_mul_overflow((size_t)total, size, &bytes)) return STRATA_NO_MEMORY;
  void *block;
  memcpy(&block, pointer, sizeof block);
  block = enlarge(block, bytes);
  if (!block) return STRATA_NO_MEMORY;
  memcpy(pointer, &block, sizeof block);
  *capacity = total;
  return STRATA_OK;
}
