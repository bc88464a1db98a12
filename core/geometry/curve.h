/* A curve over a chord: a polynomial through evenly spaced nodes, or an arc of a circle. */
#pragma once

#include "domain/domain.h"
#include "geometry/patch.h"

typedef struct {
  vec3 from, to;
  int order;                     /* 0 for an arc */
  double half_angle;             /* of an arc: positive if it turns left, and so bulges to the right */
  vec3 node[MAX_CELL_ORDER + 1]; /* of a polynomial: each less the chord's point */
} chord_curve;

/* The curve's point for the fraction t, less the chord's. */
vec3 curve_offset(const chord_curve *c, double t);

static inline vec3 curve_point(const chord_curve *c, double t) {
  return plus3(between3(c->from, c->to, t), curve_offset(c, t));
}

/* Of the circle through three points of the plane; positive if they turn left. */
double curvature_through(vec3 a, vec3 b, vec3 c);

/* The arc through a third point between the ends. */
chord_curve arc_through(vec3 from, vec3 middle, vec3 to);

/* Whether four points are on one circle, to a share of their spacing and the rounding of a file's digits. */
bool are_concyclic(vec3 a, vec3 b, vec3 c, vec3 d, double share, double rounding);

/* The usual share. Taking such nodes to be on the circle changes a curve by less. */
#define ON_CIRCLE 2e-5
