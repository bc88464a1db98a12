/* Gmsh's periodic links, and the lines that stand for them in the array PERIODIC_PAIRS. */
#pragma once

#include "io/groups.h"

/* Here and below, side 0 is the dependent one and side 1 its master. */
typedef struct {
  int dimension, entity[2];
  uint64_t motion;      /* a hash of its affine map, if it has one */
  ptrdiff_t first, end; /* of its pairs */
} periodic_link;

typedef struct {
  int point[2];
} point_pair;

typedef struct {
  LIST(periodic_link) links;
  LIST(point_pair) pairs;
} link_table;

static inline void links_free(link_table *table) {
  free(table->links.at);
  free(table->pairs.at);
}

/* Gives each cell its value in `values`, which stays empty if no link can be used. Adds lines where a side
 * has none, and warnings for the links that are left out. */
strata_status mark_periodic_lines(const link_table *table, const group_table *groups, strata_domain *domain,
                                  int_list *values, strata_error *error);
