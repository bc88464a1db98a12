/* The markers of Triangle's vertices and segments, beside a domain that has only triangles so far. A
 * segment's `cell` is its marker, and `of_points` is empty if the vertices have none. */
#pragma once

#include "domain/start.h"

/* Sets `stray` to the first segment that is no edge of a triangle, or to -1. */
strata_status find_stray_segment(const strata_domain *domain, const line_list *segments, ptrdiff_t *stray);

/* Lists the boundary edges, with markers taken from their nodes. Warns where that is a guess. */
strata_status mark_from_vertices(strata_domain *domain, const int_list *of_points, line_list *segments);

/* Lists the corners that have a marker which none of their segments has. */
strata_status list_marked_vertices(const strata_domain *domain, const int_list *of_points,
                                   const line_list *segments, int_list *vertices);

static inline vec2 point_in(const strata_domain *domain, int point) {
  return (vec2){domain->xyz.at[3 * (ptrdiff_t)point], domain->xyz.at[3 * (ptrdiff_t)point + 1]};
}
