/* The discrete problem on a flat mesh: an element and a load for each leaf, and the assembled matrix. */
#pragma once

#include "fem/coupling.h"
#include "fem/elements.h"
#include "linalg/sparse.h"

typedef struct {
  const discretization *setting;
  leaf_mesh leaves; /* linked */

  /* Of the leaves, and of the halves that local problems need. Where K and c are constant on a start
   * triangle, its similar descendants share one. */
  element_table elements;
  int_list halves; /* for edge e of leaf k, at 3k + e: the element that has it as its base, or NO_ELEMENT */

  double_list loads;       /* triangle_size for each leaf; none without a source */
  double_list oscillation; /* for each leaf: the source's terms of fem/oscillation.h */
  sparse_matrix matrix;
  byte_list fixed; /* for each node */
  coupling coupling;
} assembled_problem;

void assembly_init(assembled_problem *problem, const discretization *setting);
void assembly_free(assembled_problem *problem);

/* Makes all of it anew for the hierarchy's present mesh, once its seams match. No node is fixed or tied as
 * yet. */
strata_status assemble(assembled_problem *problem, strata_error *error);

static inline int leaf_threads(const assembled_problem *problem) {
  return threads_for(problem->setting->threads, problem->leaves.node_count);
}

/* NULL without a source. */
static inline double *leaf_load(const assembled_problem *problem, int k) {
  return problem->loads.count
             ? problem->loads.at + (ptrdiff_t)k * triangle_size(problem->leaves.layout->degree)
             : NULL;
}

static inline int half_element(const assembled_problem *problem, side at) {
  return problem->halves.at[3 * (ptrdiff_t)at.triangle + at.edge];
}

static inline int leaf_element(const assembled_problem *problem, int k) {
  return half_element(problem, (side){k, 0});
}
