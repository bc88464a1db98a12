/* Composite quadrature: a rule on each of the 2^depth descendants of a triangle.
 *
 * A single rule on a large triangle can miss a narrow feature of the data altogether. So such a triangle is
 * sampled at a depth that gives the whole domain DENSE_SAMPLES points or more. */
#pragma once

#include "fem/quadrature.h"
#include "geometry/geometry.h"

/* About 180 points across the domain, which takes a few milliseconds for a long formula. */
enum { DENSE_SAMPLES = 1 << 15, MAX_DENSE_DEPTH = 15 };

/* Triangles up to this area need no more than a rule of so many points. */
static inline double dense_area(const geometry *g, int points) { return g->area / DENSE_SAMPLES * points; }

static inline int dense_depth(const geometry *g, int points, double area) {
  return area <= dense_area(g, points) ? 0 : ilogb(area / dense_area(g, points)) + 1;
}

typedef struct {
  const area_rule *rule;
  affine_map map;
  int depth;
  int done; /* descendants, at first 0 */
} composite_rule;

/* Writes the points of as many more descendants as there is room for. Returns how many, 0 at the end. */
static inline int composite_points(composite_rule *c, int room, double *x, double *y) {
  int points = 0;
  for (; c->done < 1 << c->depth && points + c->rule->count <= room; c->done++, points += c->rule->count) {
    affine_map part = c->map;
    for (int bit = c->depth - 1; bit >= 0; bit--) part = affine_child(&part, c->done >> bit & 1);
    affine_points(&part, c->rule->count, c->rule->point, x + points, y + points);
  }
  return points;
}
