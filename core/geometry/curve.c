#include "geometry/curve.h"

#include "base/kernel.h"

vec3 curve_offset(const chord_curve *c, double t) {
  vec3 sum = {0, 0, 0};
  if (c->order) {
    lagrange_factors up, down;
    factors_at(c->order, t, &up);
    factors_at(c->order, 1 - t, &down);
    for (int k = 1; k < c->order; k++)
      sum = advanced3(sum, up.value[k] * down.value[c->order - k], c->node[k]);
  } else if (c->half_angle != 0) {
    const double a = c->half_angle, s = 2 * t - 1;
    const vec3 chord = minus3(c->to, c->from), right = {chord.y, -chord.x, 0};
    sum = advanced3(times3((sin(a * s) / sin(a) - s) / 2, chord), sin(a * t) * sin(a * (1 - t)) / sin(a),
                    right);
  }
  return sum;
}

double curvature_through(vec3 a, vec3 b, vec3 c) {
  return 2 * turn(flattened(a), flattened(b), flattened(c)) /
         (distance3(a, b) * distance3(b, c) * distance3(c, a));
}

/* The turn at any point of an arc is half its angle. */
chord_curve arc_through(vec3 from, vec3 middle, vec3 to) {
  const vec2 in = flattened(minus3(middle, from)), out = flattened(minus3(to, middle));
  return (chord_curve){from, to, .half_angle = atan2(cross(in, out), inner(in, out))};
}

/* The circles through a, b, c and through b, c, d part by the change in curvature times the square of the
 * spacing. */
bool are_concyclic(vec3 a, vec3 b, vec3 c, vec3 d, double share, double rounding) {
  const double spacing = (distance3(a, b) + distance3(b, c) + distance3(c, d)) / 3;
  return fabs(curvature_through(a, b, c) - curvature_through(b, c, d)) * square(spacing) <=
         share * spacing + 8 * rounding;
}
