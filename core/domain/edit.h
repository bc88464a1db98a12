/* Changes to a built start mesh that keep its shape. The parts of a triangle or an edge inherit its cell,
 * chart, patch, lines and conditions. Sides must have no partners as yet, and the search tree needs building
 * anew. */
#pragma once

#include "domain/start.h"

/* Appends a vertex at the fraction t of a side, and divides the triangles on it. The side's own triangle
 * keeps the first part under the same number; the other halves are appended. */
strata_status split_side(start_mesh *mesh, int side, double t);

/* Finds or makes a vertex within `tolerance` of a point, after bisections that keep the angles from getting
 * small. The point was in triangle t when the mesh had `earlier` triangles. */
strata_status insert_vertex(start_mesh *mesh, int t, int earlier, vec2 point, double tolerance, int *vertex);

/* Makes a slit of each inner edge for which `opens` is true. The vertices get new numbers. */
strata_status open_edges(start_mesh *mesh, bool (*opens)(const void *context, int side), const void *context);
