#include "quantity/search.h"

#include <float.h>

/* Each zoom is by a factor of (POINTS - 1) / 2. */
enum { POINTS = 9, ZOOMS = 21, MAX_ROUNDS = 4 * ZOOMS };

/* Moves the summit to the best of those points, and writes F at each. */
static strata_status try_points(site *s, int count, const vec2 *points, summit *top, double *f,
                                strata_error *error) {
  TRY(visit(s, top->on, count, points, error));
  TRY(site_evaluate(s, &s->m->formula.code, f));
  for (int q = 0; q < count && !isnan(top->value); q++) {
    if (f[q] <= top->value) continue;
    top->value = f[q];
    top->point = points[q];
  }
  return STRATA_OK;
}

/* Where the formula jumps, a point on each side stands for what the lattice may have missed. */
static strata_status try_both_sides(site *s, summit *top, strata_error *error) {
  const affine_map map = facet_map(top->on);
  hidden_part part;
  double f[2];
  TRY(find_steps(s->sv, s->m, top->on, &map, &part));
  if (!(top->cut = part.cut)) return STRATA_OK;
  for (int i = 0; i < 2; i++) {
    const vec2 point = i ? part.inside : part.outside;
    const bool found = top->on.edge < 0 ? depth_inside(point) > 0 : is_on_edge(top->on.edge, point);
    if (found) TRY(try_points(s, 1, &point, top, f, error));
  }
  return STRATA_OK;
}

strata_status scan_facet(site *s, facet on, summit *top, strata_error *error) {
  const int steps = min_int(s->sv->space->degree + 2, MAX_DEGREE + 1);
  const affine_map map = facet_map(on);
  vec2 points[MAX_RULE];
  double f[MAX_RULE];
  int count = 0;
  for (int j = 0; j <= (on.edge < 0 ? steps : 0); j++)
    for (int i = 0; i + j <= steps; i++)
      points[count++] = affine_point(&map, (vec2){(double)i / steps, (double)j / steps});
  *top = (summit){on, .value = -INFINITY};
  TRY(try_points(s, count, points, top, f, error));
  for (int q = 0; q < count && isfinite(top->value); q++)
    if (isfinite(f[q])) top->range = larger(top->range, top->value - f[q]);
  return try_both_sides(s, top, error);
}

/* A part of (0, 1), and what its POINTS showed last. */
typedef struct {
  double middle, radius;
  double best, drop; /* the largest value, and the most that a finite neighbour lies below it */
} window;

static double point_in(const window *w, int i) {
  return larger(0, smaller(w->middle + w->radius * (2.0 * i / (POINTS - 1) - 1), 1));
}

/* It slides on and grows if the best is at one of its ends, and else shrinks. */
static void zoom(window *w, const double *f) {
  int best = POINTS / 2;
  for (int i = 0; i < POINTS; i++) best = f[i] > f[best] ? i : best;
  const double middle = point_in(w, best);
  const bool slides = best % (POINTS - 1) == 0 && middle > 0 && middle < 1;
  double drop = -1;
  for (int i = 0; i < POINTS; i++)
    if (isfinite(f[i]) && point_in(w, i) != middle &&
        fabs(point_in(w, i) - middle) < w->radius * 3 / (POINTS - 1))
      drop = larger(drop, f[best] - f[i]);
  *w = (window){middle, slides ? smaller(2 * w->radius, 0.5) : w->radius * 2 / (POINTS - 1), f[best],
                slides || drop < 0 ? INFINITY : drop};
}

/* Writes the largest value on each line of constant x, which it searches from `along` on. */
static strata_status search_lines(site *s, const window *across, window *along, double accuracy, summit *top,
                                  double *best, strata_error *error) {
  const affine_map map = facet_map(top->on);
  const int depth = top->on.edge < 0 ? POINTS : 1;
  window lines[POINTS];
  for (int i = 0; i < POINTS; i++) lines[i] = *along;
  for (int round = 0, open = 1; open && round < ZOOMS && isfinite(top->value); round++) {
    vec2 points[POINTS * POINTS];
    double f[POINTS * POINTS];
    for (int q = 0; q < POINTS * depth; q++) {
      const double x = point_in(across, q / depth);
      points[q] = affine_point(&map, (vec2){x, (1 - x) * point_in(&lines[q / depth], q % depth)});
    }
    TRY(try_points(s, POINTS * depth, points, top, f, error));
    open = 0;
    for (int i = 0; i < POINTS; i++) {
      if (depth > 1) zoom(&lines[i], f + i * POINTS);
      best[i] = depth > 1 ? lines[i].best : f[i];
      open |= depth > 1 && isfinite(best[i]) && lines[i].drop > accuracy && point_in(across, i) < 1;
    }
  }
  return STRATA_OK;
}

/* At a pole the last third of the zooms gains as much as the one before. */
strata_status climb(site *s, summit *top, double accuracy, double rival, strata_error *error) {
  const double least = top->value - top->range;
  double after[3] = {0};
  accuracy = larger(accuracy, DBL_EPSILON * fabs(top->value));
  window across = {top->on.edge < 0 ? top->point.x : fraction_of(top->on.edge, top->point), .radius = 0.5};
  for (int round = 0, zooms = 0; round < MAX_ROUNDS && zooms < ZOOMS; round++) {
    window along = {top->point.x < 1 ? top->point.y / (1 - top->point.x) : 0.5,
                    .radius = smaller(2 * across.radius, 0.5)};
    double best[POINTS] = {0};
    TRY(search_lines(s, &across, &along, accuracy, top, best, error));
    zoom(&across, best);
    top->range = top->value - least;
    if (!isfinite(top->value) || across.drop <= accuracy || top->value + across.drop < rival)
      return STRATA_OK;
    zooms = (-1 - ilogb(across.radius)) / 2;
    after[min_int(zooms / (ZOOMS / 3), 2)] = top->value;
  }
  top->pole = after[2] - after[1] > larger((after[1] - after[0]) / 2, 1e-3 * (after[0] - least));
  return STRATA_OK;
}
