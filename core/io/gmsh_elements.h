/* Gmsh's elements, and the cells that they become. */
#pragma once

#include "base/map.h"
#include "domain/domain.h"

enum { MAX_ELEMENT_NODES = (MAX_CELL_ORDER + 1) * (MAX_CELL_ORDER + 1) };

/* An element has its corners, then the nodes inside its edges and, unless it is incomplete, its inner nodes.
 */
typedef struct {
  int corners, order, nodes;
} element_type;

/* Has no nodes unless Gmsh's number stands for a point, line, triangle or quadrangle. */
element_type element_type_of(int number);

static inline int dimension_of(element_type type) { return type.corners > 2 ? 2 : type.corners - 1; }

/* Appends a line, triangle or quadrangle. An incomplete one gets new points for its inner nodes, since its
 * number of nodes may be that of a whole cell of a lower order; its cell is then added to `completed`. */
strata_status add_element(strata_domain *domain, element_type type, const int *nodes, int_list *completed,
                          strata_error *error);

/* Whether the cell is that element, whichever way round it is listed. */
bool cell_is_element(const strata_domain *domain, int cell, element_type type, const int *nodes);

/* Gives the inner nodes of those cells values that blend the values on their edges. */
void blend_inner_nodes(const strata_domain *domain, const int_list *completed, int components,
                       double *values);
