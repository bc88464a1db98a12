/* Disjoint sets of the numbers 0 to count - 1. Each set is named by its smallest member. */
#pragma once

#include "base/memory.h"

static inline strata_status sets_create(int **sets, ptrdiff_t count) {
  TRY(ALLOCATE(*sets, count));
  for (int i = 0; i < count; i++) (*sets)[i] = i;
  return STRATA_OK;
}

static inline int sets_find(int *sets, int member) {
  while (sets[member] != member) member = sets[member] = sets[sets[member]];
  return member;
}

static inline void sets_join(int *sets, int a, int b) {
  a = sets_find(sets, a);
  b = sets_find(sets, b);
  sets[a > b ? a : b] = a > b ? b : a;
}
