/* Points that are at the same place, exactly or but for rounding. */
#pragma once

#include "domain/start.h"

/* MERGE_AUTO merges a soup, in which no two cells share an edge, and a surface, which is often split at its
 * folds. */
typedef enum { MERGE_AUTO, MERGE_ON, MERGE_OFF } merge_policy;

/* The distance within which two points are at the same place. */
double merge_tolerance(const start_mesh *mesh);

/* Allocates `canonical`: entry p is the first point at the place of point p, or -1 if no cell uses p. */
strata_status find_canonical_points(const start_mesh *mesh, int **canonical);

/* Replaces each point of the triangles and lines by its canonical one, if the policy says so. */
strata_status merge_points(start_mesh *mesh, const int *canonical, merge_policy merge);

/* A slice through a node of a 3-D mesh leaves edges and heights that are only rounding, whose triangles face
 * either way. This is their size at a point whose longest edge is given. */
double roundoff_at(const start_mesh *mesh, int point, double longest);

/* Collapses such edges, and with `for_mesher` also those that are too short to grade a mesh toward. */
strata_status collapse_short_edges(start_mesh *mesh, const int *canonical, bool for_mesher);
