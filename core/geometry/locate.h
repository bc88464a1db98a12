/* Point location in the user's shape, be it curved or a surface. */
#pragma once

#include "geometry/geometry.h"

/* Returns the start triangle that has a position, in the core's coordinates, and sets its point in the chart;
 * -1 if there is none. A position a little off a surface stands for the nearest one on it. */
int geometry_locate(const geometry *g, vec3 position, vec2 *point);
