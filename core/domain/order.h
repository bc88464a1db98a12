/* A mesher's order of the triangles is often no order at all, and on a large mesh each look at a neighbour
 * then misses the cache. */
#pragma once

#include "domain/start.h"

/* Sorts the triangles of a large mesh along Morton's curve, before they are linked. Those of one cell stay
 * together, and the vertices keep their order. */
strata_status order_triangles(start_mesh *mesh);
