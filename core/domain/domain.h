/* The shape as the user gave it: points, cells and arrays, unchecked but for their numbering. */
#pragma once

#include "base/report.h"

enum {
  MAX_DOMAIN_ITEMS = 200000000
}; /* points, or corners of cells; the sides of their triangles then fit an int */

/* Arrays that own their names and values. */
typedef LIST(strata_array) array_list;

enum { MAX_CELL_ORDER = 10 };

/* The name of a cell array that ties boundary edges: the lines with the value k > 0 repeat those with -k. */
#define PERIODIC_PAIRS "periodic_pair"

/* The name of a point array in which the copies of one node have the same value. */
#define NODE_NUMBERS "original_node"

typedef struct {
  int first, size;        /* of its corners, in `corners` */
  strata_cell_kind kind;  /* that they make */
  int nodes;              /* all its points, which begin with those */
  strata_cell_kind given; /* the kind that these make */
} domain_cell;

/* Of a Lagrange cell with so many nodes; 0 if there is none. */
int lagrange_order(strata_cell_kind kind, int nodes);

struct strata_domain {
  double_list xyz;
  LIST(domain_cell) cells;
  int_list corners;
  array_list arrays;
  warning_list warnings;
};

static inline void domain_release(strata_domain **domain) { strata_domain_destroy(*domain); }

static inline bool is_surface(domain_cell cell) { return cell.kind != STRATA_POLYLINE && cell.size >= 3; }
bool has_surface(const strata_domain *domain);

static inline ptrdiff_t tuple_count(const strata_domain *domain, strata_place place) {
  return place == STRATA_ON_POINTS ? domain->xyz.count / 3 : domain->cells.count;
}

size_t type_size(strata_type type);
strata_status check_array(const strata_array *array, strata_error *error);

/* Adds an array like `model`, of `count` zeroed tuples, in place of any with that name and place. */
strata_status arrays_add(array_list *arrays, strata_array model, ptrdiff_t count, void *values_pointer);
strata_status arrays_add_copy(array_list *arrays, const strata_array *array, ptrdiff_t count);
const strata_array *arrays_find(const array_list *arrays, const char *name, strata_place place);
void arrays_free(array_list *arrays);

static inline const strata_array *arrays_at(const array_list *arrays, int index) {
  return index >= 0 && index < arrays->count ? &arrays->at[index] : NULL;
}

static inline double array_value(const strata_array *array, ptrdiff_t tuple, int component) {
  const ptrdiff_t i = tuple * array->components + component;
  if (array->type == STRATA_DOUBLE) return ((const double *)array->values)[i];
  return array->type == STRATA_INT ? ((const int *)array->values)[i]
                                   : ((const unsigned char *)array->values)[i];
}
