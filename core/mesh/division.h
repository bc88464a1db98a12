/* The registry of the ways to divide a triangle. Each of the forest's is a file in divisions/. */
#pragma once

#include "mesh/hierarchy.h"

typedef struct division_kind {
  const char *name;
  int generations; /* that one division adds */
  const hierarchy_methods *methods;

  /* For the forest: how to divide a cell, and whether conformity asks for it. */
  strata_status (*divide)(struct forest *f, int t);
  bool (*is_nonconforming)(const struct forest *f, int t);
} division_kind;

/* The kinds in turn, the default first; NULL after the last. */
const division_kind *division_at(int index);

/* Whether it keeps a tree of pairs, which multigrid needs. */
static inline bool has_tree(const division_kind *kind) { return !kind->divide; }

strata_status bisect_longest_edge(struct forest *f, int t);
strata_status bisect_hybrid(struct forest *f, int t);
strata_status divide_regularly(struct forest *f, int t);
bool is_beyond_green(const struct forest *f, int t);
