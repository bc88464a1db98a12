#include "io/dxf/stretch.h"

#include <float.h>

#include "base/kernel.h"
#include "geometry/patch.h"

enum { SAMPLES = 8, MAX_STEPS = 100, MAX_HALVINGS = 40 };

/* The cosine of the largest angle between a flat stretch and its chord, 12 degrees: a circle has 16. */
static const double FLAT = 0.978;

/* Shares of the drawing's size. A stretch is halved until its polynomial misses it by less than MISS, unless
 * it is SHORT; and until it is flat, unless it is TINY, as at a cusp. */
static const double MISS = 1e-11, SHORT = 1e-3, TINY = 4e-6;

/* A height below this share of the chord is rounding. */
static const double STRAIGHT = 1e-12;

static vec2 shift_at(const stretch *s, double u) {
  return plus(between(s->shift[0], s->shift[1], u), times(u * (1 - u), s->bow));
}

/* De Casteljau's algorithm, in a form that keeps a coordinate which all points share. */
static vec2 evaluate(const stretch *s, double u, vec2 *tangent) {
  const double t = s->t[0] + u * (s->t[1] - s->t[0]);
  vec2 p[MAX_CURVE_DEGREE + 1], slope = {0, 0};
  double w[MAX_CURVE_DEGREE + 1];
  const vec2 origin = flattened(s->points->at);
  for (int k = 0; k <= s->degree; k++) {
    p[k] = minus(flattened(s->points[k].at), origin);
    w[k] = s->points[k].weight;
  }
  for (int n = s->degree; n > 0; n--)
    for (int k = 0; k < n; k++) {
      const double weight = (1 - t) * w[k] + t * w[k + 1];
      if (n == 1) slope = times(s->degree * (w[0] / weight) * (w[1] / weight), minus(p[1], p[0]));
      p[k] = between(p[k], p[k + 1], t * w[k + 1] / weight);
      w[k] = weight;
    }
  if (tangent)
    *tangent = plus(plus(times(s->t[1] - s->t[0], slope), minus(s->shift[1], s->shift[0])),
                    times(1 - 2 * u, s->bow));
  return plus(origin, plus(p[0], shift_at(s, u)));
}

vec2 stretch_at(const stretch *s, double u) {
  if (u == 0 || u == 1) return s->end[u == 1];
  return s->height > 0 ? evaluate(s, u, NULL) : between(s->end[0], s->end[1], u);
}

static vec2 chord_of(const stretch *s) { return minus(s->end[1], s->end[0]); }

static double fraction_of(const stretch *s, vec2 point) {
  return inner(minus(point, s->end[0]), chord_of(s)) / inner(chord_of(s), chord_of(s));
}

/* Where control points coincide the curve stands still, and its chord is all the direction there is. */
static vec2 direction_at(const stretch *s, double u) {
  vec2 tangent = {0, 0};
  if (s->height > 0) evaluate(s, u, &tangent);
  if (!(norm(tangent) > 1e-4 * stretch_length(s))) tangent = chord_of(s);
  return times(1 / norm(tangent), tangent);
}

stretch stretch_part(const stretch *s, double from, double to) {
  stretch part = *s;
  part.bow = times(square(to - from), s->bow);
  for (int end = 0; end < 2; end++) {
    const double u = end ? to : from;
    part.t[end] = s->t[0] + u * (s->t[1] - s->t[0]);
    part.shift[end] = shift_at(s, u);
    part.end[end] = stretch_at(s, u);
  }
  if (s->height == 0) return part;
  const double length = stretch_length(&part);
  part.height = STRAIGHT * length;
  for (int k = 1; k < SAMPLES && length > 0; k++)
    part.height =
        larger(part.height,
               fabs(turn(part.end[0], part.end[1], evaluate(&part, (double)k / SAMPLES, NULL))) / length);
  return part;
}

void stretch_pin(stretch *s, int end, vec2 point) {
  s->shift[end] = plus(s->shift[end], minus(point, s->end[end]));
  s->end[end] = point;
}

vec2 stretch_start(const stretch *s, int end) {
  vec2 tangent = chord_of(s);
  if (s->height > 0) evaluate(s, end, &tangent);
  return times(end ? -1 : 1, tangent);
}

void stretch_bow(stretch *s, vec2 bow) {
  s->bow = plus(s->bow, bow);
  *s = stretch_part(s, 0, 1);
}

/* The Illinois method. */
double find_zero(real_function f, const void *context, double a, double fa, double b, double fb) {
  for (int step = 0; step < MAX_STEPS && fb != 0; step++) {
    const double c = b - fb * (b - a) / (fb - fa);
    if (!(fabs(c - b) > 1e-16)) break;
    const double fc = f(context, c);
    if ((fc < 0) != (fb < 0)) {
      a = b;
      fa = fb;
    } else {
      fa /= 2;
    }
    b = c;
    fb = fc;
  }
  return b;
}

typedef struct {
  const stretch *s;
  double fraction;
  vec2 point;
} target;

static double past_fraction(const void *context, double u) {
  const target *t = context;
  return fraction_of(t->s, stretch_at(t->s, u)) - t->fraction;
}

double stretch_over(const stretch *s, double fraction) {
  if (fraction <= 0 || fraction >= 1) return fraction >= 1;
  if (s->height == 0) return fraction;
  return find_zero(past_fraction, &(target){s, .fraction = fraction}, 0, -fraction, 1, 1 - fraction);
}

vec2 stretch_node(const stretch *s, int k) {
  return stretch_at(s, stretch_over(s, (double)k / MAX_CELL_ORDER));
}

static double past_reach(const void *context, double u) {
  const target *t = context;
  return distance(stretch_at(t->s, u), t->point) / stretch_length(t->s) - t->fraction;
}

double stretch_reach(const stretch *s, int end, double reach) {
  const target t = {s, reach / stretch_length(s), s->end[end]};
  return find_zero(past_reach, &t, end, -t.fraction, !end, 1 - t.fraction);
}

static double past_point(const void *context, double u) {
  const target *t = context;
  return inner(minus(stretch_at(t->s, u), t->point), direction_at(t->s, u));
}

foot stretch_foot(const stretch *s, vec2 point) {
  const target t = {s, .point = point};
  const double first = past_point(&t, 0), last = past_point(&t, 1);
  const double u = first < 0 && last > 0 ? find_zero(past_point, &t, 0, first, 1, last)
                                         : distance(point, s->end[1]) < distance(point, s->end[0]);
  const vec2 at = stretch_at(s, u), along = direction_at(s, u);
  return (foot){u, distance(at, point), at, {-along.y, along.x}};
}

bool stretch_covers(const stretch *s, vec2 point, double widening) {
  const double fraction = fraction_of(s, point), side = turn(s->end[0], s->end[1], point);
  if (s->height == 0 || !(fraction > 0 && fraction < 1) ||
      fabs(side) > 2 * widening * s->height * stretch_length(s))
    return false;
  const double top = turn(s->end[0], s->end[1], stretch_at(s, stretch_over(s, fraction)));
  return fabs(side - top / 2) <= widening * fabs(top) / 2;
}

/* ---- Flattening ---- */

static bool is_flat(const stretch *s) {
  const double length = stretch_length(s);
  for (int k = 0; k <= 2 * SAMPLES; k++)
    if (!(inner(direction_at(s, k / (2.0 * SAMPLES)), chord_of(s)) > FLAT * length)) return false;
  return true;
}

/* A polynomial through evenly spaced nodes is worst near its ends. */
static double miss_of(const stretch *s) {
  static const double NEAR_END = 0.03;
  lagrange_factors near, far;
  factors_at(MAX_CELL_ORDER, NEAR_END, &near);
  factors_at(MAX_CELL_ORDER, 1 - NEAR_END, &far);
  const vec2 first = stretch_at(s, stretch_over(s, NEAR_END)),
             last = stretch_at(s, stretch_over(s, 1 - NEAR_END));
  vec2 miss[2] = {{0, 0}, {0, 0}};
  for (int k = 0; k <= MAX_CELL_ORDER; k++) {
    const vec2 node = stretch_node(s, k);
    miss[0] = plus(miss[0], times(near.value[k] * far.value[MAX_CELL_ORDER - k], minus(node, first)));
    miss[1] = plus(miss[1], times(far.value[k] * near.value[MAX_CELL_ORDER - k], minus(node, last)));
  }
  return larger(norm(miss[0]), norm(miss[1]));
}

static double reach_of(const stretch *s) {
  double reach = 0;
  for (int k = 1; k <= SAMPLES; k++)
    reach = larger(reach, distance(s->end[0], stretch_at(s, (double)k / SAMPLES)));
  return reach;
}

static strata_status flatten(stretch s, double size, double rounding, int halvings, stretch_list *stretches) {
  const double length = stretch_length(&s);
  const bool flat = s.height > 0 && is_flat(&s);
  if (s.height == 0 || halvings == MAX_HALVINGS || (!flat && reach_of(&s) <= TINY * size + rounding) ||
      (flat && s.height <= STRAIGHT * length + rounding)) {
    s.height = 0;
    return length > 0 ? PUSH(*stretches, s) : STRATA_OK;
  }
  if (flat && (length <= SHORT * size || miss_of(&s) <= MISS * size + 8 * rounding))
    return PUSH(*stretches, s);
  for (int half = 0; half < 2; half++) {
    stretch part = stretch_part(&s, half / 2.0, (half + 1) / 2.0);
    if (part.height == 0) part.height = s.height; /* its ends meet, yet it may be a loop */
    TRY(flatten(part, size, rounding, halvings + 1, stretches));
  }
  return STRATA_OK;
}

strata_status flatten_curve(const curve_table *table, const bezier *curve, double size, double rounding,
                            stretch_list *stretches) {
  const control_point *p = table->points.at + curve->first;
  for (int k = 0; k <= curve->degree; k++) { /* a hatch may reach far beyond the drawing */
    size = larger(size, distance3(p[k].at, p->at));
    rounding = larger(rounding, 4 * DBL_EPSILON * norm(flattened(p[k].at)));
  }
  stretch whole = {p,
                   curve->degree,
                   {0, 1},
                   .end = {flattened(p->at), flattened(p[curve->degree].at)},
                   .height = curve->degree > 1 ? size : 0};
  if (stretch_length(&whole) > 0) whole = stretch_part(&whole, 0, 1);
  return flatten(whole, size, rounding, 0, stretches);
}
