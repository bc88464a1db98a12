/* The boundary of a domain's polygons, as the points are numbered: nothing is merged or repaired. */
#pragma once

#include "domain/domain.h"

enum { NOT_A_CORNER = -1, INNER_CORNER = -2 };

/* The boundary runs the same way round all the cells of a piece, and round all the pieces of a flat domain.
 */
typedef struct {
  int next, previous; /* or one of the above, for a point that is not on the boundary */
  int cell;           /* beside the edge to the next point */
  bool reversed;      /* that cell runs the other way */
} rim_point;

/* Allocates an entry for each point. Where the boundary passes a point twice, it has one of the passages. */
strata_status find_rim(const strata_domain *domain, rim_point **rim);

/* The unit normal beside the edge from a point to the next, about which the boundary runs anticlockwise. */
void rim_normal(const strata_domain *domain, const rim_point *rim, int point, double normal[3]);

/* Twice the area of a triangle of points, along its normal. */
void area_vector(const strata_domain *domain, int a, int b, int c, double area[3]);
