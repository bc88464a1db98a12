/* Vertices of the start mesh at which a system's solution is like r^exponent.
 *
 * At first the angle and the conditions give a guess. Once the mesh is graded toward a vertex, the exponent
 * is measured: there the energy beyond the linear part falls by 2^-exponent with each generation. */
#pragma once

#include "adapt/singular.h"
#include "system/estimate.h"

/* All zeros is an empty one. */
typedef struct {
  double *guess; /* for each vertex; 0 if it seems smooth */
  vertex_rates measured;
} corner_table;

/* After each estimate. */
strata_status corners_update(corner_table *corners, const system_estimate *e);
void corners_free(corner_table *corners);

/* 0 for a vertex that is not singular, or not of the start mesh. */
double exponent_at(const corner_table *corners, int vertex);

/* Whether the gradient is infinite at the vertex where a side starts. */
bool has_infinite_gradient(const corner_table *corners, const system_estimate *e, int side);
