/* The refinement phase: divides what a marking rule chooses, and gives new nodes their values. */
#pragma once

#include "adapt/indicator.h"

/* The triangles at a start vertex when they were last solved. */
typedef struct {
  double squared; /* their largest priority, unscaled */
  int generation;
} vertex_record;

typedef struct {
  space *space;
  const indicator_kind *indicator;
  indicators *found;
  double *finest; /* for each start triangle, the shortest base that may be divided */
  int settled;    /* the pairs whose nodes have values */
  int_list chosen;
  LIST(uint8_t) doubtful; /* the bits of a leaf_set */
  vertex_record *vertices;
} refiner;

/* Warns if the Dirichlet data jump. */
strata_status refiner_init(refiner *r, space *s, const indicator_kind *indicator, indicators *found,
                           warning_list *warnings, strata_error *error);
void refiner_free(refiner *r);

/* Divides those of the chosen triangles that are still leaves, until there are `limit` nodes. One that is too
 * small for double precision loses its priority instead. The new nodes get their values by local relaxation,
 * and the new leaves the priority that a smooth solution would give them. */
strata_status refiner_divide_chosen(refiner *r, int limit, strata_error *error);

/* Sets `finest`. */
strata_status find_finest(const space *s, double *finest, warning_list *warnings, strata_error *error);

/* How much smaller a child's squared indicator is where the solution is smooth, as a power of 2. */
KERNEL int octaves_per_generation(int p) { return p + 1; }
