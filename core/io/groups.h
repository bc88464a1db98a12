/* The groups of a mesh file's elements, in Gmsh's words, and the arrays that they become. */
#pragma once

#include "base/map.h"
#include "base/text.h"
#include "domain/domain.h"

/* Of a line, triangle or quadrilateral. */
static inline strata_cell_kind element_kind(int corners, int nodes) {
  if (nodes == corners) return corners == 2 ? STRATA_POLYLINE : STRATA_POLYGON;
  return (strata_cell_kind)(STRATA_LAGRANGE_CURVE + corners - 2);
}

typedef struct {
  int cell, dimension;
  int tag;
} membership;

enum { ANY_DIMENSION = -1 }; /* format 2.0 gives a name to all the groups with a tag */

typedef struct {
  int dimension, tag;
  span name;
} group_name;

typedef struct {
  LIST(membership) physical, elementary;
  LIST(group_name) names;
} group_table;

void groups_free(group_table *groups);

/* Adds `region`, `marker` and `point_marker`, which hold each cell's first physical tag, or its entity if the
 * file has no groups of that dimension; and an array for each named group. A group without a name gets one
 * (`marker_7`) where another group's tag hides its own. Warns of named groups that have no cells. */
strata_status groups_to_arrays(const group_table *groups, strata_domain *domain, strata_error *error);

/* Adds an array to a domain that is being read, or finds the one like it. If an unlike one has the name, it
 * gets a _ at its end. */
strata_status add_file_array(strata_domain *domain, span name, strata_array model, void *values_pointer,
                             strata_error *error);

/* list_word, for a name from the file. */
strata_status list_name(char *list, size_t size, span name, strata_error *error);
